"""R2RML, and what it says of bad mappings."""

import pytest

TABLE = ':m rr:logicalTable [ rr:tableName "people" ] ; '
SUBJECT = 'rr:subjectMap [ rr:template "http://ex.org/p{id}" ] '
PEOPLE = TABLE + SUBJECT


def with_object(object_map):
    return f"{PEOPLE}; rr:predicateObjectMap [ rr:predicate :p ; rr:objectMap [ {object_map} ] ] ."


@pytest.mark.backends("sqlite", "libpq", "mariadb")
@pytest.mark.parametrize("object_map, expected", [
    ('rr:column "boss"', [':p2 "1"^^xsd:integer', ':p3 "1"^^xsd:integer']),
    ('rr:column "NAME" ; rr:language "pt-BR"', [':p1 "Ann"@pt-br', ':p2 "Zoë B"@pt-br']),
    ('rr:column "name" ; rml:languageMap [ rr:column "lang" ]', [':p1 "Ann"@en']),
    ('rr:column "lang" ; rr:termType rr:IRI', [":p1 base:en", ":p3 base:fr"]),
    ('rr:template "n/{name}"', [":p1 base:n/Ann", ":p2 base:n/Zoë%20B"]),
    ('rr:template "{lang}:x"', [":p1 <en:x>", ":p3 <fr:x>"]),
    (r'rr:template "\\{{name}\\} {lang}" ; rr:termType rr:Literal', [':p1 "{Ann} en"']),
    ('rr:template "{boss}" ; rr:datatype xsd:gYear', [':p2 "1"^^xsd:gYear', ':p3 "1"^^xsd:gYear']),
    ("rr:constant 01", [f':p{id} "01"^^xsd:integer' for id in (1, 2, 3)]),
    ('rr:parentTriplesMap :m ; rr:joinCondition [ rr:child "boss" ; rr:parent "id" ]', [":p2 :p1", ":p3 :p1"]),
    ("rr:parentTriplesMap :m", [":p1 :p1", ":p2 :p2", ":p3 :p3"]),
])
def test_object_maps(people, object_map, expected):
    people.r2rml(with_object(object_map))
    assert [row.replace("pt-BR", "pt-br") for row in people.ask("SELECT ?s ?o { ?s :p ?o }")] == expected


def test_graphs_of_the_subject_and_of_the_pair_add_up(people):
    people.r2rml(TABLE + """rr:subjectMap [ rr:template "http://ex.org/p{id}" ; rr:graph rr:defaultGraph ] ;
        rr:predicateObjectMap [ rr:predicate :p ; rr:object :o ; rr:graphMap [ rr:template "http://ex.org/{lang}" ] ] .""")
    assert people.ask("SELECT ?s { ?s :p :o }") == [":p1", ":p2", ":p3"]
    assert people.ask("SELECT ?g ?s { GRAPH ?g { ?s :p :o } }") == [":en :p1", ":fr :p3"]


def test_a_computed_graph_can_be_the_default_one(project):
    project.database.run("""CREATE TABLE t (id INTEGER, g VARCHAR(50));
        INSERT INTO t VALUES (1, 'http://www.w3.org/ns/r2rml#defaultGraph'), (2, 'http://ex.org/g'), (3, NULL)""")
    project.r2rml(""":m rr:logicalTable [ rr:tableName "t" ] ;
        rr:subjectMap [ rr:template "http://ex.org/{id}" ; rr:class :C ; rr:graphMap [ rr:column "g" ] ] .""")
    assert project.ask("SELECT ?s ?g { { ?s a :C } UNION { GRAPH ?g { ?s a :C } } }") == [":1 -", ":2 :g"]


@pytest.mark.backends("sqlite")
def test_a_written_blank_label_is_not_taken_for_a_generated_one(people):
    people.r2rml(TABLE + 'rr:subjectMap _:genid1 . _:genid1 rr:template "http://ex.org/p{id}" ; rr:class :C ;'
                 ' rr:tableName "sites" .')
    assert people.ask("SELECT ?s { ?s a :C }") == [":p1", ":p2", ":p3"]


@pytest.mark.backends("sqlite")
@pytest.mark.parametrize("mapping, cause", [
    (":m " + SUBJECT + ".", "no rr:logicalTable"),
    (":m rr:logicalTable [] ; " + SUBJECT + ".", "exactly one of rr:tableName and rr:sqlQuery"),
    (':m rr:logicalTable [ rr:sqlQuery " ; " ] ; ' + SUBJECT + ".", "query is empty"),
    (':m rr:logicalTable [ rr:tableName :people ] ; ' + SUBJECT + ".", "rr:tableName must be a string"),
    (TABLE + "a rr:TriplesMap .", "exactly one rr:subjectMap, but has 0"),
    (PEOPLE + "; rr:subject :s .", "exactly one rr:subjectMap, but has 2"),
    (TABLE + 'rr:subjectMap [ rr:column "id" ; rr:termType rr:Literal ] .', "a subject cannot be a literal"),
    (TABLE + 'rr:subjectMap [ rr:constant :s ; rr:class "C" ] .', "rr:class must be an IRI"),
    (TABLE + 'rr:subjectMap [ rr:constant :s ; rr:graph "g" ] .', "a graph cannot be a literal"),
    (PEOPLE + "; rr:predicateObjectMap [ rr:object 1 ] .", "no rr:predicate"),
    (PEOPLE + "; rr:predicateObjectMap [ rr:predicate :p ] .", "no rr:object"),
    (PEOPLE + '; rr:predicateObjectMap [ rr:predicate :p ; rr:object [ rr:column "id" ] ] .', "rr:objectMap"),
    (with_object('rr:column "nme"'), 'no column nme; the nearest name is "name"'),
    (with_object('rr:column "name", "lang"'), "rr:column is given more than once"),
    (with_object('rr:column "name" ; rr:template "{name}"'), "exactly one of rr:constant, rr:column and rr:template"),
    (with_object('rr:template "{name"'), "'{' that is not closed"),
    (with_object('rr:template "name}"'), "'}' that closes nothing"),
    (with_object('rr:template "a{}"'), "without a column's name"),
    (with_object('rr:template "http://ex.org/a b/{id}"'), "makes no valid IRI"),
    (with_object('rr:column "name" ; rr:language "english"'), "not a language tag"),
    (with_object('rr:column "name" ; rr:language "en" ; rr:datatype xsd:string'), "both a language and"),
    (with_object('rr:column "name" ; rr:termType rr:IRI ; rr:datatype xsd:string'), "only a literal"),
    (with_object('rr:column "name" ; rr:termType rr:Iri'), "rr:termType must be"),
    (with_object("rr:parentTriplesMap :other"), ":other is not a triples map"),
    (with_object('rr:parentTriplesMap :m ; rr:joinCondition [ rr:child "id" ]'), "both rr:child and rr:parent"),
    (with_object('rr:parentTriplesMap :m ; rr:joinCondition [ rr:child "id" ; rr:parent "x" ]'),
     "its parent :m's table has no column x"),
    (with_object("rr:parentTriplesMap :n") + ':n rr:logicalTable [ rr:tableName "sites" ] ; rr:subject :s .',
     "needs an rr:joinCondition"),
])
def test_a_bad_triples_map_is_named_with_its_file_and_cause(people, mapping, cause):
    people.r2rml(mapping)
    message = people.refusal()
    assert "mapping.ttl, triples map :m: " in message
    assert cause in message


@pytest.mark.parametrize("table, cause", [
    ('rr:tableName "peple"', 'no table or view peple; the nearest name is "people"'),
    ('rr:sqlQuery "SELECT id FROM nowhere"', "nowhere"),
    ('rr:sqlQuery "SELECT id, nothing FROM people"', "nothing"),
    ('rr:sqlQuery "SELECT name FROM people"', "its query has no column id"),
    ('rr:sqlQuery "SELECT id, boss AS id FROM people"', "id"),
])
def test_a_source_that_the_database_lacks(people, table, cause):
    people.r2rml(f":m rr:logicalTable [ {table} ] ; {SUBJECT} .")
    assert cause in people.refusal().partition("triples map :m: ")[2]


@pytest.mark.backends("sqlite")
@pytest.mark.parametrize("text, cause", [
    (PEOPLE + ".\n\n:n :p .", "mapping.ttl: line 4: not valid Turtle"),
    (PEOPLE + ".\nnone:n :p :o .", "mapping.ttl: line 3: not valid Turtle"),
    (with_object(r'rr:constant "a\u0000b"'), "line 2: text cannot hold the character U+0000"),
    (":a :b \u00a0 :c .", "the line holds U+00A0"),
    (":a :b “c” .", "U+201C (curly quote"),
    (":a :b :c .", "no triples map"),
])
def test_a_bad_file_is_named_with_its_line(people, text, cause):
    people.r2rml(text)
    assert cause in people.refusal()
