"""The figures as Markdown."""

import re
import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path

from measure.clients import Failure, Timing
from measure.experiment import ALL, FLOOR, PAPER_RULES, TUNED, UNOPTIMISED, Results

TITLES = {"libpq": "PostgreSQL through libpq", "psqlodbc": "PostgreSQL through psqlODBC",
          "sqlite": "SQLite, embedded", "mariadb": "MariaDB through its ODBC driver"}
BETWEEN_MARKERS = re.compile(r"(?<=<!-- figures -->\n).*(?=<!-- end of figures -->)", re.DOTALL)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join("| " + " | ".join(row) + " |" for row in (header, rule, *rows))


def ratios(results: Results, name: str, base: str) -> list[float]:
    return [timings[name].milliseconds / timings[base].milliseconds for timings in results.values()]


def at_least(*timings: Timing) -> str:
    return ">" if any(timing.rows is None for timing in timings) else ""


def mean(results: Results, name: str, base: str) -> str:
    bound = at_least(*(timings[name] for timings in results.values()))
    return f"{bound}{statistics.geometric_mean(ratios(results, name, base)):.2f}"


def has(results: Results, name: str) -> bool:
    return all(name in timings for timings in results.values())


def summary(measured: dict[str, Results]) -> str:
    return table(["Time against tuned SQL", "All rules: geometric mean", "Worst query", "N/O: geometric mean"],
                 ([TITLES[backend], mean(results, ALL, TUNED), f"{max(ratios(results, ALL, TUNED)):.2f}",
                   mean(results, UNOPTIMISED, TUNED) if has(results, UNOPTIMISED) else ""]
                  for backend, results in measured.items()))


def times(results: Results) -> str:
    headings = {UNOPTIMISED: "N/O", ALL: "All rules", TUNED: "Tuned SQL", FLOOR: "Bare libpq"}
    names = [name for name in headings if has(results, name)]
    return table(["ms", "Rows", *(headings[name] for name in names), "All rules / tuned"],
                 ([query, f"{timings[ALL].rows:,}",
                   *(f"{at_least(timings[name])}{timings[name].milliseconds:,.1f}" for name in names), f"{ratio:.2f}"]
                  for (query, timings), ratio in zip(results.items(), ratios(results, ALL, TUNED))))


def cost_of_leaving_out(results: Results, rule: str) -> str:
    changed = {query: timings for query, timings in results.items() if timings[rule] is not timings[ALL]}
    return ", ".join(f"{query} {at_least(timings[rule])}{ratio:.1f}"
                     for (query, timings), ratio in zip(changed.items(), ratios(changed, rule, ALL))) or "same SQL"


def rule_costs(measured: dict[str, Results]) -> str:
    complete = {backend: results for backend, results in measured.items() if has(results, UNOPTIMISED)}
    return table(["Left out", *(TITLES[backend] for backend in complete)],
                 ([f"`{rule}`", *(cost_of_leaving_out(results, rule) for results in complete.values())]
                  for rule in PAPER_RULES))


def experiment_sections(measured: dict[str, Results], chart: str) -> list[str]:
    sections = [summary(measured), f"![Each query's time against that of tuned SQL]({chart})"]
    for backend, results in measured.items():
        sections += [f"### {TITLES[backend]}", times(results)]
    return [*sections, "### What each rule is worth",
            "The time without the rule, divided by the time with all rules, for the queries whose SQL changes.",
            rule_costs(measured)]


def read_page(page: Path) -> str:
    text = page.read_text(encoding="utf-8")
    if not BETWEEN_MARKERS.search(text):
        raise Failure(f"{page} lacks the lines <!-- figures --> and <!-- end of figures -->")
    return text


def rewrite_page(page: Path, figures: str) -> None:
    page.write_text(BETWEEN_MARKERS.sub(lambda _: f"\n{figures}\n\n", read_page(page)), encoding="utf-8")
