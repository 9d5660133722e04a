"""Every rule set gives the answers of a naive evaluator, on random databases and queries.

SPARQLODBC_RANDOM_WORLDS sets how many databases are tried, and SPARQLODBC_RANDOM_SEED the first one's seed.
A failure is shrunk, and names the seed that repeats it.
"""

import os
from collections import Counter
from contextlib import suppress

import pyodbc
import pytest

from support.explain import RULES, firings
from trial.algebra import TooLarge, statement
from trial.queries import QueryMaker, random_query
from trial.world import World

USUAL_WORLDS = 8
WORLDS = int(os.environ.get("SPARQLODBC_RANDOM_WORLDS", USUAL_WORLDS))
FIRST_SEED = int(os.environ.get("SPARQLODBC_RANDOM_SEED", 1))
QUERIES = 25
MOST_REPORTS = 3


class Trial:
    def __init__(self, database, seed, folder):
        self.database, self.seed, self.world = database, seed, World(seed)
        self.mapping = folder / f"{seed}.ttl"
        self.mapping.write_text(self.world.mapping())
        self.connections = {}
        if database.dialect == "postgres":
            database.run("CREATE COLLATION IF NOT EXISTS blind "
                         "(provider = icu, locale = 'und-u-ks-level1', deterministic = false)")
        for table in self.world.tables:
            database.run(table.definition(database.dialect))
            database.insert(table.name, [tuple(row.values()) for row in table.rows])
            if database.dialect == "postgres":
                database.run(f"ANALYZE {table.name}")

    def connection(self, rules):
        if rules not in self.connections:
            self.connections[rules] = self.database.connect(Mapping=self.mapping, Terms="ntriples", Optimize=rules,
                                                            TrustForeignKeys="yes")
        return self.connections[rules]

    def close(self):
        for connection in self.connections.values():
            connection.close()

    def fault(self, select, rules):
        """What is wrong with the driver's answer, or None."""
        everything = [tuple(term and term.ntriples() for term in row) for row in select.unsliced(self.world.graph)]
        expected = everything[select.offset:][:select.limit]
        try:
            found = [tuple(row) for row in self.connection(rules).execute(statement(select)).fetchall()]
        except pyodbc.Error as error:
            return f"refused: {error}"
        if select.descending:
            right = found == expected
        else:
            right = len(found) == len(expected) and not Counter(found) - Counter(everything)
        return None if right else (f"wrong: lacks {list((Counter(expected) - Counter(found)).elements())[:5]}, "
                                   f"adds {list((Counter(found) - Counter(expected)).elements())[:5]}")

    def shrunk(self, select, rules):
        kind = self.fault(select, rules)[:20].split(": lacks")[0]
        while True:
            for simpler in select.simpler():
                try:
                    if (self.fault(simpler, rules) or "").startswith(kind):
                        select = simpler
                        break
                except TooLarge:
                    pass
            else:
                return select

    def report(self, select, rules):
        select = self.shrunk(select, rules)
        try:
            plan = "\n".join(row[0] for row in self.connection(rules).execute("EXPLAIN " + statement(select)))
        except pyodbc.Error as error:
            plan = str(error)
        return (f"seed {self.seed}, Optimize={rules}\n{statement(select)}\n{self.fault(select, rules)}\n{plan}\n"
                + self.world.describe(self.database.dialect))

    def check(self, select, fired):
        """A report, or None. Leaving out a rule that did not fire changes nothing, so that is not tried."""
        for rules in ("none", "all"):
            if self.fault(select, rules):
                return self.report(select, rules)
        used = {reason.partition(":")[0] for reason in firings(self.connection("all"), statement(select))}
        fired.update(used)
        for rule in sorted(used):
            if self.fault(select, f"-{rule}"):
                return self.report(select, f"-{rule}")
        return None


def test_every_rule_set_agrees_with_the_evaluator(database, tmp_path):
    fired, reports, answered = Counter(), [], 0
    for seed in range(FIRST_SEED, FIRST_SEED + WORLDS):
        trial = Trial(database, seed, tmp_path)
        for number in range(QUERIES):
            select = random_query(trial.world, f"{seed} {number}")
            answered += bool(select.rows(trial.world.graph))
            if report := trial.check(select, fired):
                reports.append(report)
                break
        trial.close()
        if len(reports) == MOST_REPORTS:
            break
    print(f"{answered} queries had answers; rules fired: {dict(fired)}")
    assert not reports, "\n\n".join(reports)
    assert answered > WORLDS * QUERIES / 2
    if WORLDS >= USUAL_WORLDS:
        assert set(fired) == set(RULES)


def check_shape(database, folder, shape, applies, worlds=WORLDS, queries=QUERIES):
    """Makes queries of one shape, and runs those of which applies(connection, statement) holds."""
    tried = 0
    for seed in range(FIRST_SEED, FIRST_SEED + worlds):
        trial = Trial(database, seed, folder)
        for number in range(queries):
            select = shape(QueryMaker(trial.world, f"{seed} {number}"))
            if applies(trial.connection("all"), statement(select)):
                with suppress(TooLarge):
                    assert not trial.fault(select, "all"), trial.report(select, "all")
                    tried += 1
        trial.close()
    print(f"{tried} queries were run")
    assert tried > 0 or WORLDS < USUAL_WORLDS


@pytest.mark.backends("libpq")
def test_joins_that_are_computed_once_agree_with_the_evaluator(database, tmp_path):
    """Few random queries have the shape, so many are made, and only those are run."""
    check_shape(database, tmp_path, QueryMaker.repeated_range,
                lambda connection, text: "OFFSET 0" in connection.execute(f"EXPLAIN SQL {text}").fetchval(),
                worlds=2 * WORLDS, queries=4 * QUERIES)


@pytest.mark.parametrize("shape, rule", [(QueryMaker.picked_by_constant, "selection-transfer"),
                                         (QueryMaker.some_of_union, "limit-push-down")])
def test_what_is_copied_into_unions_agrees_with_the_evaluator(database, tmp_path, shape, rule):
    check_shape(database, tmp_path, shape,
                lambda connection, text: any(reason.startswith(rule) for reason in firings(connection, text)))
