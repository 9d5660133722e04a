"""Adds up the stages of tests/run: a folder with each one's NAME.status and, if pytest ran it, NAME.xml."""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    tags = {child.tag for child in case}
    if tags & {"failure", "error"}:
        return "failed"
    return "skipped" if "skipped" in tags else "passed"


def count_stage(status: Path) -> Counter[str]:
    succeeded = status.read_text().strip() == "0"
    report = status.with_suffix(".xml")
    if not report.exists():
        return Counter(["passed" if succeeded else "failed"])
    counts = Counter(outcome(case) for case in ElementTree.parse(report).iter("testcase"))
    if not succeeded:  # a crash or a sanitizer's finding may belong to no test
        counts["failed"] = max(counts["failed"], 1)
    return counts


def main() -> int:
    total: Counter[str] = Counter()
    for status in sorted(Path(sys.argv[1]).glob("*.status")):
        counts = count_stage(status)
        if counts["failed"]:
            print(f"Failed stage: {status.stem}")
        total += counts
    print(f"{total['passed']} passed, {total['failed']} failed, {total['skipped']} skipped")
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
