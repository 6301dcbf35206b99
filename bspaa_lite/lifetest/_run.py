"""What the lab did, as opposed to what the plan told it to do."""

from __future__ import annotations

import dataclasses
import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util.checks import (
    BadValue,
    Floats,
    instance,
    nonnegative_array,
    positive,
    real,
    store,
    whole,
)
from .._util.display import Table, Tabular, number_text
from ..model import Plan

_MOST_INSPECTIONS = 10**6


@dataclass(frozen=True)
class Run(Tabular):
    """The test as it was really run. `decide` takes one in place of a `Plan`.

    Chapter 13 shows how much the difference can matter.

    Parameters
    ----------
    n : int
        How many items were mounted.
    raised : float or None
        The clock time at which the stress rose: 0 if the test began hot, None if it never rose.
    stopped : float
        The clock time at which the test ended.
    inspected : float or sequence of float, optional
        None if the items were watched. Otherwise the time between inspections, or a list of their
        times; the stop counts as one. A failure's time is then the inspection that found it.
    plan : Plan, optional
        What the lab was told to do, so that the verdict can list each departure from it.

    Examples
    --------
    >>> from bspaa_lite import Run, decide
    >>> from bspaa_lite.examples import BASE, BASE_PLAN
    >>> run = Run(n=3, raised=0.169, stopped=0.3, plan=BASE_PLAN)
    >>> verdict = decide(BASE, run, [0.28])
    >>> print(verdict.accept, f"{verdict.posterior_loss:.2f}")
    True 11.68
    >>> verdict.departures
    ('The test stopped at 0.3, where the plan has 0.238.',)
    """

    n: int
    raised: float | None
    stopped: float
    inspected: float | Sequence[float] | None = None
    plan: Plan | None = None

    def __post_init__(self) -> None:
        store(self, n=whole("n", self.n), stopped=real("stopped", self.stopped))
        if self.raised is not None:
            store(self, raised=real("raised", self.raised))
        if self.raised is not None and self.raised > self.stopped:
            raise BadValue(
                "raised",
                f"is {self.raised:.12g}, after the stop at {self.stopped:.12g}. Both are times "
                "from the start of the test. If the stress never rose, give no time for it (None).",
            )
        if self.inspected is not None:
            store(self, inspected=_checked_inspections(self.inspected, self.stopped))
        if self.plan is not None:
            instance("plan", self.plan, Plan)

    def replace(self, **changes: Any) -> Run:
        """A copy with some fields changed, such as `run.replace(n=36)`.

        Parameters
        ----------
        **changes
            New values for any of `n`, `raised`, `stopped`, `inspected` and `plan`.

        Returns
        -------
        Run
            The copy, checked as any new run is.
        """
        return dataclasses.replace(self, **changes)

    def _inspections(self) -> Floats:
        """The time of every inspection, in order. The last is the stop."""
        if isinstance(self.inspected, float):
            times = self.inspected * np.arange(1, math.ceil(self.stopped / self.inspected))
        else:
            times = np.array(self.inspected or (), dtype=float)
        is_the_stop = np.isclose(times, self.stopped, rtol=1e-9, atol=0)
        return np.append(times[~is_the_stop], self.stopped)

    def _watching(self) -> str:
        """How failures were found, in a few words."""
        if self.inspected is None:
            return "watched throughout"
        times = [number_text(time, 6, commas=False) for time in self._inspections()[:8]]
        if len(times) == 1:
            return "inspected only at the stop"
        if isinstance(self.inspected, float):
            return f"inspected every {number_text(self.inspected, 6)}, and at the stop"
        if len(times) < len(self._inspections()):
            return f"inspected {len(self._inspections()):,} times, first at {', '.join(times)}"
        return f"inspected at {', '.join(times[:-1])} and {times[-1]}"

    def table(self) -> Table:
        rows: list[tuple[str, object]] = [
            ("items mounted", self.n),
            ("stress raised at", "never" if self.raised is None else self.raised),
            ("stopped at", self.stopped),
            ("the items were", self._watching()),
        ]
        if self.plan is not None:
            rows.append(("planned as", self.plan))
        return Table(rows, title="Run")


def _checked_inspections(inspected: Any, stopped: float) -> float | tuple[float, ...]:
    if isinstance(inspected, numbers.Real):
        every = positive("inspected", inspected)
        if stopped / every > _MOST_INSPECTIONS:
            raise BadValue(
                "inspected",
                f"is the time between inspections, and {every:.12g} would make over "
                f"{_MOST_INSPECTIONS:,} of them. Leave it out for a test that was watched.",
            )
        return every
    is_plain = not isinstance(inspected, str | bytes | set | dict)
    if not is_plain or np.asarray(inspected, dtype=object).ndim != 1 or not len(inspected):
        raise BadValue(
            "inspected",
            "must be the time between inspections, such as 24, or a list of their times, such as "
            f"[96, 168, 250], not {inspected!r}.",
        )
    times = np.unique(nonnegative_array("inspected", inspected))
    if times[-1] > stopped * (1 + 1e-9):
        raise BadValue(
            "inspected",
            f"holds {times[-1]:.12g}, after the stop at {stopped:.12g}. List the inspections "
            "that took place, and give the time at which the test really stopped.",
        )
    return tuple(times.tolist())
