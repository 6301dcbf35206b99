"""The two pages to print: the sheet for the lab, and the record of a decision.

Each is one HTML file with its figures inside, and with no script.
"""

from __future__ import annotations

import base64
import datetime
import os
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

from ..._drawing.style import ACCEPT, GREY, REJECT
from ..._drawing.widgets import View
from ..._util.checks import instance
from ..._util.display import Table, number_text
from ..._version import __version__
from ...lifetest import Run
from ..lot import Lot
from ..lot_file import write_new
from ._as_run import FACTS, planned_facts
from ._pictures import Exit
from ._rule import rule_in_words
from .deciding import Decision
from .describing import implications, stress_cautions
from .planning import appraise, lab_instructions, plan_in, plan_text

_STYLE = f"""
@page {{ margin: 14mm 16mm }}
body {{ font: 9.5pt/1.35 sans-serif; color: #111; background: white; max-width: 180mm;
  margin: auto; overflow-wrap: anywhere }}
h1 {{ font-size: 17pt; margin: 8pt 0 2pt }}
h2 {{ font-size: 12pt; margin: 14pt 0 4pt; border-bottom: 1px solid #999; break-after: avoid }}
p {{ margin: 4pt 0; white-space: pre-wrap }}
img {{ width: 75%; break-inside: avoid }}
table {{ border-collapse: collapse; break-inside: avoid }}
td, th {{ padding: 0.5pt 14pt 0.5pt 0; vertical-align: top; overflow-wrap: break-word }}
.accept, .reject, .open, .doubt {{ border-left: 5pt solid #E69F00; padding: 3pt 8pt }}
.accept, .reject, .open {{ font-size: 12pt; font-weight: bold; border-color: {ACCEPT} }}
.reject {{ border-color: {REJECT} }}
.open {{ border-color: {GREY} }}
.sign table, .log table {{ width: 100%; table-layout: fixed; margin-top: 8pt }}
.sign td, .log td {{ border: 1px solid #999; height: 16pt; padding: 2pt 4pt }}
.small {{ font-size: 9pt; color: #444 }}
"""


def _paragraphs(texts: Iterable[str], look: str = "") -> str:
    return "".join(f'<p class="{look}">{escape(text)}</p>' for text in texts)


def _figure(view: View) -> str:
    source = base64.b64encode(view.png).decode("ascii")
    return f'<img alt="{escape(view.caption)}" src="data:image/png;base64,{source}">'


def _blanks(look: str, header: list[str], starts: Iterable[Sequence[str]]) -> str:
    """A table to fill in by hand, with the start of each row printed."""
    rows = [[*start, *[""] * (len(header) - len(start))] for start in starts]
    return f'<div class="{look}">{Table(rows, header)._repr_html_()}</div>'


def _signatures(*who: str) -> str:
    return _blanks("sign", ["", "name", "signature", "date"], [[text] for text in who])


def _page(kind: str, lot: Lot, parts: list[str]) -> str:
    title = escape(f"{kind}: {lot.name}" if lot.name else kind)
    now = datetime.datetime.now().astimezone()
    origin = (
        f"Written {now:%Y-%m-%d %H:%M %z} by bspaa-lite {__version__}. "
        "The method is that of Das and Pradhan, arXiv:2408.00734."
    )
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
            f"<title>{title}</title><style>{_STYLE}</style></head><body><h1>{title}</h1>",
            _paragraphs([origin], "small"),
            *parts,
            "</body></html>\n",
        ]
    )


def sheet_page(lot: Lot) -> str:
    """The HTML of the sheet for the lab. It is a ValueError if the lot has no test to run."""
    plan = plan_in(lot)
    if plan.n == 0:
        raise ValueError("The plan is to run no test, so the lab needs no sheet.")
    unit = f" ({lot.time_unit})" if lot.time_unit else ""
    facts = zip(FACTS, planned_facts(plan, lot), strict=True)
    rule = rule_in_words(lot)
    parts = [
        "<h2>What to do</h2>",
        _paragraphs(stress_cautions(lot), "doubt"),
        _paragraphs([f"{plan_text(plan, lot.time_unit)}.", lab_instructions(lot)]),
        f"<h2>The rule</h2>{_paragraphs(rule)}" if rule else "",
        "<h2>What was done</h2>",
        _blanks("log", ["", "planned", "actual"], facts),
        "<h2>Failures</h2>",
        _paragraphs(["☐ Nothing failed"]),
        _blanks("log", ["item", f"time from the start{unit}", "remarks"], [[]] * min(plan.n, 9)),
        _signatures("Tested by"),
    ]
    return _page("Test sheet", lot, parts)


def _times(exits: Iterable[Exit]) -> str:
    def text(item: Exit) -> str:
        ends = (number_text(time, 12, commas=False) for time in (item.last_seen, item.time))
        when = " to ".join(dict.fromkeys(ends))
        return f"{when} ({item.name})" if item.name and item.failed else when

    counts = Counter(map(text, exits))
    return "; ".join(t if n == 1 else f"{t} (×{n})" for t, n in counts.items()) or "none"


def _data_section(decision: Decision, source: str) -> str:
    if decision._run.n == 0:
        return _paragraphs(decision.reading())
    lines = [f"Source: {source}"] if source else []
    lines.append(f"Failures at: {_times(item for item in decision._exits if item.failed)}")
    if decision.test.survivors is not None:
        lines.append(f"Survivors left at: {_times(i for i in decision._exits if not i.failed)}")
    return _paragraphs(lines) + _paragraphs(decision.reading(), "small")


def _plan_section(lot: Lot, changed: bool) -> str:
    plan = plan_in(lot)
    if plan.n == 0:
        return _paragraphs([lab_instructions(lot)])
    was = "was changed to" if changed else "was"
    scope = (
        f"The plan {was} {plan_text(plan, lot.time_unit)}. Its rule, price and risks are for a "
        "test that keeps to it, on the inputs above. The verdict is for the test that was run."
    )
    text = _paragraphs([scope, *rule_in_words(lot)[:1]])
    try:
        appraisal = appraise(lot)
    except ValueError as error:  # the verdict does not need the price
        return text + _paragraphs([f"The plan is not priced. {error}"])
    text += _paragraphs([appraisal.headline])
    return text + appraisal.table()._repr_html_() + _figure(appraisal.view())


def record_page(decision: Decision, source: str, doubts: Iterable[str] = ()) -> str:
    """The HTML of the record of a decision.

    Parameters
    ----------
    decision : Decision
        The verdict, with its lot and data.
    source : str
        Where the data came from. It may be empty.
    doubts : iterable of str, optional
        Warnings to print before the decision's own.

    Returns
    -------
    str
        A whole page, with its figures inside.
    """
    lot = decision.lot
    inputs = [(meaning, value, key) for key, value, meaning in lot.table().rows if key != "plan"]
    parts = [
        "<h2>Verdict</h2>",
        _paragraphs([decision.headline], decision._look),
        _paragraphs([*doubts, *decision.doubts()], "doubt"),
        _paragraphs(decision.findings()),
        _figure(decision.view()),
        decision._planned_and_actual()._repr_html_() if decision._run.n else "",
        _signatures("Decided by", "Approved by"),
        "<h2>Data</h2>",
        _data_section(decision, source),
        "<h2>Inputs</h2>",
        Table(inputs, ("", "value", "key"))._repr_html_(),
        _paragraphs(["Before any test, these inputs implied the following.", *implications(lot)]),
        "<h2>Plan</h2>",
        _plan_section(lot, changed=decision._first_plan is not None),
    ]
    return _page("Interim record" if decision._look == "open" else "Decision record", lot, parts)


def write_lab_sheet(lot: Lot, path: str | os.PathLike[str]) -> Path:
    """Write the plan's instructions, with a table for the failures, to a new HTML file.

    It is the sheet that step 2 of chapter 10's form writes.

    Parameters
    ----------
    lot : Lot
        A lot whose plan tests at least one item.
    path : str or path-like
        The file to make, such as "sheet.html".

    Returns
    -------
    Path
        The file that was written.

    Raises
    ------
    FileExistsError
        If the file exists. It is never overwritten.
    """
    instance("lot", lot, Lot)
    return write_new(path, sheet_page(lot))


def write_record(
    lot: Lot, data: Any, path: str | os.PathLike[str], source: str = "", run: Run | None = None
) -> Path:
    """Decide on `data`, as `decide` does, and write the record to a new HTML file.

    The record holds the verdict, the data, the inputs and the plan, with room to sign. Chapter 10
    writes one.

    Parameters
    ----------
    lot : Lot
        A lot that has a plan.
    data : array_like or LifeTest
        The failure times, or any other data that `decide` takes.
    path : str or path-like
        The file to make, such as "record.html".
    source : str, optional
        Where the data came from, to be printed with them.
    run : Run, optional
        What the lab did, if it left the plan.

    Returns
    -------
    Path
        The file that was written.

    Raises
    ------
    FileExistsError
        If the file exists. It is never overwritten.
    """
    instance("lot", lot, Lot)
    return write_new(path, record_page(Decision.on(lot, data, run), source))
