"""Section 4: the priors, Result 4.1 and the posterior loss."""

import math
from functools import cache

import sympy as sp
from scipy import stats
from scipy.integrate import dblquad, quad

from ...decision import decide
from ...model import NO_TEST
from ...posterior import posterior_loss
from .._domain import LEVEL_COUNTS, RAISED_COUNTS, Dice, Domain
from ..entry import UNCLEAR, Route
from ..evaluate import as_function

from ..symbols import (  # isort: skip
    H1, Case, Cr, a0, a1, a2, alpha, beta, d, d1, d2, delta, indicator, l, lam, p, phi, w1, w2,
)  # fmt: skip
from ._part import Part
from .section2 import POINTS, POSTERIOR_DENSITY


@cache
def _double_integral(
    power: float, factor_power: int, first: float, second: float, raised: int, top: float
) -> float:
    def integrand(rate: float, factor: float) -> float:
        exposure = first + factor**raised * second
        return factor**factor_power * rate**power * math.exp(-rate * exposure)

    return dblquad(integrand, 1, top, 0, math.inf)[0]


def _h1(v: Case) -> float:
    power = v.p + v.d + v.alpha - 1
    return _double_integral(power, v.delta * v.d2, v.w1 + v.beta, v.w2, v.delta, v.l)


def _prior_mean_loss(v: Case) -> float:
    density = stats.gamma(v.alpha, scale=1 / v.beta).pdf
    return quad(lambda rate: v.problem.loss(rate) * density(rate), 0, math.inf)[0]


PRIOR_LOSS = Route("quadrature", _prior_mean_loss)
POSTERIOR_LOSS = Route(
    "the package's posterior", lambda v: posterior_loss(v.problem, v.w1, v.w2, v.d1, v.d2, v.delta)
)
PRIORS = Domain("alpha beta a0 a1 a2", edges=[Case(), {"alpha": 0.8}])
MEAN_LOSS = a0 + a1 * alpha / beta + a2 * alpha * (alpha + 1) / beta**2
_DATA = "alpha beta l w1 w2 d1 d2 delta"
_MOMENT, _LOSS = f"{_DATA} p", f"{_DATA} a0 a1 a2"
_NONE_FAILED = {"d1": 0, "d2": 0, "p": 0}
# The beta form divides by w2, and takes the gamma function of p + d1 + α − 1.
_BETA_FORM = (sp.Eq(delta, 1), w2 > 0, d1 + alpha > 1)
RAISED = Domain(_LOSS, *_BETA_FORM, edges=[RAISED_COUNTS, _NONE_FAILED], count=6)
NOT_RAISED = Domain(_LOSS, sp.Eq(delta, 0), edges=[LEVEL_COUNTS, _NONE_FAILED], count=6)
_RAISED_MOMENTS = Domain(_MOMENT, *_BETA_FORM, edges=[RAISED_COUNTS, _NONE_FAILED], count=6)
_INTEGRAL = Route("the double integral", _h1)

z = sp.Symbol("z")
_kernel = (
    phi ** (delta * d2) * lam ** (d + alpha - 1) * sp.exp(-lam * (w1 + phi**delta * w2 + beta))
)
_power = p + d + alpha
_over_phi = sp.Integral(
    phi ** (delta * d2) * sp.gamma(_power) / (w1 + phi**delta * w2 + beta) ** _power, (phi, 1, l)
)
_low, _high = w2 / (w1 + beta), w2 * l / (w1 + beta)
_printed_mean_loss = a0 + a1 * alpha / beta + a2 * a2 * alpha * (alpha + 1) / beta**2


def _substituted(shift: int) -> sp.Expr:
    front = sp.gamma(_power) / ((w1 + beta) ** (p + d1 + alpha + shift) * w2 ** (d2 + 1))
    return front * sp.Integral(z**d2 / (1 + z) ** _power, (z, _low, _high))


def _beta_form(shift: int, power: sp.Expr = p) -> sp.Expr:
    a, b = d2 + 1, power + d1 + alpha - 1
    mass = sp.betainc_regularized(a, b, w2 / (w1 + beta + w2), w2 * l / (w1 + beta + w2 * l))
    return sp.gamma(a) * sp.gamma(b) * mass / ((w1 + beta) ** (power + d1 + alpha + shift) * w2**a)


def _posterior_loss(moments: list[sp.Expr]) -> sp.Expr:
    return a0 + a1 * moments[1] / moments[0] + a2 * moments[2] / moments[0]


def _beside_the_mean_loss(v: Case, dice: Dice) -> float:
    """A verdict shows a slip in the mean loss only if C_r is close by, on one side or the other."""
    mean = as_function(MEAN_LOSS)(vars(v))
    return round(mean + dice.one_of(-0.01, 0.01), 3)


_BETA = "I is the chance that a Beta(d2 + 1, p + d1 + α − 1) variable is between the fractions."


part = Part()

part.at("Equation (7)")
e = part.add("eq7", "The gamma density of λ")
e.compare(
    beta**alpha / sp.gamma(alpha) * lam ** (alpha - 1) * sp.exp(-beta * lam),
    Route("SciPy", lambda v: stats.gamma.pdf(v.lam, v.alpha, scale=1 / v.beta)),
    Domain("alpha beta lam", edges=[{"lam": 0.01, "alpha": 0.8, "beta": 100}]),
)

part.at("Equation (8)")
e = part.add("eq8", "The uniform density of φ")
e.compare(
    1 / (l - 1),
    Route("SciPy", lambda v: stats.uniform.pdf(v.phi, 1, v.l - 1)),
    Domain("l phi", phi >= 1, phi <= l),
)

part.at("Equation (9)")
e = part.add("eq9", "The joint posterior density of λ and φ")
e.compare(_kernel / sp.Integral(_kernel, (phi, 1, l), (lam, 0, sp.oo)), POSTERIOR_DENSITY, POINTS)
e.reading = "λ runs from 0 to ∞ and φ from 1 to l; dλ and dφ are printed in the other order."

part.at("Result 4.1")
e = part.add("result-4.1", "H1 as one integral over φ")
e.compare(
    _over_phi,
    _INTEGRAL,
    Domain(_MOMENT, edges=[RAISED_COUNTS, LEVEL_COUNTS, _NONE_FAILED, {"w2": 0}]),
)

part.at("Result 4.1, δ = 0")
e = part.add("result-4.1-not-raised", "H1 in closed form")
e.compare(
    sp.gamma(_power) * (l - 1) / (w1 + w2 + beta) ** _power,
    _INTEGRAL,
    Domain(_MOMENT, sp.Eq(delta, 0), edges=[LEVEL_COUNTS, _NONE_FAILED], count=6),
)

part.at("Result 4.1, δ = 1")
e = part.add(
    "result-4.1-substitution", "After the change of variable, w1 + β has the power p + d1 + α + 1"
)
e.compare(_substituted(+1), _INTEGRAL, _RAISED_MOMENTS, right=_substituted(-1))
e.mend = "The power is p + d1 + α − 1"
e.reading = "The differential is dz; dφ is printed."

e = part.add("result-4.1-beta", "In the incomplete beta form, w1 + β has the power p + d1 + α + 1")
e.compare(_beta_form(+1), _INTEGRAL, _RAISED_MOMENTS, right=_beta_form(-1))
e.mend = "The power is p + d1 + α − 1"
e.reading = _BETA
e.effect = "The stray factor cancels in equation (10), but would not in Appendix D's H(d1, d2)."
e.repeats = ("result-4.1-substitution",)

e = part.add("result-4.1-domain", "The incomplete beta form serves for every α > 0 and p ≥ 0")
e.compare(
    _beta_form(-1),
    _INTEGRAL,
    Domain(
        _MOMENT,
        sp.Eq(delta, 1),
        edges=[{"d1": 0, "d2": 2, "p": 0, "alpha": 0.8}, {"w2": 0, "d2": 0}, RAISED_COUNTS],
        count=6,
    ),
    right=_over_phi,
)
e.mend = "It needs p + d1 + α > 1 and w2 > 0; the integral over φ needs neither"
e.reading = "The power of w1 + β is first put right. " + _BETA
e.impact = UNCLEAR
e.effect = "The paper's t2 > t1 ensures the second. The first is unsaid, but its α exceed 1."

part.at("Equation (10)")
e = part.add("eq10", "The posterior loss, from ratios of H1")
e.compare(
    _posterior_loss([H1(w1, w2, d1, d2, power) for power in range(3)]),
    POSTERIOR_LOSS,
    Domain(_LOSS, d1 + alpha > 1, w2 > 0, edges=[RAISED_COUNTS, LEVEL_COUNTS, _NONE_FAILED]),
)

e = part.add("eq10-printed-h1", "The posterior loss, from ratios of the printed beta form")
e.compare(_posterior_loss([_beta_form(+1, power) for power in range(3)]), POSTERIOR_LOSS, RAISED)
e.reading = _BETA

part.at("Section 4")
e = part.add("prior-loss", "The prior mean loss has a2 twice in its last term")
e.compare(_printed_mean_loss, PRIOR_LOSS, PRIORS, right=MEAN_LOSS)
e.mend = "a2 appears once"

e = part.add("untested-rule", "With no test, accept if that same expression is at most C_r")
e.compare(
    indicator(_printed_mean_loss <= Cr),
    Route("the package's decision", lambda v: decide(v.problem, NO_TEST, []).accept),
    Domain("alpha beta a0 a1 a2 Cr", edges=[Case(Cr=40)], Cr=_beside_the_mean_loss),
    right=indicator(Cr >= MEAN_LOSS),
)
e.mend = "a2 appears once"
e.reading = "I(·) is 1 if the condition holds, and otherwise 0."
e.repeats = ("prior-loss",)

ENTRIES = part.entries()
