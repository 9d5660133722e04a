"""The Direct Mapping."""

import pytest


def test_rows_columns_and_references_under_their_prefixes(people):
    assert people.ask("SELECT ?s { ?s a :sites }") == ["base:sites/code=7", "base:sites/code=8"]
    assert people.ask("SELECT ?s ?n { ?s people:ref-boss/people:name ?n ; people:ref-site/sites:city 'Oslo' }") == [
        'base:people/id=3 "Ann"']


@pytest.mark.parametrize("trust, scans", [("yes", 0), ("no", 1)])
def test_a_trusted_reference_needs_no_join(people, trust, scans):
    people.set(TrustForeignKeys=trust)
    query = "SELECT ?o { ?s people:ref-site ?o }"
    assert people.ask(query) == ["base:sites/code=7"] * 2
    assert people.scans(query, "sites") == scans


def test_identical_rows_without_a_key_are_separate_nodes(project):
    project.database.run("""CREATE TABLE log (a INTEGER, b VARCHAR(9)); CREATE TABLE other (a INTEGER);
        INSERT INTO log VALUES (1, 'x'), (1, 'x'), (1, 'X'), (NULL, NULL), (2, NULL); INSERT INTO other VALUES (1)""")
    assert project.ask("SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s a ?c FILTER isBlank(?s) }") == ['"6"^^xsd:integer']
    assert project.ask("SELECT (STR(?a) AS ?t) ?b { ?s a :log OPTIONAL { ?s log:a ?a } OPTIONAL { ?s log:b ?b } }") == [
        '"1" "X"', '"1" "x"', '"1" "x"', '"2" -', "- -"]
    assert project.ask("SELECT ?s { ?s a :log, :other }") == []


def test_references_to_a_unique_column_and_to_a_table_without_a_primary_key(project):
    project.database.run("""CREATE TABLE a (id INTEGER NOT NULL PRIMARY KEY, code INTEGER UNIQUE);
        CREATE TABLE b (code INTEGER UNIQUE, name VARCHAR(9));
        CREATE TABLE c (x INTEGER, y INTEGER, FOREIGN KEY (x) REFERENCES a (code), FOREIGN KEY (y) REFERENCES b (code));
        INSERT INTO a VALUES (1, 10), (2, NULL); INSERT INTO b VALUES (20, 'b'), (NULL, 'none');
        INSERT INTO c VALUES (10, 20), (NULL, NULL)""")
    assert project.ask("SELECT ?a ?n { ?c c:ref-x ?a ; c:ref-y/b:name ?n }") == ['base:a/id=1 "b"']


def test_names_that_need_quoting_and_a_key_in_another_order(project):
    project.database.run("""
        CREATE TABLE "Order Items" ("a;b" INTEGER NOT NULL, "Größe" VARCHAR(9) NOT NULL, "se""lect" INTEGER,
                                    PRIMARY KEY ("Größe", "a;b"));
        INSERT INTO "Order Items" VALUES (1, 'x/y z', 5)""")
    row = "base:Order%20Items/Größe=x%2Fy%20z;a%3Bb=1"
    assert f'{row} base:Order%20Items#se%22lect "5"^^xsd:integer' in project.ask()
    assert project.ask(f"SELECT ?c {{ <{row.removeprefix('base:')}> a ?c }}") == ["base:Order%20Items"]


@pytest.mark.backends("sqlite", "sqliteodbc")
def test_an_orphan_row_references_nothing(project):
    project.database.run("""CREATE TABLE a (id INTEGER PRIMARY KEY); CREATE TABLE b (id INTEGER PRIMARY KEY, a INTEGER REFERENCES A,
        gone INTEGER REFERENCES dropped (id)); INSERT INTO a VALUES (1); INSERT INTO b VALUES (1, 1, 1), (2, 9, 1)""")
    assert project.ask("SELECT ?b ?a { ?b b:ref-a ?a }") == ["base:b/id=1 base:a/id=1"]


@pytest.mark.backends("mariadb")
def test_a_reference_in_another_case_names_the_parent_as_the_parent_spells_it(project):
    project.database.run("""CREATE TABLE a (id VARCHAR(9) PRIMARY KEY);
        CREATE TABLE b (id INTEGER PRIMARY KEY, a VARCHAR(9), FOREIGN KEY (a) REFERENCES a (id));
        INSERT INTO a VALUES ('Key'); INSERT INTO b VALUES (1, 'kEY')""")
    assert project.ask("SELECT ?a { ?b b:ref-a ?a }") == ["base:a/id=Key"]


@pytest.mark.backends("sqlite")
def test_a_table_does_not_hide_a_standard_prefix(project):
    project.database.run("CREATE TABLE rdf (id INTEGER PRIMARY KEY); INSERT INTO rdf VALUES (1)")
    assert project.ask("SELECT ?c { ?s rdf:type ?c }") == ["base:rdf"]
