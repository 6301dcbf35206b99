"""Appendix B: the proof of Theorem 3.1, step by step."""

import math
from functools import cache
from types import SimpleNamespace

import numpy as np
import sympy as sp
from scipy import stats
from scipy.integrate import simpson
from sympy import Integral, exp

from ..._util.checks import Floats
from ...examples import BASE
from ...lifetest import Statistics
from ...posterior import Posterior, posterior_loss
from .._domain import RAISED_COUNTS, Domain, between
from ..entry import PROOF, Finding, Route, Rows
from ..symbols import Case, d, d2, delta, h, l, lam, p1, phi, w1, w2
from ._part import Part
from .section4 import NOT_RAISED, POSTERIOR_LOSS, RAISED

_DATA = "For the base priors, w1 = 0.5, d1 = 0, d2 = 4 and w2 = 0.2 or 0.4"


def _given_phi(w2: float | Floats, factor: float | Floats) -> Floats:
    """The posterior loss for a known φ, on the data of `_DATA`."""
    return posterior_loss(BASE, 0.5 + factor * w2, 0, 4, 0, False)


@cache
def _steps() -> SimpleNamespace:
    """The quantities in the last steps of the proof, on a grid of φ."""
    factor = np.linspace(1, 10, 2001)
    short, long = (Posterior(BASE, Statistics(0.5, time, 0, 4)) for time in (0.2, 0.4))
    first, second = short.acceleration_pdf(factor), long.acceleration_pdf(factor)
    loss, in_u = _given_phi(0.4, factor), first > second
    return SimpleNamespace(
        ratio=first / second,
        difference=short.loss - long.loss,
        bound=simpson(loss * (first - second), x=factor),
        u=loss[in_u].min(),
        v=loss[~in_u].max(),
        mass=simpson((first - second) * in_u, x=factor),
    )


def _falls(losses: Floats) -> Finding:
    rises = np.sum(np.diff(losses) >= 0)
    ends = f"It falls from {losses[0]:.3f} to {losses[-1]:.3f}"
    return Finding(rises == 0, f"{ends}, and rises in {rises} of {len(losses) - 1} steps.")


def _over_rate(integrand: sp.Expr) -> sp.Expr:
    return Integral(integrand, (lam, 0, sp.oo))


def _mean_loss(weight: sp.Expr) -> sp.Expr:
    return _over_rate(h(lam) * weight) / _over_rate(weight)


def _slope(v: Case) -> float:
    start, factor = v.beta + v.w1, v.phi + np.array([-1e-5, 1e-5])
    ratio = ((start + factor * v.wb) / (start + factor * v.wa)) ** (v.alpha + v.d)
    return (ratio[1] - ratio[0]) / 2e-5


def _density_of_phi(v: Case) -> Floats:
    return Posterior(v.problem, Statistics(v.w1, v.w2, v.d1, v.d2)).acceleration_pdf(v.phi)


wa, wb = sp.symbols("w_a w_b")
_TWO_TIMES = Domain(
    "alpha beta w1 d1 d2 wa wb phi",
    wa < wb,
    count=6,
    wa=between(0.05, 0.3),
    wb=between(0.1, 0.6),
)
_RAISED_POINTS = Domain(
    "alpha beta l w1 w2 d1 d2 delta phi lam",
    sp.Eq(delta, 1),
    phi >= 1,
    phi <= l,
    edges=[RAISED_COUNTS],
    count=4,
)
_f = lam**d * exp(-lam * w1)
_joint = _f * phi**d2 * exp(-lam * phi * w2) * p1(lam) / (l - 1)
_top, _bottom = (_over_rate(exp(-lam * phi * w) * _f * p1(lam)) for w in (wa, wb))
_top_rate, _bottom_rate = (
    _over_rate(w * lam * exp(-lam * phi * w) * _f * p1(lam)) for w in (wa, wb)
)


part = Part()

part.at("Appendix B(i), δ = 1")
e = part.add("part-i-raised", "The posterior loss as a ratio of integrals over λ")
e.compare(
    _mean_loss(_f * p1(lam) * Integral(phi**d2 * exp(-lam * phi * w2) / (l - 1), (phi, 1, l))),
    POSTERIOR_LOSS,
    RAISED,
)

part.at("Appendix B(i), δ = 0")
e = part.add("part-i-not-raised", "In that ratio, g1 and g2 leave out the prior of λ")
e.compare(
    _mean_loss(_f * exp(-lam * w2)),
    POSTERIOR_LOSS,
    NOT_RAISED,
    right=_mean_loss(_f * exp(-lam * w2) * p1(lam)),
)
e.mend = "Both have the factor p1(λ)"
e.effect = "The argument goes through unchanged."

part.at("Appendix B(ii)")
e = part.add("posterior-of-phi", "The marginal posterior density of φ")
_marginal = _over_rate(_joint) / Integral(_joint, (phi, 1, l), (lam, 0, sp.oo))
e.compare(_marginal, Route("the package's posterior", _density_of_phi), _RAISED_POINTS)


@part.at("Lemma B.1").claim(
    "lemma-b.1",
    "For any prior of λ, the posterior density of φ at a smaller w2, over that at a larger w2, "
    "rises with φ",
    mend="It does under a gamma prior of λ, but need not under a prior with two peaks",
    impact=PROOF,
    effect="The paper's examples use a gamma prior.",
)
def _lemma_1(rows: Rows) -> Finding:
    shape, rates = 20, (20, 1)  # an equal mixture of two gammas, with means 1 and 20

    def closed(s: float) -> float:
        return sum(shape / b * (1 + s / b) ** -(shape + 1) for b in rates)

    def numerical(s: float) -> float:
        peaks = (stats.gamma(shape, scale=1 / b) for b in rates)
        return sum(peak.expect(lambda x: x * math.exp(-x * s)) for peak in peaks)

    ratio, again = (
        [f(0.1 + x * 0.1) / f(0.1 + x * 0.2) for x in (1, 3)] for f in (closed, numerical)
    )
    evidence = (
        "With λ an equal mixture of Gamma(20, 20) and Gamma(20, 1), w1 = 0.1, d1 = 0, d2 = 1 and "
        f"w2 = 0.1 or 0.2, the ratio is proportional to {ratio[0]:.3f} at φ = 1 and "
        f"{ratio[1]:.3f} at φ = 3."
    )
    under_gamma = np.all(np.diff(_steps().ratio) > 0)
    return Finding(ratio[1] >= ratio[0], evidence, bool(under_gamma) and np.allclose(ratio, again))


part.at("Proof of Lemma B.1")
e = part.add("lemma-b.1-derivative", "The derivative in φ of the ratio h3 is a single product")
e.compare(
    -(wa - wb) * _bottom * _top_rate / _bottom**2,
    Route("a central difference", _slope),
    _TWO_TIMES,
    right=(_top * _bottom_rate - _bottom * _top_rate) / _bottom**2,
)
e.mend = "The quotient rule gives a difference of two products, which can have either sign"
e.reading = "w_a < w_b are the two values of w2."
e.impact = PROOF
e.effect = "The lemma is left unproved."
e.repeats = ("lemma-b.1",)


@part.at("Lemma B.2(i)").claim("lemma-b.2-i", "For a known φ, the posterior loss falls as w2 grows")
def _lemma_2_w2(rows: Rows) -> Finding:
    return _falls(_given_phi(np.linspace(0, 1, 101), 5))


@part.at("Lemma B.2(ii)").claim(
    "lemma-b.2-ii", "For fixed data, the posterior loss falls as the known φ grows"
)
def _lemma_2_phi(rows: Rows) -> Finding:
    return _falls(_given_phi(0.2, np.linspace(1, 10, 101)))


@part.at("Equation (B.1)").claim(
    "eq-b.1",
    "The fall in the posterior loss is at least the part that comes from the shift in belief "
    "about φ",
)
def _first_bound(rows: Rows) -> Finding:
    x = _steps()
    evidence = f"{_DATA}, the fall is {x.difference:.3f} and the bound {x.bound:.3f}."
    return Finding(x.difference >= x.bound, evidence)


@part.at("Equation (B.2)").claim(
    "eq-b.2", "That part is at least (u − v) times the probability that shifts"
)
def _second_bound(rows: Rows) -> Finding:
    x = _steps()
    bound = (x.u - x.v) * x.mass
    evidence = f"{_DATA}, the part is {x.bound:.3f} and the bound {bound:.2f}."
    return Finding(x.bound >= bound, evidence)


@part.at("Appendix B, last step").claim(
    "u-above-v",
    "u > v, so the bound (B.2) is positive",
    mend="The two lemmas give u < v, so the bound is negative and proves nothing",
    impact=PROOF,
    effect="Theorem 3.1(ii) is left unproved, even for the paper's priors. Part B of the "
    "companion proves it for them.",
)
def _last_step(rows: Rows) -> Finding:
    x = _steps()
    ends = [posterior_loss(BASE.replace(acceleration_prior=f), 0.5, 0.4, 0, 4) for f in (10, 1)]
    evidence = f"{_DATA}, u = {x.u:.3f} and v = {x.v:.3f}."
    return Finding(x.u > x.v, evidence, np.allclose([x.u, x.v], ends))


ENTRIES = part.entries()
