"""Sections 6.2 and 8: what the text says of the tables.

A statement about the best plans is judged on the corrected rows, and on its most reasonable
reading. Where one fails, the evidence also says how it stands on the printed rows.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

from scipy import stats

from ...model import Plan
from ...posterior.exposure import prior_loss
from .._domain import Domain
from ..direct import Setting, direct_risk
from ..entry import REMARK, UNCLEAR, Finding, Route, Rows
from ..rows import FIGURES, read_number
from ..symbols import alpha, beta
from ..tables import ROUTES_AGREE, TOLERANCE, RowAudit, best_plans, one_per_setting, work_out
from ._part import Part, Test
from .table_rows import all_confirmed, in_tables


def _plan(plan: Plan) -> str:
    return f"({plan.n}, {plan.t1:.3f}, {plan.t2:.3f}, {plan.m})"


def _printed(row: RowAudit, family: str, figure: str) -> float:
    number = read_number(getattr(row.cells[family].printed, figure))
    return math.nan if number is None else number


def _trend(
    tables: Sequence[int],
    parameters: Sequence[str],
    figure: str,
    sign: int,
    span: Callable[[Setting], bool] | None = None,
) -> Test:
    """The claim that a figure of the best BSPAA rises (+1) or falls (−1) with each parameter.

    With `span`, the claim is only of the change from one end of those settings to the other.
    """

    def value(row: RowAudit) -> float:
        return row.rrs[0] if figure == "rrs1" else getattr(row.best(), figure)

    def against(steps: list[tuple[RowAudit, RowAudit]], read: Callable) -> list:
        return [(a, b) for a, b in steps if sign * (read(b) - read(a)) < -0.001]

    def test(rows: Rows) -> Finding:
        series = defaultdict(list)
        for row in in_tables(rows, *tables):
            for name in parameters if span is None or span(row.setting) else ():
                series[row.table, name, row.setting._replace(**{name: 0})].append(row)
        lines = [(each[0], each[-1]) if span else each for each in series.values()]
        distinct = {(a.setting, b.setting): (a, b) for each in lines for a, b in pairwise(each)}
        steps = list(distinct.values())
        wrong = against(steps, value)
        what = "changes from end to end" if span else "steps"
        evidence = f"In the corrected rows, {len(wrong)} of {len(steps)} {what} go the other way."
        if wrong:
            a, b = max(wrong, key=lambda step: abs(value(step[1]) - value(step[0])))
            evidence += (
                f" {FIGURES.get(figure, 'RRS1')} is {value(a):.3f} at {a.label} and "
                f"{value(b):.3f} at {b.label}."
            )
        if wrong and figure in FIGURES:
            printed = against(steps, lambda row: _printed(row, "bspaa", figure))
            evidence += f" In the printed rows, {len(printed)} do."
        return Finding(bool(steps) and not wrong, evidence, all_confirmed(sum(steps, ())))

    return test


def _untested(table: int, name: Callable[[Setting], object], listed: set) -> Test:
    """The claim that the settings `listed`, and no others of the table, call for no test."""

    def test(rows: Rows) -> Finding:
        rows = [row for row in in_tables(rows, table) if row.setting.Ca == 0]
        wrong = [row for row in rows if (row.best().n == 0) != (name(row.setting) in listed)]
        evidence = f"{len(rows) - len(wrong)} of the table's {len(rows)} settings are as stated."
        for row in wrong:
            untested = min(prior_loss(row.setting.problem()), row.setting.Cr)
            evidence += (
                f" At {row.label}, {_plan(row.best().plan)} has risk {row.best().risk:.3f} "
                f"against {untested:.5g}."
            )
        return Finding(not wrong, evidence, all_confirmed(rows))

    return test


def _ordering(figure: str, sign: int) -> Test:
    """The claim that a figure rises (+1) or falls (−1) from the CBSP to the BSPAA to the CBSPA."""

    def tally(rows: Rows, plan: Callable, value: Callable) -> tuple[int, ...]:
        """Of the settings with one n: how many there are, in the stated order, and opposite."""
        series = {
            row.setting: [value(row, family) for family in ("cbsp", "bspaa", "cbspa")]
            for row in rows
            if len(sizes := {plan(c) and plan(c).n for c in row.cells.values()}) == 1 and all(sizes)
        }.values()
        return len(series), *(
            sum(all(s * (b - a) > -0.001 for a, b in pairwise(each)) for each in series)
            for s in (sign, -sign)
        )

    def test(rows: Rows) -> Finding:
        ours = tally(rows, lambda cell: cell.best, lambda row, f: getattr(row.best(f), figure))
        theirs = tally(rows, lambda cell: cell.actual, lambda row, f: _printed(row, f, figure))
        evidence = (
            "Of the {} corrected settings with one n for all three, {} are in the stated order and "
            "{} in the opposite one. Of the {} printed ones, {} and {} are."
        ).format(*ours, *theirs)
        return Finding(ours[1] == ours[0], evidence, max(ours[1:]) > ours[0] / 2)

    return test


def _rejected_when_high(table: int, name: str) -> Test:
    """The claim that the lot is rejected untested once a coefficient of the loss is high."""

    def test(rows: Rows) -> Finding:
        last = in_tables(rows, table)[-1]
        setting = last.setting._replace(**{name: 2 * getattr(last.setting, name)})
        best = work_out(setting, best_plans(setting).bspaa.plan)
        evidence = (
            f"At {name} = {getattr(setting, name):g} the best plan has n = {best.n} and risk "
            f"{best.risk:.3f}. In the table's last row, {last.label}, it has n = {last.best().n} "
            f"and risk {last.best().risk:.3f}."
        )
        rejected = best.n == 0 and math.isclose(best.risk, setting.Cr)
        return Finding(rejected, evidence, all_confirmed([last]))

    return test


def _adaptive(rows: Rows) -> list[RowAudit]:
    return [r for r in one_per_setting(rows) if 0 < r.best().m < r.best().n]


_ENDS = "The paper words it as a change from one end of the range to the other."
_HIGH = "High is not given a value. It is tried at twice the table's last one."
_REVERSED = "The signs are reversed: raising the stress gives a shorter test with more failures"


def _shape_two(s: Setting) -> bool:
    return s.alpha == 2 and s.beta <= 1


def _unit_rate(s: Setting) -> bool:
    return s.beta == 1 and s.alpha <= 3


part = Part()

part.at("Section 6.2")
e = part.add(
    "untested-priors",
    "It is best not to test at (α, β) = (2, 1.2), (2.5, 0.6), (2.5, 1.2), (3, 0.8) and (3.5, 1)",
)
e.decide_by(
    _untested(
        3, lambda s: (s.alpha, s.beta), {(2, 1.2), (2.5, 0.6), (2.5, 1.2), (3, 0.8), (3.5, 1)}
    )
)
e.mend = "Some of these lots are worth a short test of one item at the higher stress"
e.impact = REMARK
e.effect = "The saving is under 1%. Table 3 itself prints such a test at (2.5, 0.6)."
e.reading = "C_a = 0, as in those rows."

e = part.add("risk-and-beta", "At α = 2, the risk falls as β goes from 0.6 to 1")
e.decide_by(_trend((3,), ("beta",), "risk", -1, _shape_two))
e.reading = _ENDS

e = part.add("duration-and-beta", "At α = 2, the duration falls as β goes from 0.6 to 1")
e.decide_by(_trend((3,), ("beta",), "duration", -1, _shape_two))
e.reading = _ENDS

e = part.add("prior-mean-life", "The prior mean is β / (α − 1)")
e.compare(
    beta / (alpha - 1),
    Route("quadrature", lambda v: stats.gamma(v.alpha, scale=1 / v.beta).expect(lambda x: 1 / x)),
    Domain("alpha beta", alpha > 1),
)
e.reading = "It is the prior mean of the life 1/λ, not of λ."

e = part.add("risk-and-alpha", "At β = 1, the risk rises as α goes from 2 to 3")
e.decide_by(_trend((3,), ("alpha",), "risk", +1, _unit_rate))
e.reading = _ENDS

e = part.add("duration-and-alpha", "At β = 1, the duration rises as α goes from 2 to 3")
e.decide_by(_trend((3,), ("alpha",), "duration", +1, _unit_rate))
e.reading = _ENDS

e = part.add("rrs1-and-stress", "RRS1 falls as C_a rises")
e.decide_by(_trend(tuple(range(3, 10)), ("Ca",), "rrs1", -1))


@part.at("Sections 6.2 and 8").claim(
    "dear-stress",
    "When C_a is high, the CBSP beats the CBSPA and is the best BSPAA",
    reading="High is taken as C_a = 1 in the base example.",
)
def _dear_stress(rows: Rows) -> Finding:
    best = best_plans(Setting(Ca=1))
    evidence = (
        f"The best BSPAA has m = {best.bspaa.plan.m} and risk {best.bspaa.risk.total:.3f}; "
        f"the best CBSPA has {best.cbspa.risk.total:.3f}."
    )
    return Finding(best.bspaa.plan.m == 0 and best.rrs2 > 0.01, evidence)


@part.at("Section 6.2").claim(
    "salvage-tables",
    "The text says that Table 4 has v_s = 0 and Table 5 has v_s = 0.2",
    mend="It is the other way round, as the captions say",
)
def _salvage(rows: Rows) -> Finding:
    cells = [(row, row.cells["bspaa"]) for row in in_tables(rows, 4, 5)]

    def matches(salvage: dict[int, float]) -> int:
        return sum(
            abs(work_out(row.setting._replace(vs=salvage[row.table]), cell.actual.plan).risk - risk)
            <= TOLERANCE
            for row, cell in cells
            if cell.actual and (risk := read_number(cell.printed.risk))
        )

    text, captions = matches({4: 0, 5: 0.2}), matches({4: 0.2, 5: 0})
    evidence = (
        f"Of {len(cells)} BSPAA risks, {text} reproduce as the text has it and {captions} as the "
        "captions do."
    )
    return Finding(text > captions, evidence, max(text, captions) > len(cells) / 2)


e = part.add("duration-and-time", "The duration falls as C_t rises")
e.decide_by(_trend((4, 5), ("Ct",), "duration", -1))


@part.claim("free-stress-in-table", "In the rows with C_a = v_s = 0, the best BSPAA has m = n")
def _free_stress_rows(rows: Rows) -> Finding:
    free = [row for row in rows if row.setting.Ca == row.setting.vs == 0]
    count = sum(row.best().m == row.best().n for row in free)
    return Finding(0 < count == len(free), f"It has in {count} of the {len(free)} corrected rows.")


@part.claim(
    "failures-and-plan",
    "When C_a = v_s = 0, the number of failures does not depend on the plan",
    mend="It does; it is the cost that no longer depends on the number of failures",
    impact=UNCLEAR,
)
def _failures(rows: Rows) -> Finding:
    setting, plans = Setting(Ca=0, vs=0), [Plan(3, 0.142, 0.239, m) for m in (0, 3)]
    never, always = (work_out(setting, plan).failures for plan in plans)
    evidence = (
        f"With n = 3, t1 = 0.142 and t2 = 0.239, E[D] is {never:.3f} at m = 0 and {always:.3f} at "
        "m = 3."
    )
    agree = math.isclose(
        always - never,
        direct_risk(setting, plans[1]).failures - direct_risk(setting, plans[0]).failures,
        rel_tol=1e-6,
    )
    return Finding(math.isclose(never, always), evidence, agree)


@part.at("Section 8").claim(
    "free-stress-always",
    "When C_a = v_s = 0, the CBSPA is always the best plan",
    mend="Not always, though the gap is small: raising the stress blurs λ, because φ is unknown",
    impact=REMARK,
    effect="It is so in the paper's tables. Elsewhere adapting can pay even when stress is free, "
    "but by very little.",
)
def _free_stress(rows: Rows) -> Finding:
    setting = Setting(Ca=0, vs=0, Ct=0.3)
    best = best_plans(setting)
    gap = best.cbspa.risk.total - best.bspaa.risk.total
    again = (
        direct_risk(setting, best.cbspa.plan).total - direct_risk(setting, best.bspaa.plan).total
    )
    plan = best.bspaa.plan
    evidence = (
        f"In the base example with C_a = v_s = 0 and C_t = 0.3, the plan ({plan.n}, "
        f"{plan.t1:.2f}, {plan.t2:.2f}, {plan.m}) has risk "
        f"{best.bspaa.risk.total:.4f} and the best CBSPA {best.cbspa.risk.total:.4f}, a gap of "
        f"{gap / best.cbspa.risk.total:.3%}."
    )
    return Finding(gap <= TOLERANCE, evidence, abs(gap - again) < ROUTES_AGREE)


part.at("Section 6.2")
e = part.add("untested-rejection", "It is best not to test at C_r = 10, 20 and 60")
e.decide_by(_untested(6, lambda s: s.Cr, {10, 20, 60}))


@part.claim("untested-risks", "The risk is C_r when C_r is 10 or 20, and E[h] when C_r is 60")
def _untested_risks(rows: Rows) -> Finding:
    risks = {row.setting.Cr: row.best().risk for row in in_tables(rows, 6)}
    stated = {10: 10, 20: 20, 60: prior_loss(Setting().problem())}
    evidence = f"The least risks are {', '.join(f'{risks[cost]:.3f}' for cost in stated)}."
    return Finding(all(math.isclose(risks[cost], stated[cost]) for cost in stated), evidence)


e = part.add("risk-and-l", "The risk falls as l rises")
e.decide_by(_trend((7,), ("l",), "risk", -1))

e = part.add("duration-and-l", "The duration falls as l rises")
e.decide_by(_trend((7,), ("l",), "duration", -1))
e.mend = "It can jump up where the best n or m changes"
e.impact = REMARK
e.effect = "The remark is true of Table 7 as printed."


@part.claim("cbsp-and-l", "The best CBSP depends on neither l nor C_a")
def _cbsp_fixed(rows: Rows) -> Finding:
    risks = [row.best("cbsp").risk for row in in_tables(rows, 7)]
    evidence = f"Over Table 7 its risk runs from {min(risks):.4f} to {max(risks):.4f}."
    return Finding(max(risks) - min(risks) < ROUTES_AGREE, evidence)


e = part.add("risk-and-loss", "The risk rises with a0 and with a1")
e.decide_by(_trend((8, 9), ("a0", "a1"), "risk", +1))

e = part.add("untested-a0", "It is best not to test at a high a0")
e.decide_by(_rejected_when_high(8, "a0"))
e.reading = _HIGH

e = part.add("untested-a1", "It is best not to test at a high a1")
e.decide_by(_rejected_when_high(9, "a1"))
e.reading = _HIGH + " A fault in that row is counted under Table 9."

e = part.add("duration-order", "For equal n, E[τ] is least for the CBSP and greatest for the CBSPA")
e.decide_by(_ordering("duration", +1))
e.mend = _REVERSED

e = part.add("failures-order", "For equal n, E[D] is greatest for the CBSP and least for the CBSPA")
e.decide_by(_ordering("failures", -1))
e.mend = _REVERSED
e.repeats = ("duration-order",)


@part.at("Sections 1, 6.2 and 8").claim(
    "bspaa-is-best",
    "The BSPAA does better than the CBSP and the CBSPA",
    reading="It includes both, so it is no worse by definition, and that is not tested. The test "
    "is whether it is ever strictly better when time, stress and failures all have a cost.",
)
def _adapting_pays(rows: Rows) -> Finding:
    costly = [r for r in one_per_setting(rows) if min(r.setting.Ct, r.setting.Ca, r.setting.vs) > 0]
    gaps = [min(r.best(f).risk for f in ("cbsp", "cbspa")) - r.best().risk for r in costly]
    wins = sum(gap > TOLERANCE for gap in gaps)
    evidence = (
        f"It beats both by more than {TOLERANCE} in {wins} of {len(gaps)} such settings, and by at "
        f"most {max(min(r.rrs) for r in costly):.2f}% of the risk."
    )
    return Finding(wins > 0, evidence, all_confirmed(costly))


@part.at("Section 6.2").claim(
    "rrs1-size",
    "When 0 < m_B < n_B, RRS1 is above 1.2%",
    mend="It is in some such settings",
    reading="To the letter it is said of every such row: the sentence says “some” only of RRS2.",
    impact=UNCLEAR,
    effect="Table 2 prints 0.48% for such a plan, so “some” is likely meant of both.",
)
def _rrs1(rows: Rows) -> Finding:
    savings = [row.rrs[0] for row in _adaptive(rows)]
    above = sum(saving > 1.2 for saving in savings)
    evidence = (
        f"It is in {above} of {len(savings)} corrected settings, and runs from "
        f"{min(savings):.2f}% to {max(savings):.2f}%."
    )
    return Finding(above == len(savings), evidence, above > 0)


@part.claim("rrs2-size", "When 0 < m_B < n_B, RRS2 is sometimes above 0.15%")
def _rrs2(rows: Rows) -> Finding:
    savings = [row.rrs[1] for row in _adaptive(rows)]
    return Finding(max(savings) > 0.15, f"In the corrected rows it reaches {max(savings):.2f}%.")


ENTRIES = part.entries()
