"""The entries of the audit, one module for each part of the paper, in the paper's order."""

from __future__ import annotations

from typing import Any

from ..entry import Entry, Formula, Trials
from . import (
    appendix_a,
    appendix_b,
    appendix_c,
    appendix_d,
    section2,
    section3,
    section4,
    section5,
    section6_remarks,
    section6_tables,
    section7,
)

SECTIONS: dict[str, list[Entry]] = {
    "Section 2: the model": section2.ENTRIES,
    "Section 3: the risk and the Bayes rule": section3.ENTRIES,
    "Section 4: quadratic loss": section4.ENTRIES,
    "Section 5: Algorithm A": section5.ENTRIES,
    "Sections 6 and 8: the numerical study": section6_tables.ENTRIES + section6_remarks.ENTRIES,
    "Section 7: the oil data": section7.ENTRIES,
    "Appendix A: E[D], n_as and E[τ]": appendix_a.ENTRIES,
    "Appendix B: monotonicity": appendix_b.ENTRIES,
    "Appendix C: the law of the statistics": appendix_c.ENTRIES,
    "Appendix D: closed forms": appendix_d.ENTRIES,
}
ENTRIES = {entry.key: entry for entries in SECTIONS.values() for entry in entries}


def check_formula(key: str, formula: Any) -> Trials:
    """Try your own SymPy version of the entry `key` against its independent route."""
    entry = ENTRIES.get(key) if isinstance(key, str) else None
    if not isinstance(entry, Formula):
        keys = ", ".join(name for name, each in ENTRIES.items() if isinstance(each, Formula))
        raise ValueError(f"{key!r} is not the key of a formula. Use one of: {keys}.")
    return entry.trials(formula)
