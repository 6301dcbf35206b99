"""One item's lifetime, the four statistics that sum up a test, and their likelihood."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from .._util.checks import Floats, instance, nonnegative_array, positive, real, store, whole
from .._util.display import Inline, Table, Tabular
from ..model import Plan
from ._conversion import as_life_test
from ._reconcile import Seen, observe
from ._record import LifeTest
from ._run import Run


@dataclass(frozen=True)
class StepStressLife(Inline):
    """One item's lifetime under the cumulative exposure model (CEM).

    The hazard is `rate` up to `t1`, and `acceleration * rate` after it. An acceleration of 1
    is the test whose stress is never raised. Chapter 1 derives it.

    Parameters
    ----------
    rate : float
        λ, the failure rate at normal stress.
    acceleration : float
        φ, the factor by which the higher stress multiplies λ.
    t1 : float
        t₁, the clock time at which the stress rises.
    """

    rate: float
    acceleration: float
    t1: float

    def __post_init__(self) -> None:
        store(self, rate=positive("rate", self.rate), t1=real("t1", self.t1))
        store(self, acceleration=positive("acceleration", self.acceleration))

    def exposure(self, t: ArrayLike) -> Floats:
        """The time at normal stress that wears an item as much as clock time `t` does.

        Parameters
        ----------
        t : array_like
            Clock times, from the start of the test.

        Returns
        -------
        float or ndarray
            The exposure s: t up to t₁, and t₁ + φ (t − t₁) after it.
        """
        t = nonnegative_array("t", t)
        return np.minimum(t, self.t1) + self.acceleration * np.maximum(t - self.t1, 0)

    def hazard(self, t: ArrayLike) -> Floats:
        """The failure rate of an item that is still working at clock time `t`.

        Parameters
        ----------
        t : array_like
            Clock times, from the start of the test.

        Returns
        -------
        float or ndarray
            λ up to and at t₁, and φ λ after it.
        """
        return self.rate * np.where(nonnegative_array("t", t) > self.t1, self.acceleration, 1.0)

    def sf(self, t: ArrayLike) -> Floats:
        """The survival function: the chance that an item outlasts clock time `t`.

        Parameters
        ----------
        t : array_like
            Clock times, from the start of the test.

        Returns
        -------
        float or ndarray
            exp(−λ s), where s is the `exposure` at `t`.
        """
        return np.exp(-self.rate * self.exposure(t))

    def cdf(self, t: ArrayLike) -> Floats:
        """The chance that an item has failed by clock time `t`.

        Parameters
        ----------
        t : array_like
            Clock times, from the start of the test.

        Returns
        -------
        float or ndarray
            1 − exp(−λ s), where s is the `exposure` at `t`.
        """
        return -np.expm1(-self.rate * self.exposure(t))

    def pdf(self, t: ArrayLike) -> Floats:
        """The density of the lifetime at clock time `t`.

        Parameters
        ----------
        t : array_like
            Clock times, from the start of the test.

        Returns
        -------
        float or ndarray
            `hazard(t)` times `sf(t)`.
        """
        return self.hazard(t) * self.sf(t)


@dataclass(frozen=True)
class Statistics(Inline):
    """All that a test says about (λ, φ): time on test and failures, before and after t1.

    `sufficient_statistics` finds them from failure times. Chapter 1 shows why they are enough.

    Parameters
    ----------
    w1, w2 : float
        w₁ and w₂, the running time of all items added up, before t₁ and after it. Both are clock
        time, not multiplied by φ.
    d1, d2 : int
        d₁ and d₂, the numbers of failures up to t₁ and after it.
    stress_raised : bool, default True
        δ, whether the second stage ran at the higher stress.

    Examples
    --------
    Of three items, one fails at 0.5 and one at 1.25. The stress rises at 1, and the test ends at 2:

    >>> from bspaa_lite import Plan, Statistics, sufficient_statistics
    >>> stats = Statistics(w1=0.5 + 1 + 1, w2=0.25 + 1, d1=1, d2=1)
    >>> stats == sufficient_statistics(Plan(n=3, t1=1, t2=2, m=2), [0.5, 1.25])
    True
    """

    w1: float
    w2: float
    d1: int
    d2: int
    stress_raised: bool = True

    def __post_init__(self) -> None:
        store(self, w1=real("w1", self.w1), w2=real("w2", self.w2))
        store(self, d1=whole("d1", self.d1), d2=whole("d2", self.d2))
        store(self, stress_raised=bool(self.stress_raised))


def sufficient_statistics(plan: Plan | Run, data: LifeTest | ArrayLike) -> Statistics:
    """Reduce failure times, or a `LifeTest`, to (w1, w2, d1, d2).

    An item withdrawn before t2 counts its real time on test. None counts beyond t2. Chapter 1
    derives the four.

    Parameters
    ----------
    plan : Plan or Run
        The test that was made. A `Plan` stands for the run that it prescribes for these data.
    data : array_like or LifeTest
        The clock times of the failures; the other items are taken to have lasted to the stop. Or
        anything else that `decide` takes as its data.

    Returns
    -------
    Statistics
        w₁, w₂, d₁ and d₂, and whether the stress was raised.

    Raises
    ------
    ValueError
        If the data contradict the plan, or a failure is known only to lie between two times.
    """
    seen = observe(plan, as_life_test(data))
    if len(seen.intervals):
        raise ValueError(
            "Four statistics sum up exact failure times only, and some of these failures are "
            "known only to lie between two times. Use decide, which takes them as they are."
        )
    return statistics_of(seen)


def statistics_of(seen: Seen) -> Statistics:
    """A failure between two times counts its time on test up to the first of them."""
    split, (starts, ends) = seen.split, seen.intervals.T
    left = np.concatenate([seen.failures, starts, seen.survivors])
    second_stage = seen.run.stopped - split
    d1 = 0
    if seen.run.raised != 0:  # a test that begins hot has no first stage
        d1 = int(np.sum(seen.failures <= split) + np.sum(ends <= split))
    return Statistics(
        w1=np.minimum(left, split).sum() + seen.unlisted * split,
        w2=np.maximum(left - split, 0).sum() + seen.unlisted * second_stage,
        d1=d1,
        d2=seen.failed - d1,
        stress_raised=seen.run.raised is not None,
    )


def log_likelihood(stats: Statistics, rate: ArrayLike, acceleration: ArrayLike) -> Floats:
    """The log of λ^d φ^(δ d2) exp(−λ (w1 + φ^δ w2)), the paper's equation (2).

    Here d = d₁ + d₂, and δ is 1 if the stress was raised and 0 if not. Chapter 1 derives it.

    Parameters
    ----------
    stats : Statistics
        What the test showed.
    rate : array_like
        λ, the failure rate at normal stress.
    acceleration : array_like
        φ, the acceleration factor.

    Returns
    -------
    float or ndarray
        The log likelihood, with `rate` and `acceleration` broadcast against each other.
    """
    instance("stats", stats, Statistics)
    lam = nonnegative_array("rate", rate)
    phi = nonnegative_array("acceleration", acceleration) ** int(stats.stress_raised)
    return (
        xlogy(stats.d1 + stats.d2, lam) + xlogy(stats.d2, phi) - lam * (stats.w1 + phi * stats.w2)
    )


@dataclass(frozen=True)
class Estimates(Tabular):
    """Maximum likelihood estimates. One that does not exist is None, and `note` says why.

    `maximum_likelihood` returns this. Chapter 1 derives the estimates.

    Attributes
    ----------
    rate : float or None
        The estimate of λ.
    acceleration : float or None
        The estimate of φ.
    note : str
        Why an estimate is missing, or that φ came out below 1. Otherwise it is empty.
    """

    rate: float | None
    acceleration: float | None
    note: str = ""

    def table(self) -> Table:
        values = {"rate λ": self.rate, "acceleration φ": self.acceleration}
        rows = [(name, "does not exist" if v is None else v) for name, v in values.items()]
        if self.note:
            rows.append(("note", self.note))
        return Table(rows, title="Maximum likelihood")


def maximum_likelihood(stats: Statistics) -> Estimates:
    """Maximise the likelihood over λ > 0 and φ > 0. The note says if φ comes out below 1.

    If the stress was raised, the maximum is at λ = d₁ / w₁ and φ λ = d₂ / w₂. Chapter 1 derives it.

    Parameters
    ----------
    stats : Statistics
        What the test showed.

    Returns
    -------
    Estimates
        Its `rate` and `acceleration`. One that does not exist is None, and its `note` says why.
    """
    instance("stats", stats, Statistics)
    d, w = stats.d1, stats.w1
    if not stats.stress_raised:
        d, w = d + stats.d2, w + stats.w2
    if w == 0:
        return Estimates(None, None, "No time was spent at normal stress, so λ has no estimate.")
    if d == 0:
        return Estimates(None, None, "Nothing failed at normal stress: the best λ tends to 0.")
    if not stats.stress_raised or stats.w2 == 0:
        return Estimates(d / w, None, "No time was spent at raised stress, so φ has no estimate.")
    if stats.d2 == 0:
        return Estimates(d / w, None, "Nothing failed at raised stress: the best φ tends to 0.")
    acceleration = stats.d2 / stats.w2 / (d / w)
    note = ""
    if acceleration < 1:
        pooled = (d + stats.d2) / (w + stats.w2)
        note = f"φ is below 1. Held to φ ≥ 1, the maximum is at φ = 1 and λ = {pooled:.4g}."
    return Estimates(d / w, acceleration, note)
