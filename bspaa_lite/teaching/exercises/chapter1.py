"""The checks for chapter 1."""

import math

from scipy.optimize import brentq

from ...lifetest import StepStressLife, maximum_likelihood, sufficient_statistics
from ...model import Plan
from ..checking import Exercise, Function, Number, Pick

_PLAN = Plan(6, 0.4, 0.5, 3)
_FAILURES = (0.1, 0.35, 0.44)
_MAIN = sufficient_statistics(Plan(5, 0.2, 0.3, 2), (0.08, 0.23, 0.27))
_KNOWN_ACCELERATION = 4


def _four_numbers(
    n: int = _PLAN.n, *, w1_slip: float = 0, w2_slip: float = 0
) -> tuple[float, float, int, int]:
    stats = sufficient_statistics(_PLAN.replace(n=n), _FAILURES)
    return stats.w1 + w1_slip, stats.w2 + w2_slip, stats.d1, stats.d2


def _existing_estimates() -> str:
    fit = maximum_likelihood(sufficient_statistics(_PLAN, (0.1, 0.2, 0.35, 0.44)))
    if fit.rate is None:
        return "neither"
    return "rate only" if fit.acceleration is None else "both"


def _median_life(lam: float, phi: float, t1: float) -> float:
    life = StepStressLife(lam, phi, t1)
    return brentq(lambda t: life.sf(t) - 0.5, 0, 1 / lam)


def _rate_estimate(failures: int = _MAIN.d1 + _MAIN.d2, phi: float = _KNOWN_ACCELERATION) -> float:
    return failures / (_MAIN.w1 + phi * _MAIN.w2)


EXERCISES: dict[str, Exercise] = {
    "1.1": Number(
        _four_numbers,
        {
            "The three survivors were on test too. Add their time to both stages.": (
                lambda: _four_numbers(n=len(_FAILURES))
            ),
            "The survivors ran through the second stage too. Add that time to w2.": (
                lambda: _four_numbers(w2_slip=-3 * _PLAN.delta)
            ),
            "The item that failed at 0.44 also ran through the whole first stage.": (
                lambda: _four_numbers(w1_slip=-_PLAN.t1)
            ),
            "Measure time in the second stage from t1, not from 0.": (
                lambda: _four_numbers(w2_slip=4 * _PLAN.t1)
            ),
            "The failure at 0.44 adds only its time after t1 to w2.": (
                lambda: _four_numbers(w2_slip=_PLAN.t1)
            ),
            "Each stage's time on test also counts the items that did not fail in it.": (
                lambda: _four_numbers(n=len(_FAILURES), w1_slip=-_PLAN.t1)
            ),
            "d2 counts only the failures after t1.": (
                lambda: (*_four_numbers()[:3], len(_FAILURES))
            ),
        },
    ),
    "1.2": Pick(
        _existing_estimates,
        {
            "both": "The stress is raised only if strictly fewer than m fail by t1. Was it?",
            "rate only": "Count the failures by t1, and compare the count with m.",
            "acceleration only": "φ is a ratio of two rates, so it has no estimate unless λ has.",
            "neither": "Items failed at normal stress. What do failures over time on test give?",
        },
    ),
    "1.3": Function(
        _median_life,
        [(1.5, 5, 0.2), (6, 3, 0.2), (0.4, 10, 1), (2, 4, 0), (0.8, 6, 1.5)],
        {
            "That is the median at normal stress. After t1, exposure builds up faster.": (
                lambda lam, phi, t1: math.log(2) / lam
            ),
            "The stress is raised only at t1, not from the start.": (
                lambda lam, phi, t1: math.log(2) / (lam * phi)
            ),
            "That is right if the median comes after t1. What if half have failed before then?": (
                lambda lam, phi, t1: t1 + (math.log(2) / lam - t1) / phi
            ),
            "λ is a rate, not a mean life: the exposure needed is ln 2 / λ.": (
                lambda lam, phi, t1: _median_life(1 / lam, phi, t1)
            ),
        },
    ),
    "1.4": Number(
        _rate_estimate,
        {
            "That uses only the first stage. With φ known, the second speaks about λ too.": (
                lambda: _rate_estimate(_MAIN.d1, 0)
            ),
            "Time at raised stress counts φ times over.": lambda: _rate_estimate(phi=1),
            "Raised stress adds exposure: multiply w2 by φ, do not divide.": (
                lambda: _rate_estimate(phi=1 / _KNOWN_ACCELERATION)
            ),
            "That is the mean life. The rate is failures over exposure.": (
                lambda: 1 / _rate_estimate()
            ),
        },
    ),
}
