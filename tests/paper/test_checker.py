"""`check_formula` takes the paper's labels and a reader's cases, and approves no near miss."""

import random
from itertools import combinations

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from spoiled_formulas import FORMULAS, SLOW, right_form, slips, spoiled, verdict

from bspaa_lite.paper.companion import confirm, refute
from bspaa_lite.paper.evaluate import evaluate, names_in
from bspaa_lite.paper.sections import check_formula
from bspaa_lite.paper.symbols import a0, a2, alpha, beta, d, d1, d2, delta, l, lam, n, phi, w1, w2

KERNEL = lam**d * phi ** (d2 * delta) * sp.exp(-lam * (w1 + phi**delta * w2))


@pytest.mark.parametrize("key", FORMULAS)
def test_the_cases_tell_the_symbols_apart(key):
    cases = FORMULAS[key].cases
    names = [name for name in names_in(right_form(key)) if name in cases.symbols]
    values = {name: tuple(getattr(case, name) for case in cases) for name in names}
    fixed = [plain for c in cases.conditions if c.rel_op == "==" for plain in names_in(c)]
    free = [name for name in names if name not in fixed]
    assert [name for name in free if len(set(values[name])) == 1] == []
    assert [(a, b) for a, b in combinations(free, 2) if values[a] == values[b]] == []


@pytest.mark.parametrize("key", [key for key in FORMULAS if key not in SLOW])
def test_a_sample_of_spoiled_formulas_fails(key):
    """`python tests/spoiled_formulas.py` tries them all."""
    versions = spoiled(key, random.Random(key).sample(slips(key), 8))
    verdicts = {str(slip): verdict(key, formula) for formula, slip in versions.items()}
    assert "caught" in verdicts.values() and "MISSED" not in verdicts.values(), verdicts


@pytest.mark.parametrize(
    ("key", "slip"),
    [
        *((key, {phi ** (delta * d2): phi ** (delta * d1)}) for key in ("eq2", "likelihood")),
        *((key, {beta: 1 / beta}) for key in ("eq9", "h-neither", "h-first", "h-second", "h-both")),
        ("eq10", {a0: a2, a2: a0}),
        ("failures-adaptive", {alpha: n, n: alpha}),
    ],
)
def test_slips_that_the_base_example_hides(key, slip):
    assert verdict(key, right_form(key).xreplace(slip)) == "caught"


def test_the_spoiler_reports_cases_that_are_too_weak(monkeypatch):
    import spoiled_formulas

    own, fresh = spoiled_formulas._judges("prior-loss")
    base = [judge for judge in own if judge.cases[0].label == "the base example"]
    monkeypatch.setattr(spoiled_formulas, "_judges", lambda key: (base, fresh))
    assert verdict("prior-loss", right_form("prior-loss").subs(beta, 1 / beta)) == "MISSED"


def test_a_pass_counts_its_cases_and_a_failure_shows_one():
    passed = check_formula("eq8", 1 / (l - 1))
    assert f"all {len(passed.trials)} cases" in str(passed) and "no proof" in str(passed)
    failed = check_formula("eq8", 1 / (l - 1) + sp.Piecewise((beta, l > 10), (0, True)))
    first = next(trial for trial in failed.trials if not trial.agrees)
    assert first.case in failed.summary and "β = " in first.case and failed.trials[0] != first


@pytest.mark.parametrize("factor", [1, sp.factorial(n) / sp.factorial(n - d), sp.exp(w1)])
def test_proportional_allows_a_factor_free_of_the_parameters_and_reports_it(factor):
    trials = check_formula("Equation (2)", factor * KERNEL)
    assert trials.holds and "up to a factor" in trials.summary
    missing = sp.factorial(n) / sp.factorial(n - d) / factor
    assert trials.factors == pytest.approx([evaluate(missing, v) for v in FORMULAS["eq2"].cases])


@pytest.mark.parametrize("factor", [lam, phi, lam / phi, phi**delta, -1, 0])
def test_but_no_other_factor(factor):
    assert not check_formula("eq2", factor * KERNEL).holds


def test_nor_any_factor_where_the_paper_prints_an_equality():
    assert not check_formula("likelihood", 2 * right_form("likelihood")).holds


@pytest.mark.parametrize(
    ("label", "key"),
    [
        *((label, "eq10") for label in ("Equation (10)", "(10)", "eq. 10", "equation 10")),
        ("Equation (1)", "eq1"),
        ("Equation (5)", "eq5"),
        ("Result 4.1", "result-4.1"),
        ("Result 4.1, delta = 0", "result-4.1-not-raised"),
        ("(C.1)", "eq-c.1"),
    ],
)
def test_the_papers_labels(label, key):
    trials = check_formula(label, right_form(key))
    assert trials.holds and f"entry {key}" in trials.about
    assert ("eq10-printed-h1" in trials.about) == (key == "eq10")


@pytest.mark.parametrize(
    ("label", "advice"),
    [
        ("Appendix D", '"total-risk"'),
        ("Theorem C.1", '"law-second-stage"'),
        ("Appendix A.1", '"failures-expanded"'),
        ("Equation (11)", "part B of the companion"),
        ("Theorem 3.1", "part B of the companion"),
        ("failure-never", 'Did you mean "failures-never"'),
        ("Equation (13)", "The keys are"),
        ("", "The keys are"),
    ],
)
def test_a_label_that_is_not_one_formula_gets_advice(label, advice):
    with pytest.raises(ValueError, match=advice):
        check_formula(label, n)


def test_a_readers_own_case_can_refute_what_ours_let_pass():
    wrong_far_out = 1 / (sp.Min(l, 20) - 1)
    assert check_formula("eq8", wrong_far_out).holds
    trials = check_formula("eq8", wrong_far_out, at=[{"l": 40}, {l: 12, "φ": 3}])
    assert [trial.agrees for trial in trials.trials[:2]] == [False, True]
    assert "l = 40" in trials.summary and "φ = 3" in trials.trials[1].case


@given(st.floats(0.5, 9), st.floats(0.1, 9), st.integers(0, 3), st.integers(0, 1))
def test_a_readers_values_are_kept_and_the_rest_are_drawn(shape, rate, failures, raised):
    chosen = {"alpha": shape, "beta": rate, "d_2": failures, "delta": raised}
    case = FORMULAS["result-4.1"].cases.complete(chosen)
    assert (case.alpha, case.beta, case.d2, case.delta) == (shape, rate, failures, raised)
    assert case.d <= case.n and (case.d1 < case.m) == raised


@pytest.mark.parametrize(
    ("key", "case", "advice"),
    [
        ("eq9", {"gamma": 2}, "has no gamma"),
        ("eq9", {"alpha": "two"}, "alpha"),
        ("eq9", {"alpha": float("nan")}, "alpha"),
        ("eq9", {"beta": 0}, "beta must be"),
        ("eq9", {"d1": 1.5}, "d1"),
        ("eq9", {"phi": 9, "l": 4}, "φ ≤ l"),
        ("eq9", 2.5, "list of cases"),
        ("eq2", {"w1": 0.41234567}, "w1 follows"),
        ("eq2", {"z": 0.1}, "list of failure times"),
        ("eq2", {"z": [0.1, 7], "t2": 0.5}, r"max\(z\) ≤ t2"),
        ("failures-never", {"t": 0.1}, "has no t"),
        ("failures-never", {"t1": 0.3, "t2": 0.1}, "t1 ≤ t2"),
        ("h-first", {"d1": 7}, "d1 ≤ n"),
        ("failures-never", {"m": 2}, "m = 0"),
        ("failures-adaptive", {"n": 200}, "n ≤ 8"),
        ("duration-first-integral", {"beta": 1e7}, "No formula can be judged"),
    ],
)
def test_a_case_that_cannot_be_judged_is_refused(key, case, advice):
    with pytest.raises(ValueError, match=advice):
        check_formula(key, right_form(key), at=[case])


def test_tiny_values_must_agree_too():
    at = [{"lam": 40, "alpha": 2.5, "beta": 3}]
    assert not check_formula("eq7", 2 * right_form("eq7"), at=at).trials[0].agrees


def test_the_companions_checks_stop_a_notebook(capsys):
    confirm("eq8", 1 / (l - 1))
    refute("prior-loss", misprint := FORMULAS["prior-loss"].printed)
    assert "no proof" in (printed := capsys.readouterr().out) and "At the base example" in printed
    with pytest.raises(AssertionError, match="At l = "):
        confirm("eq8", 1 / l)
    with pytest.raises(AssertionError, match="expected to fail"):
        refute("eq8", 1 / (l - 1))
    with pytest.raises(AssertionError, match="not the paper's"):
        refute("prior-loss", misprint + 1)


def test_one_time_is_enough_to_give():
    assert check_formula("failures-never", right_form("failures-never"), at=[{"t2": 0.01}]).holds
