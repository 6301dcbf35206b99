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
    JUDGEMENT,
    VERDICT_KEY,
    corrected_table,
    details,
    entry_verdict,
    failing,
    headline,
    impact_summary,
    row_reproduces,
    row_table,
    section_summary,
    setting_summary,
    table_name,
)

_TITLE = "An audit of Das and Pradhan, arXiv:2408.00734"
_PARTS = ("Every statement", "Corrected tables", "Rows that do not reproduce")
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
@page { size: landscape }
"""


def _table(table: Table) -> str:
    return f'<div class="wide">{table._repr_html_()}</div>'


def _formula(form: Any) -> str:
    text = mathml(form)
    return f'<div class="wide{" long" * (text.count("<mi>") > 45)}">{text}</div>'


def _entry(entry: Entry, found: Finding) -> str:
    forms, verdict = {}, entry_verdict(entry, found)
    if isinstance(entry, Formula):
        forms = {"as printed": entry.printed, "right": None if found.holds else entry.right}
    drawn = "".join(
        f"<div><small>{name}</small>{_formula(form)}</div>"
        for name, form in forms.items()
        if form is not None
    )
    account = "".join(
        f"<dt>{name}</dt><dd>{escape(text)}</dd>" for name, text in details(entry, found)
    )
    return (
        f'<article class="{verdict}" id="{escape(entry.key)}">'
        f"<h4>{escape(entry.where)}: {verdict} <small>{escape(entry.key)}</small></h4>"
        f'<p>{escape(entry.says)}.</p><div class="side">{drawn}</div><dl>{account}</dl></article>'
    )


def _summary(audit: Audit) -> list[str]:
    ours = "Every one of our own cross-checks passed."
    if audit.unconfirmed:
        ours = (
            "Do not rely on this report. Our own cross-checks failed for: "
            f"{'; '.join(audit.unconfirmed)}."
        )
    grave = (
        f'<li><a href="#{escape(e.key)}">{escape(e.where)}</a>. Printed: {escape(e.says)}. '
        f"Found: {escape(e.mend)}.</li>"
        for e in failing(audit, CONCLUSION)
    )
    return [
        f"<p>Written by <code>bspaa-lite verify</code>, version {__version__}. Each "
        "printed formula is evaluated beside an independent route, and so is our correction. "
        "Symbols that the evidence does not set have the values of Section 6.1 and Table 1. A "
        "numerical check can refute a statement but not prove it, so “holds” means that it held "
        "wherever it was tried. SymPy may reorder the terms of a formula. "
        f"<b>{escape(ours)}</b></p>",
        f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in headline(audit))}</ul>",
        f"<p>{JUDGEMENT}</p>",
        f'<div class="side">{_table(section_summary(audit))}{_table(impact_summary(audit))}</div>',
        f"<h3>Conclusions that change</h3><ul>{''.join(grave)}</ul>",
        _table(setting_summary(audit)),
        f"<p>{escape(VERDICT_KEY)}</p>",
    ]


def html_report(audit: Audit) -> str:
    links = (f'<a href="#{name.split()[0]}">{name}</a>' for name in _PARTS)
    statements, corrected, faults = (f'<h2 id="{name.split()[0]}">{name}</h2>' for name in _PARTS)
    parts = [f"<h1>{_TITLE}</h1>", f"<p>{' · '.join(links)}</p>"]
    parts += [*_summary(audit), statements]
    for title, entries in SECTIONS.items():
        parts.append(f"<h3>{escape(title)}</h3>")
        parts += [_entry(e, audit.findings[e.key]) for e in entries if e.key in audit.findings]
    parts += [corrected, "<p>† marks what is not reproduced as printed.</p>"]
    for number in sorted({row.table for row in audit.rows}):
        parts += [
            f"<h3>{table_name(number)}</h3>",
            _table(corrected_table(audit.table_rows(number))),
        ]
    parts.append(faults)
    parts += [_table(row_table(row)) for row in audit.rows if not row_reproduces(row)]
    head = (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{_TITLE}</title><style>{_STYLE}</style></head><body>"
    )
    return "\n".join([head, *parts, "</body></html>\n"])
