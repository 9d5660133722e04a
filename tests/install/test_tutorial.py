"""Runs the `console` blocks of docs/tutorial.md in order, and compares what they print with the page.

In the page's output, `...` stands for any text.
"""

import os
import re
import subprocess

import pytest

from support.command import private_odbc_files
from support.odbc import BUILD, SOURCE

# It starts many programs that are not ours; the command has its own tests under the sanitizers.
pytestmark = pytest.mark.unsanitized


def transcript(page):
    """Pairs of command and output. A command goes on while a quote is open or its line ends in a backslash."""
    for block in re.findall(r"(?ms)^```console\n(.*?)^```", page):
        for step in re.split(r"(?m)^\$ ", block)[1:]:
            command, *output = step.splitlines(keepends=True)
            while command.endswith("\\\n") or command.count("'") % 2:
                command += output.pop(0)
            yield command, "".join(output)


def test_tutorial(tmp_path):
    environment = {**os.environ, **private_odbc_files(tmp_path), "PATH": f"{BUILD}:{os.environ['PATH']}",
                   "EXAMPLES": str(SOURCE / "examples")}
    folder = tmp_path / "empty"
    folder.mkdir()
    steps = list(transcript((SOURCE / "docs" / "tutorial.md").read_text()))
    assert len(steps) >= 10
    for command, expected in steps:
        done = subprocess.run(["bash", "-c", command], cwd=folder, env=environment, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        pattern = ".*".join(map(re.escape, expected.split("...")))
        assert done.returncode == 0 and re.fullmatch(pattern, done.stdout, re.DOTALL), f"$ {command}{done.stdout}"
