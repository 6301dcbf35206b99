"""The checks for chapter 13."""

import math

from ...decision import decide
from ...lifetest import Run
from ...priors import arrhenius
from ..checking import Exercise, Function, Number
from ..explorers._as_run import _SUPPLIES

_SEVEN = [41.5, 118, 203.5, 262, 290, 301, 333]


def _loss(stopped: float, failures: list[float]) -> float:
    return decide(_SUPPLIES, Run(62, 0, stopped), failures).posterior_loss


def _between(rate: float, phi: float, raised: float, start: float, end: float) -> float:
    first, last = (min(t, raised) + phi * max(t - raised, 0) for t in (start, end))
    return math.exp(-rate * first) - math.exp(-rate * last)


def _between_if_reached(rate: float, phi: float, raised: float, start: float, end: float) -> float:
    reached = 1 - _between(rate, phi, raised, 0, start)
    return _between(rate, phi, raised, start, end) / reached


def _between_if_always_hot(rate: float, phi: float, _: float, start: float, end: float) -> float:
    return _between(rate, phi, 0, start, end)


EXERCISES: dict[str, Exercise] = {
    "13.1": Number(
        lambda: _loss(336, _SEVEN),
        {
            "That throws away the last four failures. Tell `Run` when the test really stopped.": (
                lambda: _loss(250, _SEVEN[:3])
            ),
            "The test ran on, and so did the failures. Give `decide` all seven.": (
                lambda: _loss(336, _SEVEN[:3])
            ),
            "The survivors ran until the stop, and not just until the last failure.": (
                lambda: _loss(333, _SEVEN)
            ),
        },
        tolerance=5e-4,
    ),
    "13.2": Function(
        _between,
        [
            (2e-5, 14, 130, 0, 96),
            (2e-5, 14, 130, 96, 168),
            (1e-3, 9, 0, 168, 250),
            (4e-4, 6, 50, 120, 300),
        ],
        {
            "That is the chance given that the item reached the start. It must get there too.": (
                _between_if_reached
            ),
            "The sign is wrong. Survival falls, so take S(start) − S(end).": (
                lambda *case: -_between(*case)
            ),
            "Only the time after the rise counts φ times.": _between_if_always_hot,
        },
    ),
    "13.3": Number(
        lambda: arrhenius(40, 85, (0.5, 0.9)),
        {
            "The temperatures go into the formula in kelvin: add 273.15.": (
                lambda: arrhenius(40 - 273.15, 85 - 273.15, (0.5, 0.9))
            ),
            "That is 1/φ. Take the test's 1/T from that of use, so that heat gives φ above 1.": (
                lambda: [1 / phi for phi in arrhenius(40, 85, (0.5, 0.9))]
            ),
        },
        tolerance=5e-3,
    ),
}
