"""The audit as one HTML file that needs nothing else."""

from html import escape
from typing import Any

from .._util.display import Table
from .._version import __version__
from .audit import Audit
from .entry import CONCLUSION, Entry, Finding, Formula
from .mathml import mathml
from .sections import SECTIONS
from .views import (
    GRADE_KEY,
    JUDGEMENT,
    MARKS,
    VERDICT_KEY,
    corrected_table,
    details,
    entry_verdict,
    failing,
    grade_summary,
    headline,
    impact_summary,
    row_reproduces,
    row_table,
    section_summary,
    setting_summary,
    table_name,
)

_TITLE = "An audit of Das and Pradhan, arXiv:2408.00734"
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 82em; margin: 2em auto; padding: 0 1em }
p, ul, dl { max-width: 56em }
table { border-collapse: collapse; margin: 1em 0; font-size: 12.5px }
td, th { padding: 2px 5px; border-bottom: 1px solid #ddd }
td { white-space: nowrap }
.wide { overflow-x: auto; overflow-y: hidden }
.side { display: flex; flex-wrap: wrap; gap: 0 3em; align-items: start }
.side > div { max-width: 100% }
article { border-left: 4px solid #009E73; padding-left: 1em; margin: 1.5em 0; break-inside: avoid }
article.fails { border-color: #CC79A7 }
article.unclear { border-color: #999 }
h4, article p { margin: .3em 0 }
small { color: #555; font-weight: normal }
math { font-size: 16px; padding: .5em 0 }
.long math { font-size: 11.5px }
dl { display: grid; grid-template-columns: 8em 1fr; margin: .3em 0 }
dt { color: #555 } dd { margin: 0 }
nav { columns: 24em } nav h2 { column-span: all } nav p { margin: 0 0 1em }
nav a { display: block; text-decoration: none; font-size: .9em } nav h4 { break-after: avoid }
nav .fails { font-weight: bold }
@page { size: landscape; margin: 12mm }
/* Paper cannot scroll, so whatever is wide must wrap or shrink. */
@media print {
  body { max-width: none; margin: 0; font-size: 12px }
  .wide { overflow: visible }
  table { font-size: 9.5px } td { white-space: normal } td, th { padding: 2px 3px }
  math { font-size: 13px } .long math { font-size: 10.5px }
  math > mrow { display: flex; flex-wrap: wrap; align-items: baseline; gap: .2em }
  h2, h3 { break-after: avoid } table { break-inside: avoid }
}
"""


def _table(table: Table) -> str:
    return f'<div class="wide">{table._repr_html_()}</div>'


def _formula(form: Any) -> str:
    text = mathml(form)
    return f'<div class="wide{" long" * (text.count("<mi>") > 45)}">{text}</div>'


def _link(key: str, text: str, kind: str = "") -> str:
    return f'<a href="#{escape(key)}" class="{kind}">{escape(text)}</a>'


def _with_links(text: str, entry: Entry) -> str:
    """The text, escaped, with a link to each entry that it says this one is counted under."""
    links = ", ".join(_link(key, key) for key in entry.repeats)
    return escape(text).replace(f"under {', '.join(entry.repeats)}.", f"under {links}.")


def _entry(entry: Entry, found: Finding) -> str:
    forms, verdict = {}, entry_verdict(entry, found)
    if isinstance(entry, Formula):
        forms = {entry.printed_label: entry.printed, "right": None if found.holds else entry.right}
    drawn = "".join(
        f"<div><small>{name}</small>{_formula(form)}</div>"
        for name, form in forms.items()
        if form is not None
    )
    account = "".join(
        f"<dt>{name}</dt><dd>{_with_links(text, entry)}</dd>"
        for name, text in details(entry, found)
    )
    return (
        f'<article class="{verdict}" id="{escape(entry.key)}">'
        f"<h4>{escape(entry.where)}: {verdict} "
        f"<small>{escape(entry.key)} · {_link('contents', 'contents')}</small></h4>"
        f"<p><small>In our words:</small> {escape(entry.says)}.</p>"
        f'<div class="side">{drawn}</div><dl>{account}</dl></article>'
    )


def _contents(audit: Audit, tables: list[int]) -> list[str]:
    """Every entry by the paper's label, and every table."""
    lines = []
    for number, (title, entries) in enumerate(SECTIONS.items()):
        links = []
        for entry in (entry for entry in entries if entry.key in audit.findings):
            verdict = entry_verdict(entry, audit.findings[entry.key])
            links.append(_link(entry.key, f"{MARKS[verdict]} {entry.where} ({entry.key})", verdict))
        lines.append(f"<h4>{_link(f'part-{number}', title)}</h4><p>{''.join(links)}</p>")
    for title, kind in (("Corrected tables", "corrected"), ("Rows that do not reproduce", "rows")):
        links = [_link(f"{kind}-{number}", table_name(number)) for number in tables]
        lines.append(f"<h4>{_link(kind, title)}</h4><p>{''.join(links)}</p>")
    legend = ", ".join(f"{mark} {verdict}" for verdict, mark in MARKS.items())
    return [f'<nav><h2 id="contents">Contents</h2><p>{legend}</p>', *lines, "</nav>"]


def _summary(audit: Audit) -> list[str]:
    ours = "Every one of our own cross-checks passed."
    if audit.unconfirmed:
        ours = (
            "Do not rely on this report. Our own cross-checks failed for: "
            f"{'; '.join(audit.unconfirmed)}."
        )
    grave = (
        f"<li>{_link(e.key, e.where)}. The paper, in our words: {escape(e.says)}. "
        f"Found: {escape(e.mend)}.</li>"
        for e in failing(audit, CONCLUSION)
    )
    return [
        f"<p>Written by <code>bspaa-lite verify</code>, version {__version__}. Each "
        "printed formula is evaluated beside an independent route, and so is our correction. "
        "Symbols that the evidence does not set have the values of Section 6.1 and Table 1, or do "
        "not matter. SymPy may reorder the terms of a formula. "
        f"<b>{escape(ours)}</b></p>",
        f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in headline(audit))}</ul>",
        f"<p>{JUDGEMENT}</p>",
        f'<div class="side">{_table(section_summary(audit))}{_table(impact_summary(audit))}</div>',
        _table(grade_summary(audit)),
        f"<p>{GRADE_KEY} <code>bspaa-lite copy DIR</code> writes them to DIR/companion.</p>",
        f"<h3>Conclusions that change</h3><ul>{''.join(grave)}</ul>",
        _table(setting_summary(audit)),
        f"<p>{escape(VERDICT_KEY)}</p>",
    ]


def html_report(audit: Audit) -> str:
    """The whole report, as the text of an HTML page."""
    tables = sorted({row.table for row in audit.rows})
    parts = [f"<h1>{_TITLE}</h1><p>{_link('contents', 'Go to the contents')}</p>"]
    parts += [*_summary(audit), *_contents(audit, tables), "<h2>Every statement</h2>"]
    for number, (title, entries) in enumerate(SECTIONS.items()):
        parts.append(f'<h3 id="part-{number}">{escape(title)}</h3>')
        parts += [_entry(e, audit.findings[e.key]) for e in entries if e.key in audit.findings]
    parts.append('<h2 id="corrected">Corrected tables</h2>')
    parts.append("<p>† marks what is not reproduced as printed.</p>")
    for number in tables:
        parts.append(f'<h3 id="corrected-{number}">{table_name(number)}</h3>')
        parts.append(_table(corrected_table(audit.table_rows(number))))
    parts.append('<h2 id="rows">Rows that do not reproduce</h2>')
    for number in tables:
        faulty = [_table(row_table(r)) for r in audit.table_rows(number) if not row_reproduces(r)]
        parts.append(f'<h3 id="rows-{number}">{table_name(number)}</h3>')
        parts += faulty or ["<p>None.</p>"]
    head = (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{_TITLE}</title><style>{_STYLE}</style></head><body>"
    )
    return "\n".join([head, *parts, "</body></html>\n"])
