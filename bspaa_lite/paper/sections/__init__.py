"""The entries of the audit, one module for each part of the paper, in the paper's order."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from .._domain import Domain
from .._places import place_of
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


def _plain_label(label: str) -> str:
    """So that "Equation (10)", "eq. 10" and "(10)" are one label."""
    words = re.sub(r"\b(equation|eqn?)(?![a-z])\.?", "", label.casefold().replace("delta", "δ"))
    return " ".join(re.findall(r"[^\W_]+", words))


def _entries_at(label: str) -> list[Entry]:
    """The entries with just this label, or else those of which it is a part."""
    wanted = _plain_label(label)
    exact = [entry for entry in ENTRIES.values() if _plain_label(entry.where) == wanted]
    pattern = rf"(^|and ){re.escape(wanted)}\b"
    within = [e for e in ENTRIES.values() if re.search(pattern, _plain_label(e.where))]
    return exact or within


def _find_formula(key: Any) -> tuple[Formula, str]:
    """The formula with this key or label, and a sentence that says which it is."""
    found = []
    if isinstance(key, str) and _plain_label(key):
        found = [ENTRIES[key]] if key in ENTRIES else _entries_at(key)
    formulas = [entry for entry in found if isinstance(entry, Formula)]
    if found and not formulas:
        raise ValueError(
            f"{key!r} is not the key of a formula with a value to compare. To change it and see "
            f"its check, go to {place_of(found[0].key)}."
        )
    if not formulas:
        keys = [name for name, each in ENTRIES.items() if isinstance(each, Formula)]
        near = get_close_matches(str(key), keys, 1, cutoff=0.8)
        advice = f'Did you mean "{near[0]}"?' if near else f"The keys are: {', '.join(keys)}."
        raise ValueError(
            f'{key!r} is not the key of a formula, nor a label such as "Equation (10)". {advice}'
        )
    first, *others = formulas
    if len({entry.where for entry in formulas}) > 1 or any(e.route != first.route for e in others):
        listed = "".join(f'\n  "{e.key}" ({e.where}): {e.says}' for e in formulas)
        raise ValueError(f"{key!r} has several formulas. Say which, by its key:{listed}")
    shared = f" The label is shared with {', '.join(e.key for e in others)}." if others else ""
    domain = f", tried where {first.cases}" if getattr(first.cases, "conditions", ()) else ""
    return first, f"{first.where}, entry {first.key}{domain}.{shared}"


def check_formula(key: str, formula: Any, at: Sequence[Mapping[Any, Any]] = ()) -> Trials:
    """Try your own version of one of the paper's formulas against an independent route.

    The cases are drawn from the formula's domain so as to tell its symbols apart. Where the paper
    prints "∝", a factor that is free of λ and φ is allowed. Chapter 9 introduces this.

    Parameters
    ----------
    key : str
        The audit's key, such as "eq10", or the paper's label, such as "Equation (10)".
    formula : sympy.Expr
        Its symbols match those of `bspaa_lite.paper.symbols` by name.
    at : list of dict, optional
        Cases of your own, with at most 8 items, to try before ours.
        A symbol that one leaves out is drawn.

    Returns
    -------
    Trials
        Its `holds` says whether every case agreed, which is no proof.
        Its `summary` gives a case that refutes the formula, if there is one.

    Examples
    --------
    >>> from bspaa_lite.paper.sections import check_formula
    >>> from bspaa_lite.paper.symbols import l
    >>> check_formula("Equation (8)", 1 / (l - 1), at=[{"l": 40}]).holds
    True
    >>> check_formula("Equation (8)", 1 / l).holds
    False
    """
    entry, about = _find_formula(key)
    chosen = at if isinstance(at, list | tuple) else [at]
    own = [entry.cases.complete(case) for case in chosen if isinstance(entry.cases, Domain)]
    return replace(entry.trials(formula, own), about=about)
