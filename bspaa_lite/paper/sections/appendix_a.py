"""Appendix A: the expected failures, stressed items and duration, for any prior."""

from collections.abc import Callable

import numpy as np
import sympy as sp
from sympy import Integral, Sum, binomial, exp

from ..._util.checks import Floats
from ...model import Plan
from ...priors.density import Rule
from ...risk.counts import count_law, mean_duration
from .._domain import Domain
from ..entry import Route
from ..symbols import Case, d1, i, j, k, l, lam, m, n, p1, phi, risk_of, t, t1, t2
from ._part import Part
from .section3 import PLAN_EDGES, PRIORS_AND_PLANS, STRESSED


def _known(v: Case) -> tuple[Floats, Rule]:
    return np.array([float(v.lam)]), Rule(np.array([float(v.phi)]), np.zeros(1))


def _mean_of(function: Callable[[Floats], Floats], v: Case, plan: Plan) -> float:
    """The mean of a function of the number of failures, given λ and φ."""
    counts = np.arange(v.n + 1.0)
    return float(np.sum(count_law(plan, *_known(v))[0] * function(counts[:, None] + counts)))


def _running(v: Case) -> float:
    return _mean_of(lambda d: 1.0 * (d < v.n), v, v.plan.replace(t1=min(v.t1, v.t), t2=v.t))


def _until_t1_only(v: Case) -> float:
    return risk_of(Case(alpha=v.alpha, beta=v.beta, n=v.n, t1=v.t1, t2=v.t1, m=0)).expected_duration


_FAILURES = Route("the law of the counts", lambda v: _mean_of(lambda d: d, v, v.plan))
_RUNNING = Route("the law of the counts", _running)
_DURATION = Route("the package's sum", lambda v: mean_duration(v.plan, *_known(v))[0])
FIRST_STAGE = Route("the package", _until_t1_only)
_GIVEN = Domain("lam phi n m t1 t2", edges=PLAN_EDGES)


def _split(raised: sp.Expr, level: sp.Expr, *inner: tuple, top: sp.Expr = n) -> sp.Expr:
    return Sum(raised, *inner, (d1, 0, m - 1)) + Sum(level, *inner, (d1, m, top))


_first = binomial(n, d1) * (1 - exp(-lam * t1)) ** d1
_weight = (n - d1) * _first * exp(-lam * (n - d1 - 1) * t1)
_chance = _first * exp(-lam * t1) ** (n - d1)


def _expanded(ways: sp.Expr) -> sp.Expr:
    front = (-1) ** (d1 - i) * ways * binomial(d1, i) * (n - d1)
    raised, level = (front * exp(-lam * ((n - i) * t1 + f * (t2 - t1))) for f in (phi, 1))
    return n - _split(raised, level, (i, 0, d1))


def _stressed(rate: sp.Expr) -> sp.Expr:
    total = Sum((n - d1) * _first * exp(-rate * (n - d1) * t1), (d1, 0, m - 1))
    return Integral(total * p1(lam), (lam, 0, sp.oo))


def _stressed_expanded(rate: sp.Expr) -> sp.Expr:
    mean = Integral(exp(-rate * (n - i) * t1) * p1(lam), (lam, 0, sp.oo))
    front = (n - d1) * binomial(n, d1) * binomial(d1, i) * (-1) ** (d1 - i)
    return Sum(front * mean, (i, 0, d1), (d1, 0, m - 1))


_early = Sum(binomial(n, i) * (-1) ** (i + 1) * exp(-lam * i * t), (i, 1, n))
_ways = binomial(n, d1) * binomial(d1, j) * binomial(n - d1, k) * (-1) ** (j + k)
_late = -_split(
    _ways * exp(-lam * ((n - d1 + j) * t1 + phi * k * (t - t1))),
    _ways * exp(-lam * ((n - d1 + j) * t1 + k * (t - t1))),
    (k, 1, n - d1),
    (j, 0, d1),
    top=n - 1,
)
_until_t1 = Sum(binomial(n, i) * (-1) ** (i + 1) * (1 - exp(-lam * i * t1)) / (lam * i), (i, 1, n))


part = Part()

part.at("Appendix A.1, third line")
e = part.add("failures-by-stage", "E[D | θ], stage by stage")
_later = _split(*((n - d1) * (1 - exp(-lam * f * (t2 - t1))) * _chance for f in (phi, 1)))
e.compare(n * (1 - exp(-lam * t1)) + _later, _FAILURES, _GIVEN)
e.reading = "R(t2)/R(t1) is written out for each value of δ."

part.at("Appendix A.1, fourth line")
e = part.add("failures-by-survivors", "E[D | θ], as n less the survivors")
e.compare(
    n - _split(_weight * exp(-lam * (t1 + phi * (t2 - t1))), _weight * exp(-lam * t2)),
    _FAILURES,
    _GIVEN,
)
e.reading = (
    "The factor printed after the bracket belongs inside both sums, and the first two terms add up "
    "to n. Two unclosed brackets are closed."
)

part.at("Appendix A.1, last line")
e = part.add("failures-expanded", "The expanded E[D | θ] has only the coefficient (d1 choose i)")
e.compare(_expanded(1), _FAILURES, _GIVEN, right=_expanded(binomial(n, d1)))
e.mend = "It keeps (n choose d1) too"

part.at("Appendix A.2, first line")
e = part.add("stressed-integral", "In n_as, the survivors contribute exp(−(n − d1) t1)")
e.compare(_stressed(1), STRESSED, PRIORS_AND_PLANS, right=_stressed(lam))
e.mend = "They contribute exp(−λ (n − d1) t1)"

part.at("Appendix A.2, second line")
e = part.add("stressed-expanded", "The expanded n_as integrates exp(−(n − i) t1)")
e.compare(_stressed_expanded(1), STRESSED, PRIORS_AND_PLANS, right=_stressed_expanded(lam))
e.mend = "It integrates exp(−λ (n − i) t1)"
e.repeats = ("stressed-integral",)

part.at("Appendix A.3")
e = part.add("running-early", "The chance that some item is alive at t, before t1 or when m = 0")
e.compare(
    _early,
    _RUNNING,
    Domain("lam phi n m t1 t", m * (t - t1) <= 0, edges=[{"m": 0, "t1": 0.1, "t": 0.17}]),
)

e = part.add("running-late", "The chance that some item is alive at t, after t1")
e.compare(_late, _RUNNING, Domain("lam phi n m t1 t", t >= t1, edges=PLAN_EDGES))

e = part.add("duration-given", "E[τ | θ] is the integral of that chance up to t2")
e.compare(Integral(_early, (t, 0, t1)) + Integral(_late, (t, t1, t2)), _DURATION, _GIVEN)

part.at("Appendix A.3, last line, and Appendix D")
e = part.add("duration-prior", "E[τ] integrates over θ with no prior density")
e.compare(
    (l - 1) * Integral(_until_t1, (lam, 0, sp.oo)),
    FIRST_STAGE,
    PRIORS_AND_PLANS,
    right=Integral(_until_t1 * p1(lam), (lam, 0, sp.oo)),
)
e.mend = "The integrand keeps p(θ), as the line before has it"
e.reading = "The first of the two terms is tried, with its integrals over t and φ done."

ENTRIES = part.entries()
