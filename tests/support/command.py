"""Running the sparqlodbc command."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path

from support.odbc import COMMAND, SOURCE
from support.servers import clean_environment

PEOPLE = SOURCE / "examples" / "people"
SHOP = SOURCE / "examples" / "shop"


def command_environment(changes: Mapping[str, object] | None = None) -> dict[str, str]:
    """A sanitized build links its own run-time library, and has its leaks reported."""
    environment = {**clean_environment(), **{name: str(value) for name, value in (changes or {}).items()}}
    environment["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=1"
    return environment


def sparqlodbc(*arguments: object, status: int = 0, stdin: bytes = b"", cwd: Path | None = None,
               env: Mapping[str, object] | None = None) -> subprocess.CompletedProcess[str]:
    """Checks the exit status. The output keeps its line ends."""
    done = subprocess.run([COMMAND, *map(str, arguments)], input=stdin, capture_output=True, cwd=cwd,
                          env=command_environment(env))
    stdout, stderr = done.stdout.decode(), done.stderr.decode()
    assert done.returncode == status, f"exit status {done.returncode}\n{stdout}\n{stderr}"
    return subprocess.CompletedProcess(done.args, status, stdout, stderr)


def private_odbc_files(folder: Path) -> dict[str, str]:
    """An environment in which the machine's ODBC files are in folder/etc, and the user's in folder/home."""
    for name in ("etc", "home"):
        (folder / name).mkdir()
    return {"ODBCSYSINI": str(folder / "etc"), "HOME": str(folder / "home"),
            "ODBCINI": str(folder / "home" / ".odbc.ini")}
