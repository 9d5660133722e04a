"""The benchmark's command runs to its end on a tiny workload. No figure is judged."""

import os
import re
import subprocess
from xml.etree import ElementTree

import pytest

pytestmark = pytest.mark.unsanitized


def run(source_dir, build_dir, *arguments):
    return subprocess.run([source_dir / "benchmark/run", *map(str, arguments)], capture_output=True, text=True,
                          env={**os.environ, "SPARQLODBC_BUILD": str(build_dir)}, check=False)


@pytest.mark.heavy
@pytest.mark.skipif("SPARQLODBC_BSBM" not in os.environ, reason="SPARQLODBC_BSBM does not name the workload's folder")
def test_it_rewrites_the_figures_and_nothing_else(source_dir, build_dir, tmp_path):
    page = tmp_path / "page.md"
    page.write_text("before\n<!-- figures -->\nstale\n<!-- end of figures -->\nafter\n")
    done = run(source_dir, build_dir, "--products", 100, "--runs", 1, "--page", page)
    assert done.returncode == 0, done.stderr
    text = page.read_text()
    assert text.startswith("before\n") and text.endswith("after\n") and "stale" not in text
    assert len(re.findall(r"^\| Q\d+ \|", text, re.MULTILINE)) == 4 * 11
    assert "Bare libpq" in text and "peak memory" in text
    assert len(ElementTree.parse(tmp_path / "page.svg").getroot().findall("{*}g")) == 4


def test_a_missing_workload_is_named(source_dir, build_dir, tmp_path):
    done = run(source_dir, build_dir, "--workload", tmp_path)
    assert done.returncode == 2 and "must name the workload's folder" in done.stderr
