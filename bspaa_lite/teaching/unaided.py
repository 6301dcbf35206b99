"""The assertion that the problem sets' tests make. nbgrader does the marking."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable
from contextlib import redirect_stderr
from types import FrameType
from typing import Any

import numpy as np


def unaided(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function, and fail if any of this package's code runs.

    The tests of the problem sets, which cover chapters 0 to 8, call an answer in this way.
    Whatever it writes to standard error is dropped.

    Parameters
    ----------
    function : callable
        The learner's answer.
    *arguments
        What to call it with.

    Returns
    -------
    object
        What `function` returns.

    Raises
    ------
    AssertionError
        If any of this package's code ran.
    """
    __tracebackhide__ = True
    used = []

    def watch(frame: FrameType, event: str, argument: Any) -> None:
        if str(frame.f_globals.get("__name__")).partition(".")[0] == "bspaa_lite":
            used.append(frame.f_code.co_qualname)

    with redirect_stderr(io.StringIO()):  # nbgrader gives no marks to a cell that warns
        earlier = sys.gettrace()
        sys.settrace(watch)
        try:
            result = function(*arguments)
        finally:
            sys.settrace(earlier)
    if used:
        raise AssertionError(
            f"Your function uses {used[0]} from bspaa_lite. Write it with NumPy and SciPy, "
            "and keep the package for checking it in another cell."
        )
    return result


def expect(function: Callable[..., Any], *arguments: Any, gives: Any, within: float = 1e-3) -> None:
    """Assert that `function`, unaided, gives these numbers.

    The tests of the problem sets, which cover chapters 0 to 8, are written with it.

    Parameters
    ----------
    function : callable
        The learner's answer.
    *arguments
        What to call it with.
    gives : float or array_like
        The right result. The shape must match too.
    within : float, default 0.001
        The relative error allowed, or the absolute one where the answer is 0.

    Raises
    ------
    AssertionError
        If the result differs, or if any of this package's code ran.
    """
    __tracebackhide__ = True
    call = f"{getattr(function, '__name__', 'Your function')}({', '.join(map(repr, arguments))})"
    result, wanted = unaided(function, *arguments), np.asarray(gives, float)
    slack = np.where(abs(wanted) < 1e-7, within, within * abs(wanted))
    try:
        found = np.asarray(result, float)
        right = found.shape == wanted.shape and np.all(abs(found - wanted) <= slack)
    except (TypeError, ValueError):
        right = False
    if not right:
        raise AssertionError(f"{call} gave {result!r}, and should give {wanted.tolist()}.")
