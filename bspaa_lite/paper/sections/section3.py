"""Section 3: the Bayes risk, the Bayes rule and its threshold form."""

from functools import cache
from itertools import product
from types import SimpleNamespace

import numpy as np
import sympy as sp
from scipy.stats import sem

from ..._util.checks import Floats
from ...decision import w1_threshold, w2_threshold
from ...examples import BASE, BASE_PLAN
from ...lifetest import simulate_tests
from ...model import Problem
from ...posterior import posterior_loss
from ...posterior.exposure import prior_loss
from ...priors import Discrete
from ...risk import bayes_risk
from .._domain import Domain
from ..direct import direct_risk
from ..entry import CONCLUSION, UNCLEAR, Finding, Route, Rows
from ..symbols import (
    COMMON,
    ED,
    R1,
    Ca,
    Case,
    Cs,
    Ct,
    Eh,
    Etau,
    H,
    P,
    d1,
    d2,
    m,
    n,
    nas,
    risk_of,
    vs,
)
from ._part import Part

#: Never and always raising the stress.
PLAN_EDGES = [{"n": 3, "m": 0}, {"n": 4, "m": 4}]
PLANS = Domain(" ".join(COMMON), edges=[Case(), *PLAN_EDGES], count=4)
#: For the quantities that depend on the priors and the plan, and not on the costs.
PRIORS_AND_PLANS = Domain("alpha beta l n m t1 t2", edges=[Case(), *PLAN_EDGES], count=6)
TOTAL = Route("the mean of equation (4)", lambda v: direct_risk(v.setting, v.plan).total)
STRESSED = Route("the package", lambda v: risk_of(v).expected_stressed)
TWO_POINT = BASE.replace(acceleration_prior=Discrete([2, 20]))
_REJECT = BASE.costs.reject


@cache
def _lots(count: int, *truth: float) -> SimpleNamespace:
    """Simulated tests of the base plan. (λ, φ) come from the prior, unless they are given."""
    rng = np.random.default_rng(0)
    drawn = rng.gamma(3, 1, count), rng.uniform(1, 10, count)
    rates, factors = (np.full(count, value) for value in truth) if truth else drawn
    x = simulate_tests(BASE_PLAN, rates, factors, rng)
    expected = posterior_loss(BASE, x.w1, x.w2, x.d1, x.d2, x.stress_raised)
    return SimpleNamespace(**x._asdict(), true_loss=BASE.loss(rates), expected=expected)


def _mean(values: Floats) -> tuple[float, float]:
    return float(values.mean()), float(sem(values))


def _decision_cost(cutoff: float = _REJECT) -> Floats:
    x = _lots(200_000)
    return np.where(x.expected <= cutoff, x.true_loss, _REJECT)


def _rises(problem: Problem, axis: int) -> tuple[int, int]:
    """In how many of its steps along w1 (axis 0) or w2 (axis 1) the posterior loss rises."""
    w = np.linspace(0, 1, 21)
    steps = np.array(
        [
            np.diff(posterior_loss(problem, w[:, None], w, first, second, raised), axis=axis)
            for first, second, raised in product((0, 2), (0, 1, 4), (False, True))
        ]
    )
    return int(np.sum(steps >= 0)), steps.size


@cache
def _thresholds() -> SimpleNamespace:
    """Simulated outcomes with their thresholds c1 (in w2) and c2 (in w1), and their caps."""
    x, plan = _lots(10_000), BASE_PLAN
    c1, c2 = np.empty((2, len(x.w1)))
    for first, second in set(zip(x.d1.tolist(), x.d2.tolist(), strict=True)):
        here = (x.d1 == first) & (x.d2 == second)
        c1[here] = w2_threshold(BASE, first, second, first < plan.m)
        c2[here] = w1_threshold(BASE, x.w2[here], first, second, first < plan.m)
    w1, w2, cap1, cap2 = (  # rounded, so that a value on its cap equals it
        np.round(value, 12)
        for value in (x.w1, x.w2, plan.n * plan.t1, (plan.n - x.d1) * plan.delta)
    )
    reject = x.expected > _REJECT
    mended = (w2 <= np.minimum(c1, cap2)) & (w1 <= np.minimum(c2, cap1))
    return SimpleNamespace(
        w1=w1, w2=w2, c1=c1, c2=c2, cap1=cap1, cap2=cap2, reject=reject, mended=mended
    )


_stressed = sp.Sum((n - d1) * P(d1), (d1, 0, m - 1))


part = Part()

part.at("Equation (5)")
e = part.add("eq5", "The Bayes risk adds E[D]")
_others = n * (Cs - vs) + Ca * nas + Ct * Etau + R1
e.compare(_others + ED, TOTAL, PLANS, right=_others + vs * ED)
e.mend = "It adds v_s E[D], the salvage lost to failures"

part.at("Equation (5) and Appendix A.2")
e = part.add("stressed-conditional", "n_as is the mean of n − D1 given that D1 < m")
e.compare(
    _stressed / sp.Sum(P(d1), (d1, 0, m - 1)),
    STRESSED,
    Domain("alpha beta n m t1", m > 0, edges=[Case()], count=6),
    right=_stressed,
)
e.mend = "It is the mean of (n − D1) δ: a test that is not raised counts as 0"
e.reading = "P(d1) is the prior probability that D1 = d1."
e.impact = UNCLEAR
e.effect = "Only the notation is conditional: Appendix A.2's words and its sum are not."


@part.at("Equation (6)").claim(
    "eq6", "R1 is the mean of h(λ) over accepted lots and of C_r over the rest"
)
def _decision_loss(rows: Rows) -> Finding:
    (mean, error), exact = _mean(_decision_cost()), bayes_risk(BASE, BASE_PLAN).decision_loss
    evidence = f"200,000 simulated lots give {mean:.3f} ± {error:.3f}; the exact R1 is {exact:.3f}."
    return Finding(abs(mean - exact) < 4 * error, evidence)


@part.at("Section 3.2").claim(
    "outcome-density",
    "R1 is E[h] plus the integral of (1 − a)(C_r − posterior loss) against g(x | θ)",
    mend="Integrate against the prior mean of g(x | θ), for θ is no longer free",
    reading="θ is left unbound, so it is tried at λ = 2 and at λ = 4, with φ = 5.5.",
)
def _outcome_density(rows: Rows) -> Finding:
    exact, untested = bayes_risk(BASE, BASE_PLAN).decision_loss, prior_loss(BASE)
    low, high, right = (
        _mean(untested + np.minimum(_REJECT - _lots(200_000, *truth).expected, 0))
        for truth in ((2, 5.5), (4, 5.5), ())
    )
    agree = [abs(mean - exact) < 4 * error for mean, error in (low, high, right)]
    evidence = (
        f"By simulation the printed form is {low[0]:.1f} or {high[0]:.1f}, and the right one "
        f"{right[0]:.2f} ± {right[1]:.2f}; the exact R1 is {exact:.2f}."
    )
    return Finding(agree[0] and agree[1], evidence, agree[2])


@part.claim("bayes-rule", "Accepting when the posterior loss is at most C_r minimises R1")
def _bayes_rule(rows: Rows) -> Finding:
    extra = {cut: _mean(_decision_cost(cut) - _decision_cost()) for cut in (24, 27, 33, 36)}
    costs = ", ".join(f"{mean:.2f} at {cut}" for cut, (mean, _) in extra.items())
    evidence = f"On the same simulated lots, moving the cut-off from 30 adds {costs}."
    return Finding(all(mean > 4 * error for mean, error in extra.values()), evidence)


@part.at("Theorem 3.1(i)").claim(
    "theorem-3.1-i", "The posterior loss falls as w1 grows, for any prior"
)
def _falls_in_w1(rows: Rows) -> Finding:
    rises, steps = np.add(_rises(BASE, 0), _rises(TWO_POINT, 0))
    evidence = f"It rises in {rises} of {steps} grid steps, under a uniform and a two-point φ."
    return Finding(rises == 0, evidence)


@part.at("Theorem 3.1(ii)").claim(
    "theorem-3.1-ii",
    "The posterior loss falls as w2 grows, for any prior",
    mend="It does if log φ has a log-concave density, as it has under the paper's uniform prior",
    impact=CONCLUSION,
    effect="The theorem needs a condition. The paper's examples meet it, so their numbers stand.",
)
def _falls_in_w2(rows: Rows) -> Finding:
    def by_hand(factors: Floats) -> Floats:
        rate = 1.5 + np.outer(factors, (0.2, 0.4))  # given φ the posterior of λ is Gamma(7, rate)
        weights = factors[:, None] ** 4 / rate**7
        return np.average(2 + 21 / rate + 112 / rate**2, weights=weights, axis=0)

    losses, peaks = posterior_loss(TWO_POINT, 0.5, np.array([0.2, 0.4]), 0, 4), np.array([2.0, 20])
    spread = by_hand(np.add.outer(peaks, np.linspace(-0.4995, 0.4995, 1000)).ravel())
    rises, steps = _rises(BASE, 1)
    evidence = (
        "With φ = 2 or 20 equally likely, w1 = 0.5, d1 = 0 and d2 = 4, it is "
        f"{losses[0]:.3f} at w2 = 0.2 and {losses[1]:.3f} at w2 = 0.4. "
        "The paper's φ has a density: with each value spread evenly over a width of 1, it is "
        f"{spread[0]:.2f} and {spread[1]:.2f}. "
        f"Under the uniform prior it rises in {rises} of {steps} grid steps."
    )
    falls = losses[1] < losses[0] or spread[1] < spread[0]
    return Finding(falls, evidence, rises == 0 and np.allclose(losses, by_hand(peaks)))


@part.at("Section 3.3").claim(
    "thresholds",
    "The Bayes rule rejects when w2 < c1 and w1 < c2",
    reading="The priors are those of Section 4, under which Theorem 3.1(ii) holds.",
)
def _threshold_rule(rows: Rows) -> Finding:
    x = _thresholds()
    differ = np.sum(((x.w2 < x.c1) & (x.w1 < x.c2)) != x.reject)
    return Finding(differ == 0, f"The two rules differ on {differ} of 10,000 simulated lots.")


@part.claim("bounds-on-w", "w1 is at most n t1, and w2 at most (n − d1)(t2 − t1)")
def _bounds(rows: Rows) -> Finding:
    x = _thresholds()
    beyond = np.sum((x.w1 > x.cap1) | (x.w2 > x.cap2))
    return Finding(beyond == 0, f"{beyond} of 10,000 simulated lots exceed a bound.")


@part.claim(
    "caps",
    "c1, the threshold in w2, is capped at n t1, and c2, the threshold in w1, at (n − d1)(t2 − t1)",
    mend="Exchange the two caps",
)
def _caps(rows: Rows) -> Finding:
    x = _thresholds()
    printed = (x.w2 <= np.minimum(x.c1, x.cap1)) & (x.w1 <= np.minimum(x.c2, x.cap2))
    wrong, left = np.mean(printed != x.reject), np.mean(x.mended != x.reject)
    evidence = (
        f"The printed rule departs from the Bayes rule on {wrong:.1%} of simulated lots, "
        f"and the right one on {left:.1%}."
    )
    return Finding(wrong == 0, evidence, left == 0)


@part.at("Sections 3.3 and 3.4").claim(
    "atoms",
    "A lot is rejected when w1 and w2 lie strictly between 0 and the capped thresholds",
    mend="Include the ends: w1 sits on its cap when d1 = 0, and w2 on its cap when d2 = 0",
    reading="The caps are first put right.",
    impact=UNCLEAR,
    effect="The rule is silent on the ends, and Appendix D includes them.",
)
def _atoms(rows: Rows) -> Finding:
    x = _thresholds()
    strict = (x.w2 > 0) & (x.w2 < np.minimum(x.c1, x.cap2)) & (x.w1 < np.minimum(x.c2, x.cap1))
    missed = np.mean(strict != x.reject)
    evidence = f"{missed:.1%} of simulated lots should be rejected but lie on an end."
    return Finding(missed == 0, evidence, np.array_equal(x.mended, x.reject))


part.at("Section 3.4")
e = part.add("r1-by-counts", "R1 is E[h] plus a term H(d1, d2) for each pair of counts")
e.compare(
    Eh + sp.Sum(H(d1, d2), (d2, 0, n - d1), (d1, 0, n)),
    Route("the package", lambda v: risk_of(v).decision_loss),
    PLANS,
)
e.reading = "H(d1, d2) is the mean of C_r − h(λ) over the rejected lots with those counts."

ENTRIES = part.entries()
