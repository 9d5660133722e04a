"""The examples in functions.txt, with their operands as constants, in text columns, and in typed columns."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

import pyodbc
import pytest

XSD = "http://www.w3.org/2001/XMLSchema#"
AGGREGATES = ("COUNT(", "SUM(", "AVG(", "MIN(", "MAX(", "SAMPLE(", "GROUP_CONCAT(")

# For each datatype that has a column of its own: the lexical forms that such a column gives back, and its type.
COLUMNS = {
    "integer": (r"0|-?[1-9]\d{0,18}", "BIGINT"),
    "decimal": (r"-?(0|[1-9]\d*)\.(0|\d{0,5}[1-9])", "DECIMAL(20, 6)"),
    "double": (r"-?\d\.\d+E-?\d+", "DOUBLE PRECISION"),
    "boolean": (r"true|false", "BOOLEAN"),
    "date": (r"(?!2021-02-29)\d{4}-\d\d-\d\d", "DATE"),
    "time": (r"\d\d:\d\d:\d\d(\.\d*[1-9])?", "TIME(6)"),
    "dateTime": (r"\d{4}-\d\d-\d\dT(?!24)\d\d:\d\d:\d\d(\.\d*[1-9])?", "TIMESTAMP(6)"),
}


@dataclass(frozen=True)
class Term:
    text: str
    datatype: str | None  # None for an IRI
    language: str | None = None

    def __str__(self):
        if self.datatype is None:
            return f"<{self.text}>"
        suffix = f"@{self.language}" if self.language else f"^^<{XSD}{self.datatype}>"
        return json.dumps(self.text, ensure_ascii=False) + suffix

    def column(self, storage):
        fits = storage == "typed" and self.datatype in COLUMNS and re.fullmatch(COLUMNS[self.datatype][0], self.text)
        return self.datatype.lower() if fits else "text"


def term(text):
    if text in (None, "-"):
        return None
    if text.startswith("<"):
        return Term(text[1:-1], None)
    if not text.startswith('"'):
        kind = "boolean" if text.isalpha() else "double" if "E" in text else "decimal" if "." in text else "integer"
        return Term(text, kind)
    quoted, language, datatype = re.fullmatch(rf'(".*")(?:@(.+)|\^\^(?:<{XSD})?(\w+)>?)?', text).groups()
    return Term(json.loads(quoted), datatype or "string", language)


@dataclass
class Example:
    line: int
    expression: str
    refused_by: list[str]
    rows: list = field(default_factory=list)

    @property
    def is_aggregate(self):
        return self.expression.startswith(AGGREGATES)

    def rows_for(self, database, refused=False):
        """Line number -> (operands, result), of the rows that the database answers or else of those it refuses."""
        return {line: (terms[:-1], terms[-1]) for line, terms, refused_by, beyond in self.rows
                if not names(beyond, database) and names(refused_by, database) == refused}


def names(backends, database):
    return database.backend in backends or database.dialect in backends


def read_examples():
    examples = []
    for number, line in enumerate(Path(__file__).with_name("functions.txt").read_text("utf-8").split("\n"), 1):
        body, _, beyond = line.partition(" ~ ")
        body, _, backends = body.partition(" ! ")
        if line.startswith(" "):
            terms = [term(each) for each in body.strip().split(" | ")]
            examples[-1].rows.append((number, terms, backends.split(), beyond.split()))
        elif line and not line.startswith("#"):
            examples.append(Example(number, body, backends.split()))
    return examples


EXAMPLES = read_examples()
each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: f"line{example.line}")


def predicate(example, storage, place):
    return f"<urn:{storage}:{example.line}:{0 if example.is_aggregate else place}>"


def triples_map(number, verb, column, datatype, is_tagged):
    kind = 'rml:languageMap [ rr:column "tag" ]' if is_tagged else f"rr:datatype <{XSD}{datatype}>"
    return f"""<urn:map:{number}>
        rr:logicalTable [ rr:sqlQuery "SELECT * FROM operands WHERE shape = {number}" ] ;
        rr:subjectMap [ rr:template "urn:cell:{{id}}" ] ;
        rr:predicateObjectMap [ rr:predicate {verb} ;
            rr:objectMap [ rr:column "as_{column}" ; {kind if datatype else "rr:termType rr:IRI"} ] ] ."""


def stored(value, column, dialect):
    if column == "boolean":
        return value.text == "true"
    return value.text.replace("T", " ") if column == "datetime" and dialect != "postgres" else value.text


@pytest.fixture(scope="module")
def connection(module_database, tmp_path_factory):
    """Each operand is a row of one table. A row of an example has the subject urn:cell:LINE; each value of a
    group has a subject of its own, 100 * LINE + its place."""
    database = module_database
    columns = ["text", *(datatype.lower() for datatype in COLUMNS)]
    types = ["VARCHAR(100)", *(sql for _, sql in COLUMNS.values())]
    declared = ", ".join(f"as_{name} {sql}" for name, sql in zip(columns, types))
    if database.dialect == "mariadb":
        declared = declared.replace("TIMESTAMP", "DATETIME")
    database.run(f"CREATE TABLE operands (shape INTEGER NOT NULL, id INTEGER NOT NULL, tag VARCHAR(10), {declared}, "
                 "PRIMARY KEY (shape, id))")
    shapes, rows = {}, []
    for example in EXAMPLES:
        for line, (operands, _) in (example.rows_for(database) | example.rows_for(database, refused=True)).items():
            for place, value in enumerate(operands):
                for storage in ("text", "typed") if value else ():
                    column = value.column(storage)
                    shape = (predicate(example, storage, place), column, value.datatype, bool(value.language))
                    cells = [stored(value, name, database.dialect) if name == column else None for name in columns]
                    rows.append((shapes.setdefault(shape, len(shapes)), subject(example, line, place), value.language,
                                 *cells))
    database.insert("operands", rows)
    mapping = tmp_path_factory.mktemp("functions") / "mapping.ttl"
    mapping.write_text("@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix rml: <http://semweb.mmlab.be/ns/rml#> .\n"
                       + "\n".join(triples_map(number, *shape) for shape, number in shapes.items()))
    return database.connect(Mapping=mapping, Terms="ntriples")


def subject(example, line, place):
    return 100 * line + place if example.is_aggregate else line


def query_over_columns(example, rows, storage):
    cells = {f"({line} <urn:cell:{subject(example, line, place)}>)"
             for line, (operands, _) in rows.items() for place in range(len(operands))}
    width = 1 if example.is_aggregate else max(len(operands) for operands, _ in rows.values())
    optionals = " ".join(f"OPTIONAL {{ ?cell {predicate(example, storage, place)} ?{'abc'[place]} }}"
                         for place in range(width))
    return (f"SELECT ?line ({example.expression} AS ?result) {{ VALUES (?line ?cell) {{ {' '.join(sorted(cells))} }} "
            f"{optionals} }}" + (" GROUP BY ?line" if example.is_aggregate else ""))


def check(connection, query, expected):
    found = {int(term(line).text): term(result) for line, result in connection.execute(query).fetchall()}
    assert found == expected, "; ".join(f"line {line} gives {found.get(line)}" for line in expected
                                        if found.get(line) != expected[line])


def check_refusal(connection, query):
    with pytest.raises(pyodbc.Error, match="HYC00.* is not supported on (PostgreSQL|MariaDB|SQLite)"):
        connection.execute(query).fetchall()


@each_example
@pytest.mark.parametrize("storage", ["text", "typed"])
def test_over_columns(module_database, connection, example, storage):
    rows = example.rows_for(module_database)
    if names(example.refused_by, module_database):
        check_refusal(connection, query_over_columns(example, rows, storage))
    elif rows:
        check(connection, query_over_columns(example, rows, storage), {line: result for line, (_, result) in rows.items()})
    for line, row in example.rows_for(module_database, refused=True).items():
        check_refusal(connection, query_over_columns(example, {line: row}, storage))


@each_example
@pytest.mark.backends("libpq")
def test_over_constants(module_database, connection, example):
    """Constants are folded by the driver, so this holds even for what the backend refuses."""
    for line, (operands, result) in example.rows_for(module_database).items():
        if example.is_aggregate:
            pattern = f"VALUES ?a {{ {' '.join(str(value or 'UNDEF') for value in operands)} }}"
        else:
            pattern = " ".join(f"BIND({value} AS ?{name})" for name, value in zip("abc", operands) if value)
        query = f"SELECT ({line} AS ?line) ({example.expression} AS ?result) {{ {pattern} }}"
        check(connection, query, {line: result})
