"""Memory that runs out inside the libraries that read files."""

import json
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.unsanitized

FUZZ = Path(__file__).parents[1] / "fuzz"
TURTLE, RDF_XML = (FUZZ / "seeds" / "ontology.txt").read_text().split("\n%%\n")[:2]


@pytest.fixture(params=[TURTLE, RDF_XML], ids=["turtle", "xml"])
def starved(request, build_dir, tmp_path):
    (tmp_path / "ontology").write_text(request.param)
    (tmp_path / "constraints").write_text("[sites]\nnot_null = title\n[people]\nunique = (name)\nnot_null = site")

    def run(way):
        done = subprocess.run([build_dir / "tests" / "limits" / "starved", way, FUZZ / "mapping.obda",
                               tmp_path / "ontology", tmp_path / "constraints"], capture_output=True, check=True,
                              timeout=120)
        return json.loads(done.stdout), done.stderr

    return run


def test_under_any_cap_files_load_or_give_hy001(starved):
    outcomes, printed = starved("cap")
    assert outcomes["same"] > 0 and outcomes["refused"] > 0
    assert (outcomes["leaked"], outcomes["wrong"], outcomes["crashed"], printed) == (0, 0, 0, b"")


@pytest.mark.heavy
def test_one_failed_allocation_never_changes_an_answer(starved):
    """The libraries do not all survive it: see docs/limits.md."""
    outcomes, _ = starved("single")
    assert outcomes["same"] > 100 and outcomes["refused"] > 0 and outcomes["wrong"] == 0, outcomes
