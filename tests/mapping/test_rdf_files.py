"""Reading Turtle and RDF/XML."""

import ctypes
import os
import select
import socket

import pytest

pytestmark = pytest.mark.backends("sqlite")

LABELS = "SELECT ?l { :Site rdfs:label ?l }"
IN_OPEN = 0x20
RDF_XML = """<?xml version="1.0" encoding="{encoding}"?>
<!DOCTYPE rdf:RDF [ <!ENTITY ex "http://ex.org/"> {entity} ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
  <rdfs:Class rdf:about="&ex;Site"><rdfs:subClassOf rdf:resource="&ex;Place"/><rdfs:label>{label}</rdfs:label></rdfs:Class>
</rdf:RDF>"""


@pytest.fixture(autouse=True)
def sites(people):
    people.obda((":s{code} a :Site .", "SELECT code FROM sites"))


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "ISO-8859-1"])
def test_rdf_xml_in_its_declared_encoding(people, encoding):
    people.save("Ontology", "o.owl", RDF_XML.format(encoding=encoding, entity="", label="Stätte").encode(encoding))
    assert people.ask("SELECT ?l { :s7 a :Place . :Site rdfs:label ?l }") == ['"Stätte"']


def test_a_declaration_over_several_lines(people):
    text = RDF_XML.replace('<?xml version="1.0" encoding=', '<?xml\nversion="1.0"\nencoding=\n')
    people.save("Ontology", "o.owl", text.format(encoding="ISO-8859-1", entity="", label="Stätte").encode("latin-1"))
    assert people.ask(LABELS) == ['"Stätte"']
    people.save("Ontology", "o.owl", text.format(encoding="UTF-8", entity="", label="<b>"))
    assert "line 7: not valid RDF/XML" in people.refusal()


def test_entities_of_the_file_itself(people):
    entity = """<!ENTITY % declare "<!ENTITY own '&ex;own'>"> %declare;"""
    people.save("Ontology", "o.owl", RDF_XML.format(encoding="UTF-8", entity=entity, label="&own; &amp; &#233;"))
    assert people.ask(LABELS) == ['"http://ex.org/own & é"']


@pytest.fixture(params=["file", "server"])
def elsewhere(request, tmp_path):
    """An address, and a descriptor that becomes readable if it is opened."""
    if request.param == "server":
        with socket.create_server(("127.0.0.1", 0)) as server:
            yield f"http://127.0.0.1:{server.getsockname()[1]}/other", server.fileno()
        return
    (tmp_path / "other").write_text("<!-- -->")
    libc = ctypes.CDLL(None)
    events = libc.inotify_init()
    assert libc.inotify_add_watch(events, bytes(tmp_path / "other"), IN_OPEN) > 0
    yield f"file://{tmp_path}/other", events
    os.close(events)


def with_entity(entity, label="", encoding="UTF-8"):
    return RDF_XML.format(encoding=encoding, entity=entity, label=f"[{label}]")


@pytest.mark.parametrize("text, refusal", [
    (with_entity('<!ENTITY other SYSTEM "URL">', "&other;"), None),
    (with_entity("").replace("DOCTYPE rdf:RDF", 'DOCTYPE rdf:RDF SYSTEM "URL"'), None),
    (with_entity("").replace("<rdfs:label>", '<imports xmlns="http://www.w3.org/2002/07/owl#" rdf:resource="URL"/><rdfs:label>'), None),
    (with_entity('<!ENTITY % other SYSTEM "URL"> %other;'), "line 2: the parameter entity %other;"),
    (with_entity('<!ENTITY\t%\nother PUBLIC "name" "URL"> %other;'), "the parameter entity %other;"),
    (with_entity("""<!ENTITY % a '&#60;!ENTITY &#37; other SYSTEM "URL">'> %a; %other;"""), "the parameter entity %a;"),
    ('<?xml version="1.0"?>' + with_entity('+ADw-!ENTITY % other SYSTEM "URL"> %other;', encoding="UTF-7"), "not valid RDF/XML"),
], ids=["entity", "document type", "imports", "parameter entity", "public", "declared by another", "hidden by an encoding"])
def test_nothing_else_is_opened(people, capfd, elsewhere, text, refusal):
    address, opened = elsewhere
    people.save("Ontology", "o.owl", text.replace("URL", address))
    assert refusal in people.refusal() if refusal else people.ask(LABELS) == ['"[]"']
    assert select.select([opened], [], [], 0)[0] == []
    assert capfd.readouterr() == ("", "")


def test_turtle_as_java_escapes_it(people):
    people.ontology(r':Site rdfs:label "\uD83D\uDE00\uD83D\uDE01 \\uD83D \u00E9" .')
    assert people.ask(LABELS) == ['"😀😁 \\\\uD83D é"']


def test_turtle_may_use_the_words_of_other_syntaxes(people):
    people.ontology('<Declaration> rdfs:comment """\nOntology(""" . :Site rdfs:label "a" .')
    assert people.ask(LABELS) == ['"a"']


def test_a_triple_counts_once(people):
    people.ontology(":Site rdfs:label 'a', 'b', 'a' ; rdfs:comment 'a' ; rdfs:label 'b' ; rdfs:subClassOf :Site, :B, :B .")
    assert people.ask(LABELS) == ['"a"', '"b"']
    assert people.ask("SELECT ?c { :Site rdfs:subClassOf ?c }") == [":B", ":Site"]


def test_long_turtle_keeps_its_prefixes_blank_nodes_and_lines(people):
    statements = "".join(f'_:all :item [ :text """{n} .\n{"x" * 300} .\n""" ] .\n' for n in range(3000))
    people.ontology(statements)
    assert people.ask("SELECT (COUNT(*) AS ?n) { ?all :item/:text ?t } GROUP BY ?all") == ['"3000"^^xsd:integer']
    for fault in (":a :b .\n", ":a :b [ :c 1 .\n"):
        people.ontology(statements + fault + statements)
        assert "line 9002: not valid Turtle" in people.refusal()


def test_rdf_xml_past_the_ten_megabytes_that_libxml2_takes_at_once(people):
    text = RDF_XML.format(encoding="UTF-8", entity="", label="é")
    people.save("Ontology", "o.owl", text.replace("<rdfs:label>", f"<!-- {'é' * 500} -->\n" * 12_000 + "<rdfs:label>"))
    assert people.ask(LABELS) == ['"é"']


@pytest.mark.parametrize("text, cause", [
    ("<a> <b> <c> .\n<a> <b> .", "line 2: not valid Turtle"),
    (RDF_XML.format(encoding="UTF-8", entity="", label="<b>"), "line 4: not valid RDF/XML"),
    ('<a> <b> "c"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString> .', "needs a language"),
    ('<Ontology xmlns="http://www.w3.org/2002/07/owl#"><Declaration><Class IRI="#A"/></Declaration></Ontology>',
     "save it as Turtle or RDF/XML"),
    ("Prefix(:=<http://ex.org/>)\nOntology(<http://ex.org/>)", "save it as Turtle or RDF/XML"),
])
def test_a_bad_ontology_is_named(people, text, cause):
    people.save("Ontology", "o.owl", text)
    assert cause in people.refusal().partition("o.owl: ")[2]
