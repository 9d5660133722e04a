"""The figures as an SVG chart: a panel for each backend, with bars that rise or fall from tuned SQL's time."""

import math
from collections.abc import Iterator

from measure.experiment import ALL, TUNED, UNOPTIMISED, Results
from measure.report import TITLES, at_least, has, ratios

WIDTH, PANEL, LEGEND, LEFT, TOP, PLOT, BAR = 760, 200, 30, 50, 36, 136, 20
LOWEST, HIGHEST = 0.1, 100
SERIES = {UNOPTIMISED: ("N/O: without the left-join rules", "#c8873a"), ALL: ("All rules", "#2b6cb0")}


def height_of(ratio: float) -> float:
    return TOP + PLOT * math.log(HIGHEST / min(max(ratio, LOWEST), HIGHEST)) / math.log(HIGHEST / LOWEST)


def text(x: float, y: float, words: str, anchor: str = "middle", size: int = 11) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" font-size="{size}">{words}</text>'


def panel(title: str, results: Results) -> Iterator[str]:
    yield text(LEFT, TOP - 16, title, "start", 14)
    for level in (0.1, 1, 10, 100):
        colour = "#222" if level == 1 else "#ddd"
        yield f'<path d="M{LEFT} {height_of(level):.0f}H{WIDTH - 10}" stroke="{colour}"/>'
        yield text(LEFT - 6, height_of(level) + 4, f"{level}×", "end")
    centres = [LEFT + (WIDTH - 10 - LEFT) * (at + 0.5) / len(results) for at in range(len(results))]
    yield from (text(centre, TOP + PLOT + 16, query) for centre, query in zip(centres, results))
    names = [name for name in SERIES if has(results, name)]
    for at, name in enumerate(names):
        for centre, timings, ratio in zip(centres, results.values(), ratios(results, name, TUNED)):
            x = centre + (at - len(names) / 2) * (BAR + 4)
            top, bottom = sorted((height_of(ratio), height_of(1)))
            yield (f'<rect x="{x:.0f}" y="{top:.1f}" width="{BAR}" height="{max(bottom - top, 1):.1f}" '
                   f'fill="{SERIES[name][1]}"/>')
            figure = f"{'&gt;' if at_least(timings[name]) else ''}{ratio:.{1 if ratio < 10 else 0}f}"
            yield text(x + BAR / 2, top - 3 if ratio >= 1 else bottom + 10, figure, size=9)


def chart(measured: dict[str, Results]) -> str:
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{LEGEND + PANEL * len(measured)}" '
             'font-family="sans-serif">', '<rect width="100%" height="100%" fill="white"/>',
             text(LEFT, 20, "Time, with tuned SQL's as 1; lower is better", "start", 12)]
    for at, (label, colour) in enumerate(SERIES.values()):
        x = 390 + 240 * at
        lines += [f'<rect x="{x}" y="10" width="12" height="12" fill="{colour}"/>', text(x + 18, 20, label, "start", 12)]
    for at, (backend, results) in enumerate(measured.items()):
        lines += [f'<g transform="translate(0 {LEGEND + PANEL * at})">', *panel(TITLES[backend], results), "</g>"]
    return "\n".join([*lines, "</svg>\n"])
