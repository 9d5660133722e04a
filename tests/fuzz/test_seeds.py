"""Replays each fuzz target's seeds, among which are the inputs that once broke it."""

import subprocess
from pathlib import Path

import pytest

from support.servers import clean_environment

SEEDS = sorted(Path(__file__).parent.glob("seeds/*.txt"))


@pytest.mark.parametrize("seeds", SEEDS, ids=lambda path: path.stem)
def test_seeds_keep_every_promise(seeds, build_dir):
    done = subprocess.run([build_dir / "tests" / "fuzz" / f"fuzz_{seeds.stem}", seeds], env=clean_environment(),
                          capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stderr
    assert int(done.stdout.split()[0]) == seeds.read_bytes().count(b"\n%%\n") + 1
