"""Load the reference values in tests/data.

python tests/reference.py     holds the search against every best known plan

The audit searches the same settings, so its stored plans are used here. It is
`tools/refresh_audit.py --check` that holds those to a fresh search.
"""

import csv
import sys
from itertools import groupby
from pathlib import Path

from bspaa_lite import (
    Costs,
    Gamma,
    Plan,
    Problem,
    QuadraticLoss,
    Uniform,
    WarrantyLoss,
    compare_plans,
)
from bspaa_lite.paper.audit import stored_audit


def load(name):
    """Each row as (problem, plan, the row itself)."""
    with (Path(__file__).parent / "data" / name).open(encoding="utf-8") as file:
        for text in csv.DictReader(file):
            row = {key: value if key == "family" else float(value) for key, value in text.items()}
            loss = QuadraticLoss(row["a0"], row["a1"], row["a2"])
            problem = Problem(
                Gamma(row["alpha"], row["beta"]),
                Uniform(1, row["l"]),
                WarrantyLoss(row["C"], row["L"]) if row.get("C") else loss,
                Costs(row["Cs"], row["vs"], row["Ct"], row["Ca"], row["Cr"]),
            )
            yield problem, Plan(row["n"], row["t1"], row["t2"], row["m"]), row


def _real_size():
    with (Path(__file__).parent / "data" / "real_size.csv").open(encoding="utf-8") as file:
        for text in csv.DictReader(file):
            name = text.pop("name").split(",")[0]
            row = {key: float(value) for key, value in text.items()}
            problem = Problem(
                Gamma(row["alpha"], row["beta"]),
                Uniform(row["low"], row["high"]) if row["low"] < row["high"] else row["low"],
                WarrantyLoss(row["C"], row["L"]),
                Costs(row["Cs"], row["vs"], row["Ct"], row["Ca"], row["Cr"]),
            )
            yield name, (problem, Plan(row["n"], row["t1"], row["t2"], row["m"]), row["risk"])


#: Six lots of industrial size: by name, the problem, the best known plan and its risk.
REAL_SIZE = dict(_real_size())


def best_known():
    """Each setting as (problem, {family: best known risk})."""
    return [
        (problem, {row["family"]: row["risk"] for _, _, row in rows})
        for problem, rows in groupby(load("best_known_plans.csv"), key=lambda entry: entry[0])
    ]


def excess_over_best_known(problem, risks):
    found = compare_plans(problem, progress=False)
    return [getattr(found, family).risk.total - risk for family, risk in risks.items()]


def excess_of_the_audit():
    """The same for every setting. Only one that the audit lacks, the oil example, is searched."""
    audited = {row.setting.problem(): row for row in stored_audit().rows}
    excess = []
    for problem, risks in best_known():
        if problem in audited:
            excess += [audited[problem].best(family).risk - risks[family] for family in risks]
        else:
            excess += excess_over_best_known(problem, risks)
    return excess


if __name__ == "__main__":
    excess = excess_of_the_audit()
    beaten = sum(value < -1e-4 for value in excess)
    print(f"{len(excess)} best known plans: {beaten} beaten, worst excess {max(excess):.1e}")
    # A stored risk may be 2e-5 from a fresh one, so this keeps the search within 1e-4.
    sys.exit(int(max(excess) > 8e-5))
