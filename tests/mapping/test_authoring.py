"""What the commands bootstrap and check find. The command's own tests cover how it is called."""

import subprocess

import pytest

from support.odbc import COMMAND

pytestmark = pytest.mark.backends("sqlite", "libpq", "mariadb")  # one for each dialect


def run(project, command):
    files = [word for key in ("Mapping", "Ontology", "Constraints") if key in project.keys
             for word in (f"--{key.lower()}", project.keys[key])]
    return subprocess.run([COMMAND, command, "--backend", project.database.address, *files], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE if command == "bootstrap" else subprocess.STDOUT)


def test_a_bootstrapped_mapping_loads_and_reads_well(project):
    project.database.run("""
        CREATE TABLE author (id INTEGER NOT NULL PRIMARY KEY, "FULL_NAME" VARCHAR(9), mentor_id INTEGER, code INTEGER UNIQUE,
                             FOREIGN KEY (mentor_id) REFERENCES author (id));
        CREATE TABLE "Old Book" ("a{b}""c" VARCHAR(9) NOT NULL PRIMARY KEY, "Größe in cm" INTEGER, editor INTEGER,
                                 FOREIGN KEY (editor) REFERENCES author (code));
        CREATE TABLE wrote (author_id INTEGER, book_id VARCHAR(9), FOREIGN KEY (author_id) REFERENCES author (id),
                            FOREIGN KEY (book_id) REFERENCES "Old Book" ("a{b}""c"));
        CREATE TABLE visit_log (note VARCHAR(9), hits INTEGER);
        INSERT INTO author VALUES (1, 'Ann', NULL, 10), (2, 'Bo', 1, NULL); INSERT INTO "Old Book" VALUES ('x y', 20, 10);
        INSERT INTO wrote VALUES (2, 'x y'); INSERT INTO visit_log VALUES ('hi', NULL), ('hi', NULL)""")
    project.save("Mapping", "made.ttl", run(project, "bootstrap").stdout)
    assert project.ask("SELECT ?a ?b ?n { ?a a :Author ; :book ?b ; :mentor ?m . ?b a :OldBook ; :größeInCm 20 ; :editor ?m ."
                       " ?m :fullName ?n }") == ['base:author/2 base:Old%20Book/x%20y "Ann"']
    assert project.ask("SELECT ?note { ?v a :VisitLog ; :note ?note }") == ['"hi"', '"hi"']
    assert project.ask("SELECT DISTINCT ?c { ?s a ?c }") == ["base:Author", "base:OldBook", "base:VisitLog"]


def test_check_reports_every_problem(people):
    people.r2rml("""
        :a rr:logicalTable [ rr:sqlQuery "SELECT * FROM first_fault" ] ; rr:subject :s .
        :b rr:logicalTable [ rr:tableName "people" ] ; rr:subjectMap [ rr:template "{second_fault}" ] ;
           rr:predicateObjectMap [ rr:predicate :p ; rr:objectMap [ rr:column "third_fault" ], [ rr:column "fourth_fault" ] ] .""")
    people.ontology("fifth_fault:a :b :c .")
    people.constraints("[sixth_fault]\n[people]\nunique = (seventh_fault)\neighth_fault = id")
    result = run(people, "check")
    assert result.returncode == 1
    for fault in ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"):
        assert f"{fault}_fault" in result.stdout


@pytest.mark.parametrize("declaration, holds", [
    ("unique = (name), (boss, site)", True), ("unique = (boss)", False),
    ("not_null = id", True), ("not_null = name", False),
    ("foreign_key = (site) references sites, (boss) references people (id)", True),
    ("foreign_key = (boss) references sites (code)", False),
])
def test_check_tests_declared_constraints_against_the_data(people, declaration, holds):
    people.constraints(f"[people]\n{declaration}")
    result = run(people, "check")
    assert result.returncode == (not holds), result.stdout
    assert holds or "people: " + declaration.replace(" =", "") in result.stdout


def test_a_key_is_checked_under_its_columns_collation(project):
    collation = {"sqlite": "COLLATE NOCASE", "mariadb": "", "postgres": "COLLATE blind"}[project.database.dialect]
    if project.database.dialect == "postgres":
        project.database.run("CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)")
    project.database.run(f"CREATE TABLE t (code VARCHAR(9) {collation}); INSERT INTO t VALUES ('a'), ('A')")
    project.constraints("[t]\nunique = (code)")
    assert "more than one row has" in run(project, "check").stdout


@pytest.mark.backends("sqlite")
def test_unused_axioms_and_unknown_r2rml_names_are_warnings(people):
    people.r2rml(':m rr:logicalTable [ rr:tableName "people" ] ; rr:subjectMap [ rr:template "{id}" ; rr:clas :C ] .')
    people.ontology(""":A owl:disjointWith :B, :C . :p a owl:TransitiveProperty ; rdfs:domain :A .
        :A rdfs:subClassOf :D, [ owl:onProperty :p ; owl:someValuesFrom :B ] .""")
    result = run(people, "check")
    assert result.returncode == 0
    assert "4 axioms are not used, or only in part: 2 owl:disjointWith, 1 owl:someValuesFrom, 1 owl:TransitiveProperty" in result.stdout
    assert "R2RML has no rr:clas, so it is ignored; the nearest name is rr:class" in result.stdout
    people.ontology("")
    assert "ontology.ttl: the ontology is empty" in run(people, "check").stdout
