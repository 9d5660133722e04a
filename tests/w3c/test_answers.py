"""The comparison that the suites rest on must be able to fail."""

import pytest

from w3c.answers import check_order, check_same, of_statements
from w3c.rdf import XSD, parse_term


def answer(text):
    rows = text.replace("xsd:", XSD).split(";")
    return of_statements(["a", "b"], [tuple(map(parse_term, row.split())) for row in rows])


def test_labels_order_and_spelling_do_not_matter():
    check_same(answer('_:x _:y; _:y "1.50"^^<xsd:decimal>'), answer('_:p "1.5"^^<xsd:decimal>; _:q _:p'))


@pytest.mark.parametrize("one, other", [
    ("_:x _:x", "_:x _:y"),
    ("_:x <a>; _:y <b>", "_:x <a>; _:x <b>"),
    ("<a> <b>; <a> <b>", "<a> <b>"),
    ("<a> <b>", "<a>"),
    ('"a"', "<a>"),
    ('"1"^^<xsd:integer>', '"1"^^<xsd:decimal>'),
])
def test_different_answers_are_told_apart(one, other):
    for actual, expected in ((one, other), (other, one)):
        with pytest.raises(AssertionError):
            check_same(answer(actual), answer(expected))


def test_only_ties_may_come_in_any_order():
    one, other = answer("<a> <x>; <a> <y>"), answer("<a> <y>; <a> <x>")
    check_order(one, other, "SELECT * {} ORDER BY ?a")
    with pytest.raises(AssertionError):
        check_order(one, other, "SELECT * {} ORDER BY ?b")
