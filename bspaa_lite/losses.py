"""The cost h(λ) of accepting a lot whose failure rate is λ."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._util.checks import Floats, positive, real, store
from ._util.display import Inline

HUGE_LOSS = 1e150  # a user's loss is capped here, so that sums of it cannot overflow


@dataclass(frozen=True)
class QuadraticLoss(Inline):
    """h(λ) = a0 + a1 λ + a2 λ², the loss of the paper's Section 4.

    It is the cost of accepting a lot whose failure rate is λ. Chapter 0 introduces it.

    Parameters
    ----------
    a0, a1, a2 : float
        The coefficients a₀, a₁ and a₂, each at least 0.
    """

    a0: float
    a1: float
    a2: float

    def __post_init__(self) -> None:
        for name in ("a0", "a1", "a2"):
            value = real(name, getattr(self, name), -np.inf)
            if value < 0:
                raise ValueError(
                    f"{name} must be at least 0, not {value:g}: "
                    "the loss may not be negative, or decrease as the failure rate grows."
                )
            store(self, **{name: value})

    def __call__(self, rate: ArrayLike) -> Floats:
        """The cost of accepting a lot of known rate.

        Parameters
        ----------
        rate : array_like
            The failure rate λ.

        Returns
        -------
        float or ndarray
            h(λ), in the shape of `rate`.
        """
        rate = np.asarray(rate, dtype=float)
        return self.a0 + rate * (self.a1 + self.a2 * rate)

    def gamma_mean(self, shape: Floats, rate: Floats) -> Floats:
        """E[h(λ)] when λ is Gamma(shape, rate).

        Parameters
        ----------
        shape, rate : float or ndarray
            The gamma's α and β. Arrays broadcast against each other.

        Returns
        -------
        float or ndarray
            The mean loss, in closed form.
        """
        return self.a0 + (self.a1 * shape + self.a2 * shape * (shape + 1) / rate) / rate


@dataclass(frozen=True)
class WarrantyLoss(Inline):
    """h(λ) = cost · (1 − exp(−λ · life)): pay `cost` for a failure before `life`.

    It is the loss of the paper's Section 2. Chapter 2 tries it, and chapter 10 builds it from a
    business problem.

    Parameters
    ----------
    cost : float
        What is paid if every item fails in warranty: the size of the lot times one claim.
    life : float
        L, the length of the warranty.

    Examples
    --------
    A lot of 2,000 items with an MTBF of 50,000 hours, at 150 a claim for one year:

    >>> from bspaa_lite import WarrantyLoss
    >>> loss = WarrantyLoss(cost=2000 * 150, life=8760)
    >>> print(f"{loss(1 / 50_000):,.0f}")
    48,213
    """

    cost: float
    life: float

    def __post_init__(self) -> None:
        store(self, cost=real("cost", self.cost), life=positive("life", self.life))

    def __call__(self, rate: ArrayLike) -> Floats:
        """The cost of accepting a lot of known rate.

        Parameters
        ----------
        rate : array_like
            The failure rate λ.

        Returns
        -------
        float or ndarray
            h(λ), in the shape of `rate`.
        """
        return -self.cost * np.expm1(-self.life * np.asarray(rate, dtype=float))

    def gamma_mean(self, shape: Floats, rate: Floats) -> Floats:
        """E[h(λ)] when λ is Gamma(shape, rate).

        Parameters
        ----------
        shape, rate : float or ndarray
            The gamma's α and β. Arrays broadcast against each other.

        Returns
        -------
        float or ndarray
            The mean loss, in closed form.
        """
        return -self.cost * np.expm1(-shape * np.log1p(self.life / rate))


@dataclass(frozen=True, eq=False)
class FunctionLoss(Inline):
    """Any increasing function of λ. `Problem` wraps a plain callable in this."""

    function: Callable[[Any], Any]

    def __call__(self, rate: ArrayLike) -> Floats:
        rates = np.asarray(rate, dtype=float)
        with np.errstate(all="ignore"):
            try:
                values = np.broadcast_to(np.asarray(self.function(rates), float), rates.shape)
            except (TypeError, ValueError, OverflowError):  # written for one number at a time
                values = np.vectorize(self._at, otypes=[float])(rates)
        if np.isnan(values).any():
            raise ValueError(
                f"loss gives NaN at the failure rate {rates[np.isnan(values)][0]:.4g}. "
                "It must give a number at every rate that the prior allows."
            )
        return np.clip(values, -HUGE_LOSS, HUGE_LOSS)

    def _at(self, rate: float) -> float:
        try:
            return float(self.function(rate))
        except OverflowError:
            return HUGE_LOSS
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"loss must take one failure rate and give one number; at {rate:.4g}: {error}."
            ) from error

    def check_increasing(self, rates: Floats) -> None:
        """Raise a `ValueError` if the loss falls anywhere along the rising `rates`."""
        values = self(rates)
        falls = np.flatnonzero(np.diff(values) < -1e-9 * np.abs(values[1:]))
        if falls.size:
            i = falls[0]
            raise ValueError(
                f"loss must not decrease as the failure rate grows, but falls from {values[i]:.8g} "
                f"at {rates[i]:.4g} to {values[i + 1]:.8g} at {rates[i + 1]:.4g}. "
                "Is it written in terms of mean life? Use 1 / rate there."
            )

    def __str__(self) -> str:
        return f"function {getattr(self.function, '__name__', type(self.function).__name__)}"


Loss = QuadraticLoss | WarrantyLoss | FunctionLoss
