"""The stored sensitivity study of chapter 6: the best plans in settings near the base example.

It covers the parameters of Section 6.2 of Das and Pradhan, arXiv:2408.00734, on finer grids.
`python tools/refresh_sensitivity.py` recomputes it, and with `--check` audits it.
"""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..comparison import compare_plans, relative_saving
from ..examples import BASE
from ..model import Plan, Problem
from ..risk import bayes_risk
from ..search import FAMILIES, plan_kind

PATH = Path(__file__).parent / "data" / "sensitivity.csv"

#: Risks closer than this are a tie. It allows for the stored digits and the search's last step.
TOLERANCE = 1e-5


class Setting(NamedTuple):
    """The numbers that the study varies, by the names that `Problem.replace` takes."""

    shape: float
    rate: float
    high: float
    a0: float
    a1: float
    reject: float
    salvage: float
    time: float
    stress: float

    @property
    def problem(self) -> Problem:
        """The base example, with these numbers."""
        return BASE.replace(**self._asdict())

    def __str__(self) -> str:
        changes = zip(self._fields, self, BASE_SETTING, strict=True)
        return ", ".join(f"{name}={x:g}" for name, x, base in changes if x != base) or "base"


_BASE_VALUES = {
    name: value
    for part in (BASE.rate_prior, BASE.acceleration_prior, BASE.loss, BASE.costs)
    for name, value in vars(part).items()
}
BASE_SETTING = Setting(*(_BASE_VALUES[name] for name in Setting._fields))


def _grid(first: float, last: float, count: int) -> list[float]:
    return np.linspace(first, last, count).round(6).tolist()


#: The values that each parameter takes in its sweep.
VALUES: dict[str, list[float]] = {
    "shape": _grid(1.5, 4, 21),
    "rate": _grid(0.7, 1.5, 17),
    "high": [1.5, 2, 3, 4, 5, 7, 10, 14, 20, 30, 50, 70, 100],
    "a0": _grid(0, 12, 13),
    "a1": _grid(0, 10, 21),
    "reject": _grid(10, 64, 28),
    "salvage": _grid(0, 0.35, 15),
    "time": [0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14],
    "stress": _grid(0, 0.3, 16),
}
#: Each sweep: its parameter, and what else differs from the base example.
SWEEPS: list[tuple[str, dict[str, float]]] = [
    *((parameter, {}) for parameter in VALUES),
    ("time", {"salvage": 0}),
    ("time", {"salvage": 0, "stress": 0}),
    ("stress", {"high": 100}),
]
MAP_REJECT, MAP_STRESS = _grid(18, 60, 22), _grid(0, 0.2, 11)


class Best(NamedTuple):
    """The best plan of one family."""

    plan: Plan
    risk: float
    expected_duration: float
    expected_failures: float


class Row(NamedTuple):
    """What `compare_plans` finds in one setting. `kind` is that of the best plan of all."""

    setting: Setting
    kind: str
    bspaa: Best
    cbsp: Best
    cbspa: Best

    @property
    def rrs1(self) -> float:
        """RRS₁: the percentage of risk that the BSPAA saves over the CBSP."""
        return max(relative_saving(self.bspaa.risk, self.cbsp.risk), 0.0)

    @property
    def rrs2(self) -> float:
        """RRS₂: the percentage of risk that the BSPAA saves over the CBSPA."""
        return max(relative_saving(self.bspaa.risk, self.cbspa.risk), 0.0)


def _sweep_settings(parameter: str, fixed: dict[str, float]) -> list[Setting]:
    return [BASE_SETTING._replace(**fixed, **{parameter: value}) for value in VALUES[parameter]]


def _map_settings() -> list[Setting]:
    return [BASE_SETTING._replace(reject=r, stress=s) for s in MAP_STRESS for r in MAP_REJECT]


def settings() -> list[Setting]:
    """Every setting of the study, once."""
    swept = [setting for sweep in SWEEPS for setting in _sweep_settings(*sweep)]
    return list(dict.fromkeys(swept + _map_settings()))


def _evaluated(problem: Problem, plan: Plan) -> Best:
    risk = bayes_risk(problem, plan)
    return Best(plan, risk.total, risk.expected_duration, risk.expected_failures)


def compute(setting: Setting) -> Row:
    """Search afresh for the best plan of each family in one setting."""
    found = compare_plans(setting.problem, progress=False)
    bests = (_evaluated(setting.problem, getattr(found, family).plan) for family in FAMILIES)
    return Row(setting, found.bspaa.kind, *bests)


def differences(row: Row) -> Iterator[str]:
    """How a stored row departs from a fresh search.

    Plans are compared by their risks, not their times, so either of two tied plans passes.
    """
    problem, fresh = row.setting.problem, compute(row.setting)
    if row.kind != plan_kind(problem, row.bspaa.plan):
        yield f"{row.setting}: {row.bspaa.plan} is not of the kind {row.kind!r}"
    if row.cbsp.plan.m != 0 or row.cbspa.plan.m != row.cbspa.plan.n:
        yield f"{row.setting}: a plan is stored under the wrong family"
    for family in FAMILIES:
        stored, best = getattr(row, family), getattr(fresh, family)
        actual = _evaluated(problem, stored.plan)
        if not np.allclose(stored[1:], actual[1:], rtol=0, atol=TOLERANCE):
            yield f"{row.setting}, {family}: the stored figures are not those of the stored plan"
        if abs(actual.risk - best.risk) > TOLERANCE:
            yield (
                f"{row.setting}, {family}: the stored {stored.plan} has risk {actual.risk:.6f}, "
                f"but the search finds {best.plan} with {best.risk:.6f}"
            )


_COLUMNS = ("n", "t1", "t2", "m", "risk", "duration", "failures")


def write(rows: Iterable[Row], path: Path) -> None:
    """Write the rows to a CSV file, in place of any that is there."""
    lines = [[*Setting._fields, "kind", *(f"{f}_{name}" for f in FAMILIES for name in _COLUMNS)]]
    for setting, kind, *bests in rows:
        numbers = (x for plan, *figures in bests for x in (*vars(plan).values(), *figures))
        lines.append([*(f"{x:g}" for x in setting), kind, *(f"{x:.8g}" for x in numbers)])
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(lines)


def read(path: Path) -> list[Row]:
    """The rows of a CSV file that `write` made."""

    def best(line: dict[str, str], family: str) -> Best:
        n, t1, t2, m, *figures = (float(line[f"{family}_{name}"]) for name in _COLUMNS)
        return Best(Plan(int(n), t1, t2, int(m)), *figures)

    with path.open(encoding="utf-8", newline="") as file:
        return [
            Row(
                Setting(*(float(line[name]) for name in Setting._fields)),
                line["kind"],
                *(best(line, family) for family in FAMILIES),
            )
            for line in csv.DictReader(file)
        ]


@cache
def _stored() -> dict[Setting, Row]:
    return {row.setting: row for row in read(PATH)}


def stored_rows() -> list[Row]:
    """The whole stored study of chapter 6: every sweep, and the map.

    Returns
    -------
    list of Row
        One for each setting, with the attributes that `stored_sweep` describes.
    """
    return list(_stored().values())


def stored_sweep(parameter: str, **fixed: float) -> list[Row]:
    """The stored best plans as one parameter of the base example varies.

    Chapter 6 plots these sweeps. For any other, use `sweep`.

    Parameters
    ----------
    parameter : str
        One of "shape" (α), "rate" (β), "high" (l), "a0" (a₀), "a1" (a₁), "reject" (C_r),
        "salvage" (v_s), "time" (C_t) and "stress" (C_a).
    **fixed : float
        Other changes to the base example. Stored are "time" with `salvage=0`, "time" with
        `salvage=0, stress=0`, and "stress" with `high=100`.

    Returns
    -------
    list of Row
        One for each of `VALUES[parameter]`. A row has its `setting`, the `kind` of plan that wins,
        each family's best (`bspaa`, `cbsp`, `cbspa`), and the percentages `rrs1` and `rrs2`.

    Raises
    ------
    ValueError
        If that sweep is not stored.
    """
    if (parameter, fixed) not in SWEEPS:
        known = "; ".join(f"{name!r} with {rest}" if rest else repr(name) for name, rest in SWEEPS)
        raise ValueError(f"That sweep is not stored: compute it with sweep(). Stored are {known}.")
    return [_stored()[setting] for setting in _sweep_settings(parameter, fixed)]


def stored_map() -> list[Row]:
    """The stored best plans over a grid of the costs of rejecting, C_r, and of stress, C_a.

    Chapter 6 draws it with `plots.plot_map`.

    Returns
    -------
    list of Row
        One for each pair from `MAP_REJECT` and `MAP_STRESS`, with C_r changing faster.
    """
    return [_stored()[setting] for setting in _map_settings()]
