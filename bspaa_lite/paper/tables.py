"""The audit of a table row: are its figures those of its plans, and are its plans the best?"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ..comparison import Comparison, compare_plans, relative_saving
from ..model import Plan
from ..risk import bayes_risk
from .direct import Setting, direct_risk
from .rows import FIGURES, PrintedCell, PrintedRow, read_number, read_plan

REPRODUCED = "reproduced"
MISMATCH = "figures not those of the plan"
BEATEN = "a better plan exists"
UNREADABLE = "cannot be read"
VERDICTS = (REPRODUCED, MISMATCH, BEATEN, UNREADABLE)

TOLERANCE = 0.0015  # one and a half units of the last printed decimal
RRS_TOLERANCE = 0.015  # the same, for a percentage with two decimals
ROUTES_AGREE = 1e-5  # far below the smallest gap that counts
_ROUNDING = 0.0005  # of a printed time


class Worked(NamedTuple):
    """A plan, with its figures as we compute them."""

    n: int
    t1: float
    t2: float
    m: int
    duration: float
    failures: float
    risk: float

    @property
    def plan(self) -> Plan:
        return Plan(self.n, self.t1, self.t2, self.m)

    @property
    def figures(self) -> tuple[float, float, float]:
        return self.duration, self.failures, self.risk


@dataclass(frozen=True)
class CellAudit:
    """The audit of what one row prints for one family.

    Attributes
    ----------
    actual, best
        The printed plan (None if it cannot be read) and the family's best plan.
    wrong
        The printed figures that no rounding of the printed times explains.
    beaten
        Whether `best` wins by more than `TOLERANCE`, however the times were rounded.
    direct_gap
        The risk of `actual` less that of `best`, by the second route.
    error
        The larger of the second route's own error and its distance from the package.
    """

    printed: PrintedCell
    actual: Worked | None
    best: Worked
    wrong: tuple[str, ...]
    beaten: bool
    direct_gap: float
    error: float

    @property
    def gap(self) -> float:
        return self.actual.risk - self.best.risk if self.actual else 0.0

    @property
    def verdicts(self) -> tuple[str, ...]:
        unreadable = self.actual is None or None in map(read_number, self.printed[1:])
        found = {MISMATCH: bool(self.wrong), BEATEN: self.beaten, UNREADABLE: unreadable}
        return tuple(verdict for verdict in found if found[verdict]) or (REPRODUCED,)

    @property
    def plain_verdicts(self) -> tuple[str, ...]:
        """The verdicts on the risk alone, at the printed times, with the plain `TOLERANCE`."""
        risk = read_number(self.printed.risk)
        if self.actual is None or risk is None:
            return (UNREADABLE,)
        found = {MISMATCH: abs(risk - self.actual.risk) > TOLERANCE, BEATEN: self.gap > TOLERANCE}
        return tuple(verdict for verdict in found if found[verdict]) or (REPRODUCED,)

    @property
    def confirmed(self) -> bool:
        """Our own checks: the routes agree, and no printed plan beats the one we call best."""
        second_route = not self.beaten or self.direct_gap > max(TOLERANCE, 100 * self.error)
        return self.error < ROUTES_AGREE and self.gap > -ROUTES_AGREE and second_route


@dataclass(frozen=True)
class RowAudit:
    """The audit of one printed row, with a cell for each family."""

    table: int
    label: str
    setting: Setting
    reading: str
    cells: dict[str, CellAudit]
    printed_rrs: tuple[str, str]

    def best(self, family: str = "bspaa") -> Worked:
        return self.cells[family].best

    @property
    def rrs(self) -> tuple[float, ...]:
        """The corrected RRS1 and RRS2."""
        others = (self.best(family).risk for family in ("cbsp", "cbspa"))
        return tuple(max(relative_saving(self.best().risk, other), 0.0) for other in others)

    @property
    def rrs_verdicts(self) -> tuple[str, ...]:
        """For an RRS, `MISMATCH` means that it does not follow from the row's printed risks.

        `BEATEN` means that it does, but that the best plans give another value.
        """
        own, *others = (read_number(cell.printed.risk) for cell in self.cells.values())
        verdicts = []
        for text, other, right in zip(self.printed_rrs, others, self.rrs, strict=True):
            if (rrs := read_number(text)) is None or own is None or other is None:
                verdicts.append(UNREADABLE)
            elif abs(rrs - relative_saving(own, other)) > RRS_TOLERANCE:
                verdicts.append(MISMATCH)
            else:
                verdicts.append(BEATEN if abs(rrs - right) > RRS_TOLERANCE else REPRODUCED)
        return tuple(verdicts)


def one_per_setting(rows: Sequence[RowAudit], family: str = "bspaa") -> list[RowAudit]:
    """One row for each distinct setting: of those that print it, the worst for this family.

    A CBSP never raises the stress, so its settings do not differ by C_a or l. Chapter 9 counts so.

    Parameters
    ----------
    rows : sequence of RowAudit
        The audited rows.
    family : {"bspaa", "cbsp", "cbspa"}
        The family of plans whose cells are judged.

    Returns
    -------
    list of RowAudit
        In the order in which their settings first appear.
    """

    def fault(row: RowAudit) -> tuple[bool, bool, float]:
        cell = row.cells[family]
        return cell.beaten, cell.verdicts != (REPRODUCED,), cell.gap

    groups = defaultdict(list)
    for row in rows:
        groups[row.setting._replace(Ca=0, l=0) if family == "cbsp" else row.setting].append(row)
    return [max(group, key=fault) for group in groups.values()]


def least_risk_is_printed(row: RowAudit, rows: Sequence[RowAudit], family: str = "bspaa") -> bool:
    """Whether the paper has this setting's least risk after all, so that its search was right.

    It may stand beside a misprinted plan, in another table, or in a row exchanged with this one.
    """

    def prints_best_of(printer: RowAudit, owner: RowAudit) -> bool:
        risk = read_number(printer.cells[family].printed.risk)
        return risk is not None and abs(risk - owner.best(family).risk) <= TOLERANCE

    return any(
        prints_best_of(other, row) and (other.setting == row.setting or prints_best_of(row, other))
        for other in rows
        if other.setting._replace(Ca=0) == row.setting._replace(Ca=0)
    )


@lru_cache(maxsize=128)
def best_plans(setting: Setting) -> Comparison:
    return compare_plans(setting.problem(), progress=False)


@lru_cache(maxsize=1024)
def work_out(setting: Setting, plan: Plan) -> Worked:
    risk = bayes_risk(setting.problem(), plan)
    figures = (risk.expected_duration, risk.expected_failures, risk.total)
    return Worked._make((*astuple(plan), *figures))


def _before_rounding(plan: Plan) -> set[Plan]:
    """The printed plan, and the extreme plans whose times would round to it."""
    plans = {plan}
    for first, second in product((-_ROUNDING, _ROUNDING), repeat=2):
        t2 = max(plan.t2 + second, 0)
        t1 = min(max(plan.t1 + first, 0), t2) if plan.m else t2
        plans.add(plan.replace(t1=t1, t2=t2))
    return plans


def _allowance(text: str) -> float:
    decimals = len(text.partition(".")[2])
    return 1.5 * 10.0**-decimals if decimals else TOLERANCE


def route_error(setting: Setting, worked: Worked) -> float:
    """How far the second route is from the package, or from itself on a coarser grid."""
    fine, coarse = (direct_risk(setting, worked.plan, nodes) for nodes in (48, 32))
    apart = np.subtract((fine.duration, fine.failures, fine.total), worked.figures)
    return float(np.max(np.abs([*apart, fine.total - coarse.total])))


def audit_cell(setting: Setting, family: str, printed: PrintedCell) -> CellAudit:
    """Judge what one row prints for one family."""
    best = work_out(setting, getattr(best_plans(setting), family).plan)
    error = route_error(setting, best)
    if (plan := read_plan(family, printed.plan)) is None:
        return CellAudit(printed, None, best, (), False, 0.0, error)
    actual = work_out(setting, plan)
    spread = np.array([work_out(setting, each).figures for each in _before_rounding(plan)])
    low, high = spread.min(axis=0), spread.max(axis=0)
    wrong = tuple(
        name
        for name, text, least, most in zip(FIGURES, printed[1:], low, high, strict=True)
        if (value := read_number(text)) is not None
        and not least - _allowance(text) <= value <= most + _allowance(text)
    )
    gap = direct_risk(setting, plan, 48).total - direct_risk(setting, best.plan, 48).total
    beaten = bool(low[-1] - best.risk > TOLERANCE)
    error = max(error, route_error(setting, actual))
    return CellAudit(printed, actual, best, wrong, beaten, gap, error)


def audit_row(row: PrintedRow) -> RowAudit:
    """Search a row's setting afresh, and judge each family's cell, as chapter 9 does by hand.

    Parameters
    ----------
    row : PrintedRow
        The row, as from `printed_rows`.

    Returns
    -------
    RowAudit
        The verdicts and the best plans. They take about a second.
    """
    cells = {family: audit_cell(row.setting, family, cell) for family, cell in row.cells.items()}
    return RowAudit(row.table, row.label, row.setting, row.reading, cells, row.rrs)


def audit_rows(rows: Sequence[PrintedRow]) -> list[RowAudit]:
    """`audit_row` for each row."""
    return [audit_row(row) for row in rows]
