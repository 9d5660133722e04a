"""Nested expressions, drawn from a seed: the database must compute what the driver's own evaluator folds.

SPARQLODBC_SEED and SPARQLODBC_EXPRESSIONS choose another seed and another number of expressions.
"""

import math
import os
import random
import re

import pyodbc
import pytest

XSD = "http://www.w3.org/2001/XMLSchema#"
SEED = int(os.environ.get("SPARQLODBC_SEED", "1"))
COUNT = int(os.environ.get("SPARQLODBC_EXPRESSIONS", "40"))

# Name -> SQL type, datatype.
COLUMNS = {"i": ("INTEGER", "integer"), "big": ("BIGINT", "integer"), "d": ("DECIMAL(12, 3)", "decimal"),
           "f": ("DOUBLE PRECISION", "double"), "s": ("VARCHAR(40)", "string"), "n": ("VARCHAR(40)", "string"),
           "ts": ("TIMESTAMP(6)", "dateTime"), "zoned": ("VARCHAR(40)", "dateTime")}
ORDINARY = [
    (3, 40, "2.5", "5.0E-1", "Ab é/c", "12", "2020-02-29T23:59:59.5", "2020-03-01T01:00:00+05:30"),
    (-2, -7, "-0.25", "-8.0E0", "", " -1.50", "1999-12-31T00:00:00", "1999-12-31T00:00:00Z"),
    (0, 1, "100.0", "1.25E2", "%_'\\b", "x", "2021-01-01T12:30:00", "never"),
    (None,) * len(COLUMNS),
]
EXTREME = [
    (2147483647, 9223372036854775807, "999999999.999", "1.7E308", "😀" * 40, "9" * 40, "9999-12-31T23:59:59",
     "9999-12-31T24:00:00-14:00"),
    (-2147483648, -9223372036854775808, "0.001", "-1.0E-307", "\n", "-1e9999", "0001-01-01T00:00:00",
     "0001-01-01T00:00:00+14:00"),
]

# Each capital word stands for one of its own productions; the first few are the leaves.
GRAMMAR = {
    "NUMBER": (7, ["?i", "?big", "?d", "?f", "2", "0.5", "4.0E0", "(NUMBER + NUMBER)", "(NUMBER - NUMBER)",
                   "(NUMBER * NUMBER)", "(NUMBER / 4)", "-(NUMBER)", "abs(NUMBER)", "round(NUMBER)",
                   "floor(NUMBER)", "ceil(NUMBER)", "strlen(TEXT)", "xsd:integer(NUMBER)", "xsd:decimal(NUMBER)",
                   "xsd:double(NUMBER)", "xsd:decimal(?n)", "xsd:double(?n)", "xsd:integer(TEST)", "year(MOMENT)",
                   "hours(MOMENT)", "seconds(MOMENT)", "if(TEST, NUMBER, NUMBER)", "coalesce(NUMBER, NUMBER)"]),
    "TEXT": (4, ["?s", "?n", '"b"', '"é"@fr', "concat(TEXT, TEXT)", "substr(TEXT, NUMBER)", "substr(TEXT, 2, NUMBER)",
                 "ucase(TEXT)", "lcase(TEXT)", "strbefore(TEXT, TEXT)", "strafter(TEXT, TEXT)", "encode_for_uri(TEXT)",
                 'replace(TEXT, "[b1]+", "<$0>")', "str(xsd:integer(NUMBER))", "str(MOMENT)", "tz(MOMENT)",
                 "str(MOMENT - MOMENT)", "xsd:string(?f)", "md5(TEXT)", "if(TEST, TEXT, TEXT)"]),
    "MOMENT": (3, ["?ts", "?zoned", '"2020-01-31T00:00:00Z"^^xsd:dateTime', '(MOMENT + "P1M"^^xsd:yearMonthDuration)',
                   '(MOMENT - "PT30H0.25S"^^xsd:dayTimeDuration)', '(MOMENT + ?i * "P1D"^^xsd:dayTimeDuration)',
                   "xsd:dateTime(xsd:date(MOMENT))", "coalesce(MOMENT, MOMENT)"]),
    "TEST": (2, ["(?i > 0)", "bound(?s)", "(NUMBER < NUMBER)", "(NUMBER = NUMBER)", "(TEXT <= TEXT)", "(TEXT != TEXT)",
                 "(MOMENT > MOMENT)", "contains(TEXT, TEXT)", "strends(TEXT, TEXT)", 'regex(TEXT, "B.", "i")',
                 "!(NUMBER)", "(TEST || TEST)", "isNumeric(NUMBER)"]),
}


def draw(generator, symbol, depth):
    leaves, productions = GRAMMAR[symbol]
    production = generator.choice(productions[leaves:] if depth > 0 else productions[:leaves])
    return re.sub("|".join(GRAMMAR), lambda found: draw(generator, found[0], depth - generator.choice([1, 1, 2])),
                  production)


@pytest.fixture(scope="module")
def connection(module_database, tmp_path_factory):
    declared = ", ".join(f"{name} {sql}" for name, (sql, _) in COLUMNS.items())
    if module_database.dialect == "mariadb":
        declared = declared.replace("TIMESTAMP", "DATETIME")
    module_database.run(f"CREATE TABLE samples (id INTEGER PRIMARY KEY, {declared})")
    module_database.insert("samples", [(number, *row) for number, row in enumerate(ORDINARY + EXTREME)])
    if module_database.dialect == "mariadb":  # which refuses numbers that it cannot hold
        module_database.run("UPDATE samples SET n = CASE n WHEN '-1e9999' THEN '-1e308' ELSE left(n, 35) END")
    properties = "".join(f' ; rr:predicateObjectMap [ rr:predicate <urn:{name}> ; '
                         f'rr:objectMap [ rr:column "{name}" ; rr:datatype <{XSD}{datatype}> ] ]'
                         for name, (_, datatype) in {**COLUMNS, "id": (None, "integer")}.items())
    mapping = tmp_path_factory.mktemp("nested") / "mapping.ttl"
    mapping.write_text('@prefix rr: <http://www.w3.org/ns/r2rml#> . <urn:map> rr:logicalTable [ rr:tableName "samples" ] ; '
                       f'rr:subjectMap [ rr:template "urn:sample:{{id}}" ]{properties} .')
    return module_database.connect(Mapping=mapping, Terms="ntriples")


def over_columns(connection, expression):
    optionals = " ".join(f"OPTIONAL {{ ?row <urn:{name}> ?{name} }}" for name in COLUMNS if f"?{name}" in expression)
    query = f"SELECT ({expression} AS ?result) {{ ?row <urn:id> ?id {optionals} }} ORDER BY ?id"
    return [result for result, in connection.execute(query).fetchall()]


def folded(connection, expression, row):
    escaped = (None if value is None else str(value).replace("\\", "\\\\") for value in row)
    binds = " ".join(f'BIND("{value}"^^xsd:{datatype} AS ?{name})'
                     for (name, (_, datatype)), value in zip(COLUMNS.items(), escaped) if value is not None)
    return connection.execute(f"SELECT ({expression} AS ?result) {{ {binds} }}").fetchval()


def agree(left, right):
    numbers = [re.fullmatch(rf'"([-\d.E]+)"\^\^<{XSD}(decimal|double)>', each or "") for each in (left, right)]
    if all(numbers) and numbers[0][2] == numbers[1][2]:
        return math.isclose(float(numbers[0][1]), float(numbers[1][1]), rel_tol=1e-12)
    return left == right


def test_columns_agree_with_constants_and_no_value_ends_a_statement(module_database, connection):
    generator = random.Random(SEED)
    faults, answered = [], 0
    for _ in range(COUNT):
        expression = draw(generator, generator.choice(list(GRAMMAR)), 3)
        try:
            found = over_columns(connection, expression)
        except pyodbc.Error as error:
            if module_database.backend != "sqliteodbc" or error.args[0] != "HYC00":
                faults.append(f"{expression}: {error}")
            continue
        answered += 1
        expected = [folded(connection, expression, row) for row in ORDINARY]
        faults += [f"{expression}: row {number} gives {mine}, not {theirs}"
                   for number, (mine, theirs) in enumerate(zip(found, expected)) if not agree(mine, theirs)]
    assert not faults, "\n".join(faults)
    assert answered > COUNT / 2


@pytest.mark.parametrize("name", ["i", "big", "d", "f"])
def test_a_long_formula_stays_within_the_database_limits(connection, name):
    expression = f"?{name}" + f" + ?{name} * 2 - ?{name}" * 15
    assert all(agree(mine, folded(connection, expression, row))
               for mine, row in zip(over_columns(connection, expression), ORDINARY))
