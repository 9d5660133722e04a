"""The optimiser's rules, and reading which of them fired."""

import re
from itertools import dropwhile, takewhile
from typing import Any

from support.odbc import SOURCE

RULES = tuple(name.lower().replace("_", "-") for name in
              re.findall(r"^ +RULE_(?!COUNT\b)(\w+),", (SOURCE / "translator/plan/trace.h").read_text(), re.MULTILINE))


def firings(connection: Any, statement: str) -> list[str]:
    """The lines `rule-name: reason` of EXPLAIN."""
    lines = [row[0] or "" for row in connection.execute(f"EXPLAIN {statement}").fetchall()]
    section = takewhile(lambda line: line.startswith("  "), list(dropwhile(lambda line: line != "Rules", lines))[1:])
    return [line.strip() for line in section if ":" in line]
