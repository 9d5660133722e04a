"""Throwaway PostgreSQL, MariaDB and MySQL servers, each in a temporary folder and reachable only locally."""

import os
import pwd
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, Self

import psycopg2
import pymysql
from pymysql.constants import CLIENT

START_SECONDS = 120

# A server is killed when the thread that started it ends, so that none outlives a crashed test run.
# This thread lasts as long as the process.
_launcher = ThreadPoolExecutor(max_workers=1)


def free_port() -> int:
    """A loopback port that nothing listens on."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def clean_environment() -> dict[str, str]:
    """The environment without a sanitizer's run-time library, for programs that never load the driver."""
    return {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}


class Server(ABC):
    """`with SomeServer() as server:` starts one, and removes it afterwards."""

    account: ClassVar[str]  # who runs it when the tests run as root
    stop_signal: ClassVar[signal.Signals]

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix=f"sparqlodbc-{self.account}-"))
        self.data = self.folder / "data"
        self.log = self.folder / "log"
        self._process: subprocess.Popen[bytes] | None = None
        if os.geteuid() == 0:
            shutil.chown(self.folder, self.account)

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.remove()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.remove()

    @abstractmethod
    def link(self, database: str | None = None) -> Any:
        """A DB-API connection as the administrator, with autocommit on."""

    @abstractmethod
    def _create_command(self) -> list[str]: ...

    @abstractmethod
    def _serve_command(self) -> list[str]: ...

    def start(self) -> None:
        """Returns once it takes connections. After stop() or kill() it has the same data and address."""
        if not self.data.exists() and self._launch(self._create_command()).wait() != 0:
            raise self._failure("could not be created")
        self._process = self._launch(self._serve_command())
        deadline = time.monotonic() + START_SECONDS
        while self._process.poll() is None and time.monotonic() < deadline:
            with suppress(psycopg2.OperationalError, pymysql.OperationalError):
                self.link().close()
                return
            time.sleep(0.05)
        raise self._failure("did not start")

    def stop(self) -> None:
        """An orderly shutdown, which ends open sessions."""
        if self._process:
            self._process.send_signal(self.stop_signal)
            self._process.wait(START_SECONDS)
            self._process = None

    def kill(self) -> None:
        """A crash: every process of the server ends at once, with no word to its clients."""
        if self._process and self._process.poll() is None:
            self._process.send_signal(signal.SIGSTOP)
            os.waitid(os.P_PID, self._process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
            children = _children(self._process.pid)
            for child in children:
                os.kill(child, signal.SIGKILL)
            # PostgreSQL will not start again while one of them still holds its shared memory.
            for child in children:
                while "\nState:\tZ" not in Path(f"/proc/{child}/status").read_text(errors="replace"):
                    time.sleep(0.01)
            self._process.kill()
            self._process.wait()
        self._process = None

    def processes(self) -> list[int]:
        """The ids of the running server's processes, the first of which starts the others."""
        return [self._process.pid, *_children(self._process.pid)] if self._process else []

    def remove(self) -> None:
        try:
            self.stop()
        finally:
            self.kill()
            shutil.rmtree(self.folder, ignore_errors=True)

    def _launch(self, command: list[str]) -> subprocess.Popen[bytes]:
        wrapper = ["setpriv", "--pdeathsig", "KILL"]
        if os.geteuid() == 0:
            owner = pwd.getpwnam(self.account)
            wrapper += [f"--reuid={owner.pw_uid}", f"--regid={owner.pw_gid}", "--clear-groups"]
        with self.log.open("ab") as log:

            def spawn() -> subprocess.Popen[bytes]:
                return subprocess.Popen([*wrapper, *command], cwd=self.folder, env=clean_environment(),
                                        stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)

            return _launcher.submit(spawn).result()

    def _failure(self, what: str) -> RuntimeError:
        return RuntimeError(f"{type(self).__name__} {what}:\n{self.log.read_text(errors='replace')[-2000:]}")


def _children(parent: int) -> list[int]:
    found = []
    for status in Path("/proc").glob("[0-9]*/status"):
        with suppress(OSError):
            if f"\nPPid:\t{parent}\n" in status.read_text(errors="replace"):
                found.append(int(status.parent.name))
    return found


class PostgresServer(Server):
    """Listens on 127.0.0.1:port. `postgres` needs no password; any other role needs its own.

    By default it sorts as English does, not by code point, like most real servers.
    """

    account = "postgres"
    stop_signal = signal.SIGINT

    def __init__(self, settings: Mapping[str, str] | None = None, initdb: Sequence[str] = ()) -> None:
        super().__init__()
        self.port = free_port()
        self._initdb = initdb or _english()
        rules = self.folder / "pg_hba.conf"
        rules.write_text("host all postgres 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n")
        rules.chmod(0o644)
        self.settings = {
            "listen_addresses": "127.0.0.1", "unix_socket_directories": "", "hba_file": str(rules),
            "fsync": "off", "full_page_writes": "off", "autovacuum": "off", "jit": "off",
            "dynamic_shared_memory_type": "mmap", "shared_buffers": "64MB", "timezone": "UTC",
            "password_encryption": "scram-sha-256",
            **(settings or {}),
        }

    def link(self, database: str | None = None) -> Any:
        link = psycopg2.connect(host="127.0.0.1", port=self.port, user="postgres", dbname=database or "postgres",
                                client_encoding="UTF8", sslmode="disable", gssencmode="disable")
        link.autocommit = True
        return link

    def _create_command(self) -> list[str]:
        return [_postgres_program("initdb"), "-D", str(self.data), "-U", "postgres", "--auth=trust", "--no-sync",
                *self._initdb]

    def _serve_command(self) -> list[str]:
        settings = [f"--{name}={value}" for name, value in self.settings.items()]
        return [_postgres_program("postgres"), "-D", str(self.data), "-p", str(self.port), *settings]


@cache
def postgres_version() -> int:
    banner = subprocess.check_output([_postgres_program("postgres"), "--version"], env=clean_environment(), text=True)
    return int(re.findall(r"\d+", banner)[0])


def _english() -> list[str]:
    """Before version 15, ICU cannot be a database's default, and so text sorts by code point."""
    icu = ["--locale-provider=icu", "--icu-locale=en-US"] if postgres_version() >= 15 else []
    return ["--encoding=UTF8", "--locale=C.UTF-8", *icu]


def _postgres_program(name: str) -> str:
    if folder := os.environ.get("SPARQLODBC_POSTGRES"):
        return str(Path(folder).resolve() / name)
    installed = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), key=lambda path: float(path.parts[-3]))
    return str(installed[-1]) if installed else name


class MariaDbServer(Server):
    """Listens on the Unix socket `socket` only. `root` needs no password. `options` go to mariadbd."""

    account = "mysql"
    stop_signal = signal.SIGTERM

    def __init__(self, options: Sequence[str] = ()) -> None:
        super().__init__()
        self.socket = self.folder / "socket"
        self.options = list(options)
        self._common = ["--no-defaults", f"--datadir={self.data}", f"--tmpdir={self.folder}",
                        "--innodb-log-file-size=16M", "--innodb-flush-method=nosync", "--debug-no-sync"]

    def link(self, database: str | None = None) -> Any:
        return pymysql.connect(unix_socket=str(self.socket), user="root", database=database, charset="utf8mb4",
                               autocommit=True, sql_mode="ANSI_QUOTES,NO_BACKSLASH_ESCAPES",
                               client_flag=CLIENT.MULTI_STATEMENTS)

    def _create_command(self) -> list[str]:
        return ["mariadb-install-db", *self._common, "--auth-root-authentication-method=normal", "--skip-test-db"]

    def _serve_command(self) -> list[str]:
        return [shutil.which("mariadbd") or "/usr/sbin/mariadbd", *self._common, f"--socket={self.socket}",
                "--skip-networking", "--character-set-server=utf8mb4", "--innodb-file-per-table=0",
                "--max-allowed-packet=256M", *self.options]


class MySqlServer(MariaDbServer):
    """The same, from the programs in the folder SPARQLODBC_MYSQL."""

    def _command(self) -> list[str]:
        return [str(Path(os.environ["SPARQLODBC_MYSQL"]).resolve() / "mysqld"), "--no-defaults", f"--datadir={self.data}",
                f"--tmpdir={self.folder}", "--innodb-flush-method=nosync", "--character-set-server=utf8mb4"]

    def _create_command(self) -> list[str]:
        return [*self._command(), "--initialize-insecure"]

    def _serve_command(self) -> list[str]:
        return [*self._command(), f"--socket={self.socket}", "--skip-networking", "--mysqlx=OFF", "--skip-log-bin",
                *self.options]
