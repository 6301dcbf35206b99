"""What a search hands back: the best plan, the plans that it looked at, or its best so far."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._util.display import Table, Tabular, number_text, plain_signature
from ..model import Plan, Problem
from ..posterior.exposure import prior_loss
from ..risk import Risk
from ..simulation import SimulatedRisk
from ._kinds import ADAPT, ALWAYS, AT_ONCE, NEVER, kind_of
from ._remarks import Remark

_IN_WORDS = {NEVER: "never raise", AT_ONCE: "always raise", ALWAYS: "always raise", ADAPT: "adapt"}


@plain_signature
class TraceEntry(NamedTuple):
    """The best plan found for one (n, m): a value of `Optimum.trace`, which chapter 5 reads.

    Attributes
    ----------
    plan : Plan
        The plan, with the best t₁ and t₂ that were found.
    risk : float
        Its Bayes risk.
    exact : bool
        False if that risk is only an estimate.
    """

    plan: Plan
    risk: float
    exact: bool


class Trace(dict[tuple[int, int], TraceEntry]):
    """The best plan found for each (n, m) that was examined, with (0, 0) for not testing.

    It is a dict from (n, m) to `TraceEntry`, kept as `Optimum.trace`. Chapter 5 plots it.
    """

    @property
    def skipped(self) -> list[int]:
        """The values of n that the search stepped over."""
        sizes = {n for n, _ in self}
        return sorted(set(range(max(sizes, default=0))) - sizes)


@dataclass(frozen=True)
class Optimum(Tabular):
    """The best plan of one family.

    `optimal_plan` returns one. Chapter 5 explains it.

    Attributes
    ----------
    family : str
        "bspaa", "cbsp" or "cbspa".
    plan : Plan
        The best (n, t₁, t₂, m). It has n = 0 if no test pays.
    risk : Risk
        Its Bayes risk as `.total`, and the parts. For a test of Weibull items it is a
        `SimulatedRisk`.
    kind : str
        "accept untested", "reject untested", "never raise", "always raise" or "adapt".
    searched_to : int
        The largest n that was examined.
    larger_n_ruled_out : bool
        True if a lower bound excludes every larger n; False if more items might do better.
    notes : tuple of str
        Anything that qualifies the result, in words.
    trace : Trace
        The best plan found for each (n, m), with (0, 0) for not testing. Among large tests the
        search steps over some n, which `trace.skipped` lists.
    """

    family: str
    plan: Plan
    risk: Risk
    kind: str
    searched_to: int
    larger_n_ruled_out: bool
    notes: tuple[str, ...]
    trace: Trace = field(repr=False)
    # The notes as values, for a caller with its own words for money and limits.
    _remarks: tuple[Remark, ...] = field(default=(), repr=False, compare=False)

    def table(self) -> Table:
        """The optimum as `print` and Jupyter show it.

        Returns
        -------
        Table
            The plan, its kind and its risk, how far the search went, and any notes.
        """
        plan, beyond = self.plan, "ruled out" if self.larger_n_ruled_out else "not ruled out"
        t1, t2 = (time_text(t) for t in (plan.t1, plan.t2))
        steps = ", in steps" if Trace(self.trace).skipped else ""
        rows = [
            ("plan", f"n = {plan.n}, t1 = {t1}, t2 = {t2}, m = {plan.m}"),
            ("kind", self.kind),
            ("Bayes risk", self.risk.total),
            ("searched", f"n ≤ {self.searched_to:,}{steps}; larger n {beyond}"),
        ]
        if isinstance(self.risk, SimulatedRisk):
            rows.insert(3, ("standard error", number_text(self.risk.standard_error, 2)))
        return Table(
            rows + [("note", note) for note in self.notes], title=f"Best {self.family.upper()}"
        )


class SearchInterrupted(KeyboardInterrupt):
    """Raised when the user stops a search, such as chapter 5's `optimal_plan`.

    It is a `KeyboardInterrupt` that keeps what was found.

    Attributes
    ----------
    best : dict of str to Plan
        The best plan so far of each family that was searched, by its name.
    """

    def __init__(self, best: dict[str, Plan]) -> None:
        super().__init__("; ".join(f"best {name} so far: {plan}" for name, plan in best.items()))
        self.best = best

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.best,), vars(self)  # by default it is remade from its message


def plan_kind(problem: Problem, plan: Plan) -> str:
    """Say in two words what a plan does.

    It gives `Optimum.kind`, which chapter 5 reads.

    Parameters
    ----------
    problem : Problem
        It says whether a lot that is not tested is accepted.
    plan : Plan
        The test (n, t₁, t₂, m).

    Returns
    -------
    str
        "accept untested" or "reject untested" if n = 0. Otherwise "never raise" if m = 0,
        "always raise" if m = n or t₁ = 0, and "adapt" for the rest.
    """
    if plan.n == 0:
        return (
            "accept untested" if prior_loss(problem) <= problem.costs.reject else "reject untested"
        )
    return _IN_WORDS[kind_of(plan)]


def time_text(time: float) -> str:
    """A time as it is printed in the tables of best plans, such as those of chapter 6.

    Parameters
    ----------
    time : float
        A time such as t₁, t₂ or E[τ].

    Returns
    -------
    str
        The time to at least three significant digits, with trailing zeros and no commas.
    """
    return number_text(time, 3, zeros=time > 0, commas=False)
