"""A density for a distribution that has only a cdf.

Differences of a cdf are mostly rounding in its tails, and adaptive quadrature would chase that
noise for ever. So differentiate a smooth fit to it, which the survey then checks against the cdf.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev
from scipy.optimize import brentq
from scipy.special import expit, log_expit, logit

from .._util.checks import Floats

_TAIL = 1e-10  # beyond this share at each end, the density goes on as a power law
_DEGREE = 80  # a higher one follows sharper bends, and more of the rounding
_SAMPLES = 400  # values of the cdf that are fitted
_MISFIT = 1e-7  # the most that the fit may differ from the cdf


def logpdf_from_cdf(cdf: Callable[[Any], Any], low: float, high: float) -> Callable[[Any], Floats]:
    """Fit the log odds of the cdf as a polynomial in u, which spreads the support over the line."""
    bounded = high < math.inf

    def below(u: Any) -> Any:
        return cdf(low + ((high - low) * expit(u) if bounded else np.exp(u)))

    def quantile(share: float) -> float:
        return brentq(lambda u: below(u) - share, -100, 100)

    first, last = quantile(_TAIL), quantile(1 - _TAIL)
    nodes = first + (last - first) * (chebyshev.chebpts2(_SAMPLES) + 1) / 2
    shares = below(nodes)
    odds = Chebyshev.fit(nodes, logit(shares), _DEGREE, w=np.sqrt(shares * (1 - shares)))
    if not np.abs(expit(odds(nodes)) - shares).max() < _MISFIT:
        raise ValueError("the cdf has a kink, a gap or a jump")
    slope = odds.deriv()

    def logpdf(x: Any) -> Floats:
        x = np.asarray(x)
        u = np.log(x - low) - (np.log(high - x) if bounded else 0)
        stretch = 1 / (x - low) + 1 / (high - x)  # du / dx
        near = np.clip(u, first, last)
        rise = slope(near)
        z = odds(near) + rise * (u - near)
        heights = log_expit(z) + log_expit(-z) + np.log(rise * stretch)
        return np.where(np.isnan(heights), -np.inf, heights)

    return logpdf
