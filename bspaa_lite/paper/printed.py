"""The cells of the paper's tables, as text, misprints and all."""

from __future__ import annotations

import csv
from importlib.resources import files

import numpy as np

from .._util.checks import Floats


def printed_table(number: int) -> list[dict[str, str]]:
    """A table of Das and Pradhan, arXiv:2408.00734, misprints and all. Chapter 9 audits them.

    Parameters
    ----------
    number : int
        1 to 11.

    Returns
    -------
    list of dict
        A dict for each row, from our name for a column to the cell as text.
    """
    if isinstance(number, bool) or number not in range(1, 12):
        raise ValueError(f"number must be a whole number from 1 to 11, not {number!r}.")
    source = files("bspaa_lite.paper") / "data" / f"table{int(number):02}.csv"
    return list(csv.DictReader(source.read_text(encoding="utf-8").splitlines()))


def oil_breakdown_times() -> dict[int, Floats]:
    """Breakdown times of an insulating fluid at 30 kV and at 36 kV, which chapter 7 uses.

    From Lawless, Statistical Models and Methods for Lifetime Data, as reprinted in Table 10.

    Returns
    -------
    dict of int to ndarray
        The times, keyed by the voltage.
    """
    rows = printed_table(10)
    return {
        voltage: np.array([float(row["time"]) for row in rows if int(row["kV"]) == voltage])
        for voltage in (30, 36)
    }
