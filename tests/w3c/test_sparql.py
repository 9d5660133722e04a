"""The W3C SPARQL 1.0 and 1.1 query suites, with each case's graphs in one table behind an R2RML mapping."""

import re
from collections import defaultdict
from contextlib import closing
from urllib.parse import urljoin

import pyodbc
import pytest

from w3c import answers, suites
from w3c.rdf import BLANK, IRI, XSD, Resource, Term, read_statements

PUBLISHED = "https://w3c.github.io/rdf-tests/sparql/"

TRIPLES_MAP = """
<urn:part:{part}> rr:logicalTable [ rr:sqlQuery "SELECT subject, {column} FROM statements WHERE part = {part}" ] ;
    rr:subjectMap [ rr:column "subject" ; rr:termType rr:{subject_sort} {graph} ] ;
    rr:predicateObjectMap [ rr:predicate <{predicate}> ; rr:objectMap [ rr:column "{column}" ; {object_sort} ] ] .
"""


def path_of(iri):
    return suites.FOLDER / iri.removeprefix(PUBLISHED)


def text_of(iri):
    return path_of(iri).read_bytes().decode()


def listed_cases():
    for path in suites.manifests("sparql1[01]/*"):
        folder = path.parent.relative_to(suites.FOLDER).as_posix()
        for resource in Resource.all_in(read_statements(path, f"{PUBLISHED}{folder}/{path.name}")):
            for case in resource.values("entries"):
                yield f"{folder}/{case.name}", case


def holds_under_our_reasoning(action):
    regimes = [regime.name for regime in action.values("entailmentRegime")]
    profiles = [profile.name for profile in action.values("EntailmentProfile")]
    return not regimes or "RDFS" in regimes or ("OWL-Direct" in regimes and "QL" in profiles)


CASES = dict(listed_cases())
SYNTAX = [name for name, case in CASES.items() if "Syntax" in case["type"].name]
EVALUATION = [name for name, case in CASES.items()
              if case["type"].name == "QueryEvaluationTest" and holds_under_our_reasoning(case["action"])]


def dataset_of(action):
    """Pairs of a graph's name, or None, and its file. The driver fetches nothing, so FROM's graphs are loaded too."""
    query = action["query"].text
    named = {graph.text for graph in action.values("graphData")}
    named |= {urljoin(query, iri) for iri in re.findall(r"FROM(?:\s+NAMED)?\s*<([^>]*)>", text_of(query), re.I)}
    return [(None, data.text) for data in action.values("data")] + [(iri, iri) for iri in sorted(named)]


def object_sort(sort):
    if sort in (IRI, BLANK):
        return f"rr:termType rr:{sort}"
    return f'rr:language "{sort[1:]}"' if sort.startswith("@") else f"rr:datatype <{sort}>"


def load(database, dataset):
    """Returns the mapping. Integers that a database would spell the same way go in a column of integers."""
    parts = defaultdict(list)
    for number, (graph, iri) in enumerate(dataset):
        for triple in read_statements(path_of(iri), iri):
            subject, predicate, value = (Term(f"{number}{term.text}", BLANK) if term.sort == BLANK else term
                                         for term in triple)
            is_number = value.sort == XSD + "integer" and re.fullmatch(r"0|-?[1-9]\d{0,17}", value.text)
            parts[graph, subject.sort, predicate.text, value.sort, "amount" if is_number else "object"].append(
                (subject.text, value.text, int(value.text) if is_number else None))
    database.run("DELETE FROM statements")
    database.insert("statements", [(part, *row) for part, rows in enumerate(parts.values()) for row in rows])
    return "@prefix rr: <http://www.w3.org/ns/r2rml#> ." + "".join(
        TRIPLES_MAP.format(part=part, subject_sort=subject_sort, predicate=predicate, column=column,
                           object_sort=object_sort(sort), graph=f"; rr:graph <{graph}>" if graph else "")
        for part, (graph, subject_sort, predicate, sort, column) in enumerate(parts or [(None, IRI, "urn:none", IRI, "object")]))


@pytest.fixture(scope="module")
def store(module_database):
    module_database.run("CREATE TABLE statements (part INTEGER NOT NULL, subject TEXT NOT NULL, "
                        "object TEXT NOT NULL, amount BIGINT)")
    return module_database


def test_the_suites_are_whole():
    assert len(SYNTAX) >= 302 and len(EVALUATION) >= 555
    known = {name for failure in suites.KNOWN_FAILURES for name in failure["cases"] if "/" in name}
    assert known <= set(EVALUATION)


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True, scope="module")
@pytest.mark.parametrize("name", SYNTAX)
def test_syntax(store, name):
    query = CASES[name]["action"].text
    state, message = None, ""
    with closing(store.connect(BaseIRI=query)) as connection:
        try:
            connection.execute("EXPLAIN SQL " + text_of(query))
        except pyodbc.Error as error:
            state, message = error.args
    if "Negative" in CASES[name]["type"].name:
        assert state == "42000" and re.search(r"line \d+, column \d+: expected", message), message
    else:
        assert state in (None, "HYC00"), message


@suites.on_every_backend
@pytest.mark.parametrize("name", EVALUATION)
def test_evaluation(request, store, tmp_path, name):
    suites.expect_known_failure(request, name, store.backend)
    case = CASES[name]
    action, result = case["action"], case["result"].text
    mapping = tmp_path / "mapping.ttl"
    mapping.write_text(load(store, dataset_of(action)), encoding="utf-8")
    ontology = path_of(action["data"].text) if "entailmentRegime" in action else None
    query = text_of(action["query"].text)
    with closing(store.connect(Mapping=mapping, Ontology=ontology, BaseIRI=action["query"].text,
                               Terms="ntriples")) as connection:
        actual = answers.fetch(connection, query)
    expected = answers.read_answer(path_of(result), result)
    answers.check_same(actual, expected, may_drop_repeats="resultCardinality" in case)
    answers.check_order(actual, expected, query)
