"""How firm a verdict is: how far each of the lot's figures must move, alone, to overturn it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from numpy.typing import ArrayLike
from scipy.optimize import brentq

from .._numerics.threads import one_thread
from ..decision._verdict import judge
from ..lifetest import LifeTest, Run, as_life_test
from ..lifetest._reconcile import observe
from ..model import Plan, Problem
from ..priors import Discrete, Gamma, Uniform

FARTHEST = 100.0  # no figure is tried beyond this factor, either way
_STEPS = (1.5, 3.0, 10.0, FARTHEST)


class TurningPoints(NamedTuple):
    """The factor by which each figure must be multiplied. None if none within `FARTHEST` does it.

    `mtbf` and `acceleration` multiply both ends of their range, but no φ is taken below 1.
    """

    mtbf: float | None
    claim: float | None
    acceleration: float | None


def moved_acceleration(problem: Problem, factor: float) -> list[float]:
    return [max(end * factor, min(end, 1)) for end in problem.acceleration_prior.support()]


@one_thread
def turning_points(problem: Problem, run: Plan | Run, data: LifeTest | ArrayLike) -> TurningPoints:
    """For a problem such as a `Lot` gives: a gamma prior, and a range or one value for φ."""
    test, prior, reject = as_life_test(data), problem.rate_prior, problem.costs.reject
    assert isinstance(prior, Gamma)
    accept, loss = judge(problem, run, test)

    def with_mtbf(factor: float) -> Problem:
        return problem.replace(rate_prior=Gamma(prior.shape, prior.rate * factor))

    def with_acceleration(factor: float) -> Problem:
        low, high = moved_acceleration(problem, factor)
        moved = Uniform(low, high) if low < high else Discrete([low])
        return problem.replace(acceleration_prior=moved)

    def turning_point(changed: Callable[[float], Problem]) -> float | None:
        return _nearest_turn(lambda factor: judge(changed(factor), run, test)[1] - reject, accept)

    is_in_reach = 0 < loss / FARTHEST <= reject <= loss * FARTHEST
    was_raised = observe(run, test).run.raised is not None
    return TurningPoints(
        mtbf=turning_point(with_mtbf),
        claim=reject / loss if is_in_reach else None,  # the loss is in proportion to the claim
        acceleration=turning_point(with_acceleration) if was_raised else None,
    )


def _nearest_turn(excess: Callable[[float], float], accept: bool) -> float | None:
    """Step away from 1 on both sides until the verdict changes, then close in on that factor."""
    near = 0.0
    for far in map(math.log, _STEPS):
        turns = [
            brentq(lambda u: excess(math.exp(u)), side * near, side * far, xtol=1e-4)
            for side in (-1, 1)
            if (excess(math.exp(side * far)) <= 0) != accept
        ]
        if turns:
            return math.exp(min(turns, key=abs))
        near = far
    return None
