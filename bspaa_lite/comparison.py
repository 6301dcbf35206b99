"""The three families of plan side by side, and how they respond to one parameter."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from tqdm import tqdm

from ._util.checks import Floats, instance
from ._util.display import Table, Tabular, number_text
from ._util.progress import Report
from .model import Problem, require_exponential
from .risk import MAX_EXACT_ITEMS
from .search import FAMILIES, Optimum, search, time_text


def relative_saving(risk: float, reference: float) -> float:
    """How much lower `risk` is than `reference`, in percent: the paper's RRS."""
    return 0.0 if risk == reference else 100 * (reference - risk) / abs(reference)


@dataclass(frozen=True)
class Comparison(Tabular):
    """The best plan of each family."""

    bspaa: Optimum
    cbsp: Optimum
    cbspa: Optimum

    @property
    def rrs1(self) -> float:
        """The percentage of risk that the BSPAA saves over the CBSP."""
        return max(relative_saving(self.bspaa.risk.total, self.cbsp.risk.total), 0.0)

    @property
    def rrs2(self) -> float:
        """The percentage of risk that the BSPAA saves over the CBSPA."""
        return max(relative_saving(self.bspaa.risk.total, self.cbspa.risk.total), 0.0)

    def table(self) -> Table:
        rows = []
        for best, saving in ((self.bspaa, 0.0), (self.cbsp, self.rrs1), (self.cbspa, self.rrs2)):
            plan, risk = best.plan, best.risk
            rows.append(
                (
                    best.family.upper() + ("" if best.larger_n_ruled_out else " (n capped)"),
                    f"({plan.n}, {time_text(plan.t1)}, {time_text(plan.t2)}, {plan.m})"
                    if plan.n
                    else best.kind,
                    time_text(risk.expected_duration),
                    f"{risk.expected_failures:.3f}",
                    risk.total,
                    "" if best is self.bspaa else f"{saving:.2f}%",
                )
            )
        return Table(rows, ("family", "(n, t1, t2, m)", "E[τ]", "E[D]", "risk", "BSPAA saves"))


def compare_plans(
    problem: Problem,
    *,
    max_n: int | None = MAX_EXACT_ITEMS,
    max_duration: float | None = None,
    progress: bool | Report = True,
) -> Comparison:
    """Find the best BSPAA, CBSP and CBSPA in one search. See `optimal_plan`."""
    return Comparison(**search(problem, FAMILIES, max_n, progress, max_duration))


@dataclass(frozen=True)
class Sweep(Tabular):
    """One `Comparison` for each value of a parameter."""

    parameter: str
    values: tuple[float, ...]
    comparisons: tuple[Comparison, ...]

    def risks(self, family: str = "bspaa") -> Floats:
        """The family's least risk at each value."""
        if family not in FAMILIES:
            raise ValueError(f"family must be 'bspaa', 'cbsp' or 'cbspa', not {family!r}.")
        return np.array([getattr(each, family).risk.total for each in self.comparisons])

    def table(self) -> Table:
        rows = [
            (
                value,
                c.bspaa.kind,
                c.bspaa.plan.n,
                number_text(c.bspaa.risk.total, zeros=True),
                f"{c.rrs1:.2f}%",
                f"{c.rrs2:.2f}%",
            )
            for value, c in zip(self.values, self.comparisons, strict=True)
        ]
        return Table(rows, (self.parameter, "best plan", "n", "risk", "RRS1", "RRS2"))


def sweep(
    problem: Problem,
    parameter: str,
    values: Iterable[float],
    *,
    max_n: int | None = MAX_EXACT_ITEMS,
    progress: bool = True,
) -> Sweep:
    """Compare the families at each value of `parameter`, a name that `Problem.replace` takes."""
    require_exponential(problem, "sweep", "optimal_plan at each value")
    instance("parameter", parameter, str)
    instance("values", values, Iterable)
    values = tuple(values)
    problems = [problem.replace(**{parameter: value}) for value in values]  # fail before the work
    silent = {} if progress else {"disable": True}
    steps = tqdm(problems, desc=f"Sweeping {parameter}", delay=2, leave=False, **silent)
    found = (compare_plans(each, max_n=max_n, progress=False) for each in steps)
    return Sweep(parameter, values, tuple(found))
