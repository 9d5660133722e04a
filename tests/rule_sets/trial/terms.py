"""RDF terms of the few kinds that the random worlds hold."""

from typing import Any, NamedTuple

BASE = "http://example.com/"
XSD = "http://www.w3.org/2001/XMLSchema#"


class Term(NamedTuple):
    kind: str  # iri, string, integer, boolean or date
    value: Any

    def sparql(self) -> str:
        return str(self.value).lower() if self.kind in ("integer", "boolean") else self.ntriples()

    def ntriples(self) -> str:
        if self.kind == "iri":
            return f"<{self.value}>"
        if self.kind == "string":
            return '"' + str(self.value).replace("\\", "\\\\").replace('"', '\\"') + '"'
        return f'"{str(self.value).lower()}"^^<{XSD}{self.kind}>'


Solution = dict[str, Term]
Graph = dict[str, set[tuple[Term, Term]]]  # subjects and objects, by the predicate's local name


def boolean(value: bool) -> Term:
    return Term("boolean", value)
