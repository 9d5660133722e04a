"""RDF terms and files. Raptor's `rapper` reads the files, since it leaves lexical forms as they are written."""

import functools
import re
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"

# What stands in the place of a datatype for the other kinds of term. A language is written "@en".
IRI = "IRI"
BLANK = "BlankNode"

_SPELLING = re.compile(r'<(?P<iri>[^<>" ]*)>|_:(?P<label>\w+)|"(?P<text>(?:\\.|[^"\\\n\r])*)"'
                       r"(?:(?P<language>@[-\w]+)|\^\^<(?P<datatype>[^<>]*)>)?")
_ESCAPES = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", '"': '"', "'": "'", "\\": "\\"}


class Term(NamedTuple):
    text: str
    sort: str = IRI


def literal(text: str, datatype: str | None = None, language: str | None = None) -> Term:
    return Term(text, f"@{language}" if language else datatype or XSD + "string")


def _unescaped(text: str) -> str:
    return re.sub(r"\\(u.{4}|U.{8}|.)", lambda found: _ESCAPES.get(found[1]) or chr(int(found[1][1:], 16)), text)


def _term(found: re.Match[str]) -> Term:
    if found["label"]:
        return Term(found["label"], BLANK)
    if found["text"] is None:
        return Term(_unescaped(found["iri"]))
    return Term(_unescaped(found["text"]), found["language"] or found["datatype"] or XSD + "string")


def parse_term(spelling: str) -> Term:
    if found := _SPELLING.fullmatch(spelling):
        return _term(found)
    raise ValueError(f"{spelling!r} is not N-Triples")


@functools.cache
def read_statements(path: Path, base: str) -> list[tuple[Term, ...]]:
    """The file's triples or quads, each once."""
    if path.suffix == ".nq":
        text = path.read_text(encoding="utf-8")
    else:
        syntax = "rdfxml" if path.suffix == ".rdf" else "turtle"
        text = subprocess.run(["rapper", "--quiet", "--ignore-warnings", "--feature=noNet", "--input", syntax, "-", base],
                              input=path.read_bytes(), stdout=subprocess.PIPE, check=True).stdout.decode()
    lines = (line for line in text.split("\n") if line.strip() and not line.startswith("#"))
    return list(dict.fromkeys(tuple(map(_term, _SPELLING.finditer(line))) for line in lines))


class Resource:
    """A node of a graph, whose properties are looked up by their local names."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self.text = term.text
        self.name = re.split("[#/]", term.text)[-1]
        self._properties: dict[str, list[Resource]] = defaultdict(list)

    def __contains__(self, name: str) -> bool:
        return bool(self._properties.get(name))

    def __getitem__(self, name: str) -> "Resource":
        return self._properties[name][0]

    def values(self, name: str) -> list["Resource"]:
        """Every value, with lists replaced by their items."""
        found = []
        for value in self._properties[name]:
            while "first" in value:
                found.append(value["first"])
                value = value["rest"]
            if value.text != RDF + "nil":
                found.append(value)
        return found

    @classmethod
    def all_in(cls, triples: Iterable[tuple[Term, ...]]) -> list["Resource"]:
        resource = functools.cache(cls)
        subjects = {}
        for subject, predicate, value in triples:
            subjects[subject] = resource(subject)
            subjects[subject]._properties[resource(predicate).name].append(resource(value))
        return list(subjects.values())
