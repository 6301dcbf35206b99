"""The checks for chapter 15."""

import math
from functools import partial

import numpy as np
from scipy import stats

from ..checking import Exercise, Function, Number, Pick

_A, _B, _INSPECT, _ESCAPE = 1.2, 78.8, 2, 100


def _double_risk(
    lot: int, n1: int, c1: int, r1: int, n2: int, c2: int, learn: bool = True, pool: bool = True
) -> float:
    def bill(n: int, d: np.ndarray, accepted: np.ndarray) -> np.ndarray:
        per_item = np.where(accepted, _ESCAPE * (_A + d) / (_A + _B + n), _INSPECT)
        return _INSPECT * n + (lot - n) * per_item

    first, second = np.arange(n1 + 1), np.arange(n2 + 1)
    bills = bill(n1, first, first <= c1)
    for d1 in range(c1 + 1, r1):
        belief = (_A + d1, _B + n1 - d1) if learn else (_A, _B)
        counted = d1 + second if pool else second
        chances = stats.betabinom.pmf(second, n2, *belief)
        bills[d1] = chances @ bill(n1 + n2, d1 + second, counted <= c2)
    return float(stats.betabinom.pmf(first, n1, _A, _B) @ bills)


def _risk_if_r1_goes_on(lot: int, n1: int, c1: int, r1: int, n2: int, c2: int) -> float:
    return _double_risk(lot, n1, c1, r1 + 1, n2, c2)


EXERCISES: dict[str, Exercise] = {
    "15.1": Number(
        lambda: math.ceil(math.log(0.1) / math.log(0.98)),
        {
            "Round up: with that many, the lot passes a little too often.": (
                lambda: math.floor(math.log(0.1) / math.log(0.98))
            ),
            "Nearly: n is a whole number of items, so round up.": (
                lambda: math.log(0.1) / math.log(0.98)
            ),
            "The lot may pass with probability 0.1, not 0.9.": (
                lambda: math.ceil(math.log(0.9) / math.log(0.98))
            ),
        },
        tolerance=1e-6,
    ),
    "15.2": Pick(
        lambda: "fewer",
        {
            "more": "That holds when lots differ. Here you know each lot's total.",
            "the same": "That holds when items are independent. Here their total is fixed.",
            "fewer": "",
        },
    ),
    "15.3": Number(
        lambda: _ESCAPE * (5000 - 100) * (_A + 3) / (_A + _B + 100),
        {
            "The 100 that you inspected cannot escape. Count only the rest.": (
                lambda: _ESCAPE * 5000 * (_A + 3) / (_A + _B + 100)
            ),
            "That uses the sample's rate alone. Add the prior's a and b.": (
                lambda: _ESCAPE * (5000 - 100) * 3 / 100
            ),
            "That uses the prior's rate alone. Update it with the sample.": (
                lambda: _ESCAPE * (5000 - 100) * _A / (_A + _B)
            ),
            "That is how many defectives escape. Each one costs 100.": (
                lambda: (5000 - 100) * (_A + 3) / (_A + _B + 100)
            ),
            "The sample is already paid for. Give only the cost of the escapes.": (
                lambda: _ESCAPE * (5000 - 100) * (_A + 3) / (_A + _B + 100) + _INSPECT * 100
            ),
        },
    ),
    "15.4": Function(
        _double_risk,
        [
            (300, 9, 2, 4, 20, 5),
            (5000, 120, 1, 6, 280, 7),
            (500, 30, 0, 3, 60, 2),
            (5000, 258, 5, 6, 100, 7),
        ],
        {
            "The first sample changes the belief: predict d₂ from Beta(a + d₁, b + n₁ − d₁).": (
                partial(_double_risk, learn=False)
            ),
            "A first count of exactly r₁ rejects the lot, with no second sample.": (
                _risk_if_r1_goes_on
            ),
            "c₂ is a limit on both samples together, d₁ + d₂.": (partial(_double_risk, pool=False)),
        },
    ),
}
