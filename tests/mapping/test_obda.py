"""Ontop's .obda format."""

import pytest

from mapping.project import obda

ANN = "SELECT * FROM people WHERE id = 1"


@pytest.mark.backends("sqlite")
@pytest.mark.parametrize("target, expected", [
    (":p{id} a :A, :B.", [":p1 rdf:type :A", ":p1 rdf:type :B"]),
    (":p{id} :n {name};:s {site}; .", [':p1 :n "Ann"', ':p1 :s "7"^^xsd:integer']),
    (":a/x={id};y={site} :p :b.c/{id}.html .", [":a/x=1;y=7 :p :b.c/1.html"]),
    ("<http://ex.org/{name}> <http://ex.org/{lang}> <{lang}> .", [":Ann :en base:en"]),
    (":s :p {name}@fr, {name}@{lang}, {id}^^xsd:string, {site}^^rdfs:Literal .",
     [':s :p "1"', ':s :p "7"', ':s :p "Ann"@en', ':s :p "Ann"@fr']),
    (r':s :p "{name}, \"{lang}\" \{\u00E9\}"@en, "{id}"^^<http://ex.org/t> .',
     [':s :p "1"^^:t', r':s :p "Ann, \"en\" {é}"@en']),
    (":s :p 12, 1.5, true, 3.", [':s :p "1.5"^^xsd:decimal', ':s :p "12"^^xsd:integer', ':s :p "3"^^xsd:integer',
                                 ':s :p "true"^^xsd:boolean']),
    (':s :p {"name"} .\n\t\t:t :p {people.id} .', [':s :p "Ann"', ':t :p "1"^^xsd:integer']),
])
def test_targets(people, target, expected):
    people.obda((target, ANN))
    assert people.ask() == expected


def test_graphs_and_blank_nodes(people):
    people.obda(("GRAPH :g{site} { _:b{id} :name {name} . } _:b{id} :lang {lang} .", ANN))
    assert people.ask("SELECT ?g ?n ?l { GRAPH ?g { ?b :name ?n } ?b :lang ?l FILTER isBlank(?b) }") == [':g7 "Ann" "en"']


def test_a_file_as_protege_and_people_write_it(people):
    people.save("Mapping", "old.txt", """[PrefixDeclaration]
:\t\thttp://ex.org/
quest:\t\thttp://obda.org/quest#

[SourceDeclaration]
sourceUri\tdatasource1
connectionUrl\tjdbc:h2:tcp://localhost/books
password\tsecret

[MappingDeclaration] @collection [[
mappingId\tpeople and their names
target\t\t:p{id} a :Person ;
\t\t\t:name {source} .
source\t\tSELECT id, name AS
\t\t\tsource -- a column that is spelt like a label
FROM people

\t\t\tWHERE id < 2;

;mappingId\tleft out
;target\t\t:x a :X .
;source\t\tSELECT 1

mappingId sites
source SELECT code FROM sites WHERE city IS NULL
target :s{code} a :Site .
]]
""")
    assert people.ask() == [':p1 :name "Ann"', ":p1 rdf:type :Person", ":s8 rdf:type :Site"]


@pytest.mark.backends("sqlite")
@pytest.mark.parametrize("text, cause", [
    (obda(("ex:p{id} a :C .", ANN)), "line 5, mapping m1: the prefix ex: is not in [PrefixDeclaration]"),
    (obda((":p{id} a :C .", ANN), (":p{idd} a :C .", ANN)), "line 9, mapping m2: its query has no column idd"),
    (obda((":p{id} :q .", ANN)), 'expected an object, but found "."'),
    (obda((":p{id} a :C :q :r .", ANN)), "expected ',', ';' or '.', but found \":q :r .\""),
    (obda((':p{id} :q "open .', ANN)), 'expected a closing "'),
    (obda((":p{id a :C .", ANN)), "expected a column's name and '}'"),
    (obda(("GRAPH :g { :p{id} a :C .", ANN)), "expected a subject, but found the end"),
    (obda((":p{id} a :C\u00a0.", ANN)), "which holds U+00A0"),
    (obda((":p{id} :q “text” .", ANN)), "which holds U+201C"),
    (obda(("_:b a :C .", ANN)), "needs columns"),
    (obda((":p{id} a :C .", "")), "mapping m1: it has no source"),
    (obda((":p{id} a :C .", ANN)).replace("]]", ""), "ends before the ]]"),
    (obda((":p{id} a :C .", ANN)).replace("target", "targte"), "line 6: expected mappingId, target or source"),
    (obda().replace(":\t", "ex\t"), "line 2: expected a prefix"),
    (obda(), "it has no mapping"),
])
def test_faults(people, text, cause):
    people.save("Mapping", "mapping.obda", text)
    assert cause in people.refusal().partition("mapping.obda")[2]
