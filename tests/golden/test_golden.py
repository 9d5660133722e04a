"""The rules that fire and the SQL that comes out, for the cases in the text files here.

    SPARQLODBC_REGENERATE=1 tests/run tests/golden

rewrites each case's `rules` and `sql`. The other sections are written by whoever adds the case:

    == case TITLE
    == backend NAME     libpq unless told
    == schema           tables and rows
    == mapping          the declarations of an .obda file
    == query            backend, schema, mapping and query carry over from the case before, if left out
    == fires RULE       or `stopped RULE`; never regenerated
"""

import os
import re
from collections import Counter
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import pytest

from support.explain import RULES, firings

FILES = sorted(Path(__file__).parent.glob("*.txt"))
CARRIED_OVER = ("backend", "schema", "mapping", "query")
OBDA = "[PrefixDeclaration]\n: http://example.com/\n\n[MappingDeclaration] @collection [[\n{}\n]]\n"


def read_cases(path):
    """Each case as a dict from a section's name to its text."""
    cases = []
    for name, text in re.findall(r"^== (\w+)(.*?)(?=^== |\Z)", path.read_text(), re.MULTILINE | re.DOTALL):
        if name == "case":
            cases.append({})
        cases[-1][name] = text.strip()
    return cases


def spell(cases):
    one_line = ("case", "backend", "fires", "stopped")
    return "\n".join("".join(f"== {name}{' ' if name in one_line else chr(10)}{text}".rstrip() + "\n"
                             for name, text in case.items()) for case in cases)


def run_case(case, database, mapping):
    """The sections that can be regenerated, once those that cannot have been checked."""
    mapping.write_text(OBDA.format(case["mapping"]))
    optimised, plain = (database.connect(Mapping=mapping, Terms="ntriples", TrustForeignKeys="yes", Optimize=rules)
                        for rules in ("all", "none"))
    query = case["query"]
    answers = [Counter(map(tuple, connection.execute(query).fetchall())) for connection in (optimised, plain)]
    assert answers[0] and answers[0] == answers[1], case["case"]
    rules = firings(optimised, query)
    sql = optimised.execute(f"EXPLAIN SQL {query}").fetchval()
    optimised.close()
    plain.close()
    fired = {line.partition(":")[0] for line in rules}
    assert "fires" not in case or case["fires"] in fired, f"{case['case']}: {rules}\n{sql}"
    assert case.get("stopped") not in fired, f"{case['case']}: {rules}\n{sql}"
    return {"rules": "\n".join(rules), "sql": sql}


@pytest.fixture(scope="module")
def database_on(new_database):
    with ExitStack() as stack:
        yield cache(lambda backend: stack.enter_context(new_database(backend)))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_rules_and_sql(path, database_on, tmp_path):
    cases, carried = read_cases(path), {"backend": "libpq"}
    for case in cases:
        carried |= {name: case[name] for name in CARRIED_OVER if name in case}
        database = database_on(carried["backend"])
        database.run(carried["schema"])
        try:
            case |= run_case(carried | case, database, tmp_path / "mapping.obda")
        finally:
            for table in reversed(re.findall(r"CREATE TABLE (\w+)", carried["schema"])):
                database.run(f"DROP TABLE {table}")
    if os.environ.get("SPARQLODBC_REGENERATE"):
        path.write_text(spell(cases))
    assert path.read_text() == spell(cases), "if the change is meant: SPARQLODBC_REGENERATE=1 tests/run tests/golden"


@pytest.mark.parametrize("expectation", ["fires", "stopped"])
def test_every_rule_has_a_case(expectation):
    assert {case[expectation] for path in FILES for case in read_cases(path) if expectation in case} == set(RULES)
