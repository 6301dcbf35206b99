"""The paper's symbols in SymPy, and the points at which a formula in them is tried."""

from collections.abc import Callable
from functools import lru_cache
from types import SimpleNamespace
from typing import Any

import sympy as sp

from ..decision import w1_threshold, w2_threshold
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

_SHOWN = {"lam": "λ", "phi": "φ", "delta": "δ", "alpha": "α", "beta": "β", "tau": "τ"}
_SHOWN |= {name: f"{name[0]}_{name[1]}" for name in ("Cr", "Cs", "vs", "Ct", "Ca")}


class Case(SimpleNamespace):
    """A value for each symbol: those of the base example and its plan, and then `values`."""

    def __init__(self, **values: Any) -> None:
        setting = Setting()._replace(**{f: values[f] for f in Setting._fields if f in values})
        plan = BASE_PLAN.replace(**{f: values[f] for f in vars(BASE_PLAN) if f in values})
        super().__init__(**setting._asdict() | vars(plan) | values)
        self.setting, self.plan, self.problem = setting, plan, setting.problem()
        shown = (f"{_SHOWN.get(name, name)} = {value}" for name, value in values.items())
        self.label = ", ".join(shown) or "the base example"
        if "d1" in values:
            self.d = values["d1"] + values.get("d2", 0)
            self.delta = values.get("delta", int(values["d1"] < plan.m))


@lru_cache(maxsize=64)
def _risk(setting: Setting, plan: Plan) -> Risk:
    return bayes_risk(setting.problem(), plan)


def risk_of(v: Case) -> Risk:
    """The package's Bayes risk for a case."""
    return _risk(v.setting, v.plan)


@lru_cache(maxsize=4096)
def _threshold(setting: Setting, raised: bool, d1: int, d2: int, *w2: float) -> float:
    if w2:
        return float(w1_threshold(setting.problem(), w2[0], d1, d2, raised))
    return w2_threshold(setting.problem(), d1, d2, raised)


def _c(v: Case, d1: float, d2: float, *w2: float) -> float:
    return _threshold(v.setting, bool(v.delta), int(d1), int(d2), *w2)


def _xi(v: Case, d1: float, d2: float, *rest: float) -> float:
    """An upper limit of Appendix D: the threshold, held between the shift T and the cap."""
    *w2, index = rest
    if w2:
        shift, cap = (v.n - d1 + index) * v.t1, v.n * v.t1
    else:
        shift, cap = (v.n - d1 - d2 + index) * v.plan.delta, (v.n - d1) * v.plan.delta
    return max(shift, min(_c(v, d1, d2, *w2), cap))


#: The named quantities that a formula may use, each as a function of the case.
DEFINED: dict[str, Callable[..., Any]] = {
    "E[D]": lambda v: risk_of(v).expected_failures,
    "E[τ]": lambda v: risk_of(v).expected_duration,
    "nas": lambda v: risk_of(v).expected_stressed,
    "R1": lambda v: risk_of(v).decision_loss,
    "E[h]": lambda v: v.problem.loss.gamma_mean(v.alpha, v.beta),
    "a": lambda v, power: (v.a0, v.a1, v.a2)[round(power)],
    "h": lambda v, rate: v.a0 + v.a1 * rate + v.a2 * rate**2,
    "p1": lambda v, rate: v.problem.rate_prior.pdf(rate),
    "H": lambda v, d1, d2: direct.rejection_term(v.setting, v.plan, int(d1), int(d2)),
    "H1": lambda v, *arguments: direct.h1(v.setting, v.delta, *arguments),
    "P": lambda v, d1: direct.count_chance(v.setting, v.plan, int(d1)),
    "S": lambda v, time: direct.still_running(v.setting, v.plan, time),
    "I": lambda v, condition: condition,
    "c": _c,
    "xi": _xi,
}
