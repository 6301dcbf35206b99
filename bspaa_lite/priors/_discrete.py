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
    """A prior for φ on a few `values`. They are equally likely unless `probabilities` is given."""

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
        """Only a known φ is sure to make the posterior loss fall as w2 grows."""
        return self.values[0] == self.values[-1]

    def support(self) -> tuple[float, float]:
        return self.values[0], self.values[-1]

    def sample(self, size: int, seed: Any = None) -> Floats:
        return np.random.default_rng(seed).choice(self.values, size, p=self.probabilities)

    def rule(self, failures: int, depth: float = TAIL) -> Rule:
        values, logs = np.array(self.values), np.log(np.array(self.probabilities))
        if depth > TAIL:  # surprising data can favour the faintest value
            return Rule(values, logs)
        keep = logs > -depth
        return Rule(values[keep], logs[keep])
