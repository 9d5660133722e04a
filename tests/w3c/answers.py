"""Answers as the driver gives them and as the suites write them, and whether two are the same."""

import json
import re
from collections import Counter
from decimal import Context, Decimal
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urljoin
from xml.etree import ElementTree

from w3c.rdf import BLANK, XSD, Resource, Term, literal, parse_term, read_statements

Solution = dict[str, Term]

# SPARQL leaves the precision of a quotient, and the spelling of a computed value, to the implementation.
_PRECISION = Context(prec=12)
_NUMERAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_NUMBERS = {XSD + name for name in ("integer", "decimal", "float", "double")}


class Answer(NamedTuple):
    names: list[str]
    solutions: list[Solution]


def fetch(connection: Any, query: str) -> Answer:
    """The connection has Terms=ntriples."""
    connection.timeout = 20
    cursor = connection.execute(query)
    names = [column[0] for column in cursor.description]
    return Answer(names, [{name: parse_term(cell) for name, cell in zip(names, row) if cell is not None}
                          for row in cursor.fetchall()])


def of_statements(names: list[str], statements: list[tuple[Term, ...]]) -> Answer:
    return Answer(names, [dict(zip(names, statement)) for statement in statements])


def _of_truth(text: str) -> Answer:
    return Answer(["ask"], [{"ask": literal(text.strip().lower(), XSD + "boolean")}])


def _result_term(base: str, kind: str, text: str, datatype: str | None, language: str | None) -> Term:
    if kind == "uri":
        return Term(text if ":" in text else urljoin(base, text))
    return Term(text, BLANK) if kind == "bnode" else literal(text, datatype, language)


def _read_xml(path: Path, base: str) -> Answer:
    document = ElementTree.parse(path)
    if truth := document.findtext("{*}boolean"):
        return _of_truth(truth)
    answer = Answer([element.attrib["name"] for element in document.findall(".//{*}variable")], [])
    for result in document.findall(".//{*}result"):
        answer.solutions.append({})
        for binding in result:
            value = binding[0]
            answer.solutions[-1][binding.attrib["name"]] = _result_term(
                base, value.tag.split("}")[1], value.text or "", value.get("datatype"),
                value.get("{http://www.w3.org/XML/1998/namespace}lang"))
    return answer


def _read_json(path: Path, base: str) -> Answer:
    document = json.loads(path.read_bytes())
    if "boolean" in document:
        return _of_truth(json.dumps(document["boolean"]))
    return Answer(document["head"]["vars"], [
        {name: _result_term(base, value["type"], value["value"], value.get("datatype"), value.get("xml:lang"))
         for name, value in solution.items()} for solution in document["results"]["bindings"]])


def _read_tsv(path: Path, _base: str) -> Answer:
    def term(cell: str) -> Term:
        if number := _NUMERAL.fullmatch(cell):
            return literal(cell, XSD + ("double" if number[2] else "decimal" if "." in cell else "integer"))
        return parse_term(cell)

    header, *rows = path.read_text(encoding="utf-8").splitlines()
    names = header.replace("?", "").split()
    return Answer(names, [{name: term(cell) for name, cell in zip(names, row.split("\t")) if cell} for row in rows])


def _read_graph(path: Path, base: str) -> Answer:
    """A constructed graph, or a result set described in RDF."""
    statements = read_statements(path, base)
    for resource in Resource.all_in(statements):
        if "ResultSet" in (kind.name for kind in resource.values("type")):
            if "boolean" in resource:
                return _of_truth(resource["boolean"].text)
            rows = sorted(resource.values("solution"), key=lambda row: int(row["index"].text) if "index" in row else 0)
            return Answer([name.text for name in resource.values("resultVariable")],
                          [{pair["variable"].text: pair["value"].term for pair in row.values("binding")} for row in rows])
    return of_statements(["subject", "predicate", "object"], statements)


def read_answer(path: Path, base: str) -> Answer:
    return {".srx": _read_xml, ".srj": _read_json, ".tsv": _read_tsv}.get(path.suffix, _read_graph)(path, base)


def _normal(term: Term) -> Term:
    if term.sort in _NUMBERS and _NUMERAL.fullmatch(term.text):
        return Term(str(Decimal(term.text) if term.sort == XSD + "integer" else _PRECISION.normalize(Decimal(term.text))),
                    term.sort)
    if term.sort == XSD + "boolean" and term.text in ("0", "1"):
        return Term("true" if term.text == "1" else "false", term.sort)
    return Term(term.text, term.sort.lower() if term.sort.startswith("@") else term.sort)


def _outline(solution: Solution) -> tuple[tuple[str, Term], ...]:
    """All of it but the labels of its blank nodes."""
    return tuple(sorted((name, Term("", BLANK) if term.sort == BLANK else _normal(term)) for name, term in solution.items()))


def _labels_correspond(left: list[Solution], right: list[Solution], pairs: frozenset[tuple[str, str]]) -> bool:
    """Whether the solutions can be matched so that labels pair off one to one, starting from these pairs."""
    if len(pairs) != len({one for one, _ in pairs}) or len(pairs) != len({other for _, other in pairs}):
        return False
    if not left:
        return True
    first, outline = left[0], _outline(left[0])
    return any(_labels_correspond(left[1:], right[:at] + right[at + 1:], pairs | {
        (term.text, candidate[name].text) for name, term in first.items() if term.sort == BLANK})
        for at, candidate in enumerate(right) if candidate not in right[:at] and _outline(candidate) == outline)


def _with_blanks(solutions: list[Solution]) -> list[Solution]:
    """In an order that keeps the solutions about one blank node together, so that a wrong match fails early."""
    labelled = [(sorted(term.text for term in solution.values() if term.sort == BLANK), solution) for solution in solutions]
    return [solution for labels, solution in sorted(labelled, key=lambda pair: pair[0]) if labels]


def check_same(actual: Answer, expected: Answer, *, may_drop_repeats: bool = False) -> None:
    assert not expected.names or sorted(actual.names) == sorted(expected.names), f"the columns are {actual.names}"
    given, wanted = Counter(map(_outline, actual.solutions)), Counter(map(_outline, expected.solutions))
    missing = set(wanted) - set(given) if may_drop_repeats else wanted - given
    assert not missing and not given - wanted, f"missing {list(missing)}; unexpected {list(given - wanted)}"
    assert _labels_correspond(_with_blanks(actual.solutions), _with_blanks(expected.solutions), frozenset()), \
        f"other blank nodes are shared: {actual.solutions}"


def check_order(actual: Answer, expected: Answer, query: str) -> None:
    """Solutions that agree on the variables in ORDER BY may be either way round, as may equal numbers."""
    def rank(term: Term | None) -> object:
        if term and term.sort == BLANK:
            return BLANK
        return term and (_PRECISION.plus(Decimal(term.text)) if _NUMERAL.fullmatch(term.text) else _normal(term))

    if clause := re.search(r"\bORDER\s+BY\b([^}]*)$", re.sub(r"(?m)^\s*#.*", "", query), re.IGNORECASE):
        keys = re.findall(r"[?$](\w+)", clause[1])
        keys = keys if set(keys) <= set(expected.names) else expected.names
        given, wanted = ([[rank(solution.get(key)) for key in keys] for solution in answer.solutions]
                         for answer in (actual, expected))
        assert given == wanted, f"the order is {given}, not {wanted}"
