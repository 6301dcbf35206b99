"""Checks for the exercises of notebook 12."""

import math
from collections.abc import Sequence
from functools import cache

from ...decision import decide
from ...lifetime import Weibull
from ...model import Plan
from ...posterior.weibull import WeibullPosterior
from ...priors import Discrete
from ...simulation import simulate_risk
from ..checking import Exercise, Function, Number
from ..explorers.weibull import PROBLEM

_LIFE = 8760
_HAZARD = -math.log(1 - 0.1)


def _scale(hazard: float = _HAZARD) -> float:
    return _LIFE * hazard ** (-1 / 3)


def _exposure(ends: Sequence[float], t1: float, phi: float, shape: float, life: float) -> float:
    return sum(life * ((min(t, t1) + phi * max(t - t1, 0)) / life) ** shape for t in ends)


def _belief(shapes: Sequence[float], chances: Sequence[float] | None) -> tuple[float, float]:
    """The chance of wear-out and the posterior loss, after the three failures of exercise 12.3."""
    problem = PROBLEM.replace(lifetime=Weibull(Discrete(shapes, chances), _LIFE))
    posterior = decide(problem, Plan(62, 0, 250, 62), [160, 205, 240]).posterior
    assert isinstance(posterior, WeibullPosterior)
    return posterior.shape_probabilities.get(2, 0), posterior.loss


@cache
def _bill(n: int, hours: int, seed: int) -> float:
    unsure = PROBLEM.replace(lifetime=Weibull(Discrete([1, 2, 3]), _LIFE))
    return simulate_risk(unsure, Plan(n, 0, hours, n), lots=2000, seed=seed).total


def _step(n: int, hours: int, seed: int) -> tuple[int, int]:
    near = [(n, hours), (n - 10, hours), (n + 10, hours), (n, hours - 50), (n, hours + 50)]
    return min(near, key=lambda plan: _bill(*plan, seed))


def _walk(n: int, hours: int, seed: int) -> tuple[int, int]:
    moved = _step(n, hours, seed)
    return moved if moved == (n, hours) else _walk(*moved, seed)


EXERCISES: dict[str, Exercise] = {
    "12.1": Number(
        lambda: _scale() * math.gamma(4 / 3),
        {
            "That is 1/λ, which is the mean life only at shape 1.": lambda: _LIFE / _HAZARD,
            "That is the scale, the age by which 63% fail. Multiply it by Γ(1 + 1/k).": _scale,
            "λL is not the share that fails, but −log(1 − that share).": (
                lambda: _scale(0.1) * math.gamma(4 / 3)
            ),
        },
    ),
    "12.2": Function(
        _exposure,
        cases=[([2, 5, 6], 4, 3, 2, 10), ([1.5, 1.5], 0, 8, 0.5, 3), ([3, 9], 10, 5, 3, 6)],
        slips={
            "An item carries its age into the second stage. Add the two parts before the power.": (
                lambda ends, t1, phi, k, life: (
                    _exposure([min(t, t1) for t in ends], t1, 1, k, life)
                    + _exposure([max(t - t1, 0) for t in ends], 0, phi, k, life)
                )
            ),
            "Only the time after t1 passes φ times as fast. Until then, age is clock time.": (
                lambda ends, t1, phi, k, life: _exposure(ends, 0, phi, k, life)
            ),
            "Take the power of each item's age, and only then add up over the items.": (
                lambda ends, t1, phi, k, life: life * (_exposure(ends, t1, phi, 1, 1) / life) ** k
            ),
            "The exposure is a time. Multiply each (a / L)^k by L.": (
                lambda ends, t1, phi, k, life: _exposure(ends, t1, phi, k, life) / life
            ),
        },
    ),
    "12.3": Number(
        lambda: _belief([1, 2], [0.8, 0.2]),
        {
            "That is for even odds. Give Discrete the two probabilities too.": (
                lambda: _belief([1, 2], None)
            ),
            "The prior chances are the wrong way round: shape 1 has 0.8.": (
                lambda: _belief([1, 2], [0.2, 0.8])
            ),
            "Weigh the two losses by the shapes' posterior chances, not by their prior ones.": (
                lambda: (
                    _belief([1, 2], [0.8, 0.2])[0],
                    0.8 * _belief([1], None)[1] + 0.2 * _belief([2], None)[1],
                )
            ),
        },
    ),
    "12.5": Function(
        _walk,
        cases=[(30, 400, 2), (60, 250, 0), (20, 650, 1), (70, 400, 4)],
        slips={"That is one step. Keep going until no neighbour is cheaper.": _step},
    ),
}
