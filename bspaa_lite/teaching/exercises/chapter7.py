"""Checks for the exercises of notebook 07."""

from collections.abc import Sequence

from scipy.stats import gamma

from ...decision import decide
from ...examples import OIL, OIL_PLAN
from ...lifetest import LifeTest, sufficient_statistics
from ...model import Plan
from ...priors import Gamma
from ...risk import acceptance_probability
from ..checking import Exercise, Function, Number, Pick


def _chance_of_long_life(prior: Gamma, life: float = 100) -> float:
    return float(gamma.cdf(1 / life, prior.shape, scale=1 / prior.rate))


def _time_on_test(ends: Sequence[float], t1: float, t2: float) -> tuple[float, float]:
    stats = sufficient_statistics(Plan(len(ends), t1, t2, 0), LifeTest([], list(ends)))  # type: ignore[arg-type]
    return stats.w1, stats.w2


def _coded_lot() -> str:
    return "accept" if decide(OIL, OIL_PLAN, [5.5, 16.25]).accept else "reject"


def _risks(acceleration: float | None) -> tuple[float, float]:
    good, bad = acceptance_probability(OIL, OIL_PLAN, [1 / 150, 1 / 30], acceleration)
    return 1 - good, bad


def _prior() -> Gamma:
    return Gamma.from_mean_life(40, 150)


EXERCISES: dict[str, Exercise] = {
    "7.1": Number(
        lambda: _chance_of_long_life(_prior()),
        {
            "That is the chance of a shorter life. A long life is a small rate: λ < 1/100.": (
                lambda: 1 - _chance_of_long_life(_prior())
            ),
            "SciPy takes a scale, which is 1/β. You may have given it the rate β.": (
                lambda: _chance_of_long_life(Gamma(_prior().shape, 1 / _prior().rate))
            ),
            "Give a probability, not a percentage.": lambda: 100 * _chance_of_long_life(_prior()),
            "That is the paper's prior. Make the new one from the engineer's range.": (
                lambda: _chance_of_long_life(OIL.rate_prior)  # type: ignore[arg-type]
            ),
        },
    ),
    "7.2": Function(
        _time_on_test,
        cases=[
            ([4, 12, 30, 30], 10, 30),
            ([2.5, 7], 8, 9),
            ([6, 5, 0, 6], 5, 6),
            ([0.12, 0.9, 0.35], 0.3, 0.9),
        ],
        slips={
            "An item that left before t1 adds nothing to w2, and never a negative time.": (
                lambda ends, t1, t2: (_time_on_test(ends, t1, t2)[0], sum(t - t1 for t in ends))
            ),
            "Items that outlast t1 were on test in the first stage too: add t1 to w1 for each.": (
                lambda ends, t1, t2: (
                    sum(t for t in ends if t <= t1),
                    _time_on_test(ends, t1, t2)[1],
                )
            ),
            "w2 counts time from t1, not from the start of the test.": (
                lambda ends, t1, t2: (
                    _time_on_test(ends, t1, t2)[0],
                    sum(t for t in ends if t > t1),
                )
            ),
        },
    ),
    "7.3": Pick(
        _coded_lot,
        {
            "accept": "That takes code 1 for a failure. Would two items fail at exactly t2?",
            "reject": "Which code marks the items that were still running when the test stopped?",
        },
    ),
    "7.4": Number(
        lambda: _risks(5),
        {
            "The producer's risk is the chance of rejecting the good lot: 1 − P(accept).": (
                lambda: (1 - _risks(5)[0], _risks(5)[1])
            ),
            "The order is the producer's risk, then the consumer's.": lambda: _risks(5)[::-1],
            "Give probabilities, not percentages.": lambda: [100 * risk for risk in _risks(5)],
            "Those are averaged over the prior of φ. Pass acceleration=5.": lambda: _risks(None),
        },
        tolerance=5e-3,
    ),
}
