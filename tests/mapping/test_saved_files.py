"""Files as people save them."""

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
