"""An empty database on one of the backends, to be filled directly and read through the driver."""

import itertools
import shutil
import sqlite3
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, ClassVar, Self

import psycopg2.extras
import pymysql
import pyodbc

from support.odbc import DRIVER, join_keys
from support.servers import MariaDbServer, PostgresServer

# The embedded SQLite and libpq, then three ODBC drivers nested in ours.
DIALECTS = {"sqlite": "sqlite", "libpq": "postgres", "psqlodbc": "postgres", "mariadb": "mariadb",
            "sqliteodbc": "sqlite"}
BACKENDS = tuple(DIALECTS)

_numbers = itertools.count(1)


class Database(ABC):
    """Scripts quote names with "double quotes", and a backslash is an ordinary character, on every dialect."""

    marker: ClassVar[str] = "%s"

    def __init__(self, backend: str) -> None:
        self.backend = backend
        self.dialect = DIALECTS[backend]
        self.name = f"test{next(_numbers)}"
        self._link: Any = None
        self._connections: list[Any] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.drop()

    @property
    def link(self) -> Any:
        """A DB-API connection straight to the database, with autocommit on."""
        if self._link is None:
            self._link = self._open_link()
        return self._link

    def unlink(self) -> None:
        """Closes that connection, as is needed after a restart of the server. The next use opens another."""
        if self._link is not None:
            self._link.close()
            self._link = None

    def run(self, script: str) -> None:
        """Runs statements separated by semicolons."""
        self.link.cursor().execute(script)

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        cursor = self.link.cursor()
        cursor.execute(sql)
        return [tuple(row) for row in cursor.fetchall()]

    def insert(self, table: str, rows: Iterable[Sequence[object]]) -> None:
        if listed := list(rows):
            markers = ", ".join([self.marker] * len(listed[0]))
            self.link.cursor().execute("BEGIN")
            self._execute_many(f'INSERT INTO "{table}" VALUES ({markers})', listed)
            self.link.cursor().execute("COMMIT")

    @property
    def address(self) -> str:
        """The value of the Backend key, without braces."""
        return self.odbc_string

    @property
    @abstractmethod
    def odbc_string(self) -> str:
        """The connection string for the database's own ODBC driver."""

    def connection_string(self, **keys: object) -> str:
        """For our driver. The keys are added to Driver and Backend, or replace them; None leaves one out."""
        return join_keys({"Driver": DRIVER, "Backend": self.address, **keys})

    def connect(self, *, autocommit: bool = True, **keys: object) -> Any:
        """A pyodbc connection through our driver, closed with the database."""
        connection = pyodbc.connect(self.connection_string(**keys), autocommit=autocommit)
        self._connections.append(connection)
        return connection

    def drop(self) -> None:
        while self._connections:
            with suppress(pyodbc.Error):  # the test may have closed it
                self._connections.pop().close()
        self.unlink()
        self._remove()

    def _execute_many(self, sql: str, rows: list[Sequence[object]]) -> None:
        self.link.cursor().executemany(sql, rows)

    @abstractmethod
    def _open_link(self) -> Any: ...

    @abstractmethod
    def _remove(self) -> None: ...


class SqliteDatabase(Database):
    marker = "?"

    def __init__(self, backend: str = "sqlite") -> None:
        super().__init__(backend)
        self.path = Path(tempfile.mkdtemp(prefix="sparqlodbc-sqlite-")) / f"{self.name}.db"
        self.run("VACUUM")  # writes the file's header

    def run(self, script: str) -> None:
        self.link.executescript(script)

    @property
    def address(self) -> str:
        return f"sqlite:{self.path}" if self.backend == "sqlite" else self.odbc_string

    @property
    def odbc_string(self) -> str:
        return f"Driver=SQLite3;Database={self.path}"

    def _open_link(self) -> Any:
        link = sqlite3.connect(self.path, isolation_level=None, check_same_thread=False)
        link.execute("PRAGMA synchronous = OFF")
        return link

    def _remove(self) -> None:
        shutil.rmtree(self.path.parent)


class PostgresDatabase(Database):
    def __init__(self, server: PostgresServer, backend: str = "libpq", options: str = "") -> None:
        """`options` end the CREATE DATABASE statement."""
        super().__init__(backend)
        self.server = server
        with closing(server.link()) as admin:
            admin.cursor().execute(f"CREATE DATABASE {self.name} {options}")

    @property
    def address(self) -> str:
        uri = f"postgresql://postgres@127.0.0.1:{self.server.port}/{self.name}"
        return uri if self.backend == "libpq" else self.odbc_string

    @property
    def odbc_string(self) -> str:
        return f"Driver=PostgreSQL Unicode;Server=127.0.0.1;Port={self.server.port};Database={self.name};UID=postgres"

    def _execute_many(self, sql: str, rows: list[Sequence[object]]) -> None:
        psycopg2.extras.execute_batch(self.link.cursor(), sql, rows, page_size=1000)

    def _open_link(self) -> Any:
        return self.server.link(self.name)

    def _remove(self) -> None:
        # The test may have killed the server.
        with suppress(psycopg2.OperationalError), closing(self.server.link()) as admin:
            admin.cursor().execute(f"DROP DATABASE IF EXISTS {self.name} WITH (FORCE)")


class MariaDbDatabase(Database):
    def __init__(self, server: MariaDbServer, backend: str = "mariadb", options: str = "") -> None:
        """`options` end the CREATE DATABASE statement."""
        super().__init__(backend)
        self.server = server
        with closing(server.link()) as admin:
            admin.cursor().execute(f"CREATE DATABASE {self.name} {options}")

    def run(self, script: str) -> None:
        cursor = self.link.cursor()
        cursor.execute(script.rstrip())
        while cursor.nextset():
            pass

    @property
    def odbc_string(self) -> str:
        return f"Driver=MariaDB Unicode;Socket={self.server.socket};Database={self.name};UID=root"

    def _open_link(self) -> Any:
        return self.server.link(self.name)

    def _remove(self) -> None:
        # The test may have killed the server, or left a session that holds a lock.
        with suppress(pymysql.OperationalError), closing(self.server.link()) as admin:
            admin.cursor().execute("SET lock_wait_timeout = 2")
            admin.cursor().execute(f"DROP DATABASE IF EXISTS {self.name}")
