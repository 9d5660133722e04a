"""Random SQL over the graph's tables gives what SQLite gives over the same rows in real tables.

SPARQLODBC_SEED and SPARQLODBC_ROUNDS choose other and more statements.
"""

import os
import random
import sqlite3
from collections import Counter

import pyodbc
import pytest

from bi.shop import MAPPING, ask, fill, iri

SEED = int(os.environ.get("SPARQLODBC_SEED", "1"))
ROUNDS = int(os.environ.get("SPARQLODBC_ROUNDS", "150"))
WORDS = ["a", "A", "a ", "ab", "b%", "é", "", "it's"]
KINDS = ("number", "text", "iri")

TABLES = {
    "Vendor": {"iri": "iri", "label": "text", "country": "text"},
    "Product": {"iri": "iri", "label": "text", "stock": "number"},
    "Product_feature": {"iri": "iri", "value": "text"},
    "Offer": {"iri": "iri", "product": "iri", "vendor": "iri", "days": "number"},
    "labels": {"thing": "iri", "label": "text", "stock": "number"},
}
LABELS = "(SELECT ?thing ?label ?stock { ?thing rdfs:label ?label OPTIONAL { ?thing :stock ?stock } })"


def make_rows(chance):
    def often_null(values):
        return None if chance.random() < 0.3 else chance.choice(values)

    keys = [1, 2, 3, 10, 11]
    return {
        "vendors": [(key, chance.choice(WORDS), often_null(WORDS[:5]), None) for key in keys],
        "products": [(key, often_null(WORDS), None, None) for key in keys],
        "stock": [(key, often_null(range(4))) for key in keys[1:]],
        "features": [(chance.choice(keys), chance.choice(WORDS[:4])) for _ in range(7)],
        "offers": [
            (key, chance.choice(keys), often_null(keys), None, often_null(range(-1, 4)), None) for key in range(1, 8)
        ],
    }


def materialise(rows):
    stock = dict(rows["stock"])
    vendors = [(iri("vendor", key), name, country) for key, name, country, _ in rows["vendors"]]
    products = [(iri("product", key), name, stock.get(key)) for key, name, _, _ in rows["products"]]
    contents = {
        "Vendor": vendors,
        "Product": products,
        "Product_feature": {(iri("product", key), feature) for key, feature in rows["features"]},
        "Offer": [
            (iri("offer", key), iri("product", product), iri("vendor", vendor), days)
            for key, product, vendor, _, days, _ in rows["offers"]
        ],
        "labels": [(*vendor[:2], None) for vendor in vendors]
        + [product for product in products if product[1] is not None],
    }
    oracle = sqlite3.connect(":memory:")
    oracle.execute("PRAGMA case_sensitive_like = ON")
    for name, columns in TABLES.items():
        oracle.execute(f"CREATE TABLE {name} ({', '.join(columns)})")
        oracle.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * len(columns))})", contents[name])
    return oracle


class Writer:
    """Writes the SQL whose meaning SQLite and the standard agree on. A scope lists (expression, kind) pairs."""

    def __init__(self, chance):
        self.chance = chance
        self.aliases = 0

    def pick(self, *choices):
        return self.chance.choice(choices)

    def sometimes(self, odds):
        return self.chance.random() < odds

    def constant(self, kind):
        if kind == "number":
            return f"({self.pick(-1, 0, 1, 2, 3)})"
        text = (
            self.pick(*WORDS)
            if kind == "text"
            else iri(self.pick("vendor", "product", "offer"), self.pick(1, 2, 10, "01"))
        )
        return "'" + text.replace("'", "''") + "'"

    def value(self, scope, kind, depth):
        columns = [name for name, its_kind in scope if its_kind == kind]
        if depth <= 0 or self.sometimes(0.6):
            return self.pick(*columns) if columns and self.sometimes(0.85) else self.constant(kind)
        first, second = (self.value(scope, kind, depth - 1) for _ in range(2))
        forms = [
            lambda: f"COALESCE({first}, {second})",
            lambda: f"NULLIF({first}, {second})",
            lambda: f"CASE WHEN {self.condition(scope, depth - 1)} THEN {first} ELSE {self.pick(second, 'NULL')} END",
        ]
        if kind == "number":
            forms += [
                lambda: f"({first} {self.pick(*'+-*/%')} {second})",
                lambda: f"ABS({first})",
                lambda: f"LENGTH({self.value(scope, self.pick('text', 'iri'), depth - 1)})",
                lambda: self.total(scope),
            ]
        if kind == "text":
            forms += [
                lambda: f"({first} || {second})",
                lambda: f"SUBSTR({first}, 2)",
                lambda: f"CAST({self.value(scope, 'number', depth - 1)} AS TEXT)",
            ]
        return self.pick(*forms)()

    def correlated(self, scope):
        source, inner = self.item(0)
        kind = self.pick(*(kind for _, kind in inner))
        return (
            f"FROM {source} WHERE {self.value(inner, kind, 0)} {self.pick('=', '=', '<')} {self.value(scope, kind, 0)}",
            inner,
        )

    def total(self, scope):
        rest, inner = self.correlated(scope)
        return f"(SELECT COUNT({self.pick('*', self.pick(*inner)[0])}) {rest})"

    def condition(self, scope, depth):
        kind = self.pick(*(kind for _, kind in scope))
        first, second = (self.value(scope, kind, depth - 1) for _ in range(2))
        negation = self.pick("", "NOT ")
        forms = [
            lambda: f"{first} {self.pick('=', '=', '<>', '<', '>=')} {second}",
            lambda: f"{first} IS {negation}NULL",
            lambda: f"{first} {negation}IN ({self.constant(kind)}, {self.pick(second, 'NULL', self.constant(kind))})",
            lambda: f"{first} {negation}BETWEEN {self.constant(kind)} AND {second}",
            lambda: f"{first} IS {negation}DISTINCT FROM {second}",
            lambda: f"{self.value(scope, 'text', 0)} {negation}LIKE '{self.pick('a%', '_', '%b%', 'a')}'",
        ]
        if depth > 0:
            forms += [
                lambda: f"{negation}({self.condition(scope, depth - 1)} {self.pick('AND', 'OR')} "
                f"{self.condition(scope, depth - 1)})"
            ] * 2
            forms += [
                lambda: f"{negation}EXISTS (SELECT * {self.correlated(scope)[0]})",
                lambda: f"{first} {negation}IN ({self.query([kind], 0)})",
            ]
        return self.pick(*forms)()

    def item(self, depth):
        self.aliases += 1
        alias = f"t{self.aliases}"
        if depth > 0 and self.sometimes(0.3):
            kinds = [self.pick(*KINDS) for _ in range(self.pick(1, 2, 3))]
            return f"({self.query(kinds, depth - 1)}) {alias}", [
                (f"{alias}.c{i}", kind) for i, kind in enumerate(kinds)
            ]
        table = self.pick(*TABLES)
        return f"{table} {alias}", [(f"{alias}.{name}", kind) for name, kind in TABLES[table].items()]

    def joins(self, depth):
        source, scope = self.item(depth)
        for _ in range(self.pick(0, 0, 1, 1, 2)):
            other, columns = self.item(depth)
            column, kind = self.pick(*columns)
            on = f"{column} = {self.value(scope, kind, 0)}"
            scope = scope + columns
            on += f" {self.pick('AND', 'OR')} {self.condition(scope, 0)}" if self.sometimes(0.3) else ""
            # SQLite 3.40 moves a constant ON term of an earlier join past a later RIGHT JOIN.
            join = self.pick("", "LEFT", "LEFT", *(() if " JOIN " in source else ("RIGHT", "FULL")))
            source += f" {join} JOIN {other} ON {on}"
        return source, scope

    def aggregate(self, scope, kind):
        functions = ("COUNT", "SUM", "MIN", "MAX") if kind == "number" else ("MIN", "MAX")
        function = self.pick(*functions)
        argument = self.value(scope, self.pick(*KINDS) if function == "COUNT" else kind, 1)
        return f"{function}({self.pick('', '', 'DISTINCT ')}{argument})"

    def select(self, kinds, depth):
        source, scope = self.joins(depth)
        rest = f" WHERE {self.condition(scope, 2)}" if self.sometimes(0.5) else ""
        if self.sometimes(0.3):
            keys = self.chance.sample(scope, self.pick(0, 1, min(2, len(scope))))
            groups = keys + [(self.aggregate(scope, kind), kind) for kind in KINDS]
            outputs = [self.pick(*(name for name, its_kind in groups if its_kind == kind)) for kind in kinds]
            if keys:
                rest += " GROUP BY " + ", ".join(name for name, _ in keys)
                rest += f" HAVING {self.condition(groups, 0)}" if self.sometimes(0.4) else ""
        else:
            outputs = [self.value(scope, kind, 2) for kind in kinds]
        listed = ", ".join(f"{output} AS c{i}" for i, output in enumerate(outputs))
        return f"SELECT {self.pick('', '', 'DISTINCT ')}{listed} FROM {source}{rest}"

    def query(self, kinds, depth):
        text = self.select(kinds, depth)
        if self.sometimes(0.2):
            text += f" {self.pick('UNION', 'UNION ALL', 'INTERSECT', 'EXCEPT')} {self.select(kinds, depth - 1)}"
        if self.sometimes(0.2):
            text += " ORDER BY " + ", ".join(
                f"{i + 1}{self.pick('', ' DESC', ' NULLS LAST')}" for i in range(len(kinds))
            )
            text += f" LIMIT {self.pick(1, 3, 8)} OFFSET {self.pick(0, 0, 2)}"
        return text


def test_random_statements_agree_with_sqlite(database):
    chance = random.Random(f"{SEED} {database.backend}")
    rows = make_rows(chance)
    fill(database, rows)
    oracle = materialise(rows)
    connection = database.connect(Mapping=MAPPING)
    wrong = []
    with_rows = 0
    for _ in range(ROUNDS):
        statement = Writer(chance).query([chance.choice(KINDS) for _ in range(chance.randint(1, 3))], 1)
        try:
            expected = oracle.execute(statement).fetchall()
        except sqlite3.OperationalError:
            continue  # SQLite refuses a few valid outer joins once it has flattened them
        with_rows += bool(expected)
        arranged = list if statement[:-1].endswith("OFFSET ") else Counter
        try:
            found = ask(connection, statement.replace("labels t", f"{LABELS} t"))
            if arranged(found) != arranged(expected):
                wrong.append(f"{statement}\n    gave {found[:9]}\n    not {expected[:9]}")
        except pyodbc.Error as error:
            wrong.append(f"{statement}\n    failed: {error}")
    if wrong:
        pytest.fail(f"{len(wrong)} of {ROUNDS}; the shortest:\n" + "\n".join(sorted(wrong, key=len)[:4]), pytrace=False)
    assert with_rows > ROUNDS / 2
