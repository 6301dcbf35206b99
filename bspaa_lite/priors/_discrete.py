"""A prior on a few values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util.checks import Floats, nonnegative_array, store
from .._util.display import Inline, cell_text
from .density import TAIL, Rule


@dataclass(frozen=True)
class Discrete(Inline):
    """A prior on a few values, for φ or for a Weibull's shape.

    Chapter 3 uses it for φ, and chapter 12 for the shape.

    Parameters
    ----------
    values : sequence of float
        The possible values, each above 0. They are kept in rising order, without any whose
        probability is 0.
    probabilities : sequence of float, optional
        One for each value, with a sum of 1. Without them, the values are equally likely.

    Examples
    --------
    >>> from bspaa_lite import Discrete
    >>> print(Discrete([2, 10]))
    Discrete([2, 10], [0.5, 0.5])
    >>> print(Discrete([10, 2], probabilities=[0.2, 0.8]))
    Discrete([2, 10], [0.8, 0.2])
    """

    values: Sequence[float]
    probabilities: Sequence[float] | None = None

    def __post_init__(self) -> None:
        values = nonnegative_array("values", self.values)
        if values.ndim != 1 or not values.size or not values.all():
            raise ValueError("values must be a list of one or more numbers above 0.")
        chances = np.full(len(values), 1 / len(values))
        if self.probabilities is not None:
            chances = nonnegative_array("probabilities", self.probabilities)
        if chances.shape != values.shape or abs(chances.sum() - 1) > 1e-9:
            raise ValueError("probabilities must hold one number for each value, and sum to 1.")
        rising = np.argsort(values)
        keep = rising[chances[rising] > 0]
        store(
            self, values=tuple(values[keep].tolist()), probabilities=tuple(chances[keep].tolist())
        )

    def __str__(self) -> str:
        def listed(numbers: Sequence[float]) -> str:
            return "[" + ", ".join(cell_text(x, commas=False) for x in numbers) + "]"

        if len(self.values) == 1:
            return f"Discrete({listed(self.values)})"
        return f"Discrete({listed(self.values)}, {listed(self.probabilities or ())})"

    @property
    def log_concave(self) -> bool:
        """Whether there is just one value.

        Among discrete priors, only a known φ is sure to make the posterior loss fall as w2 grows.
        """
        return self.values[0] == self.values[-1]

    def support(self) -> tuple[float, float]:
        """The range of the values.

        Returns
        -------
        low, high : float
            The least and the greatest.
        """
        return self.values[0], self.values[-1]

    def sample(self, size: int, seed: Any = None) -> Floats:
        """Draw values at random.

        Parameters
        ----------
        size : int
            How many to draw.
        seed : int or Generator, optional
            Makes the draws repeatable.

        Returns
        -------
        ndarray
            The `size` draws.
        """
        return np.random.default_rng(seed).choice(self.values, size, p=self.probabilities)

    def rule(self, failures: int, depth: float = TAIL) -> Rule:
        """The values and their probabilities, as the points and weights of a sum.

        Parameters
        ----------
        failures : int
            Not used. A continuous prior needs it to choose its points.
        depth : float, default 30
            Values with a probability below exp(−depth) are left out. Above 30, none is.

        Returns
        -------
        Rule
            Its `points` and `weights`.
        """
        values, logs = np.array(self.values), np.log(np.array(self.probabilities))
        if depth > TAIL:  # surprising data can favour the faintest value
            return Rule(values, logs)
        keep = logs > -depth
        return Rule(values[keep], logs[keep])
