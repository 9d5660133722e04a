"""Fixtures for the tests that go through the real driver manager.

    /usr/bin/python3 -m pytest tests/AREA [--backends sqlite,libpq] [--heavy]

The build is taken from SPARQLODBC_BUILD (default: build/). SPARQLODBC_BACKENDS is the default of --backends.

database         A fresh, empty database; the test runs once per backend. See support/databases.py:
                 .backend, .dialect (sqlite, postgres, mariadb), .run(script), .rows(sql), .insert(table, rows),
                 .address, .odbc_string, .connection_string(**keys), .connect(**keys), and .path or .server.
module_database  The same, shared by a module's tests: for a module-scoped fixture that fills it once.
backend          Only the name. Runs the test once per backend too.
new_database     new_database(backend) makes one more, to use in a `with`.
postgres_server, mariadb_server
                 The shared servers, started on first use. A test that kills, restarts or configures a server
                 makes its own: `with PostgresServer() as server, PostgresDatabase(server, "libpq") as database`.
dsn              dsn(**keys), or dsn("name", **keys), adds a DSN for our driver and returns its name. Every run
                 has its own ODBCSYSINI and ODBCINI, where the driver is registered as SPARQL.
german_locale    A folder for LOCPATH that has de_DE.ISO-8859-1: a decimal comma and a legacy code page.
build_dir, source_dir, driver_path, command_path
                 Paths; support/odbc.py has them as constants.

The markers are listed in pytest.ini: `@pytest.mark.backends("libpq", "psqlodbc")` narrows a test, or a module
through `pytestmark`. Shared code is imported from this folder: `from support.servers import PostgresServer`.
"""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import pyodbc
import pytest

from support import odbc
from support.databases import BACKENDS, DIALECTS, Database, MariaDbDatabase, PostgresDatabase, SqliteDatabase
from support.servers import MariaDbServer, PostgresServer, clean_environment

ODBC_CONFIGURATION = pytest.StashKey[odbc.OdbcConfiguration]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--backends", default=os.environ.get("SPARQLODBC_BACKENDS") or ",".join(BACKENDS),
                     help="the backends to test on, separated by commas (default: %(default)s)")
    parser.addoption("--heavy", action="store_true", help="also run the tests marked heavy")


def chosen_backends(config: pytest.Config) -> list[str]:
    return str(config.getoption("backends")).split(",")


def pytest_configure(config: pytest.Config) -> None:
    if unknown := set(chosen_backends(config)) - set(BACKENDS):
        raise pytest.UsageError(f"no backend named {', '.join(sorted(unknown))}; there are {', '.join(BACKENDS)}")
    # The driver manager reads these variables once, so they are set before any test is even imported.
    folder = Path(tempfile.mkdtemp(prefix="sparqlodbc-odbc-"))
    config.add_cleanup(lambda: shutil.rmtree(folder))
    config.stash[ODBC_CONFIGURATION] = odbc.OdbcConfiguration(folder)
    os.environ.update(config.stash[ODBC_CONFIGURATION].environment())
    os.environ.pop("ODBCINSTINI", None)
    pyodbc.pooling = False


def is_wanted(item: pytest.Item) -> bool:
    if item.get_closest_marker("heavy") and not item.config.getoption("heavy"):
        return False
    name = item.callspec.params.get("backend") if hasattr(item, "callspec") else None
    if name not in BACKENDS:
        return True
    narrowed = item.get_closest_marker("backends")
    return name in chosen_backends(item.config) and (narrowed is None or name in narrowed.args)


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        for marker in item.iter_markers("backends"):
            if unknown := set(marker.args) - set(BACKENDS):
                raise pytest.UsageError(f"{item.nodeid}: no backend named {unknown}")
    items[:] = filter(is_wanted, items)


@pytest.fixture(scope="session")
def postgres_server() -> Iterator[PostgresServer]:
    with PostgresServer() as server:
        yield server


@pytest.fixture(scope="session")
def mariadb_server() -> Iterator[MariaDbServer]:
    with MariaDbServer() as server:
        yield server


@pytest.fixture(scope="session")
def new_database(request: pytest.FixtureRequest) -> Callable[[str], Database]:
    def make(name: str) -> Database:
        if DIALECTS[name] == "postgres":
            return PostgresDatabase(request.getfixturevalue("postgres_server"), name)
        if DIALECTS[name] == "mariadb":
            return MariaDbDatabase(request.getfixturevalue("mariadb_server"), name)
        return SqliteDatabase(name)

    return make


@pytest.fixture(scope="module", params=BACKENDS)
def backend(request: pytest.FixtureRequest) -> str:
    return str(request.param)


@pytest.fixture
def database(backend: str, new_database: Callable[[str], Database]) -> Iterator[Database]:
    with new_database(backend) as made:
        yield made


@pytest.fixture(scope="module")
def module_database(backend: str, new_database: Callable[[str], Database]) -> Iterator[Database]:
    with new_database(backend) as made:
        yield made


@pytest.fixture(scope="session")
def dsn(pytestconfig: pytest.Config) -> Callable[..., str]:
    return pytestconfig.stash[ODBC_CONFIGURATION].add_dsn


@pytest.fixture(scope="session")
def german_locale(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de_DE.ISO-8859-1"],
                   env=clean_environment(), check=True)
    return folder


@pytest.fixture(scope="session")
def source_dir() -> Path:
    return odbc.SOURCE


@pytest.fixture(scope="session")
def build_dir() -> Path:
    return odbc.BUILD


@pytest.fixture(scope="session")
def driver_path() -> Path:
    return odbc.DRIVER


@pytest.fixture(scope="session")
def command_path() -> Path:
    return odbc.COMMAND
