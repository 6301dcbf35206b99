"""Appendix C: the joint law of (W1, W2, D1, D2), given λ and φ."""

import math
from typing import Any

import numpy as np
import sympy as sp
from scipy.interpolate import BSpline
from sympy import Sum, binomial, exp, factorial

from ...lifetest import Statistics, log_likelihood, sufficient_statistics
from .._domain import LEVEL_COUNTS, RAISED_COUNTS, Domain
from ..entry import UNCLEAR, Finding, Route, Rows, Trial, shown
from ..evaluate import evaluate
from ..symbols import Case, d, d1, d2, delta, indicator, j, k, lam, n, phi, t1, t2, w1, w2
from ._part import Part

_orders = factorial(n) / (factorial(d1) * factorial(d2) * factorial(n - d))
A = _orders * binomial(d1, j) * binomial(d2, k) * (-1) ** (j + k)
T1, T2 = (n - d1 + j) * t1, (n - d + k) * (t2 - t1)
SHIFTS = (
    "The shifts T are never defined; they are read as (n − d1 + j) t1 and (n − d + k)(t2 − t1)."
)


def _volume(count: int, length: float, total: float) -> float:
    """How much of the cube of `count` times, each up to `length`, adds up to `total`."""
    if count == 0:
        return float(abs(total) < 1e-9)
    if not 0 < total < count * length:
        return 0.0
    spline = BSpline.basis_element(np.arange(count + 1))
    return length ** (count - 1) * float(spline(total / length))


def _density(v: Case) -> float:
    first = _volume(v.d1, v.t1, v.w1 - (v.n - v.d1) * v.t1)
    second = _volume(v.d2, v.plan.delta, v.w2 - (v.n - v.d) * v.plan.delta)
    likelihood = math.exp(log_likelihood(Statistics(v.w1, v.w2, v.d1, v.d2, v.delta), v.lam, v.phi))
    return math.comb(v.n, v.d1) * math.comb(v.n - v.d1, v.d2) * first * second * likelihood


_gamma_pdf = sp.Function("γ")


def _law(factors: sp.Expr) -> sp.Expr:
    return Sum(A * exp(-lam * T1) * exp(-(phi**delta) * lam * T2) * factors, (k, 0, d2), (j, 0, d1))


def _outcomes(*conditions: Any, extra: str = "", **options: Any) -> Domain:
    symbols = f"lam phi n m t1 t2 d1 d2 delta w1 w2 {extra}"
    return Domain(symbols, t1 < t2, *conditions, count=30, **options)


_DENSITY = Route("the likelihood times B-splines", _density)
_first, _second = _gamma_pdf(w1 - T1, d1, lam), _gamma_pdf(w2 - T2, d2, phi**delta * lam)


part = Part()

part.at("Theorem C.1, d1 > 0 and d2 > 0")
e = part.add("law-both-stages", "The density, as an alternating sum of shifted gammas")
_BOTH = _outcomes(d1 > 0, d2 > 0, edges=[RAISED_COUNTS, LEVEL_COUNTS])
e.compare(_law(_first * _second), _DENSITY, _BOTH)
e.reading = SHIFTS


@part.at("Theorem C.1 and Appendix D").claim(
    "shifts-undefined",
    "The formulas can be evaluated as they stand, though the shifts T are never defined",
    mend="They are (n − d1 + j) t1 and (n − d + k)(t2 − t1)",
    effect="Without them, neither Theorem C.1 nor H(d1, d2) has a value.",
)
def _shifts(rows: Rows) -> Finding:
    case = _BOTH[0]
    none, fixed, ours = (
        evaluate(_law(_gamma_pdf(w1 - x, d1, lam) * _gamma_pdf(w2 - y, d2, phi**delta * lam)), case)
        for x, y in ((0, 0), (T1.subs(j, 0), T2.subs(k, 0)), (T1, T2))
    )
    evidence = (
        f"At {case.label}, the density is {shown(none)} with no shifts, {shown(fixed)} with "
        f"shifts that leave out j and k, and {shown(ours)} with ours. The independent route gives "
        f"{shown(_density(case))}."
    )
    agree = [Trial("", value, _density(case)).agrees for value in (none, fixed, ours)]
    return Finding(all(agree), evidence, agree[-1])


part.at("Theorem C.1, d1 = 0 and d2 > 0")
e = part.add("law-second-stage", "The density of w2, with w1 fixed at n t1")
e.compare(_law(_second), _DENSITY, _outcomes(sp.Eq(d1, 0), d2 > 0, sp.Eq(w1, n * t1)))
e.reading = f"{SHIFTS} The point mass I(n t1) is taken as 1."

part.at("Theorem C.1, d1 > 0 and d2 = 0")
e = part.add("law-first-stage", "The density of w1")
e.compare(_law(_first), _DENSITY, _outcomes(d1 > 0, sp.Eq(d2, 0), sp.Eq(w2, (n - d1) * (t2 - t1))))
e.reading = f"{SHIFTS} The point mass in w2 is taken as 1, at the place that w2 really has."

e = part.add("law-atom", "With no failure after t1, w2 is n (t2 − t1)")
e.compare(
    n * (t2 - t1),
    Route("the sum over items", lambda v: sufficient_statistics(v.plan, [v.t1 / 2] * v.d1).w2),
    Domain("n t1 t2 d1", d1 > 0),
    right=(n - d1) * (t2 - t1),
)
e.mend = "It is (n − d1)(t2 − t1): failed items do not run on"

part.at("Equation (C.1) and Theorem C.1, d1 = d2 = 0")
e = part.add("eq-c.1", "The point mass I(x) is 1 when x = n T0")
_stages, T0 = (n * t1, n * (t2 - t1)), sp.Symbol("T_0")
e.compare(
    _law(sp.Mul(*(indicator(sp.Eq(x, n * T0, evaluate=False)) for x in _stages))),
    _DENSITY,
    _outcomes(
        sp.Eq(d1, 0),
        sp.Eq(d2, 0),
        extra="T0",
        edges=[
            {"n": 4, "t1": 0.2, "t2": 0.3, "lam": 0.7, "phi": 2.5},
            {"n": 5, "t1": 0.2, "t2": 0.3, "w1": 0.9},
            {"n": 5, "t1": 0.2, "t2": 0.3, "w2": 0.4},
        ],
        follows="T0",
        T0=lambda v, dice: dice.one_of(v.t2, v.t1, round(v.t2 - v.t1, 12)),
    ),
    right=_law(indicator(sp.Eq(w1, _stages[0])) * indicator(sp.Eq(w2, _stages[1]))),
)
e.mend = "I(x) is 1 when the statistic, w1 or w2, equals x"
e.reading = "T0 is not defined here, so it is tried as t2, as t1 and as t2 − t1."
e.impact = UNCLEAR
e.effect = "The words beside it, “a degenerate distribution”, describe the right form."

ENTRIES = part.entries()
