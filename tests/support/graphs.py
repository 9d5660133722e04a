"""Short ways to map a few tables, and to ask the graph, for tests whose subject is the database."""

import itertools
import re
from pathlib import Path
from typing import Any

import pytest

from support.databases import DIALECTS
from support.servers import postgres_version

_numbers = itertools.count(1)


def only(dialect: str) -> pytest.MarkDecorator:
    """Narrows a test to the backends that lead to one kind of database."""
    return pytest.mark.backends(*(name for name, speaks in DIALECTS.items() if speaks == dialect))


def since_postgres(version: int) -> pytest.MarkDecorator:
    """Skips a test on older servers."""
    return pytest.mark.skipif(postgres_version() < version,
                              reason=f"needs PostgreSQL {version}: set SPARQLODBC_POSTGRES to its programs' folder")


def case(dialect: str, name: str, *values: object) -> Any:
    """One set of a test's parameters, for one kind of database."""
    return pytest.param(*values, id=name, marks=only(dialect))


def mapping(folder: Path, *rules: str) -> Path:
    """Writes R2RML with a triples map for each rule: `SOURCE | SUBJECT | PROPERTY OBJECT, PROPERTY OBJECT`.

    SOURCE is a table or a SELECT. SUBJECT is a template, such as `t/{id}`. OBJECT is a template or a column.
    The properties, and the IRIs that templates make, are under the prefix `:`.
    """

    def term(spelt: str) -> str:
        return f'[ rr:template "http://example.com/{spelt}" ]' if "{" in spelt else f'[ rr:column "{spelt}" ]'

    lines = ["@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <http://example.com/> ."]
    for number, rule in enumerate(rules):
        source, subject, pairs = rule.rsplit(" | ", 2)
        escaped = source.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        kind = "sqlQuery" if " " in source else "tableName"
        lines.append(f':map{number} rr:logicalTable [ rr:{kind} "{escaped}" ] ; rr:subjectMap {term(subject)}')
        for name, value in (pair.split() for pair in pairs.split(",")):
            lines.append(f"  ; rr:predicateObjectMap [ rr:predicate :{name} ; rr:objectMap {term(value)} ]")
        lines.append("  .")
    path = folder / f"mapping{next(_numbers)}.ttl"
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def rows(connection: Any, query: str, *parameters: object) -> list[tuple[Any, ...]]:
    return [tuple(row) for row in connection.execute(query, *parameters).fetchall()]


def column(connection: Any, query: str, *parameters: object) -> list[Any]:
    return [row[0] for row in rows(connection, query, *parameters)]


def sql_of(connection: Any, query: str) -> str:
    return str(column(connection, "EXPLAIN SQL " + query)[0])


def scans(connection: Any, query: str, table: str) -> int:
    """How many times the query's SQL reads the table."""
    return len(re.findall(rf'(?i)(?:FROM|JOIN|,)\s+\(*["`]?{table}\b(?!["`]?\.)', sql_of(connection, query)))
