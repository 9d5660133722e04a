"""A random database, a mapping of it, and the graph that the two make.

Values come from tiny domains and are often NULL, so that joins match, miss and repeat. Whatever constraint a table
lacks, its rows are likely to break.
"""

from dataclasses import dataclass, field, replace
from random import Random
from typing import Any
from urllib.parse import quote

from trial.terms import BASE, Graph, Term

DOMAINS: dict[str, list[Any]] = {
    "integer": [1, 2, 3, 4, 5, 10, -1],
    "string": ["a", "A", "b", "ab", "B", "é", "o'\\%"],
    "date": ["2019-12-31", "2020-01-01", "2020-02-29"],
    "boolean": [True, False],
}
SQL_TYPES = {"integer": "INT", "string": "VARCHAR(10)", "date": "DATE", "boolean": "BOOLEAN"}
KEY_STRINGS = ["a", "b", "c d", "e/f", "g", "h", "i"]  # distinct under every collation

Row = dict[str, Any]


@dataclass
class Column:
    name: str
    kind: str
    not_null: bool = False
    parent: "Table | None" = None  # whose id it holds
    enforced: bool = False
    blind: bool = False  # compared without regard to case


@dataclass
class Table:
    name: str
    entity: str  # the IRIs of its rows start with this
    columns: list[Column]
    keys: list[tuple[str, ...]] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    @property
    def id(self) -> Column:
        return self.columns[0]

    def definition(self, dialect: str) -> str:
        blind = {"sqlite": " COLLATE NOCASE", "postgres": " COLLATE blind", "mariadb": " CHARACTER SET latin1"}[dialect]
        parts = [f"{column.name} {SQL_TYPES[column.kind]}{blind * column.blind}{' NOT NULL' * column.not_null}"
                 for column in self.columns]
        parts += [f"UNIQUE ({', '.join(key)})" for key in self.keys]
        parts += [f"FOREIGN KEY ({column.name}) REFERENCES {column.parent.name} (id)"
                  for column in self.columns if column.parent and column.enforced]
        return f"CREATE TABLE {self.name} ({', '.join(parts)})"


@dataclass
class Rule:
    """Rows of a table, perhaps only those where a column has a value, as triples of one predicate."""

    table: Table
    subject: Column
    predicate: str
    object: Column | None  # None for a class, which is then named as the predicate is
    only: tuple[Column, int] | None = None

    def entity(self, column: Column) -> str | None:
        """What the column's IRIs start with, or None if it gives literals."""
        return column.parent.entity if column.parent else self.table.entity if column is self.table.id else None

    def sort(self, column: Column) -> str:
        """The name of an entity, or the kind of a literal."""
        return self.entity(column) or column.kind

    @property
    def object_sort(self) -> str | None:
        if self.object is None:
            return None
        return self.object.kind if self.object is self.subject else self.sort(self.object)

    def term(self, sort: str, value: Any) -> Term:
        return Term(sort, value) if sort in DOMAINS else Term("iri", f"{BASE}{sort}/{quote(str(value), safe='')}")

    def pairs(self) -> set[tuple[Term, Term]]:
        found = set()
        for row in self.table.rows:
            subject, value = row[self.subject.name], row[(self.object or self.subject).name]
            if subject is not None and value is not None and (not self.only or row[self.only[0].name] == self.only[1]):
                made = self.term(self.object_sort, value) if self.object_sort else Term("iri", BASE + self.predicate)
                found.add((self.term(self.sort(self.subject), subject), made))
        return found

    def turtle(self, number: int) -> str:
        def term_map(sort: str, column: Column) -> str:
            return f'rr:column "{column.name}"' if sort in DOMAINS else f'rr:template "{BASE}{sort}/{{{column.name}}}"'

        source = f'rr:tableName "{self.table.name}"'
        if self.only:
            source = f'rr:sqlQuery "SELECT * FROM {self.table.name} WHERE {self.only[0].name} = {self.only[1]}"'
        subject = term_map(self.sort(self.subject), self.subject)
        start = f":rule{number} rr:logicalTable [ {source} ] ; rr:subjectMap [ {subject}"
        if self.object is None or self.object_sort is None:
            return f"{start} ; rr:class :{self.predicate} ] ."
        datatype = " ; rr:datatype xsd:boolean" * (self.object_sort == "boolean")
        return (f"{start} ] ; rr:predicateObjectMap [ rr:predicate :{self.predicate} ; "
                f"rr:objectMap [ {term_map(self.object_sort, self.object)}{datatype} ] ] .")


class World:
    def __init__(self, seed: int) -> None:
        self._random = Random(seed)
        self._care = self._random.choice([0.5, 0.85, 1.0])  # how likely each constraint is to be declared
        self.tables: list[Table] = []
        self.rules: list[Rule] = []
        for number in range(self._random.randint(3, 4)):
            self._add_table(f"w{seed}{'abcd'[number]}")
        self.graph: Graph = {}
        for rule in self.rules:
            self.graph.setdefault(rule.predicate, set()).update(rule.pairs())

    def mapping(self) -> str:
        prefixes = ("@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . "
                    f"@prefix : <{BASE}> .")
        return "\n".join([prefixes, *(rule.turtle(number) for number, rule in enumerate(self.rules))]) + "\n"

    def describe(self, dialect: str) -> str:
        tables = (f"{table.definition(dialect)}\n  {[tuple(row.values()) for row in table.rows]}"
                  for table in self.tables)
        return "\n".join([*tables, self.mapping()])

    def _chance(self, share: float) -> bool:
        return self._random.random() < share

    def _add_table(self, name: str) -> None:
        pick = self._random.choice
        twin = pick(self.tables) if self.tables and self._chance(0.3) else None
        kind = twin.id.kind if twin else pick(["integer", "integer", "string"])
        table = Table(name, twin.entity if twin else name[-1], [Column("id", kind, self._chance(self._care))])
        if self._chance(self._care):
            table.keys.append(("id",))
        if twin and ("id",) in twin.keys and self._chance(0.5):
            table.id.parent, table.id.enforced = twin, True
        for number, kind in enumerate(["integer", "string", pick(list(DOMAINS)), pick(["integer", "string"])]):
            table.columns.append(Column(f"v{number}", kind, self._chance(0.3),
                                        blind=kind == "string" and self._chance(0.25)))
        for number, parent in enumerate([pick([*self.tables, table]), *self.tables[-1:]]):
            enforced = parent is not table and ("id",) in parent.keys and self._chance(self._care)
            table.columns.append(Column(f"r{number}", parent.id.kind, self._chance(0.4), parent, enforced))
        if self._chance(0.4):
            table.keys.append(pick([("v0",), ("r0",), ("r0", "v0")]))
        self._fill(table)
        self.tables.append(table)
        self._map(table)

    def _value(self, table: Table, column: Column) -> Any:
        is_id = column is table.id
        if not column.not_null and self._chance(0.1 if is_id else 0.35):
            return None
        if column.parent and column.enforced:
            return self._random.choice([row["id"] for row in column.parent.rows] or [None])
        is_key_string = column.kind == "string" and (is_id or column.parent)
        return self._random.choice(KEY_STRINGS if is_key_string else DOMAINS[column.kind])

    def _fill(self, table: Table) -> None:
        for _ in range(self._random.choice([0, 6, 9, 9, 12, 12, 12, 12])):
            row = {column.name: self._value(table, column) for column in table.columns}
            if table.rows and self._chance(0.1):
                row = dict(table.rows[-1])
            clashes = any(all(row[name] is not None and row[name] == other[name] for name in key)
                          for key in table.keys for other in table.rows)
            if not clashes and all(row[column.name] is not None for column in table.columns if column.not_null):
                table.rows.append(row)

    def _add_rule(self, rule: Rule) -> None:
        """Some rules take the predicate of an earlier one, and some come in two parts, which makes unions."""
        alike = [other for other in self.rules if other.object_sort == rule.object_sort]
        if alike and self._chance(0.2):
            rule.predicate = self._random.choice(alike).predicate
        if self._chance(0.12):
            rule.only = (rule.table.columns[1], self._random.choice([1, 2]))
            if self._chance(0.5):
                self.rules.append(replace(rule, only=(rule.table.columns[1], 3)))
        self.rules.append(rule)

    def _map(self, table: Table) -> None:
        letter = table.name[-1]
        self._add_rule(Rule(table, table.id, letter.upper(), None))
        for column in table.columns:
            self._add_rule(Rule(table, table.id, f"{letter}_{column.name}", column))
        link = table.columns[-1]
        self._add_rule(Rule(table, link, f"{letter}_has", table.id))
        self._add_rule(Rule(table, link, f"{letter}_holds", table.columns[2]))
