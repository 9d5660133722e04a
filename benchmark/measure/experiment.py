"""The paper's experiment: each query with all rules, with fewer, and as tuned SQL."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from measure.clients import Client, Failure, Progress, Timing, race
from measure.workload import Workload, own_driver
from support.databases import Database

PAPER_RULES = ("compatibility-filter-reduction", "left-join-naturalisation", "natural-left-join-reduction",
               "join-transfer", "left-join-decomposition")
OUR_LEFT_JOIN_RULES = ("range-transfer", "preference-ranking", "sibling-optional-merging")

ALL, UNOPTIMISED, TUNED, FLOOR = "all", "N/O", "tuned", "floor"
RULE_SETS = {ALL: "all", UNOPTIMISED: ",".join(f"-{rule}" for rule in PAPER_RULES[1:] + OUR_LEFT_JOIN_RULES),
             **{rule: f"-{rule}" for rule in PAPER_RULES}}

# By query, and then by rule set, TUNED or FLOOR. Rule sets that give the same SQL share one Timing.
Results = dict[str, dict[str, Timing]]


class Experiment:
    def __init__(self, database: Database, workload: Workload, runs: int, timeout: int) -> None:
        self.database, self.workload, self.runs, self.timeout = database, workload, runs, timeout
        # The second way into PostgreSQL runs the same SQL, so the first tells what the rules are worth.
        self.rule_sets = {ALL: RULE_SETS[ALL]} if database.backend == "psqlodbc" else RULE_SETS

    def run(self, progress: Progress) -> Results:
        results = {}
        with ExitStack() as stack:
            clients = {name: stack.enter_context(Client(self.database.connection_string(**self._keys(name)),
                                                        0 if name == ALL else self.timeout))
                       for name in self.rule_sets}
            clients[TUNED] = stack.enter_context(Client(own_driver(self.database)))
            if self.database.backend == "libpq":
                clients[FLOOR] = stack.enter_context(Client(self.database.address, library="libpq"))
            for query in self.workload.queries:
                progress.step(f"{self.database.backend}: {query}")
                results[query] = self._measure(query, clients)
        return results

    def _keys(self, rule_set: str) -> dict[str, object]:
        return {"Mapping": self.workload.mapping, "TrustForeignKeys": "yes", "Optimize": self.rule_sets[rule_set]}

    def _sql(self, rule_set: str, text: str) -> str:
        connection = self.database.connect(autocommit=True, **self._keys(rule_set))
        sql = str(connection.execute(f"EXPLAIN SQL {text}").fetchval())
        connection.close()
        return sql

    def _quickest_sql(self, query: str, client: Client) -> str:
        forms = self.workload.tuned(query)
        if len(forms) == 1:
            return forms[0]
        timings = race({sql: partial(client.run, sql) for sql in forms}, min(self.runs, 3), patience=600)
        return min(timings, key=lambda sql: timings[sql].milliseconds)

    def _measure(self, query: str, clients: dict[str, Client]) -> dict[str, Timing]:
        text, tuned = self.workload.queries[query], self._quickest_sql(query, clients[TUNED])
        first_with_sql: dict[str, str] = {}
        stand_ins = {name: first_with_sql.setdefault(self._sql(name, text), name) for name in self.rule_sets}
        entrants: dict[str, Callable[[], Timing]] = {
            name: partial(client.run, tuned if name in (TUNED, FLOOR) else text)
            for name, client in clients.items() if stand_ins.get(name, name) == name}
        timings = race(entrants, self.runs)
        if len({timing.rows for timing in timings.values()} - {None}) != 1:
            counts = {name: timing.rows for name, timing in timings.items()}
            raise Failure(f"{query} on {self.database.backend} gave different numbers of rows: {counts}")
        return {name: timings[stand_ins.get(name, name)] for name in clients}
