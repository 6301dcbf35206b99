"""Whatever a user passes as the data of a test, as a `LifeTest`."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._record import LifeTest, as_times


def _from_censored_data(data: Any) -> LifeTest:
    # SciPy offers no public way to read a CensoredData back.
    from_the_start = np.column_stack([np.zeros(len(data._left)), data._left])
    intervals = np.concatenate([from_the_start, data._interval])
    counts = f"{len(data._uncensored) + len(intervals)} failed and {len(data._right)} survived"
    reading = f"{counts}, from a CensoredData."
    return LifeTest(data._uncensored, data._right, reading=reading, intervals=intervals)


def as_life_test(data: LifeTest | ArrayLike) -> LifeTest:
    """Failure times, a DataFrame or SciPy's `CensoredData`, as a `LifeTest`.

    `decide` calls this on its data. Chapter 7 shows how a lab's table is read.

    Parameters
    ----------
    data : array_like, DataFrame, CensoredData or LifeTest
        Plain numbers are the clock times of the failures. A DataFrame is read as a file is. A
        `CensoredData` lists every item.

    Returns
    -------
    LifeTest
        The record, or `data` itself if it was one already.
    """
    if isinstance(data, LifeTest):
        return data
    if hasattr(data, "num_censored"):
        return _from_censored_data(data)
    if hasattr(data, "columns") or (hasattr(data, "to_frame") and hasattr(data, "index")):
        # The method's one import from the lab: a pandas table is read by the rules for a file.
        # It stands here so that the reader loads only when a table is passed.
        from ..lab.records._pandas import read_pandas

        if (test := read_pandas(data)) is not None:
            return test
    return LifeTest(as_times("failures", data))
