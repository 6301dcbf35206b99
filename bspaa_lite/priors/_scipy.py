"""Any continuous SciPy distribution as a prior, whether classic (`rv_continuous`) or newer."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import Floats
from .._util.display import cell_text
from ._from_cdf import logpdf_from_cdf
from ._survey import FAINT, UNDERFLOW, Tails
from .density import Density


@dataclass(frozen=True, eq=False)
class SciPyPrior(Density):
    """A continuous SciPy distribution. `Problem` wraps one in this.

    So there is seldom a need to make one, and one that is made directly skips the checks of
    `as_rate_prior` and `as_acceleration_prior`. Chapter 4 uses a SciPy prior for λ, and chapter 13
    one for φ.

    Parameters
    ----------
    distribution : SciPy distribution
        On the positive numbers, with its parameters filled in, such as
        `scipy.stats.lognorm(0.5, scale=3)`.
    """

    distribution: Any

    def support(self) -> tuple[float, float]:
        low, high = self.distribution.support()
        return float(low), float(high)

    def median(self) -> float:
        return self._median

    @cached_property
    def _median(self) -> float:
        return math.exp(self._panels.quantile(np.array([0.5]))[0])

    def logpdf(self, x: ArrayLike) -> Floats:
        with np.errstate(all="ignore"):
            return self._logpdf(x)

    @property
    def _cdf_only(self) -> bool:
        return self._lacks("_pdf", "_logpdf", "pdf", "logpdf")

    @cached_property
    def _logpdf(self) -> Callable[[ArrayLike], Floats]:
        own = self.distribution
        return logpdf_from_cdf(own.cdf, *self.support()) if self._cdf_only else own.logpdf

    @property
    def _family(self) -> Any:
        """What holds the methods: a frozen classic distribution keeps them in `dist`."""
        return getattr(self.distribution, "dist", self.distribution)

    def _lacks(self, *methods: str) -> bool:
        """Whether a classic distribution leaves all of `methods` to SciPy's slow numerics."""
        family = type(self._family)
        return hasattr(family, "rvs") and all(
            getattr(family, name).__qualname__.startswith(("rv_continuous.", "rv_generic."))
            for name in methods
            if hasattr(family, name)
        )

    def _tails(self) -> Tails | None:
        # SciPy finds these cdfs by integrating the pdf, slowly, so they would check nothing.
        if self._lacks("_cdf", "cdf") or "truncate(" in repr(self.distribution):
            return None
        above = getattr(self.distribution, "sf", None) or self.distribution.ccdf
        return lambda x: np.stack([self.distribution.cdf(x), above(x)])

    def _breaks(self) -> Floats:
        """A histogram's bin edges, or the ends and some quantiles of each part of a mixture."""
        if (bins := getattr(self._family, "_hbins", None)) is not None:
            return np.interp(bins, bins[[0, -1]], self.support())
        tails, median = np.array([1e-12, 1e-3]), np.array([0.5])
        breaks: list[float] = []
        with np.errstate(all="ignore"):
            for part in getattr(self.distribution, "components", [self.distribution]):
                if hasattr(part, "icdf"):
                    breaks += [*part.support(), *part.icdf(median)]
                    breaks += [*part.icdf(tails), *part.iccdf(tails)]
        return np.array(breaks)

    def _faded(self, u: Floats) -> np.ndarray:
        """Where the pdf is about to underflow, if it is not computed in logs."""
        heights = self._log_density(u) - u
        return self._survey.underflows & (heights < UNDERFLOW) & (heights > -np.inf)

    @cached_property
    def _fades_out(self) -> bool:
        """Whether data could ever reach such a place."""
        if not self._survey.underflows:
            return False
        just_inside = self._survey.edges[[0, -1]] + [1e-10, -1e-10]
        has_faint_panel = np.any(self._most_mass < math.log(FAINT))
        return bool(has_faint_panel or np.any(self._log_density(just_inside) < UNDERFLOW))

    def sample(self, size: int, seed: Any = None) -> Floats:
        rng = np.random.default_rng(seed)
        if self._lacks("_rvs", "_ppf", "rvs"):
            return np.exp(self._panels.quantile(rng.random(size)))
        if hasattr(self.distribution, "rvs"):
            return self.distribution.rvs(size=size, random_state=rng)
        return self.distribution.sample(size, rng=rng)

    def __str__(self) -> str:
        frozen = self.distribution
        if hasattr(frozen, "icdf"):  # SciPy's newer objects print their own formula
            return " ".join(str(frozen).split())
        if not hasattr(frozen, "dist"):
            return type(frozen).__name__
        values = [cell_text(value, commas=False) for value in frozen.args]
        values += [f"{name}={cell_text(v, commas=False)}" for name, v in frozen.kwds.items()]
        return f"{frozen.dist.name}({', '.join(values)})"
