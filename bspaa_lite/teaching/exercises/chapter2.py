"""The checks for chapter 2."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

from ...decision import decide
from ...examples import BASE, BASE_PLAN
from ...lifetest import Statistics
from ...posterior import Posterior
from ...priors import Discrete
from ..checking import Exercise, Expression, Function, Number

_OVENS = (2.0, 8.0)
_RECORD = Posterior(BASE, Statistics(w1=0.4, w2=0.1, d1=1, d2=2))


def _after_two_failures(rate: float = 2, n: int = BASE_PLAN.n) -> Posterior:
    return decide(BASE.replace(rate=rate), BASE_PLAN.replace(n=n), (0.05, 0.1)).posterior


def _moment(power: int, updated: bool = True) -> Any:
    """E[λ^power] under the gamma posterior for a known exposure, or under the prior."""
    import sympy

    shape, rate, s = sympy.symbols("alpha beta s", positive=True)
    if updated:
        shape, rate = shape + sum(sympy.symbols("d_1 d_2", integer=True)), rate + s
    return sympy.rf(shape, power) / rate**power


def _mean_rate(*statistics: Any, ovens: tuple[float, ...] = _OVENS) -> float:
    problem = BASE.replace(acceleration_prior=Discrete(ovens))
    return Posterior(problem, Statistics(*statistics)).rate_moment()


def _chance_that_accepting_is_cheaper(belief: Posterior = _RECORD) -> float:
    break_even = brentq(lambda rate: BASE.loss(rate) - BASE.costs.reject, 0, 100)
    return float(belief.rate_cdf(break_even))


EXERCISES: dict[str, Exercise] = {
    "2.1": Number(
        lambda: _after_two_failures().loss,
        {
            "The third item survived to t2. Add its time on test.": (
                lambda: _after_two_failures(n=2).loss
            ),
            "That is the loss at the posterior mean. Average the loss: you need E[λ²].": (
                lambda: BASE.loss(_after_two_failures().rate_moment())
            ),
            "β is a rate, not a scale: add the exposure to β itself.": (
                lambda: _after_two_failures(rate=1 / 2).loss
            ),
            "That is for the base example's prior. This lot has β = 2.": (
                lambda: _after_two_failures(rate=1).loss
            ),
        },
    ),
    "2.2": Expression(
        lambda: _moment(-1),
        {
            "That is 1 / E[λ], which is not E[1/λ].": lambda: 1 / _moment(1),
            "That is the mean rate, E[λ].": lambda: _moment(1),
            "That is the prior's mean life. Update the shape and the rate first.": (
                lambda: _moment(-1, updated=False)
            ),
        },
    ),
    "2.3": Function(
        _mean_rate,
        [(0.4, 0.1, 1, 2), (0.5, 0.2, 0, 0), (1.2, 0.05, 2, 4), (0.7, 0.3, 5, 0), (0, 0.6, 0, 7)],
        {
            "The test says something about the oven too, so the weights are no longer equal.": (
                lambda *data: np.mean([_mean_rate(*data, ovens=(phi,)) for phi in _OVENS])
            ),
            "Each oven's weight needs the likelihood's factor φ^d2.": (
                lambda w1, w2, d1, d2: _mean_rate(w1, w2, d1 + d2, 0)
            ),
            "The oven is 2 or 8, never their mean. Average the two posteriors instead.": (
                lambda *data: _mean_rate(*data, ovens=(sum(_OVENS) / 2,))
            ),
        },
    ),
    "2.4": Number(
        _chance_that_accepting_is_cheaper,
        {
            "That is the chance that rejecting is cheaper.": (
                lambda: 1 - _chance_that_accepting_is_cheaper()
            ),
            "That is the chance before the test. Use the posterior.": (
                lambda: _chance_that_accepting_is_cheaper(Posterior(BASE, Statistics(0, 0, 0, 0)))
            ),
            "Give a probability between 0 and 1, not a percentage.": (
                lambda: 100 * _chance_that_accepting_is_cheaper()
            ),
        },
        tolerance=0.018,  # the 0.01 that the exercise allows, which admits the grid's answer
    ),
}
