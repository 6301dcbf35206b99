"""The audit as tables, for the terminal, the notebook, the report and the docs alike."""

from __future__ import annotations

from .._util.display import Table
from ..search import FAMILIES
from ._places import GRADES, place_of
from .audit import Audit
from .entry import (
    CONCLUSION,
    IMPACTS,
    NUMBERS,
    PROOF,
    REMARK,
    SLIP,
    UNCLEAR,
    Entry,
    Finding,
    Formula,
    Rows,
)
from .rows import FIGURES
from .sections import ENTRIES, SECTIONS
from .tables import (
    BEATEN,
    MISMATCH,
    REPRODUCED,
    TOLERANCE,
    VERDICTS,
    CellAudit,
    RowAudit,
    Worked,
    least_risk_is_printed,
    one_per_setting,
)

STUDY = range(3, 10)

VERDICT_KEY = (
    f"A figure is reproduced if it is within {TOLERANCE} (more, if fewer decimals are printed) of "
    "its value for some times that round to the printed ones. A better plan must win by more than "
    f"{TOLERANCE} however the times were rounded, and a second route must confirm it. A setting "
    "that is printed more than once is counted once, by its worst row. The CBSP has fewer "
    "settings, since it depends on neither C_a nor l."
)
GRADE_KEY = (
    "The numerical checks can refute a statement, but not prove it. The grades come from the "
    "companion's notebooks. “Proved” is an identity in all the symbols, or a whole argument. "
    "“Proved for n ≤ 4” is an identity for each n, m and pair of counts up to that size. “Tested” "
    "is agreement with an independent route."
)
JUDGEMENT = (
    "Whether a statement holds is computed. Which kind a failure is, what it changes and whether "
    "it repeats another are our judgement."
)
MARKS = {"holds": "✓", "unclear": "?", "fails": "✗"}
_KINDS = {SLIP: "misprint", UNCLEAR: "unclear"}  # any other failure changes a result or a proof
_RRS_WORDS = {MISMATCH: "not that of the printed risks", BEATEN: "the best plans give another"}


def table_name(number: int) -> str:
    """The name of a table. Tables 1 and 2 count as one."""
    return "Tables 1 and 2" if number == 1 else f"Table {number}"


def failing(audit: Audit, impact: str) -> list[Entry]:
    """The entries that fail, with this much at stake. Chapter 9 lists the gravest.

    Parameters
    ----------
    audit : Audit
        The audit, as from `stored_audit`.
    impact : str
        One of `bspaa_lite.paper.entry.IMPACTS`.

    Returns
    -------
    list of Entry
        In the paper's order, repeats included.
    """
    failed = (ENTRIES[key] for key, found in audit.findings.items() if not found.holds)
    return [entry for entry in failed if entry.impact == impact]


def _counted(audit: Audit, impact: str) -> int:
    return sum(not entry.repeats for entry in failing(audit, impact))


def impact_text(impact: str) -> str:
    """An impact, as the lists of faults head it."""
    return f"a misprint: {impact}" if impact == SLIP else impact


def entry_verdict(entry: Entry, found: Finding) -> str:
    """Text that holds on a fair reading is not said to fail."""
    return "unclear" if entry.impact == UNCLEAR and not found.holds else found.verdict


def grade_text(entry: Entry, found: Finding) -> str:
    """How far the statement is proved, or its mended form if it fails, and where."""
    place = place_of(entry.key)
    grade = place.grade.capitalize() if found.holds else f"Once mended, {place.grade}"
    return f"{grade}. See {place}."


def details(entry: Entry, found: Finding) -> list[tuple[str, str]]:
    """The parts of an entry's account that follow our paraphrase, each with its heading."""
    counted = f"It is counted under {', '.join(entry.repeats)}." if entry.repeats else ""
    impact = impact_text(entry.impact).capitalize() + "."
    effect = " ".join(filter(None, [impact, entry.effect, counted]))
    parts = [
        ("Right", "" if found.holds or not entry.mend else entry.mend + "."),
        ("Our reading", entry.reading),
        ("Evidence", found.evidence),
        ("Grade", grade_text(entry, found)),
        ("Our judgement", "" if found.holds else effect),
        ("Warning", "" if found.confirmed else "Our own cross-check of this entry failed."),
    ]
    return [(heading, text) for heading, text in parts if text]


def headline(audit: Audit) -> list[str]:
    """The audit in a sentence for each kind of finding, and one for the tables."""
    count = {impact: _counted(audit, impact) for impact in IMPACTS}
    _, settings, _, _, beaten, found, missed = setting_summary(audit).rows[0]
    return [
        f"Results that change: {count[CONCLUSION]} conclusions, {count[NUMBERS]} tables and "
        f"{count[REMARK]} remarks on them. {count[PROOF]} steps of a proof need mending.",
        f"Misprints and omissions in formulas and text, which change no result: {count[SLIP]}, "
        "each counted once.",
        f"Unclear passages, which hold on a fair reading: {count[UNCLEAR]}. They are not faults.",
        f"A printed BSPAA can be beaten in {beaten} of the {settings} distinct settings of Tables "
        f"3 to 9. In {missed} the result changes. In {found} the paper prints the least risk, but "
        "a row has a misprint or is out of place.",
    ]


def section_summary(audit: Audit) -> Table:
    """How many entries hold, and how many fail in each way. Chapter 9 opens with it.

    Parameters
    ----------
    audit : Audit
        The audit, as from `stored_audit`.

    Returns
    -------
    Table
        A row for each part of the paper, and one for all.
    """

    def kind(entry: Entry) -> str:
        if audit.findings[entry.key].holds:
            return "hold"
        return "repeat" if entry.repeats else _KINDS.get(entry.impact, "result or proof changes")

    columns, rows = ("hold", "misprint", "result or proof changes", "unclear", "repeat"), []
    for title, entries in [*SECTIONS.items(), ("All", list(ENTRIES.values()))]:
        kinds = [kind(entry) for entry in entries if entry.key in audit.findings]
        rows.append((title, *map(kinds.count, columns)))
    return Table(rows, ("part", *columns), "Statements checked")


def impact_summary(audit: Audit) -> Table:
    """How many faults have each effect, in our judgement. Chapter 9 shows it.

    Parameters
    ----------
    audit : Audit
        The audit, as from `stored_audit`.

    Returns
    -------
    Table
        A row for each effect, gravest first. A repeated fault is counted once.
    """
    rows = [(impact_text(impact), _counted(audit, impact)) for impact in IMPACTS]
    return Table(rows, ("effect", "count"), "Our judgement of what changes, without repeats")


def grade_summary(audit: Audit) -> Table:
    """How many formulas, and how many other statements, have each grade. Chapter 9 shows it.

    Parameters
    ----------
    audit : Audit
        The audit, as from `stored_audit`.

    Returns
    -------
    Table
        A row for each grade.
    """
    rows = []
    for grade in GRADES:
        graded = [ENTRIES[key] for key in audit.findings if place_of(key).grade == grade]
        formulas = sum(isinstance(entry, Formula) for entry in graded)
        rows.append((grade, formulas, len(graded) - formulas))
    title = "How far each is proved, after any mend"
    return Table(rows, ("grade", "formulas", "other statements"), title)


def setting_summary(audit: Audit) -> Table:
    """Counts over the distinct settings of Tables 3 to 9. Chapter 9 discusses them.

    Parameters
    ----------
    audit : Audit
        The audit, as from `stored_audit`.

    Returns
    -------
    Table
        For each family, how many settings are reproduced and how many can be beaten.
    """
    study, lines = audit.table_rows(*STUDY), []
    for family in FAMILIES:
        rows = one_per_setting(study, family)
        good = sum(row.cells[family].verdicts == (REPRODUCED,) for row in rows)
        beaten = [row for row in rows if row.cells[family].beaten]
        found = sum(least_risk_is_printed(row, study, family) for row in beaten)
        counts = good, len(rows) - good - len(beaten), len(beaten), found, len(beaten) - found
        lines.append((family.upper(), len(rows), *counts))
    header = ("family", "settings", REPRODUCED, "only a figure is off", "beaten")
    split = ("of those: only misprinted", "result changes")
    return Table(lines, (*header, *split), "The distinct settings of Tables 3 to 9")


def cell_summary(audit: Audit, plain: bool = False) -> Table:
    """Counts by row, repeats and all, and a cell can have two faults. See `setting_summary`.

    With `plain`, only the risk is judged, at the printed times.
    """
    study, rows = audit.table_rows(*STUDY), []
    for family in FAMILIES:
        cells = [row.cells[family] for row in study]
        verdicts = [cell.plain_verdicts if plain else cell.verdicts for cell in cells]
        rows.append((family.upper(), *(sum(v in each for each in verdicts) for v in VERDICTS)))
    what = "the risk alone, at the printed times" if plain else "E[τ], E[D] and the risk"
    return Table(rows, ("family", *VERDICTS), f"The {len(study)} rows of Tables 3 to 9: {what}")


def plan_text(worked: Worked, family: str = "bspaa") -> str:
    """In the paper's layout, with a fourth decimal, which matters when l is large."""
    n, t1, t2, m = worked.n, f"{worked.t1:.4f}", f"{worked.t2:.4f}", worked.m
    parts = {"bspaa": (n, t1, t2, m), "cbsp": (n, t2), "cbspa": (n, t1, t2)}[family]
    return f"({', '.join(map(str, parts))})" if n else "no test"


def _figures(worked: Worked) -> list[str]:
    return [f"{value:.3f}" for value in worked.figures]


def verdict_text(cell: CellAudit) -> str:
    """A cell's verdicts in words, with the figures that are off."""
    wrong = ", ".join(FIGURES[name] for name in cell.wrong)
    words = {MISMATCH: f"not this plan's {wrong}", BEATEN: f"a better plan saves {cell.gap:.3f}"}
    return "; ".join(words.get(verdict, verdict) for verdict in cell.verdicts)


def _cell_lines(family: str, cell: CellAudit) -> list[tuple[str, ...]]:
    lines: list[tuple[str, ...]] = []
    lines.append((family.upper(), "as printed", *cell.printed, verdict_text(cell)))
    if cell.actual and cell.verdicts != (REPRODUCED,):
        lines.append(("", "that plan, recomputed", "", *_figures(cell.actual), ""))
    second = f"second route: saves {cell.direct_gap:.4f}" * cell.beaten
    return [*lines, ("", "best plan", plan_text(cell.best, family), *_figures(cell.best), second)]


def row_table(row: RowAudit) -> Table:
    """One row of the paper: as printed, recomputed and corrected. Chapter 9 reads one.

    Parameters
    ----------
    row : RowAudit
        The row, as from `audit_row`.

    Returns
    -------
    Table
        A few lines for each family of plans, and one for each saving.
    """
    lines = [line for family, cell in row.cells.items() for line in _cell_lines(family, cell)]
    savings = zip(("RRS1", "RRS2"), row.printed_rrs, row.rrs, row.rrs_verdicts, strict=True)
    for name, printed, right, verdict in savings:
        words = _RRS_WORDS.get(verdict, verdict)
        lines.append((name, "as printed; corrected", f"{printed}; {right:.2f}%", "", "", "", words))
    title = f"{table_name(row.table)}, {row.label}. {row.reading}".strip()
    return Table(lines, ("", "", "plan", *FIGURES.values(), "verdict"), title)


def row_reproduces(row: RowAudit) -> bool:
    """Whether every cell and both savings of a row are reproduced."""
    cells = (verdict for cell in row.cells.values() for verdict in cell.verdicts)
    return {*cells, *row.rrs_verdicts} == {REPRODUCED}


def corrected_table(rows: Rows) -> Table:
    """Rows as they should read. A dagger marks what is not reproduced as printed."""
    lines = []
    for row in rows:
        line = [row.label]
        for family, cell in row.cells.items():
            mark = " †" * (cell.verdicts != (REPRODUCED,))
            line += [plan_text(cell.best, family) + mark, *_figures(cell.best)]
        savings = zip(row.rrs, row.rrs_verdicts, strict=True)
        lines.append(line + [f"{rrs:.2f}%" + " †" * (v != REPRODUCED) for rrs, v in savings])
    header = [name for family in FAMILIES for name in (family.upper(), *FIGURES.values())]
    return Table(lines, ("setting", *header, "RRS1", "RRS2"))
