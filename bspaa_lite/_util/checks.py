"""Argument checks. Every message names the argument and what it must be."""

import math
import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int_]


class BadValue(ValueError):
    """A bad argument. A form can point to the box for `name`, without reading the message."""

    def __init__(self, name: str, complaint: str) -> None:
        super().__init__(f"{name} {complaint}")
        self.name, self.complaint = name, complaint

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return type(self), (self.name, self.complaint)


def real(name: str, value: object, at_least: float = 0.0) -> float:
    """Return `value` as a finite float that is not below `at_least`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise BadValue(name, f"must be a finite number, not {value!r}.")
    if float(value) < at_least:
        raise BadValue(name, f"must be at least {at_least:g}, not {value}.")
    if abs(float(value)) > 1e100:
        raise BadValue(name, f"is {value}, which would overflow. Use a larger unit.")
    return float(value)


def positive(name: str, value: object) -> float:
    number = real(name, value, -math.inf)
    if number <= 0:
        raise BadValue(name, f"must be above 0, not {value}.")
    return number


def chance(name: str, value: object) -> float:
    number = real(name, value, -math.inf)
    if not 0 < number < 1:
        raise BadValue(name, f"must lie between 0 and 1, not {value}. 90% is 0.9.")
    return number


def whole(name: str, value: object, at_least: int = 0) -> int:
    number = real(name, value, at_least)
    if not number.is_integer():
        raise BadValue(name, f"must be a whole number, not {value}.")
    return int(number)


def nonnegative_array(name: str, values: ArrayLike) -> Floats:
    if hasattr(values, "_mask") and np.ma.is_masked(values):
        raise BadValue(name, "has masked values. Fill them in, or leave them out.")
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise BadValue(name, f"must hold numbers only: {error}.") from None
    bad = array[~(np.isfinite(array) & (array >= 0))]
    if bad.size:
        raise BadValue(name, f"must be finite and not negative, but holds {bad[0]}.")
    return array


def count_array(name: str, values: ArrayLike) -> Ints:
    array = nonnegative_array(name, values)
    if np.any(array % 1):
        raise BadValue(name, "counts failures, so it must be a whole number.")
    return array.astype(np.int_)


def instance(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise BadValue(name, f"must be a {kind.__name__}, not a {type(value).__name__}.")


def store(frozen: object, **fields: object) -> None:
    """Put checked values back on a frozen dataclass."""
    for name, value in fields.items():
        object.__setattr__(frozen, name, value)


def positive_range(name: str, ends: Any, example: str) -> tuple[float, float]:
    if isinstance(ends, str | dict | set) or np.shape(np.asarray(ends, dtype=object)) != (2,):
        raise BadValue(name, f"must be a range (low, high), such as {example}, not {ends!r}.")
    low, high = (positive(name, end) for end in ends)
    if high < low:
        raise BadValue(name, f"must give its low end first: ({high:.12g}, {low:.12g}).")
    return low, high
