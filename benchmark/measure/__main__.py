"""Measures the driver on throwaway databases, prints the figures, and puts them in the manual's page."""

import argparse
import os
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from measure import report
from measure.chart import chart
from measure.clients import Failure, Progress
from measure.experiment import Experiment, Results
from measure.growth import Growth, open_patterns
from measure.workload import Workload
from support.databases import DIALECTS, Database, MariaDbDatabase, PostgresDatabase, SqliteDatabase
from support.odbc import SOURCE, OdbcConfiguration
from support.servers import MariaDbServer, PostgresServer

VERSIONS = {"postgres": ("PostgreSQL", "SHOW server_version"), "sqlite": ("SQLite", "SELECT sqlite_version()"),
            "mariadb": ("MariaDB", "SELECT version()")}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("benchmark/run", description=__doc__)
    parser.add_argument("--workload", type=Path, default=os.environ.get("SPARQLODBC_BSBM"), metavar="FOLDER",
                        help="the paper's queries, mapping, generator and tuned SQL (default: $SPARQLODBC_BSBM)")
    parser.add_argument("--products", type=positive, default=20_000, help="the data's size (default: %(default)s)")
    parser.add_argument("--backends", default=",".join(report.TITLES), type=lambda text: text.split(","),
                        help="growth is measured on the first (default: %(default)s)")
    parser.add_argument("--runs", type=positive, default=7, help="most timed runs of a query (default: %(default)s)")
    parser.add_argument("--timeout", type=positive, default=2, metavar="SECONDS",
                        help="for a query with rules left out (default: %(default)s)")
    parser.add_argument("--page", type=Path, default=SOURCE / "docs/benchmarks.md",
                        help="the page to rewrite; the chart goes beside it (default: docs/benchmarks.md)")
    options = parser.parse_args()
    if not options.workload or not (options.workload / "generate.py").is_file():
        parser.error("--workload or SPARQLODBC_BSBM must name the workload's folder; see docs/benchmarks.md")
    if unknown := set(options.backends) - set(report.TITLES):
        parser.error(f"no backend named {', '.join(sorted(unknown))}; there are {', '.join(report.TITLES)}")
    return options


def start(dialect: str, stack: ExitStack) -> Callable[[], Database]:
    """Starts a server with room for all the data in its cache, and returns a maker of empty databases."""
    if dialect == "postgres":
        return partial(PostgresDatabase, stack.enter_context(PostgresServer({"shared_buffers": "1GB"})))
    if dialect == "mariadb":
        server = MariaDbServer(["--innodb-buffer-pool-size=1G", "--innodb-log-file-size=512M"])
        return partial(MariaDbDatabase, stack.enter_context(server))
    return SqliteDatabase


class Benchmark:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch = options, scratch
        self.workload = Workload(options.workload.resolve(), options.products, scratch)
        self.dialects = list(dict.fromkeys(DIALECTS[backend] for backend in options.backends))
        self.progress = Progress(2 + len(self.dialects) + len(options.backends) * len(self.workload.queries))
        self.measured: dict[str, Results] = {}
        self.versions: list[str] = []
        self.growth: list[str] = []

    def run(self) -> None:
        self.progress.step("making the data")
        self.workload.generate()
        for dialect in self.dialects:
            with ExitStack() as stack:
                self._run_on(dialect, start(dialect, stack))
        self.progress.finish()

    def _run_on(self, dialect: str, new_database: Callable[[], Database]) -> None:
        name, question = VERSIONS[dialect]
        with new_database() as database:
            self.progress.step(f"loading {name}")
            self.workload.load(database)
            self.versions.append(name + " " + re.findall(r"[\d.]+", database.rows(question)[0][0])[0])
            for backend in (backend for backend in self.options.backends if DIALECTS[backend] == dialect):
                database.backend = backend
                experiment = Experiment(database, self.workload, self.options.runs, self.options.timeout)
                self.measured[backend] = experiment.run(self.progress)
                if not self.growth:
                    with new_database() as empty:
                        self._measure_growth(database, empty)

    def _measure_growth(self, loaded: Database, empty: Database) -> None:
        self.progress.step(f"{loaded.backend}: growth")
        empty.backend = loaded.backend
        rows = Growth(empty, self.scratch, 10 * self.options.products, self.options.runs).measure()
        self.growth = ["### Growth", report.table([report.TITLES[loaded.backend], "First", "Second", "Ratio"], rows),
                       open_patterns(loaded, self.workload, self.options.runs)]

    def figures(self, chart_name: str) -> str:
        processor = [*re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()), os.uname().machine][0]
        setting = (f"{self.options.products:,} products, at most {self.options.runs} runs, on "
                   f"{len(os.sched_getaffinity(0))} cores ({processor}) with {', '.join(self.versions)}.")
        return "\n\n".join([setting, *report.experiment_sections(self.measured, chart_name), *self.growth])


def main() -> None:
    options = read_options()
    report.read_page(options.page)
    with tempfile.TemporaryDirectory(prefix="sparqlodbc-benchmark-") as folder:
        scratch = Path(folder)
        scratch.chmod(0o711)  # MariaDB reads the data under its own account
        os.environ.update(OdbcConfiguration(scratch).environment())
        benchmark = Benchmark(options, scratch)
        benchmark.run()
    chart_path = options.page.with_suffix(".svg")
    figures = benchmark.figures(chart_path.name)
    print(figures)
    chart_path.write_text(chart(benchmark.measured), encoding="utf-8")
    report.rewrite_page(options.page, figures)


try:
    main()
except (Failure, OSError) as failure:
    sys.exit(f"\nbenchmark/run: {failure}")
except KeyboardInterrupt:
    sys.exit(130)
