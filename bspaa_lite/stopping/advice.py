"""What a tester reports in the middle of a test, and what they are told to do."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import Floats
from .._util.display import Table, Tabular
from ..lifetest import LifeTest, as_life_test
from ..lifetest._record_doubts import check_marked, check_table, logged_at

_ORDERS = {"accept": "accept the lot", "reject": "reject the lot", "raise": "raise the stress"}


@dataclass(frozen=True)
class Advice(Tabular):
    """What to do now. It holds until the next failure.

    `curtail` and `Policy.advise` return one. Chapter 8 follows the advice through a test.

    Attributes
    ----------
    action : str
        "continue", "raise", "accept" or "reject".
    until : float or None
        If nothing fails, the clock time of the next action. None once the test is over.
    then : str or None
        That next action: "raise", "accept" or "reject". None once the test is over.
    posterior_loss : float
        The expected cost of accepting on the data so far, E[h(λ) | data].
    reason : str
        The advice in one sentence.
    """

    action: str
    until: float | None
    then: str | None
    posterior_loss: float
    reason: str

    @classmethod
    def to_stop(cls, action: str, loss: float, why: str) -> Advice:
        """The advice to end the test now.

        Parameters
        ----------
        action : {"accept", "reject"}
            The decision.
        loss : float
            The posterior loss on the data so far.
        why : str
            The clause that ends `reason`, with no full stop.

        Returns
        -------
        Advice
            With `until` and `then` both None.
        """
        return cls(action, None, None, loss, f"Stop and {_ORDERS[action]}: {why}.")

    @classmethod
    def to_go_on(cls, action: str, until: float, then: str, loss: float, order: str) -> Advice:
        """The advice to keep the test running.

        Parameters
        ----------
        action : {"continue", "raise"}
            What to do now.
        until : float
            The clock time of the next action, if nothing fails.
        then : {"raise", "accept", "reject"}
            That next action.
        loss : float
            The posterior loss on the data so far.
        order : str
            The words that open `reason`, such as "Continue".

        Returns
        -------
        Advice
            With a `reason` that gives both actions.
        """
        reason = f"{order}; if nothing fails by time {until:.4g}, {_ORDERS[then]}."
        return cls(action, until, then, loss, reason)

    def table(self) -> Table:
        """The advice as `print` and Jupyter show it.

        Returns
        -------
        Table
            One cell, which holds `reason`.
        """
        return Table([(self.reason,)])


def failures_so_far(
    n: int, failures: LifeTest | ArrayLike, clock: float, t1: float = 0, t2: float = math.inf
) -> Floats:
    """The failure times of a running test of n items, checked against its clock.

    Parameters
    ----------
    n : int
        The number of items on test.
    failures : LifeTest or array_like
        The failures so far, at exact clock times. No item may have been withdrawn.
    clock : float
        The time now, measured from the start of the test.
    t1, t2 : float, optional
        The plan's t₁ and t₂, if the test follows one, against which the record is checked too.

    Returns
    -------
    ndarray
        The clock times of the failures.
    """
    test = as_life_test(failures)
    times = test.failures
    if len(test.intervals):
        raise ValueError(
            "The advice needs the exact time of each failure, and some are known only to lie "
            "between two times. For a verdict on the test so far, give decide a Run."
        )
    if len(times) > n:
        raise ValueError(
            f"There are {len(times)} failures, but only n = {n} items are on test. "
            "Check n, and list each failure once."
        )
    if np.any(times > clock):
        raise ValueError(
            f"The failure at {times.max():.12g} comes after clock = {clock:.12g}. "
            "Give the time now as clock, and only the failures up to it."
        )
    end = min(clock, t2)
    check_table(test, t1, end)
    if clock >= t2 or test.reading:  # before t2, a bare list may well end in a failure just now
        check_marked(test, end, "t2" if clock >= t2 else "clock")
    if test.survivors is not None and (
        len(times) + len(test.survivors) != n
        or np.any((test.survivors < end) & ~logged_at(test.survivors, end))
    ):
        raise ValueError(
            f"The advice needs each of the n = {n} items to have failed or to be running at "
            f"clock = {clock:.12g}. If items were withdrawn, use decide."
        )
    return times
