"""Where the W3C suites are, which backends run them, and which of their cases are known to fail.

SPARQLODBC_W3C names a folder with `sparql10` and `sparql11` from https://github.com/w3c/rdf-tests, and with the
databases of https://www.w3.org/TR/rdb2rdf-test-cases/ under `rdb2rdf`.
"""

import os
import tomllib
from pathlib import Path

import pytest

from support.databases import BACKENDS

FOLDER = Path(os.environ.get("SPARQLODBC_W3C") or "/nonexistent").resolve()
KNOWN_FAILURES = tomllib.loads(Path(__file__).with_name("known_failures.toml").read_text(encoding="utf-8"))["failure"]

on_every_backend = pytest.mark.parametrize("backend", indirect=True, scope="module", argvalues=[
    pytest.param(name, marks=[] if name == "sqlite" else [pytest.mark.heavy, pytest.mark.unsanitized])
    for name in BACKENDS])


def manifests(pattern: str) -> list[Path]:
    """Skips the module that asks, if the suites are not set."""
    if not os.environ.get("SPARQLODBC_W3C"):
        pytest.skip("SPARQLODBC_W3C does not name the folder of the W3C test suites", allow_module_level=True)
    found = sorted(FOLDER.glob(pattern + "/manifest.ttl"))
    if not found:
        raise FileNotFoundError(f"SPARQLODBC_W3C: {FOLDER} has no {pattern}/manifest.ttl")
    return found


def expect_known_failure(request: pytest.FixtureRequest, name: str, backend: str) -> None:
    for failure in KNOWN_FAILURES:
        if name in failure["cases"] and backend in failure.get("backends", BACKENDS):
            request.applymarker(pytest.mark.xfail(reason=failure["reason"], strict=True))
