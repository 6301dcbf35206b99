"""Appendix B: the proof of Theorem 3.1, step by step."""

import math
from functools import cache
from types import SimpleNamespace

import numpy as np
import sympy as sp
from scipy import stats
from scipy.integrate import simpson
from sympy import Integral, exp

from ..._checks import Floats
from ...examples import BASE
from ...lifetest import Statistics
from ...posterior import Posterior, posterior_loss
from ..entry import PROOF, Entry, Finding, Formula, Route, Rows, claim
from ..symbols import Case, d, d2, h, l, lam, p1, phi, w1, w2
from .section2 import POINTS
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


@claim(
    "lemma-b.1",
    "Lemma B.1",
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
        "w2 = 0.1 "
        f"or 0.2, the ratio is proportional to {ratio[0]:.3f} at φ = 1 and {ratio[1]:.3f} at φ = 3."
    )
    under_gamma = np.all(np.diff(_steps().ratio) > 0)
    return Finding(ratio[1] >= ratio[0], evidence, bool(under_gamma) and np.allclose(ratio, again))


def _falls(losses: Floats) -> Finding:
    rises = np.sum(np.diff(losses) >= 0)
    return Finding(
        rises == 0,
        f"It falls from {losses[0]:.3f} to {losses[-1]:.3f}, and rises in {rises} of "
        f"{len(losses) - 1} steps.",
    )


@claim("lemma-b.2-i", "Lemma B.2(i)", "For a known φ, the posterior loss falls as w2 grows")
def _lemma_2_w2(rows: Rows) -> Finding:
    return _falls(_given_phi(np.linspace(0, 1, 101), 5))


@claim(
    "lemma-b.2-ii", "Lemma B.2(ii)", "For fixed data, the posterior loss falls as the known φ grows"
)
def _lemma_2_phi(rows: Rows) -> Finding:
    return _falls(_given_phi(0.2, np.linspace(1, 10, 101)))


@claim(
    "eq-b.1",
    "Equation (B.1)",
    "The fall in the posterior loss is at least the part that comes from the shift in belief "
    "about φ",
)
def _first_bound(rows: Rows) -> Finding:
    x = _steps()
    return Finding(
        x.difference >= x.bound,
        f"{_DATA}, the fall is {x.difference:.3f} and the bound {x.bound:.3f}.",
    )


@claim(
    "eq-b.2", "Equation (B.2)", "That part is at least (u − v) times the probability that shifts"
)
def _second_bound(rows: Rows) -> Finding:
    x = _steps()
    bound = (x.u - x.v) * x.mass
    return Finding(
        x.bound >= bound, f"{_DATA}, the part is {x.bound:.3f} and the bound {bound:.2f}."
    )


@claim(
    "u-above-v",
    "Appendix B, last step",
    "u > v, so the bound (B.2) is positive",
    mend="The two lemmas give u < v, so the bound is negative and proves nothing",
    impact=PROOF,
    effect="Theorem 3.1(ii) is left unproved, even for the paper's priors. Chapter 3 proves it "
    "for them.",
)
def _last_step(rows: Rows) -> Finding:
    x = _steps()
    ends = [
        posterior_loss(BASE.replace(acceleration_prior=known), 0.5, 0.4, 0, 4) for known in (10, 1)
    ]
    return Finding(
        x.u > x.v, f"{_DATA}, u = {x.u:.3f} and v = {x.v:.3f}.", np.allclose([x.u, x.v], ends)
    )


def _over_rate(integrand: sp.Expr) -> sp.Expr:
    return Integral(integrand, (lam, 0, sp.oo))


def _mean_loss(weight: sp.Expr) -> sp.Expr:
    return _over_rate(h(lam) * weight) / _over_rate(weight)


def _slope(v: Case) -> float:
    def ratio(factor: float) -> float:
        return ((v.beta + v.w1 + factor * v.wb) / (v.beta + v.w1 + factor * v.wa)) ** (
            v.alpha + v.d
        )

    return (ratio(v.phi + 1e-5) - ratio(v.phi - 1e-5)) / 2e-5


wa, wb = sp.symbols("w_a w_b")
_f = lam**d * exp(-lam * w1)
_joint = _f * phi**d2 * exp(-lam * phi * w2) * p1(lam) / (l - 1)
_top, _bottom = (_over_rate(exp(-lam * phi * w) * _f * p1(lam)) for w in (wa, wb))
_top_rate, _bottom_rate = (
    _over_rate(w * lam * exp(-lam * phi * w) * _f * p1(lam)) for w in (wa, wb)
)

ENTRIES: list[Entry] = [
    Formula(
        "part-i-raised",
        "Appendix B(i), δ = 1",
        "The posterior loss as a ratio of integrals over λ",
        _mean_loss(_f * p1(lam) * Integral(phi**d2 * exp(-lam * phi * w2) / (l - 1), (phi, 1, l))),
        POSTERIOR_LOSS,
        RAISED,
    ),
    Formula(
        "part-i-not-raised",
        "Appendix B(i), δ = 0",
        "In that ratio, g1 and g2 leave out the prior of λ",
        _mean_loss(_f * exp(-lam * w2)),
        POSTERIOR_LOSS,
        NOT_RAISED,
        _mean_loss(_f * exp(-lam * w2) * p1(lam)),
        mend="Both have the factor p1(λ)",
        effect="The argument goes through unchanged.",
    ),
    Formula(
        "posterior-of-phi",
        "Appendix B(ii)",
        "The marginal posterior density of φ",
        _over_rate(_joint) / Integral(_joint, (phi, 1, l), (lam, 0, sp.oo)),
        Route(
            "the package's posterior",
            lambda v: Posterior(v.problem, Statistics(v.w1, v.w2, v.d1, v.d2)).acceleration_pdf(
                v.phi
            ),
        ),
        POINTS,
    ),
    _lemma_1,
    Formula(
        "lemma-b.1-derivative",
        "Proof of Lemma B.1",
        "The derivative in φ of the ratio h3 is a single product",
        -(wa - wb) * _bottom * _top_rate / _bottom**2,
        Route("a central difference", _slope),
        [
            Case(w1=0.5, d1=0, d2=4, wa=0.2, wb=0.4, phi=3),
            Case(w1=0.4, d1=1, d2=1, wa=0.05, wb=0.1, phi=8),
        ],
        (_top * _bottom_rate - _bottom * _top_rate) / _bottom**2,
        mend="The quotient rule gives a difference of two products, which can have either sign",
        reading="w_a < w_b are the two values of w2.",
        impact=PROOF,
        effect="The lemma is left unproved.",
    ),
    _lemma_2_w2,
    _lemma_2_phi,
    _first_bound,
    _second_bound,
    _last_step,
]
