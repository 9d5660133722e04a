"""Files as people save them."""

import re

import pyodbc
import pytest

from mapping.project import PREFIXES, obda

pytestmark = pytest.mark.backends("sqlite")

R2RML = PREFIXES + '''# für Zoë
:m rr:logicalTable [ rr:sqlQuery """SELECT id, name -- Zoë
    FROM people WHERE name = 'Zoë B'""" ] ;
   rr:subjectMap [ rr:template "http://ex.org/p{id}" ; rr:class :Café ] .
'''
OBDA = obda((":p{id} a :Café .", "SELECT id -- Zoë\n\t\tFROM people WHERE name = 'Zoë B'"))
ONTOLOGY = PREFIXES + ":Café rdfs:subClassOf :Lieu .\n"
CONSTRAINTS = "; für Zoë\n[people]\nunique = (name)\nnot_null = id\n"
WAYS = {
    "utf-8": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be-mark": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16-le-bare": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "trailing-spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "no-last-line-end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name, mapping", [("ma carté.ttl", R2RML), ("ma carté.obda", OBDA)], ids=["r2rml", "obda"])
def test_each_way_gives_the_same_answer(people, way, name, mapping):
    people.save("Mapping", name, WAYS[way](mapping))
    people.save("Ontology", "mon ontologié.ttl", WAYS[way](ONTOLOGY))
    people.save("Constraints", "mes clés.ini", WAYS[way](CONSTRAINTS))
    assert people.ask("SELECT ?x { ?x a :Café, :Lieu }") == [":p2"]


@pytest.mark.parametrize("key, text, line", [("Mapping", R2RML, 2), ("Ontology", ONTOLOGY, 2), ("Constraints", CONSTRAINTS, 1)],
                         ids=["mapping", "ontology", "constraints"])
def test_a_legacy_code_page_is_named_with_its_line(people, key, text, line):
    people.save(key, "file", text.replace("\n", "\r\n").encode("cp1252"))
    message = people.refusal()
    assert f"the {key.lower()} file {people.folder}/file, line {line}:" in message
    assert "save it as UTF-8" in message


@pytest.mark.parametrize("key", ["Mapping", "Ontology", "Constraints"])
def test_what_is_no_text_file(people, key):
    people.set(**{key: people.folder / "absent"})
    assert "absent: No such file" in people.refusal()
    people.set(**{key: people.folder})
    assert "Is a directory" in people.refusal()
    people.save(key, "binary", b"SQLite format 3\0\1")
    assert "not a text file" in people.refusal()


def test_a_legacy_code_page_in_an_obda_file(people):
    people.save("Mapping", "file.obda", OBDA.encode("cp1252"))
    assert "line 6: byte 0xE9 is not UTF-8" in people.refusal()


@pytest.mark.parametrize("key, name, text, cause", [
    ("Mapping", "m.obda", OBDA.replace("SELECT id", "SELECT\u00a0id"), "the SQL holds U+00A0"),
    ("Mapping", "m.obda", OBDA.replace("mappingId\t", "mappingId\u00a0"), "the line holds U+00A0"),
    ("Mapping", "m.ttl", R2RML.replace("{id}", "{id\u200b}"), "the name as written holds U+200B"),
    ("Constraints", "c.ini", "[“people”]", "the name as written holds U+201C"),
    ("Constraints", "c.ini", "[people]\nunique = (name\ufeff)", "the name as written holds U+FEFF"),
    ("Constraints", "c.ini", "[people]\nunique = (name)\u200b", "which holds U+200B"),
], ids=lambda value: value if "holds" in value else "")
def test_pasted_characters_in_files_are_named(people, key, name, text, cause):
    people.save(key, name, text)
    assert cause in people.refusal()


def test_no_break_spaces_between_constraints_are_spaces(people):
    people.constraints("[people]\nnot_null = id, lang\nunique = (id), (name, lang)".replace(" ", "\u00a0"))
    assert "NULL" not in people.sql("SELECT ?l { ?p people:lang ?l }")


def test_a_name_with_its_accents_apart(project):
    project.database.run('CREATE TABLE t ("prénom" TEXT)')
    project.constraints("[t]\nunique = (pre\u0301nom)")
    assert "its accents as separate characters" in project.refusal()


@pytest.mark.parametrize("pasted", "\u00a0\u200b\u202f\u2060\u3000\ufeff\u00ad\u200e\u2028\x1b“’", ids=ascii)
@pytest.mark.parametrize("statement", [
    "EXPLAIN SQL SPARQL PREFIX e: <urn:e> SELECT DISTINCT ( STR( ?n ) AS ?m ) WHERE { ?p a :people ; people:name ?n ."
    " FILTER ( ?n != 'x' ) } ORDER BY ?n LIMIT 1",
    "SELECT DISTINCT UPPER( p.name ) , COUNT( * ) FROM people AS p WHERE id > 0 AND name <> 'x' GROUP BY name LIMIT 1",
], ids=["sparql", "sql"])
def test_a_character_pasted_in_place_of_any_space_is_named(people, statement, pasted):
    """SPARQL lets a name hold U+FEFF, so there it may make another name and no error."""
    people.execute(statement)
    for space in re.finditer(" ", statement):
        changed = statement[:space.start()] + pasted + statement[space.end():]
        try:
            people.execute(changed)
            assert pasted == "\ufeff", changed
        except pyodbc.Error as error:
            assert f"U+{ord(pasted):04X}" in error.args[1], changed
