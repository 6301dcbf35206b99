"""The paper's symbols in SymPy, and the points at which a formula in them is tried."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from types import SimpleNamespace
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from ..examples import BASE_PLAN
from ..model import Plan
from ..risk import Risk, bayes_risk
from . import direct
from .direct import Setting

lam, phi, delta, alpha, beta, l = sp.symbols("lambda phi delta alpha beta l")
n, m, t, t1, t2, tau = sp.symbols("n m t t_1 t_2 tau")
d, d1, d2, w1, w2, i, j, k, p = sp.symbols("d d_1 d_2 w_1 w_2 i j k p")
a0, a1, a2, Cr, Cs, vs, Ct, Ca = sp.symbols("a_0 a_1 a_2 C_r C_s v_s C_t C_a")
ED, Etau, Eh, nas, R1 = map(sp.Symbol, ("E[D]", "E[τ]", "E[h]", "n_as", "R_1"))
H, H1, P, S, a, c, h, p1, xi = sp.symbols("H H_1 P S a c h p_1 xi", cls=sp.Function)
indicator = sp.Function("I")

#: How a case writes the names that are not written as they are typed.
SHOWN = {"lam": "λ", "phi": "φ", "delta": "δ", "alpha": "α", "beta": "β", "tau": "τ"}
SHOWN |= {"Cr": "C_r", "Cs": "C_s", "vs": "v_s", "Ct": "C_t", "Ca": "C_a", "zmax": "max(z)"}
#: The symbols of the problem and the plan, which have a value in every case.
COMMON = (*Setting._fields, *vars(BASE_PLAN))


class Case(SimpleNamespace):
    """A value for each symbol: those of the base example and its plan, and then `values`."""

    def __init__(self, **values: Any) -> None:
        setting = Setting()._replace(**{f: values[f] for f in Setting._fields if f in values})
        plan = BASE_PLAN.replace(**{f: values[f] for f in vars(BASE_PLAN) if f in values})
        super().__init__(**setting._asdict() | vars(plan) | values)
        self.setting, self.plan, self.problem = setting, plan, setting.problem()
        self.given, self.named = values, list(values)
        if "d1" in values:
            self.d = values["d1"] + values.get("d2", 0)
            self.delta = values.get("delta", int(values["d1"] < plan.m))

    def label_with(self, names: Iterable[str]) -> str:
        """The values that matter here, and those of any other `names` that were given."""
        listed = (name for name in dict.fromkeys([*self.named, *names]) if name in self.given)
        shown = (f"{SHOWN.get(name, name)} = {self.given[name]}" for name in listed)
        return ", ".join(shown) or "the base example"

    @property
    def label(self) -> str:
        """The values that matter here."""
        return self.label_with(())


def as_count(value: float) -> int:
    """A count or an index. Any other number leaves a formula without a value."""
    if value != round(value):
        raise ValueError(f"{value} is not a whole number")
    return round(value)


@lru_cache(maxsize=64)
def _risk(setting: Setting, plan: Plan) -> Risk:
    return bayes_risk(setting.problem(), plan)


def risk_of(v: Case) -> Risk:
    """The package's Bayes risk for a case."""
    return _risk(v.setting, v.plan)


@lru_cache(maxsize=65536)
def _threshold(setting: Setting, raised: bool, d1: int, d2: int, *w2: float) -> float:
    """Where equation (10) comes down to C_r: in w1 if `w2` is given, and else in w2 at w1 = 0.

    Integrals call this thousands of times, so it uses the closed form, and not the package.
    """

    def excess(time: float) -> float:
        times = np.array([time, *w2] if w2 else [0, time])
        mass, *moments = (
            direct.h1(setting, raised, times[0], times[1], d1, d2, p) for p in range(3)
        )
        return setting.a0 + (setting.a1 * moments[0] + setting.a2 * moments[1]) / mass - setting.Cr

    if setting.Cr <= setting.a0:
        return math.inf
    low, high = 1e-9 * setting.beta, setting.beta
    if excess(low) <= 0:
        return 0.0
    while excess(high) > 0:
        high *= 2
    return brentq(excess, low, high)


def _c(v: Case, d1: float, d2: float, *w2: float) -> float:
    return _threshold(v.setting, bool(v.delta), as_count(d1), as_count(d2), *w2)


def _xi(v: Case, d1: float, d2: float, *rest: float) -> float:
    """An upper limit of Appendix D: the threshold, held between the shift T and the cap."""
    *w2, index = rest
    if w2:
        shift, cap = (v.n - d1 + index) * v.t1, v.n * v.t1
    else:
        shift, cap = (v.n - d1 - d2 + index) * v.plan.delta, (v.n - d1) * v.plan.delta
    return max(shift, min(_c(v, d1, d2, *w2), cap))


def _gamma_pdf(x: float, shape: float, rate: float) -> float:
    return rate * math.pow(rate * x, shape - 1) * math.exp(-rate * x) / math.gamma(shape)


_rejection_term = lru_cache(maxsize=1024)(direct.rejection_term)

#: The named quantities that a formula may use, each as a function of the case.
DEFINED: dict[str, Callable[..., Any]] = {
    "E[D]": lambda v: risk_of(v).expected_failures,
    "E[τ]": lambda v: risk_of(v).expected_duration,
    "nas": lambda v: risk_of(v).expected_stressed,
    "R1": lambda v: risk_of(v).decision_loss,
    "E[h]": lambda v: v.problem.loss.gamma_mean(v.alpha, v.beta),
    "a": lambda v, power: {0: v.a0, 1: v.a1, 2: v.a2}.get(power, math.nan),
    "h": lambda v, rate: v.a0 + v.a1 * rate + v.a2 * rate**2,
    "p1": lambda v, rate: v.problem.rate_prior.pdf(rate),
    "H": lambda v, d1, d2: _rejection_term(v.setting, v.plan, as_count(d1), as_count(d2)),
    # As a NumPy number, a negative base gives NaN, where Python's own would turn complex.
    "H1": lambda v, w1, *others: direct.h1(v.setting, v.delta, np.float64(w1), *others),
    "P": lambda v, d1: direct.count_chance(v.setting, v.plan, as_count(d1)),
    "S": lambda v, time: direct.still_running(v.setting, v.plan, time),
    "γ": lambda v, x, shape, rate: _gamma_pdf(x, shape, rate) if x > 0 else 0.0,
    "I": lambda v, condition: condition,
    "c": _c,
    "xi": _xi,
}
