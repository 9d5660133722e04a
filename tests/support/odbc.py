"""Where the build is, and an ODBC configuration that leaves the user's own alone."""

import itertools
import os
from collections.abc import Mapping
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SPARQLODBC_BUILD") or SOURCE / "build").resolve()
DRIVER = BUILD / "libsparqlodbc.so"
COMMAND = BUILD / "sparqlodbc"

DRIVERS = {
    "SPARQL": str(DRIVER),
    "PostgreSQL ANSI": "psqlodbca.so",
    "PostgreSQL Unicode": "psqlodbcw.so",
    "MariaDB Unicode": "libmaodbc.so",
    "SQLite3": "libsqlite3odbc.so",
}


def join_keys(keys: Mapping[str, object]) -> str:
    """A connection string. None leaves a key out; a value gets braces if it needs them and has none."""

    def quoted(value: str) -> str:
        braced = value.startswith("{") and value.endswith("}")
        return "{" + value.replace("}", "}}") + "}" if ";" in value and not braced else value

    return ";".join(f"{key}={quoted(str(value))}" for key, value in keys.items() if value is not None)


class OdbcConfiguration:
    """odbcinst.ini with DRIVERS, an empty system odbc.ini and a user's odbc.ini, all in one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.user_ini = folder / "user-odbc.ini"
        self._numbers = itertools.count(1)
        sections = (f"[{name}]\nDriver={library}\n\n" for name, library in DRIVERS.items())
        (folder / "odbcinst.ini").write_text("".join(sections))
        (folder / "odbc.ini").touch()
        self.user_ini.touch()

    def environment(self) -> dict[str, str]:
        return {"ODBCSYSINI": str(self.folder), "ODBCINI": str(self.user_ini)}

    def add_dsn(self, name: str | None = None, /, **keys: object) -> str:
        """Adds a DSN and returns its name. The driver manager caches entries, so never use a name twice."""
        name = name or f"dsn{next(self._numbers)}"
        keys.setdefault("Driver", "SPARQL")
        lines = [f"{key}={value}\n" for key, value in keys.items() if value is not None]
        with self.user_ini.open("a", encoding="utf-8") as ini:
            ini.writelines([f"[{name}]\n", *lines, "\n"])
        return name
