"""The checks for chapter 6."""

import numpy as np
from scipy import stats

from ...examples import BASE
from ...risk import bayes_risk
from ..checking import Exercise, Function, Number, Pick
from ..sensitivity import BASE_SETTING, Row, stored_rows


def _row(**changes: float) -> Row:
    setting = BASE_SETTING._replace(**changes)
    return next(row for row in stored_rows() if row.setting == setting)


def _savings() -> np.ndarray:
    row = _row(high=50)
    return np.array([row.rrs1, row.rrs2])


def _rise_to_break_even(stressed: float | None = None) -> float:
    row = _row()
    stressed = stressed or bayes_risk(BASE, row.bspaa.plan).expected_stressed
    return (row.cbsp.risk - row.bspaa.risk) / stressed


def _chance(n: int, t1: float, counts: range, shape: float, scale: float) -> float:
    def given(rate: float) -> float:
        return stats.binom.pmf(counts, n, -np.expm1(-rate * t1)).sum()

    return stats.gamma(shape, scale=scale).expect(given)


EXERCISES: dict[str, Exercise] = {
    "6.1": Number(
        _savings,
        {
            "These are fractions. The RRS is in percent.": lambda: _savings() / 100,
            "Give RRS1, the saving over the CBSP, first.": lambda: _savings()[::-1],
            "Divide by the risk of the simpler plan, not by the BSPAA's.": (
                lambda: _savings() / (1 - _savings() / 100)
            ),
        },
        tolerance=5e-3,
    ),
    "6.2": Number(
        lambda: BASE.costs.stress + _rise_to_break_even(),
        {
            "That is how far C_a can rise. Add the value that it has now.": _rise_to_break_even,
            "Not all n items are stressed: only survivors, and only in some tests. Use n_as.": (
                lambda: BASE.costs.stress + _rise_to_break_even(_row().bspaa.plan.n)
            ),
        },
        tolerance=5e-3,
    ),
    "6.3": Function(
        lambda n, t1, m, alpha, beta: _chance(n, t1, range(m, n), alpha, 1 / beta),
        [(3, 0.169, 2, 3, 1), (5, 0.2, 3, 2, 0.6), (4, 0.3, 1, 2.5, 1.2), (2, 0.4, 0, 4, 2.5)],
        {
            "Leave out d1 = n: with no survivors there is nothing to stress.": (
                lambda n, t1, m, alpha, beta: _chance(n, t1, range(m, n + 1), alpha, 1 / beta)
            ),
            "β is a rate. SciPy wants scale = 1 / β.": (
                lambda n, t1, m, alpha, beta: _chance(n, t1, range(m, n), alpha, beta)
            ),
            "Average the binomial probability over the prior, rather than using the mean λ.": (
                lambda n, t1, m, alpha, beta: stats.binom.pmf(
                    range(m, n), n, -np.expm1(-alpha / beta * t1)
                ).sum()
            ),
        },
        tolerance=1e-3,
    ),
    "6.4": Pick(
        lambda: _row(reject=44 - (22 - BASE_SETTING.a0), stress=0.16).kind,
        {
            "never raise": "That is the map at C_r = 44, but the map is drawn for a0 = 2.",
            "always raise": "Find the C_r that gives the same C_r − a0 when a0 = 2.",
            "adapt": "Find the C_r that gives the same C_r − a0 when a0 = 2, and look again.",
            "accept untested": "A larger a0 makes accepting dearer, so move left on the map.",
            "reject untested": "Not so far left. a0 has risen by 20, from 2 to 22.",
        },
    ),
}
