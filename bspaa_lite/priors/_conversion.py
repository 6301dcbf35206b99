"""Turn what a user gives as a prior into one of ours, or say what is wrong with it."""

from __future__ import annotations

import math
import numbers
from typing import Any

import numpy as np

from .._util.checks import positive
from ._discrete import Discrete
from ._rules import Prior
from ._scipy import SciPyPrior
from ._survey import Unusable
from .density import Density

_MEDIAN_RATES = (1e-50, 1e50)  # beyond these, the powers of λ in a loss could overflow
_MOST_VALUES = 1000  # of a discrete prior; each is a term in every posterior


def _is_discrete(distribution: Any) -> bool:
    family = type(getattr(distribution, "dist", distribution))
    return any("discrete" in base.__name__.lower() for base in family.__mro__)


def _checked_support(name: str, distribution: Any, example: str) -> tuple[float, float]:
    try:
        low, high = map(float, distribution.support())
    except (AttributeError, TypeError, ValueError):
        low = high = math.nan
    if math.isnan(low):
        raise ValueError(
            f"{name} must be a distribution with valid parameters filled in, such as {example}."
        )
    if low < 0:
        raise ValueError(
            f"{name} must allow positive values only, but it reaches down to {low:.12g}. "
            "Truncate it at 0; in a mixture, truncate each part."
        )
    return low, high


def _surveyed(name: str, distribution: Any) -> SciPyPrior:
    """Survey it now, so that a faulty distribution is refused by name, before any work."""
    prior = SciPyPrior(distribution)
    try:
        prior.median()
    except (ArithmeticError, AttributeError, RecursionError, TypeError, ValueError) as error:
        if prior._cdf_only:
            raise ValueError(
                f"{name} has no pdf, and its cdf does not rise smoothly from 0 to 1 over its "
                "support. Add _pdf, or give the ends of the support as a= and b=."
            ) from error
        if isinstance(error, Unusable):
            raise ValueError(f"{name} {error}.") from None
        raise ValueError(
            f"{name} must have a pdf and a cdf that take any array of positive numbers: {error}."
        ) from error
    return prior


def as_rate_prior(prior: Any) -> Density:
    """Check a prior for λ, and give it the form that the package works with.

    `Problem` calls this on its `rate_prior`. Chapter 4 gives it a lognormal.

    Parameters
    ----------
    prior : Gamma, Uniform or SciPy distribution
        A continuous distribution on the positive numbers.

    Returns
    -------
    Density
        The prior itself if it is one of the package's, and otherwise a `SciPyPrior`.

    Raises
    ------
    ValueError
        If it is discrete, allows negative values, cannot be integrated, or has a median outside
        1e-50 to 1e50.
    """
    if not isinstance(prior, Density):
        if isinstance(prior, Discrete) or _is_discrete(prior):
            raise ValueError(
                "rate_prior must be continuous, such as Gamma(3, 1). For a few known rates, give "
                "each a thin bin of a scipy.stats.rv_histogram with density=False."
            )
        _checked_support("rate_prior", prior, "Gamma(3, 1) or scipy.stats.lognorm(0.5, scale=3)")
        prior = _surveyed("rate_prior", prior)
    lowest, highest = _MEDIAN_RATES
    if not lowest < prior.median() < highest:
        raise ValueError(
            f"rate_prior centres on {prior.median():.3g}. Use a handier unit of time, or a prior "
            "that is less vague."
        )
    return prior


def as_acceleration_prior(prior: Any) -> Prior:
    """Check a prior for φ, and give it the form that the package works with.

    `Problem` calls this on its `acceleration_prior`. Chapter 3 compares several such priors.

    Parameters
    ----------
    prior : Uniform, Gamma, Discrete, SciPy distribution or float
        A distribution on the positive numbers, or one number if φ is known.

    Returns
    -------
    Density or Discrete
        The prior itself if it is one of the package's. A number or a discrete SciPy distribution
        becomes a `Discrete`, and a continuous one a `SciPyPrior`.

    Raises
    ------
    ValueError
        If it allows negative values or cannot be integrated; or if it is a discrete SciPy
        distribution that allows 0, or spreads over more than 1,000 values.
    """
    name = "acceleration_prior"
    if isinstance(prior, Prior):
        return prior
    if isinstance(prior, numbers.Real):
        return Discrete([positive(name, prior)])
    low, high = _checked_support(name, prior, "Uniform(1, 10) or scipy.stats.loguniform(1, 10)")
    if not _is_discrete(prior):
        return _surveyed(name, prior)
    return _tabulated(name, prior, low, high)


def _tabulated(name: str, prior: Any, low: float, high: float) -> Discrete:
    """A discrete SciPy distribution on [low, high], as its values and their chances."""
    family = getattr(prior, "dist", prior)
    if hasattr(family, "xk"):  # built from a table of values
        values, chances = family.xk + (low - family.xk[0]), family.pk
    else:
        middle = low + round(float(prior.median()) - low)  # its values are whole steps from `low`
        start = max(low, middle - _MOST_VALUES // 2)
        values = np.arange(start, min(high, start + _MOST_VALUES) + 1)
        chances = prior.pmf(values)
    if chances.sum() < 1 - 1e-10:
        raise ValueError(
            f"{name} spreads over more than {_MOST_VALUES:,} values. Use a continuous prior."
        )
    keep = chances > np.where(values > 0, 0, 1e-16)  # the value 0 is dropped if it is that rare
    if values[keep][0] == 0:
        raise ValueError(f"{name} must not allow the value 0. Shift it with loc=1.")
    return Discrete(values[keep], chances[keep] / chances[keep].sum())
