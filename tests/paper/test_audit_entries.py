"""Verdicts on formulas and claims are computed, and can change."""

import math
from dataclasses import replace
from xml.etree import ElementTree

import pytest
import sympy as sp

from bspaa_lite.paper.audit import stored_audit
from bspaa_lite.paper.entry import SLIP, UNCLEAR, Formula
from bspaa_lite.paper.evaluate import evaluate
from bspaa_lite.paper.mathml import mathml
from bspaa_lite.paper.printed import printed_table
from bspaa_lite.paper.sections import ENTRIES, SECTIONS, check_formula, section7
from bspaa_lite.paper.symbols import Case, alpha, beta, i, j, lam, n, t, t1, t2

SLOW = {"h-both", "oil-plan", "theorem-5.1"}  # left to tools/refresh_audit.py --check
FORMULAS = {key: entry for key, entry in ENTRIES.items() if isinstance(entry, Formula)}


def test_every_entry_is_stored_once_and_a_failure_has_its_mend():
    findings = stored_audit().findings
    assert list(findings) == [entry.key for entries in SECTIONS.values() for entry in entries]
    assert all(ENTRIES[key].mend for key, found in findings.items() if not found.holds)
    assert not stored_audit().unconfirmed


@pytest.mark.parametrize("key", [key for key in ENTRIES if key not in SLOW])
def test_the_stored_verdict_is_the_computed_one(key):
    found = ENTRIES[key].check(stored_audit().rows)
    assert (found.holds, found.confirmed) == (stored_audit().findings[key].holds, True)


@pytest.mark.parametrize("key", [key for key in FORMULAS if key not in SLOW])
def test_no_formula_survives_a_small_corruption(key):
    entry = FORMULAS[key]
    good = entry.printed if entry.right is None else entry.right
    assert not entry.trials(
        good ** sp.Rational(10001, 10000) if entry.proportional else good * 1.0001
    ).holds


def test_mending_the_printed_form_or_corrupting_ours_changes_the_finding():
    entry = ENTRIES["stressed-closed"]
    assert replace(entry, printed=entry.right).check().holds
    assert not replace(entry, right=entry.right.subs(alpha, alpha + 1)).check().confirmed


def test_a_claim_follows_the_rows():
    def swapped(row):
        return replace(
            row, cells=row.cells | {"cbsp": row.cells["cbspa"], "cbspa": row.cells["cbsp"]}
        )

    assert ENTRIES["failures-order"].check(list(map(swapped, stored_audit().rows))).holds
    assert not ENTRIES["risk-and-l"].check(stored_audit().rows[::-1]).holds


def with_cell(row, family, **changes):
    return replace(row, cells=row.cells | {family: replace(row.cells[family], **changes)})


@pytest.mark.parametrize("key", ["duration-and-beta", "duration-and-alpha"])
def test_a_change_across_a_range_is_judged_at_its_ends(key):
    rows = stored_audit().table_rows(3)
    assert ENTRIES[key].check(rows).holds
    flipped = [
        with_cell(row, "bspaa", best=row.best()._replace(duration=1 - row.best().duration))
        for row in rows
    ]
    assert not ENTRIES[key].check(flipped).holds


@pytest.mark.parametrize(
    ("key", "risk", "size"), [("eq11", "0.8", 3), ("eq12", "30.01", 3), ("bound-on-n", "27.7", 101)]
)
def test_a_printed_optimum_can_break_a_bound(key, risk, size):
    (row,) = stored_audit().table_rows(1)
    cell = row.cells["bspaa"]
    printed, actual = cell.printed._replace(risk=risk), cell.actual._replace(n=size)
    assert ENTRIES[key].check([row]).holds
    assert not ENTRIES[key].check([with_cell(row, "bspaa", printed=printed, actual=actual)]).holds


def test_the_bspaa_must_win_somewhere_and_not_only_tie():
    ties = [with_cell(row, "cbspa", best=row.best()) for row in stored_audit().rows]
    assert not ENTRIES["bspaa-is-best"].check(ties).holds


def test_the_printed_point_mass_holds_when_one_time_serves_both_stages():
    case = Case(n=5, t1=0.2, t2=0.4, lam=3, phi=4, w1=1, w2=1, d1=0, d2=0, T0=0.2)
    assert replace(ENTRIES["eq-c.1"], cases=[case]).check().holds


def test_a_repeated_fault_is_counted_under_one_that_is_not_a_repeat():
    findings = stored_audit().findings
    repeats = [(entry, ENTRIES[key]) for entry in ENTRIES.values() for key in entry.repeats]
    assert (ENTRIES["total-risk"], ENTRIES["eq5"]) in repeats
    for entry, first in repeats:
        assert not (findings[entry.key].holds or findings[first.key].holds or first.repeats)
        assert first.impact != UNCLEAR and entry.impact in (first.impact, SLIP)


@pytest.mark.parametrize(
    "corruption",
    [{"excess_loss": "4.53"}, {"accept": "1"}, {"w2": "8.57"}, {"stress_raised": "No"}],
)
def test_corrupting_table_11_changes_its_verdict(monkeypatch, corruption):
    monkeypatch.setattr(section7, "printed_table", lambda k: [printed_table(k)[0] | corruption])
    found = ENTRIES["table-11"].check()
    assert not found.holds and found.confirmed and next(iter(corruption)) in found.evidence


@pytest.mark.parametrize(
    "formula",
    [
        sp.Sum((i + j * t1) ** 2, (j, 0, i), (i, 0, n)),
        sp.Integral(sp.exp(-lam * t) * lam, (t, 0, t2), (lam, 1, 2)),
        sp.Integral(sp.Piecewise((t, t < t1), (3, True)), (t, 0.1689, 2)),
        sp.Piecewise((sp.sin(t1), t1 > t2), (sp.pi * sp.erf(t2) / sp.sqrt(n), True)),
    ],
)
def test_evaluate_agrees_with_sympy(formula):
    exact = formula.subs({n: 3, t1: 0.169, t2: 0.238}).doit()
    assert evaluate(formula, Case()) == pytest.approx(float(exact), rel=1e-9)


@pytest.mark.parametrize(
    "formula", [1 / (beta - 1), sp.sqrt(-n), sp.I * n, sp.Integral(1 / t, (t, 1, sp.oo)), sp.zoo]
)
def test_a_formula_with_no_value_fails_and_says_so(formula):
    assert math.isnan(evaluate(formula, Case()))
    trials = check_formula("prior-loss", formula)
    assert not trials.holds and "no finite value" in str(trials)


def test_a_readers_own_symbols_match_by_name():
    size, end, a, b = sp.symbols("n t2 alpha beta", positive=True)
    assert check_formula("failures-never", size * (1 - (1 + end / b) ** -a)).holds


@pytest.mark.parametrize(
    ("key", "formula", "message"),
    [
        ("eq99", n, "not the key of a formula"),
        ("oil-plan", n, "not the key of a formula"),
        ("eq5", "n + 1", "must be a SymPy expression"),
        ("eq5", sp.Symbol("x"), "has no x"),
        ("eq5", sp.Function("f")(n), "has no f"),
        ("eq5", sp.Function("P")(n, n), "cannot be evaluated"),
        ("eq5", sp.Derivative(n**2, n), "cannot be evaluated"),
        ("eq5", sp.Integral(n, n), "its limits"),
        ("eq5", sp.Sum(2**-i, (i, 0, sp.oo)), "must be finite"),
    ],
)
def test_bad_input_is_refused(key, formula, message):
    with pytest.raises(ValueError, match=message):
        check_formula(key, formula)


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (n - (t2 - t1) * beta, "n−β(t2−t1)"),
        (sp.Sum((-1) ** i, (i, 0, j), (j, 1, n)), "∑j=1n∑i=0j(−1)i"),
        (sp.Piecewise((1, t < t1), (0, True)), "{1fort<t10otherwise"),
    ],
)
def test_mathml_reads_as_the_formula(formula, text):
    assert "".join(ElementTree.fromstring(mathml(formula)).itertext()).replace(" ", "") == text
