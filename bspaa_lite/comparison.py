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
    """The best plan of each family.

    `compare_plans` returns one. Chapter 6 explains the families, and the savings `rrs1` and `rrs2`.

    Attributes
    ----------
    bspaa : Optimum
        The best plan with any m, so that the data may say whether to raise the stress.
    cbsp : Optimum
        The best plan that never raises the stress: m = 0.
    cbspa : Optimum
        The best plan that always raises it: m = n.
    """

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
        """The comparison as `print` and Jupyter show it.

        Returns
        -------
        Table
            A row for each family: its plan, E[τ], E[D], its risk, and what the BSPAA saves over it.
        """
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
    """Find the best BSPAA, CBSP and CBSPA in one search.

    These families raise the stress as the data suggest, never, and always. The search is that of
    `optimal_plan`. Chapter 6 uses it to ask when adapting pays.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs. Lives must be exponential: for Weibull lives, call
        `optimal_plan` for each family.
    max_n : int or None, default 2000
        The most items to consider, up to 2,000. None means 2,000.
    max_duration : float, optional
        The longest that the test may last, as a limit on t₂. By default there is no limit.
    progress : bool or callable, default True
        Show a progress bar if the search takes more than two seconds. Or pass a function, as for
        `optimal_plan`.

    Returns
    -------
    Comparison
        The optimum of each family, and the percentages that the BSPAA saves.

    Examples
    --------
    >>> from bspaa_lite import compare_plans, examples
    >>> best = compare_plans(examples.BASE, max_n=5, progress=False)
    >>> print(f"adapt: {best.bspaa.risk.total:.2f}, never raise: {best.cbsp.risk.total:.2f}")
    adapt: 27.70, never raise: 27.84
    >>> print(f"{best.rrs1:.2f}% saved")
    0.48% saved
    """
    return Comparison(**search(problem, FAMILIES, max_n, progress, max_duration))


@dataclass(frozen=True)
class Sweep(Tabular):
    """One `Comparison` for each value of a parameter.

    `sweep` returns one. Chapter 6 reads several.

    Attributes
    ----------
    parameter : str
        The name of the parameter that was varied.
    values : tuple of float
        Its values, in the order given.
    comparisons : tuple of Comparison
        The best plan of each family, at each value.
    """

    parameter: str
    values: tuple[float, ...]
    comparisons: tuple[Comparison, ...]

    def risks(self, family: str = "bspaa") -> Floats:
        """The family's least risk at each value.

        Parameters
        ----------
        family : {"bspaa", "cbsp", "cbspa"}, default "bspaa"
            The plans that may adapt, that never raise the stress, or that always do.

        Returns
        -------
        ndarray
            One Bayes risk for each of `values`.
        """
        if family not in FAMILIES:
            raise ValueError(f"family must be 'bspaa', 'cbsp' or 'cbspa', not {family!r}.")
        return np.array([getattr(each, family).risk.total for each in self.comparisons])

    def table(self) -> Table:
        """The sweep as `print` and Jupyter show it.

        Returns
        -------
        Table
            A row for each value: the best BSPAA's kind, n and risk, and the savings RRS1 and RRS2.
        """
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
    """Compare the families at each value of one parameter.

    Each value takes one search by `compare_plans`. Chapter 6 uses it.

    Parameters
    ----------
    problem : Problem
        The problem to vary. Lives must be exponential.
    parameter : str
        A name that `Problem.replace` takes, such as "stress" for C_a or "reject" for C_r.
    values : iterable of float
        The values to try.
    max_n : int or None, default 2000
        The most items to consider, up to 2,000. None means 2,000.
    progress : bool, default True
        Show a progress bar if the sweep takes more than two seconds.

    Returns
    -------
    Sweep
        One `Comparison` for each value.
    """
    require_exponential(problem, "sweep", "optimal_plan at each value")
    instance("parameter", parameter, str)
    instance("values", values, Iterable)
    values = tuple(values)
    problems = [problem.replace(**{parameter: value}) for value in values]  # fail before the work
    silent = {} if progress else {"disable": True}
    steps = tqdm(problems, desc=f"Sweeping {parameter}", delay=2, leave=False, **silent)
    found = (compare_plans(each, max_n=max_n, progress=False) for each in steps)
    return Sweep(parameter, values, tuple(found))
