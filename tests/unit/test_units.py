"""Runs each cmocka program, so that one command reports on every test."""

import subprocess
from pathlib import Path

import pytest

from support.servers import clean_environment

UNITS = sorted(source.stem for source in Path(__file__).parent.glob("test_*.c"))


@pytest.mark.parametrize("unit", UNITS)
def test_unit(unit, build_dir, source_dir):
    # A sanitized program links its own run-time library, and unlike Python it has no excuse for a leak.
    environment = {**clean_environment(), "ASAN_OPTIONS": "detect_leaks=1"}
    done = subprocess.run([build_dir / "tests" / "unit" / unit], cwd=source_dir, env=environment,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
