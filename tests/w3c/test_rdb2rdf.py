"""The W3C R2RML and Direct Mapping cases: all that a database maps to, or the error that it must give."""

import re

import pyodbc
import pytest

from w3c import answers, suites
from w3c.rdf import Resource, read_statements

BASE = "http://example.com/base/"
NAMES = ["s", "p", "o", "g"]
QUADS = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
STANDARD_SQL = ";InitStmt=SET sql_mode = 'ANSI'"  # the cases' sources use "names" and ||

CASES = {resource["identifier"].text: (path.parent, resource) for path in suites.manifests("rdb2rdf/*")
         for resource in Resource.all_in(read_statements(path, BASE)) if "hasExpectedOutput" in resource}


def for_sqlite(script):
    """SQLite takes a table's constraints only after all its columns, and only when it is created."""
    script = re.sub(r"--.*", "", script)
    for statement in re.finditer(r'ALTER TABLE ("\w+") ADD (.*?);', script, re.S):
        script = re.sub(rf"(CREATE TABLE {statement[1]}[^;]*)\);", rf"\1, {statement[2]});", script.replace(statement[0], ""))
    constraint_then_column = r'((?:PRIMARY|FOREIGN|UNIQUE)(?:[^(),;]|\([^()]*\))*),(\s*"(?:[^(),;]|\([^()]*\))*)'
    moved = True
    while moved:
        script, moved = re.subn(r"(?<=,)\s*" + constraint_then_column, r"\2, \1", script)
    return script


def create_script(folder, dialect):
    script = (folder / "create.sql").read_text(encoding="utf-8")
    if dialect == "postgres":
        return re.sub(r"X'([0-9A-F]+)'", r"decode('\1', 'hex')", re.sub(r"VARBINARY\(\d+\)", "BYTEA", script))
    return for_sqlite(script) if dialect == "sqlite" else script


def test_the_suite_is_whole():
    assert len(CASES) >= 87
    assert {name for failure in suites.KNOWN_FAILURES for name in failure["cases"] if "/" not in name} <= set(CASES)


@suites.on_every_backend
@pytest.mark.parametrize("name", CASES)
def test_case(request, database, name):
    folder, case = CASES[name]
    database.run(create_script(folder, database.dialect))
    suites.expect_known_failure(request, name, database.backend)

    def mapped():
        mapping = folder / case["mappingDocument"].text if "mappingDocument" in case else None
        backend = database.address + (STANDARD_SQL if database.dialect == "mariadb" else "")
        return answers.fetch(database.connect(Backend=backend, Mapping=mapping, BaseIRI=BASE, Terms="ntriples"), QUADS)

    if case["hasExpectedOutput"].text == "true":
        answers.check_same(mapped(), answers.of_statements(NAMES, read_statements(folder / case["output"].text, BASE)))
    else:
        with pytest.raises(pyodbc.Error) as refusal:
            mapped()
        assert refusal.value.args[0] in ("08001", "22000"), refusal.value
