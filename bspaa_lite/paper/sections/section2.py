"""Section 2: the lifetime model, the likelihood and the loss."""

import math

import numpy as np
import sympy as sp
from scipy.integrate import quad
from scipy.stats import expon

from ...lifetest import Statistics, StepStressLife, log_likelihood, sufficient_statistics
from ...posterior import Posterior
from .._domain import LEVEL_COUNTS, RAISED_COUNTS, Dice, Domain, Draw, between
from ..entry import Route

from ..symbols import (  # isort: skip
    Ca, Case, Cr, Cs, Ct, d, d1, d2, delta, h, j, l, lam, m, n, p1, phi, t, t1, t2, tau, vs, w1,
    w2,
)  # fmt: skip
from ._part import Part

z, (a, C, L) = sp.IndexedBase("z"), sp.symbols("a C L")


def _life(v: Case) -> StepStressLife:
    return StepStressLife(v.lam, v.phi**v.delta, v.t1)


def _by_hazard(v: Case) -> float:
    return -math.expm1(-quad(_life(v).hazard, 0, v.t, points=[min(v.t, v.t1)])[0])


def _slope(v: Case) -> float:
    return np.diff(_life(v).cdf([v.t - 1e-6, v.t + 1e-6]))[0] / 2e-6


def _stats(v: Case) -> Statistics:
    return sufficient_statistics(v.plan, v.z)


def _item_by_item(v: Case) -> float:
    life = _life(v)
    return math.perm(v.n, v.d) * np.prod(life.pdf(v.z)) * life.sf(v.t2) ** (v.n - v.d)


def _bill(v: Case) -> float:
    ends = [*v.z, *[math.inf] * (v.n - len(v.z))]
    moved = _stats(v).stress_raised
    items = sum(v.Cs - v.vs * (end > v.t2) + v.Ca * (moved and end > v.t1) for end in ends)
    return items + v.Ct * min(max(ends), v.t2) + (v.problem.loss(v.lam) if v.a else v.Cr)


def _posterior_density(v: Case) -> float:
    stats = Statistics(v.w1, v.w2, v.d1, v.d2, v.delta)
    log_ratio = log_likelihood(stats, v.lam, v.phi) - Posterior(v.problem, stats).log_evidence
    return np.exp(log_ratio) * v.problem.rate_prior.pdf(v.lam) / (v.l - 1)


POSTERIOR_DENSITY = Route("the package's posterior", _posterior_density)
POINTS = Domain(
    "alpha beta l w1 w2 d1 d2 delta lam phi",
    phi >= 1,
    phi <= l,
    edges=[RAISED_COUNTS, LEVEL_COUNTS, {"d1": 0, "d2": 0, "delta": 1}],
    count=4,
)


def _failure_times(v: Case, dice: Dice) -> tuple[float, ...]:
    early = dice.whole(0, v.n)
    times = [dice.real(0.1 * v.t1, 0.9 * v.t1) for _ in range(early)]
    late = dice.whole(0, v.n - early)
    times += [dice.real(0.9 * v.t1 + 0.1 * v.t2, 0.1 * v.t1 + 0.9 * v.t2) for _ in range(late)]
    return tuple(sorted(times))


def _records(symbols: str, **draws: Draw) -> Domain:
    """Tests with their failure times z, from which all that was observed follows."""
    observed: dict[str, Draw] = {
        "d1": lambda v, _: sum(time <= v.t1 for time in v.z),
        "d2": lambda v, _: len(v.z) - v.d1,
        "delta": lambda v, _: int(v.d1 < v.m),
        "zmax": lambda v, _: max(v.z, default=0),
        "tau": lambda v, _: v.zmax if len(v.z) == v.n else v.t2,
        "w1": lambda v, _: round(sum(v.z[: v.d1]) + (v.n - v.d1) * v.t1, 12),
        "w2": lambda v, _: round(
            sum(v.z[v.d1 :]) + (v.n - len(v.z)) * v.t2 - (v.n - v.d1) * v.t1, 12
        ),
    }
    return Domain(
        f"n m t1 t2 z d1 d2 delta {symbols}",
        sp.Symbol("zmax") <= t2,
        edges=[
            RAISED_COUNTS,
            LEVEL_COUNTS,
            {"z": (), "m": 2},
            {"m": 3, "d1": 3},
            {"m": 3, "d1": 2},
        ],
        count=12,
        follows=" ".join(observed),
        z=_failure_times,
        **observed,
        **draws,
    )


_TIMES = Domain(
    "lam phi t1 t delta",
    edges=[{"t1": 0.2, "t": time, "delta": raised} for time in (0.23, 0.18) for raised in (1, 0)],
)
_TESTS = _records("lam phi")
_BILLS = _records("tau a lam a0 a1 a2 Cr Cs vs Ct Ca", a=lambda v, dice: dice.whole(0, 1))
_BILL = Route("an itemised bill", _bill)
_ITEMS = Route("the product over items", _item_by_item)

_normal, _raised = sp.exp(-lam * t), sp.exp(-lam * t1 - phi * lam * (t - t1))
_w1 = sp.Sum(z[j], (j, 1, d1)) + (n - d1) * t1
_w2 = sp.Sum(z[j] - t1, (j, d1 + 1, d)) + (n - d) * (t2 - t1)
_orders = sp.factorial(n) / sp.factorial(n - d)
_kernel = lam**d * phi ** (d2 * delta) * sp.exp(-lam * (w1 + phi**delta * w2))
_testing = n * Cs - (n - d) * vs + tau * Ct + delta * (n - d1) * Ca
_joint = _kernel * p1(lam) / (l - 1)


part = Part()

part.at("Section 2")
e = part.add("cdf", "The distribution function F(t) of a lifetime")
_late = (1 - _normal) ** (1 - delta) * (1 - _raised) ** delta
_cdf = sp.Piecewise((1 - _normal, t < t1), (_late, True))
e.compare(_cdf, Route("the integrated hazard", _by_hazard), _TIMES)
e.reading = "λ0 = λ and λ1 = φλ, as the paper goes on to set."

part.at("Equation (1)")
e = part.add("eq1", "δ is 1 when fewer than m items fail by t1")
e.compare(
    sp.Piecewise((1, d1 < m), (0, True)),
    Route("the package's test", lambda v: _stats(v).stress_raised),
    _TESTS,
)

part.at("Section 2")
e = part.add("pdf", "The density f(t) of a lifetime")
_late = (lam * _normal) ** (1 - delta) * (phi * lam * _raised) ** delta
_pdf = sp.Piecewise((lam * _normal, t < t1), (_late, True))
e.compare(_pdf, Route("the slope of F", _slope), _TIMES)

e = part.add("likelihood", "The likelihood of the ordered failure times z")
e.compare(
    _orders * phi ** (delta * d2) * lam**d * sp.exp(-lam * (_w1 + phi**delta * _w2)), _ITEMS, _TESTS
)

e = part.add("w1", "The time on test before t1")
e.compare(_w1, Route("the sum over items", lambda v: _stats(v).w1), _TESTS)

e = part.add("w2", "The time on test after t1")
e.compare(_w2, Route("the sum over items", lambda v: _stats(v).w2), _TESTS)

part.at("Equation (2)")
e = part.add("eq2", "The likelihood depends on the data only through w1, w2, d1 and d2")
e.compare(_kernel, _ITEMS, _records("w1 w2 lam phi"))
e.proportional = True

part.at("Equation (3)")
e = part.add("eq3", "The posterior is the likelihood times the prior, normalised")
e.compare(_joint / sp.Integral(_joint, (phi, 1, l), (lam, 0, sp.oo)), POSTERIOR_DENSITY, POINTS)
e.reading = "The priors are those of Section 4."

part.at("Section 2")
e = part.add("warranty", "The loss C P(X < L) from failures before the life L")
e.compare(
    C * (1 - sp.exp(-lam * L)),
    Route("quadrature", lambda v: v.C * quad(expon(scale=1 / v.lam).pdf, 0, v.L)[0]),
    Domain("C L lam", C=between(40, 160), L=between(0.05, 0.6)),
)

part.at("Equation (4)")
e = part.add("eq4", "The loss on accepting (a = 1) or rejecting (a = 0) after a test")
e.compare(sp.Piecewise((h(lam) + _testing, sp.Eq(a, 1)), (Cr + _testing, True)), _BILL, _BILLS)

part.at("Section 3.1")
e = part.add("loss-in-one-line", "The same loss in one line")
e.compare(a * h(lam) + (1 - a) * Cr + _testing, _BILL, _BILLS)

ENTRIES = part.entries()
