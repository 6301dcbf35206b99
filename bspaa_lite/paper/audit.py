"""Running the whole audit, and the copy of its results that ships with the package."""

import json
import multiprocessing
import os
import signal
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from importlib.resources import files
from typing import Any

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from .._util.checks import whole
from .direct import Setting
from .entry import Finding, Rows
from .rows import PrintedCell, PrintedRow, all_printed_rows
from .sections import ENTRIES
from .tables import CellAudit, RowAudit, Worked, audit_rows

_MOST_JOBS = 61  # Windows allows no more


@dataclass(frozen=True)
class Audit:
    """Every row of Tables 1 to 9, and a finding for each entry, by its key."""

    rows: list[RowAudit]
    findings: dict[str, Finding]

    def table_rows(self, *tables: int) -> list[RowAudit]:
        return [row for row in self.rows if row.table in tables]

    @property
    def unconfirmed(self) -> list[str]:
        """Where our own cross-checks failed. A fault in the paper is not listed here."""
        return [f"entry {key}" for key, found in self.findings.items() if not found.confirmed] + [
            f"Table {row.table}, {row.label}, {family.upper()}"
            for row in self.rows
            for family, cell in row.cells.items()
            if not cell.confirmed
        ]


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threadpool_limits(1)


@contextmanager
def _mapper(jobs: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """A `map` over `jobs` processes, each with one thread."""
    if jobs == 1:
        yield map
        return
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def _check_entry(rows: Rows, key: str) -> Finding:
    return ENTRIES[key].check(rows)


def run_audit(
    jobs: int | None = None,
    printed: Sequence[PrintedRow] | None = None,
    keys: Sequence[str] | None = None,
) -> Audit:
    """Audit the paper from scratch, in about two minutes of processor time.

    Parameters
    ----------
    jobs
        How many processes to use. The default is one for each core.
    printed, keys
        The table rows and the entries to audit. The default is all of them.
    """
    jobs = min(_cores() if jobs is None else whole("jobs", jobs, at_least=1), _MOST_JOBS)
    printed = all_printed_rows() if printed is None else printed
    keys = list(ENTRIES) if keys is None else keys
    by_setting = defaultdict(list)  # so that each setting is searched once
    for row in printed:
        by_setting[row.setting].append(row)

    with _mapper(jobs) as each:
        searches = each(audit_rows, by_setting.values())
        done = tqdm(searches, "Searching each setting", len(by_setting), leave=False)
        found = {(row.table, row.label): row for group in done for row in group}
        rows = [found[row.table, row.label] for row in printed]
        checks = each(partial(_check_entry, rows), keys)
        findings = list(tqdm(checks, "Checking each statement", len(keys), leave=False))
    return Audit(rows, dict(zip(keys, findings, strict=True)))


def _rounded(worked: Worked | None) -> dict[str, float] | None:
    return worked and {name: round(value, 7) for name, value in worked._asdict().items()}


def to_records(audit: Audit) -> dict[str, Any]:
    """The audit as JSON data. Verdicts that follow from the numbers are written out too."""

    def cell(c: CellAudit) -> dict[str, Any]:
        numbers = {"direct_gap": round(c.direct_gap, 7) + 0.0, "error": round(c.error, 7)}
        plans = {"actual": _rounded(c.actual), "best": _rounded(c.best)}
        return vars(c) | plans | numbers | {"verdicts": [c.verdicts, c.plain_verdicts]}

    rows = [
        vars(row)
        | {"cells": {f: cell(c) for f, c in row.cells.items()}, "verdicts": row.rrs_verdicts}
        for row in audit.rows
    ]
    findings = [{"key": key, **found._asdict()} for key, found in audit.findings.items()]
    return json.loads(json.dumps({"findings": findings, "rows": rows}))


def from_records(records: dict[str, Any]) -> Audit:
    """The audit that `to_records` wrote down."""

    def cell(c: dict[str, Any]) -> CellAudit:
        actual, best = c["actual"] and Worked(**c["actual"]), Worked(**c["best"])
        judged = tuple(c["wrong"]), c["beaten"], c["direct_gap"], c["error"]
        return CellAudit(PrintedCell(*c["printed"]), actual, best, *judged)

    def row(r: dict[str, Any]) -> RowAudit:
        cells = {family: cell(c) for family, c in r["cells"].items()}
        setting, rrs = Setting(*r["setting"]), tuple(r["printed_rrs"])
        return RowAudit(r["table"], r["label"], setting, r["reading"], cells, rrs)

    findings = {
        f["key"]: Finding(f["holds"], f["evidence"], f["confirmed"]) for f in records["findings"]
    }
    return Audit(list(map(row, records["rows"])), findings)


@cache
def stored_audit() -> Audit:
    """The results of `run_audit()` as shipped. `python tools/refresh_audit.py` renews them."""
    source = files("bspaa_lite.paper") / "data" / "audit.json"
    return from_records(json.loads(source.read_text(encoding="utf-8")))
