"""Timed clients, each a stopwatch process with one connection, and the progress display."""

import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

from support.odbc import BUILD

Name = TypeVar("Name")


class Failure(Exception):
    """The benchmark cannot go on."""


@dataclass(frozen=True)
class Timing:
    milliseconds: float
    rows: int | None  # None after a time-out, when the time is only a lower bound


class Client:
    def __init__(self, connection: str, timeout: int = 0, library: str = "odbc") -> None:
        self.timeout = timeout
        self._process = subprocess.Popen([BUILD / "benchmark/stopwatch", library, connection, str(timeout)],
                                         stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, encoding="utf-8")
        self.connecting = self._read().milliseconds

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()

    def run(self, statement: str) -> Timing:
        assert self._process.stdin
        self._process.stdin.write(statement + "\0")
        self._process.stdin.flush()
        return self._read()

    def peak_mebibytes(self) -> float:
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024

    def _read(self) -> Timing:
        assert self._process.stdout
        first, _, rest = self._process.stdout.readline().strip().partition(" ")
        if first in ("", "error"):
            raise Failure(rest or "the client ended")
        return Timing(self.timeout * 1000, None) if first == "timeout" else Timing(float(first), int(rest))


def race(entrants: Mapping[Name, Callable[[], Timing]], runs: int, patience: float = 1000) -> dict[Name, Timing]:
    """The median of each, after a run to warm up. They take turns, so that noise falls on all alike.

    An entrant stops once it has used `patience` milliseconds; if that is after its first run, that run counts.
    """
    timings: dict[Name, list[Timing]] = {name: [] for name in entrants}
    for _ in range(runs + 1):
        for name, entrant in entrants.items():
            if sum(timing.milliseconds for timing in timings[name]) < patience:
                timings[name].append(entrant())
    return {name: Timing(statistics.median(timing.milliseconds for timing in found[1:] or found), found[-1].rows)
            for name, found in timings.items()}


class Progress:
    """One line that is rewritten on a terminal; elsewhere, a line for each step."""

    WIDTH = 24

    def __init__(self, total: int) -> None:
        self._total, self._done, self._started = total, 0, time.monotonic()

    def step(self, what: str) -> None:
        filled = self.WIDTH * self._done // self._total
        self._done += 1
        minutes, seconds = divmod(int(time.monotonic() - self._started), 60)
        line = f"[{'#' * filled:{self.WIDTH}}] {self._done}/{self._total} {minutes}:{seconds:02} {what}"
        print(f"\r\033[K{line}" if sys.stderr.isatty() else line + "\n", end="", file=sys.stderr, flush=True)

    def finish(self) -> None:
        if sys.stderr.isatty():
            print("\r\033[K", end="", file=sys.stderr, flush=True)
