"""How time and memory grow with the size of a schema, a mapping, a query and a result."""

import itertools
import re
import statistics
from collections.abc import Callable, Iterator
from pathlib import Path

from measure.clients import Client, Timing, race
from measure.workload import Workload, analyse, own_driver
from support.databases import Database

BASE = "http://example.com/"
TABLES, MAPPED_TABLES, COLUMNS, WIDE_COLUMNS = 500, 100, 12, 100

Row = tuple[str, str, str, str]  # what is measured, the small case, the large case, and their ratio


def compared(what: str, small: float, large: float, unit: str = "ms") -> Row:
    return what, f"{small:,.2f} {unit}", f"{large:,.2f} {unit}", f"{large / small:.1f}"


def triples_map(table: str, column: str, predicate: str) -> str:
    return (f':{table}_{column} rr:logicalTable [ rr:tableName "{table}" ] ; '
            f'rr:subjectMap [ rr:template "{BASE}{table}/{{id}}" ] ; '
            f'rr:predicateObjectMap [ rr:predicate :{predicate} ; rr:objectMap [ rr:column "{column}" ] ] .\n')


class Growth:
    """Fills an empty database with tables of its own."""

    def __init__(self, database: Database, scratch: Path, rows: int, runs: int) -> None:
        self.database, self.scratch, self.rows, self.runs = database, scratch, rows, runs
        self._numbers = itertools.count(1_000_000)
        for number in range(TABLES - 1):
            self._create(f"t{number}", COLUMNS)
        self._create("wide", WIDE_COLUMNS)
        database.insert("t0", ((row, *[f"value {row}"] * COLUMNS) for row in range(rows)))
        analyse(database, ["t0"])

    def measure(self) -> Iterator[Row]:
        small, large = self._mapping(MAPPED_TABLES // 10), self._mapping(MAPPED_TABLES)
        plain, _ = self._connecting(own_driver(self.database))
        small_time, _ = self._connecting(small)
        for what, connection in ((f"{MAPPED_TABLES * COLUMNS:,} triples maps over {MAPPED_TABLES} tables", large),
                                 (f"the Direct Mapping of {TABLES} tables", self.database.connection_string())):
            time, memory = self._connecting(connection)
            yield compared(f"Connecting: the database's own driver, and {what} (peak {memory:.0f} MiB)", plain, time)
            if connection == large:
                yield compared(f"Connecting: {MAPPED_TABLES * COLUMNS // 10} and {what}", small_time, time)
        yield self._rules(small, large)
        yield from self._patterns()
        yield from self._streaming(small)

    def _create(self, table: str, columns: int) -> None:
        names = ", ".join(f"c{number} VARCHAR(20)" for number in range(columns))
        self.database.run(f"CREATE TABLE {table} (id INT NOT NULL PRIMARY KEY, {names})")

    def _connection(self, name: str, maps: Iterator[str]) -> str:
        path = self.scratch / f"{name}.ttl"
        path.write_text(f"@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <{BASE}> .\n" + "".join(maps))
        return self.database.connection_string(Mapping=path)

    def _mapping(self, tables: int) -> str:
        return self._connection(f"tables{tables}", (triples_map(f"t{table}", f"c{column}", f"p{column}")
                                                    for table in range(tables) for column in range(COLUMNS)))

    def _connecting(self, connection: str) -> tuple[float, float]:
        figures = []
        for _ in range(self.runs):
            with Client(connection) as client:
                figures.append((client.connecting, client.peak_mebibytes()))
        return statistics.median(time for time, _ in figures), max(memory for _, memory in figures)

    def _translating(self, client: Client, pattern: str) -> Callable[[], Timing]:
        """No text is sent twice, so no cache can answer."""
        return lambda: client.run(f"EXPLAIN SQL SELECT * {{ {pattern} }} LIMIT {next(self._numbers)}")

    def _compare(self, what: str, small: Callable[[], Timing], large: Callable[[], Timing]) -> Row:
        timings = race({"small": small, "large": large}, self.runs)
        return compared(what, timings["small"].milliseconds, timings["large"].milliseconds)

    def _rules(self, small: str, large: str) -> Row:
        star = "?s :p0 ?a ; :p1 ?b OPTIONAL { ?s :p2 ?c }"
        with Client(small) as few, Client(large) as many:
            return self._compare(f"Translating three patterns that each match {MAPPED_TABLES // 10} and "
                                 f"{MAPPED_TABLES} tables", self._translating(few, star), self._translating(many, star))

    def _patterns(self) -> Iterator[Row]:
        maps = (triples_map("wide", f"c{column}", f"p{column}") for column in range(WIDE_COLUMNS))
        with Client(self._connection("wide", maps)) as client:
            for what, form in (("triple patterns", "?s :p{0} ?v{0} ."), ("`OPTIONAL`s", "OPTIONAL {{ ?s :p{0} ?v{0} }}")):
                small, large = ("?s :p0 ?v0 . " + " ".join(map(form.format, range(1, count)))
                                for count in (WIDE_COLUMNS // 10, WIDE_COLUMNS))
                yield self._compare(f"Translating {WIDE_COLUMNS // 10} and {WIDE_COLUMNS} {what}",
                                    self._translating(client, small), self._translating(client, large))

    def _streaming(self, connection: str) -> Iterator[Row]:
        query = "SELECT * {{ ?s :p0 ?a ; :p1 ?b ; :p2 ?c }} LIMIT {}".format
        sizes = f"{self.rows // 10:,} and {self.rows:,} rows"
        with Client(connection) as few, Client(connection) as many:
            yield self._compare(f"Fetching {sizes}", lambda: few.run(query(self.rows // 10)),
                                lambda: many.run(query(self.rows)))
            yield compared(f"The client's peak memory while fetching {sizes}", few.peak_mebibytes(),
                           many.peak_mebibytes(), "MiB")


def open_patterns(database: Database, workload: Workload, runs: int) -> str:
    """A sentence on what patterns with a variable predicate cost on the workload."""
    keys = {"Mapping": workload.mapping, "TrustForeignKeys": "yes"}
    connection = database.connect(autocommit=True, **keys)
    subject = connection.execute("SELECT ?s { ?s a ?class } LIMIT 1").fetchval()
    of_subject, of_any = f"SELECT * {{ <{subject}> ?p ?o }}", "SELECT * { ?s ?p ?o } LIMIT 10"
    sql = connection.execute(f"EXPLAIN SQL {of_subject}").fetchval()
    connection.close()
    read = [table for table in workload.tables if re.search(rf"(FROM|JOIN)\W+{table}\b", sql)]
    with Client(database.connection_string(**keys)) as client:
        timings = race({"any": lambda: client.run(of_any), "one": lambda: client.run(of_subject)}, runs)
    return (f"On the workload, `{of_any}` takes {timings['any'].milliseconds:,.1f} ms. With a constant subject and no "
            f"limit it takes {timings['one'].milliseconds:,.1f} ms, and reads {len(read)} of the "
            f"{len(workload.tables)} tables.")
