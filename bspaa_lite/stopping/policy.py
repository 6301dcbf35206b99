"""A sequential policy: in every state of a test, whether to continue, raise, accept or reject."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import Floats, Ints, count_array, nonnegative_array, real
from .._util.display import Table, Tabular
from ..lifetest import LifeTest, sufficient_statistics
from ..model import Plan, Problem
from ..posterior import posterior_loss
from ..posterior.exposure import prior_loss
from ..risk import Risk
from .advice import Advice, failures_so_far
from .induction import Solution, solve


@dataclass(frozen=True, eq=False)
class Policy(Tabular):
    """The best rule for a test that is watched, as `optimal_policy` finds it.

    Call `advise` during the test. Chapter 8 derives the rule.

    Attributes
    ----------
    n : int
        The number of items to put on test. It is 0 if no test pays.
    risk : Risk
        The policy's Bayes risk as `.total`, and its parts.
    error : float
        A bound on the numerical error of `risk.total`, estimated by refining the grid.
    allow_raise : bool
        Whether the policy was allowed to raise the stress.
    searched_to : int
        The largest n that was examined.
    larger_n_ruled_out : bool
        Whether a lower bound excludes every larger n.
    notes : tuple of str
        Anything that qualifies the result, in words.
    trace : dict of int to float
        The risk at each n examined. Those far from the best come from a coarse grid.
    problem : Problem
        The problem that the policy was found for.
    """

    n: int
    risk: Risk
    error: float
    allow_raise: bool
    searched_to: int
    larger_n_ruled_out: bool
    notes: tuple[str, ...]
    trace: dict[int, float] = field(repr=False)
    problem: Problem = field(repr=False)
    _solution: Solution = field(repr=False)
    _cells: int = field(repr=False)

    @cached_property
    def _once_raised(self) -> Solution:
        """A tester may raise the stress against advice, and then needs a second stage after all."""
        if self._solution.allow_raise:
            return self._solution
        return solve(self.problem, self.n, self._cells, allow_raise=True)

    def next_step(
        self, w1: Floats, w2: Floats, d1: Ints, d2: Ints, raised: np.ndarray
    ) -> tuple[Floats, np.ndarray]:
        """The rule itself, on flat arrays of states that are not checked.

        Parameters
        ----------
        w1, w2 : ndarray of float
            The total time on test at normal stress, w₁, and at the higher stress, w₂.
        d1, d2 : ndarray of int
            The failures at normal stress, d₁, and at the higher stress, d₂.
        raised : ndarray of bool
            Whether the stress has been raised. Where it has not, w₂ and d₂ must be 0.

        Returns
        -------
        wait : ndarray of float
            The clock time to wait if nothing fails.
        raises : ndarray of bool
            Whether the stress is then raised. If not, the test stops and the Bayes rule decides.
        """
        end, raises = self._solution.first_end(w1, d1)
        more = end - w1
        if raised.any():
            state = (values[raised] for values in (w1, w2, d1, d2))
            more[raised] = self._once_raised.second_end(*state) - w2[raised]
        return more / np.maximum(self.n - d1 - d2, 1), raises & ~raised

    def action(
        self,
        w1: ArrayLike,
        w2: ArrayLike,
        d1: ArrayLike,
        d2: ArrayLike,
        stress_raised: ArrayLike = True,
    ) -> np.ndarray:
        """The action in each state, in the words of `Advice`. Arrays broadcast together.

        Parameters
        ----------
        w1, w2 : float or array_like
            The total time on test before the stress was raised, w₁, and after it, w₂.
        d1, d2 : int or array_like
            The failures before the stress was raised, d₁, and after it, d₂. At most n in all.
        stress_raised : bool or array_like, default True
            δ. Until the stress is raised, only w₁ + w₂ and d₁ + d₂ matter.

        Returns
        -------
        str or ndarray of str
            "continue", "raise", "accept" or "reject", for each state.
        """
        w1, w2, d1, d2, raised = np.broadcast_arrays(
            nonnegative_array("w1", w1),
            nonnegative_array("w2", w2),
            count_array("d1", d1),
            count_array("d2", d2),
            np.asarray(stress_raised, dtype=bool),
        )
        if np.any(d1 + d2 > self.n):
            raise ValueError(f"d1 + d2 must be at most the policy's n = {self.n}.")
        normal = ~raised
        state = w1 + w2 * normal, w2 * raised, d1 + d2 * normal, d2 * raised, raised
        wait, raises = self.next_step(*map(np.ravel, state))
        accept = np.ravel(posterior_loss(self.problem, *state) <= self.problem.costs.reject)
        words = np.select([wait > 0, raises, accept], ["continue", "raise", "accept"], "reject")
        return words.reshape(raised.shape)[()]

    def advise(
        self, failures: LifeTest | ArrayLike, clock: float, raised_at: float | None = None
    ) -> Advice:
        """What to do now. Ask again at each failure.

        The advice is the best from here on, whether or not earlier advice was followed.

        Parameters
        ----------
        failures : LifeTest or array_like
            The clock times of the failures so far, in any order.
        clock : float
            The time now, measured from the start of the test.
        raised_at : float, optional
            When the stress was raised, if it was. A failure at that very time came before it.

        Returns
        -------
        Advice
            The action now, and the next one if nothing fails.
        """
        clock, raised = real("clock", clock), raised_at is not None
        t1 = real("raised_at", raised_at) if raised else clock
        if t1 > clock:
            raise ValueError(
                f"raised_at ({t1:.12g}) comes after clock = {clock:.12g}. "
                "Leave it out until the stress has been raised."
            )
        times = failures_so_far(self.n, failures, clock)
        stats = sufficient_statistics(Plan(self.n, t1, clock, 0), times)
        w1, w2, d1, d2 = stats.w1, stats.w2, stats.d1, stats.d2
        reject, alive = self.problem.costs.reject, self.n - len(times)

        def step(raised: bool) -> tuple[float, bool]:
            wait, raises = self.next_step(*(np.array([x]) for x in (w1, w2, d1, d2, raised)))
            return float(wait[0]), bool(raises[0])

        def loss_after(wait: float) -> float:
            exposures = (w1, w2 + alive * wait) if raised else (w1 + alive * wait, w2)
            if sum(exposures) + len(times) == 0:
                return prior_loss(self.problem)
            return float(posterior_loss(self.problem, *exposures, d1, d2, raised))

        loss, action, order = loss_after(0), "continue", "Continue"
        wait, raises = step(raised)
        if wait == 0 and raises:
            action, order, raised = "raise", "Raise the stress now", True
            wait, raises = step(raised)
        if wait > 0:
            then = "raise" if raises else "accept" if loss_after(wait) <= reject else "reject"
            return Advice.to_go_on(action, clock + wait, then, loss, order)
        why = f"accepting is expected to cost {loss:.4g} and rejecting costs {reject:.4g}"
        why += ", and more testing would not pay" if alive else ""
        return Advice.to_stop("accept" if loss <= reject else "reject", loss, why)

    def table(self) -> Table:
        """The policy as `print` and Jupyter show it.

        Returns
        -------
        Table
            Its n, its risk and numerical error, the advice at the start, and any notes.
        """
        beyond = "ruled out" if self.larger_n_ruled_out else "not ruled out"
        rows = [
            ("items", f"n = {self.n}"),
            ("Bayes risk", self.risk.total),
            ("numerical error", f"{self.error:.1g}"),
            ("at the start", self.advise([], 0).reason),
        ]
        if len(self.trace) > 1 or self.larger_n_ruled_out:
            rows.append(("searched", f"n ≤ {self.searched_to}; larger n {beyond}"))
        title = "Best sequential policy" + ("" if self.allow_raise else ", never raising")
        return Table(rows + [("note", note) for note in self.notes], title=title)
