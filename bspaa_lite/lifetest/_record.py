"""What a lab recorded: exact failures, failures between two times, and survivors."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from .._util.checks import Floats, Ints, nonnegative_array, store
from .._util.display import Table, Tabular
from .._util.doubts import Doubt


class Group(NamedTuple):
    """The rows of a table that hold one of these cells."""

    cells: tuple[str, ...]
    rows: Ints


class Split(NamedTuple):
    """How a column that was not used divides the rows. `column` is its header or its position.

    `meaning` is "" for groups of any kind, and "constant" for one stress throughout. The others
    have a low group and a high one: "stress", "stage", "raised" (no and yes), and "reading" for
    two stresses so close that they may be one.
    """

    column: str | int
    meaning: str
    groups: tuple[Group, ...]


def logged_at(times: Floats, moment: float, digits: int = 4) -> np.ndarray:
    """Which times are `moment`, perhaps rounded. The package prints 4 to 6 digits of a time."""
    rounded = [float(f"{moment:.{kept}g}") for kept in range(digits, 10)]
    return np.isin(times, rounded) | np.isclose(times, moment, rtol=1e-9, atol=0)


def as_times(name: str, values: Any) -> Floats:
    if isinstance(values, str | bytes) or hasattr(values, "__fspath__"):
        raise ValueError(f"{name} must be numbers. To read a file, pass read_life_test(path).")
    listed = values if isinstance(values, list | tuple) else ()
    if np.ma.is_masked(values) or any(value is np.ma.masked for value in listed):
        raise ValueError(
            f"{name} has masked entries, which could be survivors or lost readings. If those items "
            f"lasted to t2, pass {name}.compressed() as the failures. Otherwise give every item's "
            "time, as LifeTest(failures, survivors)."
        )
    try:
        array = np.asarray(values)
    except ValueError:  # lists of unequal length
        raise ValueError(f"{name} must be one flat list of times, such as [0.05, 0.2].") from None
    objects = array.flat if array.dtype == object else ()
    if array.dtype.kind == "m" or any(isinstance(v, timedelta | np.timedelta64) for v in objects):
        raise ValueError(
            f"{name} must be plain numbers in the plan's time unit, not timedeltas. Divide by "
            'that unit: for hours, np.array(times, "m8[us]") / np.timedelta64(1, "h").'
        )
    if array.dtype.kind in "bM":
        raise ValueError(f"{name} must be plain numbers in the plan's time unit.")
    times = nonnegative_array(name, values)
    if times.ndim != 1:
        raise ValueError(f"{name} must be one flat list of times, such as [0.05, 0.2] or [].")
    return times


def _as_intervals(values: Any) -> Floats:
    if values is None or (hasattr(values, "__len__") and not len(values)):
        return np.empty((0, 2))
    if np.asarray(values, dtype=object).shape[1:] != (2,):
        raise ValueError("intervals must be a list of (start, end) pairs, such as [(96, 168)].")
    starts, ends = (as_times("intervals", times) for times in np.asarray(values).T)
    if (backwards := np.flatnonzero(ends < starts)).size:
        i = backwards[0]
        raise ValueError(
            f"intervals[{i}] ends at {ends[i]:.12g}, before its start at {starts[i]:.12g}. Give "
            "the last time at which the item worked, then the time at which it was found failed."
        )
    return np.column_stack([starts, ends])


@dataclass(frozen=True, eq=False)
class LifeTest(Tabular):
    """What a lab recorded.

    `read_life_test` makes one from a file, and `decide` takes it. To make one yourself, give
    `failures` and perhaps `survivors` and `intervals`; the reader fills in the rest. Chapter 7
    reads a lab's file, and chapter 13 treats failures between two times.

    Parameters
    ----------
    failures : array_like
        The clock time of each failure, in any order. If the `Run` was inspected, it is the time
        of the inspection that found it.
    survivors : array_like, optional
        When each unfailed item left the test. None means that only failures were listed, and
        that the other items lasted to the stop.
    failure_rows, survivor_rows : ndarray of int, optional
        The row of the file that each time came from, for error messages.
    notes : tuple of str, optional
        How the file was understood.
    reading : str, optional
        What was read and what was set aside, in one line.
    cautions : tuple of str, optional
        What the reader read past, and could change the verdict. `decide` repeats them as notes.
    stage_splits : tuple, optional
        How the table's own columns divide the items between stages or groups.
    maybe_days : bool, default False
        Whether a workbook stores the times as it would store durations, in days.
    intervals : sequence of (float, float), optional
        A pair (start, end) for each further failure that is known only to lie between two times.
        By keyword only.
    interval_rows : ndarray of int, optional
        The row of the file that each interval came from. By keyword only.
    """

    failures: Floats
    survivors: Floats | None = None
    failure_rows: Ints | None = field(default=None, repr=False)
    survivor_rows: Ints | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()
    reading: str = ""
    cautions: tuple[str, ...] = ()
    stage_splits: tuple[Split, ...] = field(default=(), repr=False)
    maybe_days: bool = field(default=False, repr=False)
    intervals: Floats = field(default=(), kw_only=True)  # type: ignore[arg-type]
    interval_rows: Ints | None = field(default=None, repr=False, kw_only=True)
    # `cautions` as `Doubt` values, which keep their kind and their mend.
    _doubts: tuple[Doubt, ...] = field(default=(), repr=False, kw_only=True)
    # Set if the times seem to be inspections. It is raised unless the `Run` gives `inspected`.
    _inspected: Doubt | None = field(default=None, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        store(self, failures=as_times("failures", self.failures))
        store(self, intervals=_as_intervals(self.intervals))
        if self.survivors is not None:
            store(self, survivors=as_times("survivors", self.survivors))

    def table(self) -> Table:
        survivors = "not listed" if self.survivors is None else len(self.survivors)
        rows = [("failures", len(self.failures)), ("survivors", survivors)]
        if len(self.intervals):
            rows.insert(1, ("failures between two times", len(self.intervals)))
        rows += [("note", note) for note in (*self.notes, *self.cautions)]
        return Table(rows, title="Life test")
