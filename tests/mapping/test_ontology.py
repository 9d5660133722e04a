"""Reasoning with RDFS and OWL 2 QL, and the size of the SQL that it gives."""

import pytest

pytestmark = pytest.mark.backends("sqlite", "libpq", "mariadb")  # one for each dialect

STAFF = (":p{id} a :Employee ; :name {name} ; :reportsTo :p{boss} ; :worksAt :s{site} .", "SELECT * FROM people")
SITES = (":s{code} a :Site .", "SELECT code FROM sites")
ALL = [":p1", ":p2", ":p3"]
MANAGES = "[ a owl:Restriction ; owl:onProperty [ owl:inverseOf :reportsTo ] ; owl:someValuesFrom owl:Thing ]"


@pytest.mark.parametrize("axioms, pattern, expected", [
    (":Employee rdfs:subClassOf :Person . :Person rdfs:subClassOf :Agent .", "?x a :Agent", ALL),
    (":Worker owl:equivalentClass :Employee .", "?x a :Worker", ALL),
    (":Employee rdfs:subClassOf :A . :A rdfs:subClassOf :Employee .", "?x a :A, :Employee", ALL),
    (":Employee rdfs:subClassOf [ owl:intersectionOf (:A :B) ] .", "?x a :B", ALL),
    (":Any owl:equivalentClass [ owl:unionOf (:Site :Employee) ] .", "?x a :Any", ALL + [":s7", ":s8"]),
    (":Employee rdfs:subClassOf [ owl:unionOf (:A :B) ] .", "?x a :A", []),
    (":name rdfs:domain :Named .", "?x a :Named", [":p1", ":p2"]),
    (":name rdfs:range :Text .", "?x a :Text", []),
    (":reportsTo rdfs:range :Boss . :Boss rdfs:subClassOf :Busy .", "?x a :Busy", [":p1"]),
    (":name rdfs:domain :Known . :worksAt rdfs:domain :Known .", "?x a :Known", ALL),
    (":reportsTo rdfs:subPropertyOf :knows . :knows rdfs:domain :Social .", "?x a :Social", [":p2", ":p3"]),
    (":manages owl:inverseOf :reportsTo .", ":p1 :manages ?x", [":p2", ":p3"]),
    (":manages owl:inverseOf :reportsTo ; rdfs:domain :Boss .", "?x a :Boss", [":p1"]),
    (":reportsTo rdfs:subPropertyOf :knows . :knows a owl:SymmetricProperty .", "?x :knows ?y",
     [":p1 :p2", ":p1 :p3", ":p2 :p1", ":p3 :p1"]),
    (":label owl:equivalentProperty :name .", "?x :label 'Ann'", [":p1"]),
    (":name a owl:SymmetricProperty .", "?x :name ?y FILTER isLiteral(?x)", []),
    (f":Boss owl:equivalentClass {MANAGES} .", "?x a :Boss", [":p1"]),
    (":Site rdfs:subClassOf [ owl:onProperty :owner ; owl:someValuesFrom :Firm ] . :owner rdfs:domain :Owned .",
     "?x a :Owned", [":s7", ":s8"]),
    ("[ owl:onProperty :worksAt ; owl:someValuesFrom :Mine ] rdfs:subClassOf :Miner .", "?x a :Miner", []),
    (":p9 a :Intern . :Intern rdfs:subClassOf :Employee .", "?x a :Employee", ALL + [":p9"]),
    (":p1 :age 30 . :p2 :age 40 . :p8 :age 50 .", "?x :age ?y ; a :Employee FILTER (?y > 35)", [':p2 "40"^^xsd:integer']),
    (":A rdfs:subClassOf :B . :B rdfs:subClassOf :C .", "?x rdfs:subClassOf :C", [":A", ":B", ":C"]),
    (":a rdfs:subPropertyOf :b . :b rdfs:domain :C .", "?x rdfs:domain :C", [":a", ":b"]),
    (":Site rdfs:label 'site'@en, 'Ort'@de .", ":s7 a/rdfs:label ?x", ['"Ort"@de', '"site"@en']),
    (":A rdfs:subClassOf _:loop . _:loop owl:intersectionOf (_:loop _:loop _:loop :B) .", ":A rdfs:subClassOf :B BIND (:yes AS ?x)",
     [":yes"]),
])
def test_entailments(people, axioms, pattern, expected):
    people.obda(STAFF, SITES)
    people.ontology(axioms)
    assert people.ask(f"SELECT * {{ {pattern} }}") == expected


def test_classes_and_predicates_that_come_from_columns(people):
    people.obda((":p{id} a :Speaks_{lang} ; :{lang} :s{site} .", "SELECT * FROM people"))
    people.ontology(""":Speaks_fr rdfs:subClassOf :Romance . :Speaks_it rdfs:subClassOf :Romance .
        :en owl:inverseOf :hosts ; rdfs:range :Host . :fr rdfs:domain :Guest .""")
    assert people.ask("SELECT ?x { ?x a :Romance, :Guest }") == [":p3"]
    assert people.ask("SELECT ?x ?y { ?x :hosts ?y ; a :Host }") == [":s7 :p1"]


@pytest.mark.parametrize("axioms, class_name, people_scans", [
    (":name rdfs:domain :Employee . :reportsTo rdfs:domain :Employee ; rdfs:range :Employee .", "Employee", 1),
    (":Boss rdfs:subClassOf :Employee .", "Employee", 1),
    (":worksAt rdfs:range :Site .", "Site", 0),
    (":name rdfs:domain :Known . :worksAt rdfs:domain :Known . :Boss rdfs:subClassOf :Known .", "Known", 1),
])
def test_rules_that_add_nothing_cost_no_sql(people, axioms, class_name, people_scans):
    people.obda(STAFF, SITES, (":p{n} a :Boss .", "SELECT id AS n FROM people WHERE boss IS NULL"))
    people.ontology(axioms)
    people.set(TrustForeignKeys="yes")
    query = f"SELECT ?x {{ ?x a :{class_name} }}"
    assert people.ask(query) == ([":s7", ":s8"] if class_name == "Site" else ALL)
    assert people.scans(query, "people") == people_scans
    assert "UNION" not in people.sql(query) and "DISTINCT" not in people.sql(query)


@pytest.mark.backends("sqlite")
def test_a_range_is_kept_where_the_foreign_key_is_not_trusted_or_the_parent_is_filtered(project):
    project.database.run("""CREATE TABLE a (id INTEGER PRIMARY KEY); CREATE TABLE b (a INTEGER REFERENCES a (id));
        INSERT INTO a VALUES (1), (2); INSERT INTO b VALUES (2), (9)""")
    project.ontology(":to rdfs:range :A .")
    project.obda((":a{id} a :A .", "SELECT id FROM a"), (":b :to :a{a} .", "SELECT a FROM b"))
    assert project.ask("SELECT ?x { ?x a :A }") == [":a1", ":a2", ":a9"]
    project.database.run("DELETE FROM b WHERE a = 9")
    project.set(TrustForeignKeys="yes")
    project.obda((":a{id} a :A .", "SELECT id FROM a WHERE id < 2"), (":b :to :a{a} .", "SELECT a FROM b"))
    assert project.ask("SELECT ?x { ?x a :A }") == [":a1", ":a2"]


def test_a_pattern_over_the_ontology_narrows_those_over_the_data(people):
    people.obda(STAFF, SITES)
    people.ontology(":Site rdfs:subClassOf :Place . :Employee rdfs:subClassOf :Person ; rdfs:label 'e' . :Site rdfs:label 's' .")
    for query, expected in [("SELECT ?x ?c { ?x a ?c . ?c rdfs:subClassOf :Place }", [":s7 :Place", ":s7 :Site", ":s8 :Place", ":s8 :Site"]),
                            ("SELECT ?x { ?x a ?c . ?c rdfs:label 's' }", [":s7", ":s8"]),
                            ("SELECT * { :Site rdfs:subClassOf :Person }", [])]:
        assert people.ask(query) == expected
        assert people.scans(query, "people") == 0


def test_a_large_ontology_is_queried_whole(people):
    people.obda((":p{id} a :C0 .", "SELECT id FROM people"))
    people.ontology("".join(f":C{n} rdfs:subClassOf :C{n // 4 + 1000} ; rdfs:label 'c{n}' ." for n in range(1000)))
    assert people.ask("SELECT (COUNT(*) AS ?n) { ?c rdfs:subClassOf ?d ; rdfs:label ?l }") == ['"2000"^^xsd:integer']
    assert len(people.sql("SELECT ?x { ?x a :C1000 }")) < 200
