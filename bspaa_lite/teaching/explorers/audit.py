"""Explorers and browsers for notebook 9."""

from __future__ import annotations

from collections.abc import Callable

import ipywidgets as widgets
import numpy as np
import sympy as sp
from IPython.display import Latex, display
from matplotlib.figure import Figure

from ..._util.display import Table
from ...paper.audit import stored_audit
from ...paper.entry import Entry, Formula
from ...paper.evaluate import evaluate
from ...paper.mathml import latex, mathml
from ...paper.sections import ENTRIES, SECTIONS
from ...paper.symbols import Case
from ...paper.tables import one_per_setting
from ...paper.views import (
    MARKS,
    STUDY,
    details,
    entry_verdict,
    row_reproduces,
    row_table,
    table_name,
)
from ..explorer import CONTROL_LOOK, Choice, Slider, explorer, show_widget
from ..plots.audit import plot_differences, risk_differences
from ..style import PALETTE

#: For each choice: the entry, and the m of the plans that its formula is for, if only one.
_CLOSED_FORMS = {
    "stressed items": ("stressed-closed", None),
    "failures, adaptive plan": ("failures-adaptive", None),
    "failures, m = n": ("failures-always", "n"),
    "duration, m = 0": ("duration-never", "0"),
}


@explorer(
    n=Slider("items n", 2, 6, 3),
    m=Slider("threshold m", 1, 6, 2),
    formula=Choice("closed form for", list(_CLOSED_FORMS)),
)
def closed_forms(figure: Figure, n: int, m: int, formula: str) -> str:
    """A formula of Appendix D, as printed and put right, beside the package's value.

    Each is drawn against t₁, with t₂ = t₁ + 0.07. The dashed curve is as printed in Das and
    Pradhan, arXiv:2408.00734. The solid one is put right, if it needed that. The dots are the
    package's values.

    Look for the dashed curve missing the dots, and for an m at which the misprint cannot be seen.
    Chapter 9 audits these formulas.
    """
    key, fixed = _CLOSED_FORMS[formula]
    entry = ENTRIES[key]
    assert isinstance(entry, Formula)
    m = {None: min(m, n), "n": n, "0": 0}[fixed]
    times = np.linspace(0, 0.6, 19)
    cases = [Case(n=n, m=m, t1=t1, t2=t1 + 0.07) for t1 in times.tolist()]
    printed = np.array([evaluate(entry.printed, case) for case in cases])
    package = np.array([entry.route.value(case) for case in cases[::6]])

    ax = figure.subplots()
    ax.plot(times, printed, color=PALETTE[2], linestyle="--", label="as printed", zorder=3)
    if entry.right is not None:
        right = [evaluate(entry.right, case) for case in cases]
        ax.plot(times, right, color=PALETTE[1], label="put right")
    ax.plot(times[::6], package, "o", color=PALETTE[0], label="the package", zorder=4)
    ax.set(xlabel="t₁, with t₂ = t₁ + 0.07", ylabel=f"expected {formula.split(',')[0]}")
    ax.legend()
    miss = np.abs(printed[::6] - package).max()
    verdict = "meets every dot" if miss < 1e-6 else f"misses the dots by up to {miss:.3f}"
    return f"With n = {n} and m = {m}, the printed form {verdict}."


@explorer(
    tolerance=Slider("tolerance", 0.0001, 1, 0.0015, 0.1, log=True),
    family=Choice("family", ["BSPAA", "CBSP", "CBSPA"]),
)
def tolerances(figure: Figure, tolerance: float, family: str) -> str:
    """How the verdicts on the printed risks depend on what counts as a difference.

    Each dot is a setting of the paper's Tables 3 to 9. To the right of the shaded corner, the
    printed risk is not that of the printed plan. Above it, a better plan exists.

    Move the tolerance, and look for how many dots stay outside the corner. Unlike the audit, this
    makes no allowance for rounded times. Chapter 9 discusses it.
    """
    rows = one_per_setting(stored_audit().table_rows(*STUDY), family.lower())
    plot_differences(rows, family.lower(), tolerance, figure.subplots())
    faults = risk_differences(rows, family.lower()) > tolerance
    return (
        f"Of {len(faults)} settings, {np.sum(~faults.any(axis=1))} pass at {tolerance:.2g}. "
        f"In {faults[:, 0].sum()} the risk is not that of the plan, and in {faults[:, 1].sum()} "
        "a better plan exists."
    )


def _account(key: str) -> tuple[Table, dict[str, sp.Expr]]:
    """An entry in words, and its formulas by name."""
    if key not in ENTRIES:
        raise ValueError(f"{key!r} is not an entry. The keys are in docs/findings.md.")
    entry, found = ENTRIES[key], stored_audit().findings[key]
    rows = [("In our words", entry.says + "."), *details(entry, found)]
    forms = {}
    if isinstance(entry, Formula):
        forms = {entry.printed_label: entry.printed, "right": entry.right}
    table = Table(rows, title=f"{entry.where}: {entry_verdict(entry, found)}")
    return table, {name: form for name, form in forms.items() if form is not None}


def _side_by_side(forms: dict[str, sp.Expr]) -> str:
    """One inline box for each form, so that they share a line if they fit, and stack if not."""
    return " ".join(
        rf"$\begin{{array}}{{l}}\textbf{{{name}}}\\[0.5ex]"
        rf"\displaystyle\small {latex(form)}\quad\\[1ex]\end{{array}}$"
        for name, form in forms.items()
    )


def show_finding(key: str) -> None:
    """Display the stored finding on one entry, with its printed and right forms.

    An entry is a formula, table or claim of the paper. Chapter 9 goes through the main ones.

    Parameters
    ----------
    key : str
        The entry's key, such as "stressed-closed". `browse_findings` and docs/findings.md list
        the keys.
    """
    table, forms = _account(key)
    display(table)
    if forms:
        display(Latex(_side_by_side(forms)))


def _in_output_style(html: str) -> str:
    return (
        f'<div class="jp-RenderedHTMLCommon" style="overflow-x:auto;line-height:1.4">{html}</div>'
    )


def finding_html(key: str) -> str:
    """The stored finding on one entry, as a page of chapter 9's finding browser.

    Parameters
    ----------
    key : str
        The entry's key, as for `show_finding`.

    Returns
    -------
    str
        HTML, with the formulas in MathML.
    """
    table, forms = _account(key)
    boxes = "".join(f"<p><b>{name}</b><br>{mathml(form)}</p>" for name, form in forms.items())
    drawn = f'<div style="display:flex;flex-wrap:wrap;column-gap:2em">{boxes}</div>'
    return _in_output_style(table._repr_html_() + drawn)


def row_html(place: tuple[int, int]) -> str:
    """The audit of one printed row, as a page of chapter 9's table browser.

    Parameters
    ----------
    place : tuple of int
        The table's number in the paper, and the index of the row in it, counted from 0.

    Returns
    -------
    str
        An HTML table.
    """
    table, index = place
    return _in_output_style(row_table(stored_audit().table_rows(table)[index])._repr_html_())


def _browser(labels: tuple[str, str], groups: dict[str, list], draw: Callable) -> widgets.VBox:
    """Two linked menus. Each group lists (label, value) pairs, and `draw(value)` gives HTML."""
    look = CONTROL_LOOK | {"style": {"description_width": "70px"}}
    group = widgets.Dropdown(options=list(groups), description=labels[0], **look)
    item = widgets.Dropdown(options=groups[group.value], description=labels[1], **look)
    page = widgets.HTML(draw(item.value))

    def choose_group(_: object) -> None:
        item.options = groups[group.value]
        item.index = 0

    def choose_item(_: object) -> None:
        if item.value is not None:
            page.value = draw(item.value)

    group.observe(choose_group, "value")
    item.observe(choose_item, "value")
    return widgets.VBox([widgets.HBox([group, item], layout={"flex_flow": "row wrap"}), page])


def table_browser() -> widgets.VBox:
    """Build the widget that `browse_tables` displays in chapter 9.

    Returns
    -------
    ipywidgets.VBox
        Menus for the table and the row, above that row's audit.
    """
    groups = {
        table_name(table): [
            (f"{'✓' if row_reproduces(row) else '✗'} {row.label}", (table, index))
            for index, row in enumerate(stored_audit().table_rows(table))
        ]
        for table in (1, *STUDY)
    }
    return _browser(("table", "row"), groups, row_html)


def finding_browser() -> widgets.VBox:
    """Build the widget that `browse_findings` displays in chapter 9.

    Returns
    -------
    ipywidgets.VBox
        Menus for the part of the paper and the entry, above the finding on that entry.
    """

    def option(entry: Entry) -> tuple[str, str]:
        verdict = entry_verdict(entry, stored_audit().findings[entry.key])
        return f"{MARKS[verdict]} {entry.where} ({entry.key})", entry.key

    groups = {title: list(map(option, entries)) for title, entries in SECTIONS.items()}
    return _browser(("part", "entry"), groups, finding_html)


def browse_tables() -> None:
    """Display a browser for the audit of each row of the paper's Tables 1 and 3 to 9.

    In the menu, ✓ marks a row that reproduces and ✗ one that does not. Chapter 9 uses it.
    """
    show_widget(table_browser(), "Table browser")


def browse_findings() -> None:
    """Display a browser for the finding on each formula, table and claim of the paper.

    In the menu, ✓ marks an entry that holds, ✗ one that fails, and ? one that is unclear. The key
    for `show_finding` is in brackets. Chapter 9 uses it.
    """
    show_widget(finding_browser(), "Finding browser")
