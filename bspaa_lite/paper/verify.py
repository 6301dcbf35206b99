"""The `bspaa-lite verify` command."""

import os
import textwrap
from itertools import chain, count
from pathlib import Path

from ..lab.lot_file import write_new
from .audit import Audit, run_audit
from .entry import CONCLUSION
from .report import html_report
from .views import JUDGEMENT, failing, headline, section_summary, setting_summary


def _free_name(path: Path) -> Path:
    """`path` if nothing is there, and otherwise the same with a number."""
    numbered = (path.with_name(f"{path.stem}-{number}{path.suffix}") for number in count(2))
    return next(name for name in chain([path], numbered) if not os.path.lexists(name))


def _check_report_path(path: Path) -> None:
    if os.path.lexists(path):
        what = "is a folder" if path.is_dir() else "already exists, and is left as it is"
        free = _free_name(path / "audit.html" if path.is_dir() else path)
        raise ValueError(f"{path} {what}. Give the report a new file name, such as {free}.")
    if not path.parent.is_dir():
        raise ValueError(f"There is no folder {path.parent} for the report. Make it first.")
    path.touch(exist_ok=False)  # the one sure test that it can be written
    path.unlink()


def summary(audit: Audit) -> str:
    """What `bspaa-lite verify` prints."""

    def listed(title: str, lines: list[str]) -> str:
        items = (textwrap.fill(f"- {line}", 96, subsequent_indent="  ") for line in lines)
        return "\n".join([title, *items])

    grave = [
        f"{e.where}. The paper, in our words: {e.says}. Found: {e.mend}."
        for e in failing(audit, CONCLUSION)
    ]
    ours = "Every one of our own cross-checks passed."
    if audit.unconfirmed:
        ours = listed("Our own cross-checks FAILED for:", audit.unconfirmed)
    tables = map(repr, (section_summary(audit), setting_summary(audit)))
    lists = listed("In short", headline(audit)), listed("Conclusions that change", grave)
    return "\n\n".join([*tables, *lists, textwrap.fill(JUDGEMENT, 96), ours])


def run(report: Path | None = None, jobs: int | None = None) -> int:
    """Audit the paper, print a summary, and write the full `report` if one is asked for.

    The exit code is 0 if our own cross-checks hold, and 1 if not. A fault in the paper is a
    finding, not a failure.
    """
    if report is not None:
        report = Path(report).expanduser()
        _check_report_path(report)
    audit = run_audit(jobs)
    print(summary(audit))
    if report is None:
        free = _free_name(Path("audit.html"))
        print(f"For the evidence and the corrected tables, add --report {free}")
    else:
        write_new(report, html_report(audit))
        print(f"Wrote {report}")
    return 1 if audit.unconfirmed else 0
