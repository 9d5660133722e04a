"""`bootstrap`, `check` and `export`."""

import os
import pty
import subprocess

import pytest
import rdflib

from support.command import SHOP, command_environment, sparqlodbc
from support.odbc import COMMAND

SHOP_FILES = ["--mapping", SHOP / "mapping.ttl", "--ontology", SHOP / "ontology.ttl",
              "--constraints", SHOP / "constraints.ini", "--views", SHOP / "views"]
one_backend = pytest.mark.backends("sqlite")


@pytest.fixture
def shop(database):
    database.run((SHOP / "shop.sql").read_text())
    return ["--backend", database.address]


def problems(done):
    return [line for line in done.stdout.splitlines() if line.startswith("problem")]


def test_bootstrapped_mapping_answers_queries(shop, tmp_path):
    mapping = tmp_path / "mapping.ttl"
    mapping.write_text(sparqlodbc("bootstrap", *shop, "--base-iri", "http://shop.example/").stdout)
    assert len(rdflib.Graph().parse(mapping, format="turtle")) > 0
    query = 'SELECT ?product { ?product ?link ?tag . ?tag ?label "gift" }'
    rows = sparqlodbc("query", *shop, "--mapping", mapping, "--format", "csv", query).stdout.split()[1:]
    assert len(rows) == 2 and all(row.startswith("http://shop.example/") for row in rows)


def test_check_passes_the_example(shop):
    done = sparqlodbc("check", *shop, *SHOP_FILES)
    assert "orders: unique (id)" in done.stdout and "warning" not in done.stdout
    assert done.stdout.endswith("No problems found.\n")


def test_check_reports_every_broken_constraint(shop, database):
    database.run("INSERT INTO orders VALUES (101, 77, 1, NULL, '2024-04-01', NULL)")
    done = sparqlodbc("check", *shop, *SHOP_FILES, status=1)
    assert len(problems(done)) == 3 and "3 problems" in done.stderr
    for clue in ["id = 101", "customer_id = 77", "quantity"]:
        assert sum(clue in line for line in problems(done)) == 1, clue


@one_backend
def test_check_reports_every_fault_in_the_files(shop, tmp_path):
    mapping, ontology, constraints = (tmp_path / name for name in ["mapping.ttl", "ontology.ttl", "keys.ini"])
    mapping.write_text((SHOP / "mapping.ttl").read_text().replace('"email"', '"emial"').replace('"orders"', '"ordres"'))
    ontology.write_text("this is not Turtle")
    constraints.write_text("[tags]\nunique = (lable)\n")
    done = sparqlodbc("check", *shop, "--mapping", mapping, "--ontology", ontology, "--constraints", constraints,
                      status=1)
    for clue in ["emial", "ordres", "ontology.ttl", "lable"]:
        assert any(clue in line for line in problems(done)), clue


@one_backend
def test_check_names_a_broken_view(shop, tmp_path):
    (tmp_path / "broken.rq").write_text("SELECT ?x {")
    assert sparqlodbc("check", *shop, "--views", tmp_path).stdout.count("broken.rq") == 1


def test_check_passes_on_why_it_cannot_connect(tmp_path):
    assert "[08001]" in sparqlodbc("check", "--backend", f"sqlite:{tmp_path}/missing.db", status=1).stderr


def test_export_has_default_and_named_graphs(shop, tmp_path):
    mapping = tmp_path / "mapping.ttl"
    mapping.write_text("""@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <http://e.example/> .
        :Customers rr:logicalTable [ rr:sqlQuery "SELECT * FROM customers WHERE id = 1" ] ;
          rr:subjectMap [ rr:template "http://e.example/{id}" ; rr:class :Customer ] ;
          rr:predicateObjectMap [ rr:predicate :name ; rr:objectMap [ rr:column "name" ] ;
                                  rr:graphMap [ rr:template "http://e.example/{country}" ] ] .""")
    done = sparqlodbc("export", *shop, "--mapping", mapping)
    assert done.stderr == ""
    assert sorted(done.stdout.splitlines()) == [
        '<http://e.example/1> <http://e.example/name> "Café Lumière" <http://e.example/FR> .',
        f"<http://e.example/1> <{rdflib.RDF.type}> <http://e.example/Customer> ."]


@one_backend
def test_export_shows_progress_on_a_terminal(shop):
    ours, theirs = pty.openpty()
    done = subprocess.run([COMMAND, "export", *shop], stdout=subprocess.PIPE, stderr=theirs, text=True, check=True,
                          env=command_environment())
    shown = os.read(ours, 4096).decode()
    os.close(ours)
    os.close(theirs)
    graph = rdflib.ConjunctiveGraph()
    graph.parse(data=done.stdout, format="nquads")
    assert len(graph) == len(done.stdout.splitlines()) > 50
    assert f"{len(graph)} quads" in shown
