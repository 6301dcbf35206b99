"""Time `check_formula` on each entry's right formula, as a share of the baseline.

python tests/benchmarks/checker.py
"""

import statistics
import time

from bspaa_lite import Table
from bspaa_lite.paper.entry import Formula
from bspaa_lite.paper.sections import ENTRIES, check_formula


def checker_table(baseline):
    seconds = {}
    for key, entry in ENTRIES.items():
        if isinstance(entry, Formula):
            start = time.process_time()
            check_formula(key, entry.printed if entry.right is None else entry.right)
            seconds[key] = time.process_time() - start
    slowest = [(key, seconds[key]) for key in sorted(seconds, key=seconds.get)[-3:]]
    rows = [
        (name, f"{took:.3f}", f"{took / baseline:.3f}", "met" if took <= 2 * baseline else "MISSED")
        for name, took in [("median", statistics.median(seconds.values())), *slowest]
    ]
    return Table(rows, ("formula", "seconds", "baselines", "target of 2"), " ")


if __name__ == "__main__":
    from run import measure

    print(checker_table(measure("direct_risk(BASE, BASE_PLAN, solve_boundary=False)")))
