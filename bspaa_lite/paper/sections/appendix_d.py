"""Appendix D: the Bayes risk in closed form, for quadratic loss and the paper's priors."""

from typing import Any

import sympy as sp
from scipy import stats
from sympy import Integral, Sum, binomial, gamma

from ...posterior import posterior_loss
from .._domain import Dice, Domain
from ..direct import Setting, rejection_term
from ..entry import UNCLEAR, Finding, Route, Rows, Trial, shown
from ..evaluate import evaluate

from ..symbols import (  # isort: skip
    ED, H1, Ca, Case, Cr, Cs, Ct, Eh, Etau, H, S, a, a0, a1, a2, alpha, beta, c, d1, d2, i,
    indicator, j, k, l, lam, m, n, nas, p, phi, risk_of, t, t1, t2, vs, w1, w2, xi,
)  # fmt: skip
from ._part import Draft, Part
from .appendix_a import FIRST_STAGE
from .appendix_c import SHIFTS, T1, T2, A
from .section3 import PLAN_EDGES, PLANS, PRIORS_AND_PLANS, STRESSED, TOTAL
from .section4 import MEAN_LOSS, PRIOR_LOSS

_FAILURES = Route("the package", lambda v: risk_of(v).expected_failures)
_DURATION = Route("the package", lambda v: risk_of(v).expected_duration)
_LATER = Route("the package", lambda v: _DURATION.value(v) - FIRST_STAGE.value(v))
_TERM = Route("direct quadrature", lambda v: rejection_term(v.setting, v.plan, v.d1, v.d2))


def _plans(*conditions: Any, edges: Any = ()) -> Domain:
    """Priors and plans for the closed forms, which divide by α − 1 and by t2 − t1."""
    defined = (sp.Ne(alpha, 1), t1 < t2)
    return Domain(
        "alpha beta l n m t1 t2", *defined, *conditions, edges=[*edges, {"alpha": 0.8}], count=6
    )


_CBSP, _CBSPA = _plans(sp.Eq(m, 0)), _plans(sp.Eq(m, n))
_SOME_STRESS = _plans(m > 0, edges=[Case(), PLAN_EDGES[1]])

_span, _constant = t2 - t1, beta**alpha / (gamma(alpha) * (l - 1))


def _total(failure_cost: sp.Expr) -> sp.Expr:
    terms = Sum(H(d1, d2), (d2, 0, n - d1), (d1, 0, n))
    return n * (Cs - vs) + Ca * nas + failure_cost * ED + Ct * Etau + Eh + terms


def _term(shape: str, right: bool) -> sp.Expr:
    """H(d1, d2) when failures fall in "neither" stage, the "first", the "second" or "both"."""
    weight, ways = (Cr * indicator(sp.Eq(p, 0)) - a(p), A) if right else (a(p), 1)

    def moments(first: sp.Expr, second: sp.Expr) -> sp.Expr:
        return Sum(weight * H1(first, second, d1, d2, p), (p, 0, 2))

    rest = (n - d1) * _span
    early, late = (w1 - T1) ** (d1 - 1) / gamma(d1), (w2 - T2) ** (d2 - 1) / gamma(d2)
    over_w2 = (w2, T2, xi(d1, d2, k))
    if shape == "neither":
        rejected = indicator(n * t1 <= c(0, 0, n * _span)) * indicator(n * _span <= c(0, 0))
        return _constant * rejected * moments(n * t1, n * _span)
    if shape == "second":
        inner = Integral(indicator(n * t1 <= c(0, d2, w2)) * late * moments(n * t1, w2), over_w2)
        return _constant * Sum(sp.S(ways).subs(j, 0) * inner, (k, 0, d2))
    if shape == "first":
        body = indicator(rest <= c(d1, 0)) * early * moments(w1, rest if right else n * _span)
        inner = Integral(body, (w1, T1, xi(d1, 0, rest, j)))
        return _constant * Sum(sp.S(ways).subs(k, 0) * inner, (j, 0, d1))
    inner = Integral(early * late * moments(w1, w2), (w1, T1, xi(d1, d2, w2, j)), over_w2)
    return _constant * Sum(ways * inner, (k, 0, d2), (j, 0, d1))


def _near_the_boundary(v: Case, dice: Dice) -> float:
    """A C_r that puts the drawn w1 and w2 beside the threshold, so that the limits ξ matter."""
    problem = Setting(v.alpha, v.beta, v.l, v.a0, v.a1, v.a2).problem()
    loss = posterior_loss(problem, v.w1, v.w2, v.d1, v.d2, v.delta)
    return round(loss * dice.one_of(0.8, 0.99, 0.99, 1.01), 2)


# With one stage far longer than the other, the threshold c1 in w2 comes into play.
_LOPSIDED = [
    {"n": size, "alpha": shape, "beta": rate, "t1": 0.013, "t2": 0.46}
    for size in (2, 3, 6)
    for shape, rate in ((1.4, 4.7), (3.3, 0.6), (3.8, 7.3))
]


def _counts(*conditions: Any, **options: Any) -> Domain:
    symbols = "alpha beta l a0 a1 a2 Cr n m t1 t2 d1 d2"
    return Domain(symbols, t1 < t2, *conditions, Cr=_near_the_boundary, **options)


def _add_term(shape: str, where: str, cases: Domain, mend: str, reading: str) -> Draft:
    e = part.at(f"Appendix D, {where}").add(f"h-{shape}", _WEIGHTS)
    e.compare(_term(shape, right=False), _TERM, cases, right=_term(shape, right=True))
    e.mend = f"The weights are C_r − a0, −a1 and −a2{mend}"
    e.reading = "a(p) is a0, a1 or a2, and I(·) is 1 if its condition holds. "
    e.reading += f"c is Section 3.3's threshold c1 or c2. {reading}"
    return e


_WEIGHTS = "H(d1, d2) weights the three H1 by a0, a1 and a2"
_LIMITS = (
    f"{SHIFTS} Nor are the limits ξ: each is read as its threshold c, held between T and its cap."
)
_WITH_A = "; each term needs Appendix C's coefficient A"

_ways = (n - d1) * binomial(n, d1) * binomial(d1, i) * (-1) ** (d1 - i + 1)
_start = beta + (n - i) * t1
_raised = (
    beta**alpha / (_start + _span) ** (alpha - 1)
    - beta**alpha / (_start + l * _span) ** (alpha - 1)
) / ((l - 1) * _span * (alpha - 1))
_always = Sum(_ways * _raised, (i, 0, d1), (d1, 0, n - 1))


def _failures(raised: sp.Expr) -> sp.Expr:
    level = Sum(_ways * (beta / (_start + _span)) ** alpha, (i, 0, d1), (d1, m, n - 1))
    return n + Sum(_ways * raised, (i, 0, d1), (d1, 0, m - 1)) + level


def _stressed(sign: sp.Expr) -> sp.Expr:
    ways = (n - d1) * binomial(n, d1) * binomial(d1, i)
    return Sum(ways * sign * (beta / _start) ** alpha, (i, 0, d1), (d1, 0, m - 1))


def _one_stage(end: sp.Expr, sign: sp.Expr) -> sp.Expr:
    front = i * (alpha - 1)
    bracket = beta / front - beta**alpha / (front * (beta + i * end) ** (alpha - 1))
    return Sum(binomial(n, i) * sign * bracket, (i, 1, n))


def _second_stage(divisor: sp.Expr, power: sp.Expr) -> sp.Expr:
    ways = binomial(n, d1) * binomial(d1, j) * binomial(n - d1, k) * (-1) ** (j + k)
    factor = phi ** indicator(d1 < m)
    before, after = (
        beta**alpha / ((beta + T1 + extra) ** power * factor * (alpha - 1))
        for extra in (0, factor * k * _span)
    )
    term = ways / divisor * Integral(before - after, (phi, 1, l))
    return Sum(term, (k, 1, n - d1), (j, 0, d1), (d1, 0, n - 1))


_kernel = lam ** (alpha - 1) * sp.exp(-beta * lam)
_watched = Integral(_kernel * (1 - sp.exp(-i * lam * t1)) / (i * lam), (lam, 0, sp.oo))


def _joint_prior(v: Case) -> float:
    return stats.gamma.pdf(v.lam, v.alpha, scale=1 / v.beta) * stats.uniform.pdf(1, 1, v.l - 1)


_FIRST_ONLY = _counts(d1 > 0, sp.Eq(d2, 0), edges=_LOPSIDED, count=30)

part = Part()

part.at("Appendix D")
e = part.add("joint-prior", "The joint prior density of λ and φ")
e.compare(
    _constant * _kernel,
    Route("SciPy", _joint_prior),
    Domain("alpha beta l lam", edges=[{"lam": 0.01, "alpha": 0.8, "beta": 100}]),
)

e = part.add("total-risk", "The Bayes risk adds E[D], as in equation (5)")
e.compare(_total(1), TOTAL, PLANS, right=_total(vs))
e.mend = "It adds v_s E[D]"
e.repeats = ("eq5",)

e = part.add("prior-loss-again", "The prior mean loss has the term a1 α / λ")
e.compare(
    a0 + a1 * alpha / lam + a2 * alpha * (alpha + 1) / beta**2,
    PRIOR_LOSS,
    Domain("alpha beta a0 a1 a2 lam", follows="lam", lam=lambda v, _: round(v.alpha / v.beta, 3)),
    right=MEAN_LOSS,
)
e.mend = "The term is a1 α / β"
e.reading = "λ is left unbound, so it is set to its prior mean."

_add_term(
    "neither",
    "d1 = d2 = 0",
    _counts(sp.Eq(d1, 0), sp.Eq(d2, 0), edges=_LOPSIDED, count=40),
    "",
    "H1(0, 0, n t1, n (t2 − t1)) is read as H1(n t1, n (t2 − t1), 0, 0, p).",
)

_add_term(
    "second",
    "d1 = 0 and d2 > 0",
    _counts(sp.Eq(d1, 0), d2 > 0, edges=[{"m": 0, "d2": 2}, *_LOPSIDED], count=20),
    _WITH_A,
    _LIMITS,
)

e = _add_term(
    "first",
    "d1 > 0 and d2 = 0",
    _FIRST_ONLY,
    _WITH_A + "; and w2 is (n − d1)(t2 − t1)",
    f"{_LIMITS} The limit is printed as ξ(d1, 0, k), with no k in the sum; it is read with j.",
)
e.repeats = ("h-neither", "h-second", "law-atom")

# Few cases, since each is slow. w1 and w2 place the threshold, so that the last terms count too.
_EDGES: list[Any] = [
    {"n": 7, "m": 0, "d1": 4, "d2": 1, "t1": 0.106, "t2": 0.178, "w1": 0.37, "w2": 0.17},
    {"n": 2, "d1": 1, "d2": 1, "t1": 0.013, "t2": 0.46},
    {"n": 7, "m": 5, "d1": 3, "d2": 1, "t1": 0.11, "t2": 0.19, "w1": 0.73, "w2": 0.28},
    {"n": 6, "m": 1, "d1": 1, "d2": 3, "t1": 0.17, "t2": 0.38, "w1": 0.93, "w2": 0.99},
    {"n": 7, "m": 4, "d1": 2, "d2": 2},
    Case(alpha=3.27, beta=1.61, a0=4.49, a1=1.94, Cr=19.5, t1=0.269, t2=0.54, d1=1, d2=2),
    Case(alpha=1.94, beta=2.59, a0=3.43, a1=5.31, Cr=22.5, n=5, m=1, t1=0.39, t2=0.79, d1=4, d2=1),
]
_BOTH = _counts(d1 > 0, d2 > 0, d1 + d2 <= 5, edges=_EDGES, count=1)
e = _add_term("both", "d1 > 0 and d2 > 0", _BOTH, _WITH_A, _LIMITS)
e.repeats = ("h-neither", "h-second")


@part.at("Appendix D").claim(
    "limits-undefined",
    "H(d1, d2) can be evaluated as it stands, though its limits ξ are never defined",
    mend="Each is its threshold c, held between the shift T and its cap",
    reading="The other faults of H(d1, 0) are first put right.",
    effect="Without them, H(d1, d2) has no value unless d1 = d2 = 0. The cap may be left out.",
)
def _limits(rows: Rows) -> Finding:
    case, formula = Case(d1=2, d2=0, Cr=45), _term("first", right=True)
    threshold = c(d1, 0, (n - d1) * _span)
    readings = (formula.replace(xi, lambda *_, end=end: end) for end in (n * t1, threshold))
    cap, bare, ours = (evaluate(reading, case) for reading in (*readings, formula))
    direct = _TERM.value(case)
    evidence = (
        f"At {case.label}, H is {shown(cap)} if ξ is the cap, {shown(bare)} if it is the "
        f"threshold, and {shown(ours)} as we read it. Direct quadrature gives "
        f"{shown(direct)}."
    )
    agree = [Trial("", value, direct).agrees for value in (cap, bare, ours)]
    return Finding(all(agree), evidence, agree[-1])


part.at("Appendix D, m = 0")
e = part.add("failures-never", "E[D] when the stress is never raised")
e.compare(n - n * (beta / (beta + t2)) ** alpha, _FAILURES, _CBSP)

part.at("Appendix D, 0 < m < n")
e = part.add("failures-adaptive", "E[D] for an adaptive plan")
e.compare(_failures(_raised), _FAILURES, _plans(m > 0, m < n, edges=[Case()]))

part.at("Appendix D, m = n")
e = part.add("failures-always", "E[D] is n minus a sum whose terms already carry the minus sign")
e.compare(n - _always, _FAILURES, _CBSPA, right=n + _always)
e.mend = "It is n plus that sum"

part.at("Appendix D")
e = part.add("closed-form-domain", "The closed forms, which divide by α − 1, serve for every α > 0")
e.compare(
    _failures(_raised),
    _FAILURES,
    Domain(
        "alpha beta l n m t1 t2",
        m > 0,
        m < n,
        edges=[{"alpha": 1}, {"t1": 0.2, "t2": 0.2}, {"alpha": 0.8}],
        count=6,
    ),
    right=_failures(Integral((beta / (_start + phi * _span)) ** alpha, (phi, 1, l)) / (l - 1)),
)
e.mend = "At α = 1, or t2 = t1, take the limit or keep the integral"
e.reading = "E[D] for 0 < m < n stands for them all."
e.impact = UNCLEAR
e.effect = "α ≠ 1 goes unsaid. The paper's examples all have α > 1, and it assumes t2 > t1."

e = part.add("stressed-closed", "n_as has the sign (−1)^i")
e.compare(_stressed((-1) ** i), STRESSED, PRIORS_AND_PLANS, right=_stressed((-1) ** (d1 - i)))
e.mend = "The sign is (−1)^(d1 − i)"

part.at("Appendix D, m = 0")
e = part.add("duration-never", "E[τ] has the sign (−1)^i")
e.compare(_one_stage(t2, (-1) ** i), _DURATION, _CBSP, right=_one_stage(t2, (-1) ** (i + 1)))
e.mend = "The sign is (−1)^(i + 1)"

part.at("Appendix D, m > 0")
e = part.add("duration-limits", "The second part of E[τ] runs from 0 to t2")
_early, _all, _late = (Integral(S(t), (t, *ends)) for ends in ((0, t1), (0, t2), (t1, t2)))
e.compare(_early + _all, _DURATION, _SOME_STRESS, right=_early + _late)
e.mend = "It runs from t1 to t2"
e.reading = "S(t) is the prior chance that some item is alive at t."

e = part.add("duration-first-integral", "The first part of E[τ], as an integral over λ")
e.compare(
    beta**alpha / gamma(alpha) * Sum(binomial(n, i) * (-1) ** (i + 1) * _watched, (i, 1, n)),
    FIRST_STAGE,
    _SOME_STRESS,
)

e = part.add("duration-first", "In closed form, that first part has the sign (−1)^i")
e.compare(
    _one_stage(t1, (-1) ** i), FIRST_STAGE, _SOME_STRESS, right=_one_stage(t1, (-1) ** (i + 1))
)
e.mend = "The sign is (−1)^(i + 1)"
e.repeats = ("duration-never",)

e = part.add("duration-second", "The second part of E[τ] divides by m − 1 and has the power α")
e.compare(
    _second_stage(m - 1, alpha), _LATER, _SOME_STRESS, right=_second_stage(-k * (l - 1), alpha - 1)
)
e.mend = "It divides by −k (l − 1) and has the power α − 1"
e.reading = "It is taken as the part from t1 to t2, with A written out and δ = I(d1 < m)."

ENTRIES = part.entries()
