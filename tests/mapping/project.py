"""A database with the files that map it, and short ways to write those and to ask about them."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pyodbc
import pytest

from support.databases import Database

BASE = "http://example.com/base/"
NAMESPACES = {"": "http://ex.org/", "base": BASE, "rr": "http://www.w3.org/ns/r2rml#",
              "rml": "http://semweb.mmlab.be/ns/rml#", "xsd": "http://www.w3.org/2001/XMLSchema#",
              "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "owl": "http://www.w3.org/2002/07/owl#",
              "rdfs": "http://www.w3.org/2000/01/rdf-schema#"}
PREFIXES = " ".join(f"@prefix {name}: <{iri}> ." for name, iri in NAMESPACES.items()) + "\n"
EVERYTHING = "SELECT ?s ?p ?o { ?s ?p ?o }"


def obda(*mappings: tuple[str, str]) -> str:
    """An .obda file of (target, source) pairs."""
    entries = "".join(f"mappingId\tm{number}\ntarget\t\t{target}\nsource\t\t{source}\n\n"
                      for number, (target, source) in enumerate(mappings, 1))
    return f"[PrefixDeclaration]\n:\t\thttp://ex.org/\n\n[MappingDeclaration] @collection [[\n{entries}]]\n"


def shorten(term: str | None) -> str:
    """An N-Triples term with prefixes; "-" if it is unbound."""
    for name, iri in NAMESPACES.items():
        term = re.sub(f"<{re.escape(iri)}([^>]*)>$", rf"{name}:\1", term or "-")
    return term or "-"


def lines(rows: Iterable[Iterable[str | None]]) -> list[str]:
    return sorted(" ".join(map(shorten, row)) for row in rows)


class Project:
    def __init__(self, database: Database, folder: Path) -> None:
        self.database = database
        self.folder = folder
        self.keys: dict[str, Any] = {"Terms": "ntriples"}
        self._connection: Any = None

    def set(self, **keys: object) -> None:
        self.keys.update(keys)
        self._connection = None

    def save(self, key: str, name: str, content: str | bytes) -> None:
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        self.set(**{key: path})

    def r2rml(self, turtle: str) -> None:
        self.save("Mapping", "mapping.ttl", PREFIXES + turtle)

    def obda(self, *mappings: tuple[str, str]) -> None:
        self.save("Mapping", "mapping.obda", obda(*mappings))

    def ontology(self, turtle: str) -> None:
        self.save("Ontology", "ontology.ttl", PREFIXES + turtle)

    def constraints(self, ini: str) -> None:
        self.save("Constraints", "constraints.ini", ini)

    def execute(self, statement: str) -> Any:
        self._connection = self._connection or self.database.connect(**self.keys)
        return self._connection.execute(statement)

    def ask(self, query: str = EVERYTHING) -> list[str]:
        """The rows, sorted, each as its terms with spaces between them."""
        return lines(self.execute(query).fetchall())

    def sql(self, query: str) -> str:
        return str(self.execute("EXPLAIN SQL " + query).fetchone()[0])

    def scans(self, query: str, table: str) -> int:
        return len(re.findall(rf'(?:FROM|JOIN|,)\s+\(*["`]?{table}["`]?(?![\w."`])', self.sql(query)))

    def refusal(self) -> str:
        """Why connecting fails."""
        with pytest.raises(pyodbc.Error) as failure:
            self.database.connect(**self.keys)
        assert failure.value.args[0] == "08001"
        return str(failure.value.args[1])
