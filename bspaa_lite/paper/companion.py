"""What the reviewer's companion calls: a formula typeset, and checks that stop its notebook."""

from __future__ import annotations

from typing import Any

import numpy as np
from IPython.display import Math, display

from .mathml import latex
from .sections import ENTRIES, check_formula


def typeset(left: str, formula: Any) -> None:
    """Display a formula, laid out much as the paper would. The companion to chapter 9 uses it.

    Parameters
    ----------
    left : str
        LaTeX for what stands before the formula, such as ``"E[D] ="``.
    formula : sympy.Expr
        The formula.
    """
    display(Math(f"{left} {latex(formula)}"))


def confirm(key: str, formula: Any) -> None:
    """Require a formula to pass `check_formula` (chapter 9), and print how many cases it met.

    Parameters
    ----------
    key : str
        The audit's key for the entry, or the paper's label.
    formula : sympy.Expr
        The formula.

    Raises
    ------
    AssertionError
        If it fails. The message gives the case that refutes it.
    """
    trials = check_formula(key, formula)
    if not trials.holds:
        raise AssertionError(trials.summary)
    print(trials.summary)


def refute(key: str, formula: Any) -> None:
    """Require the paper's own formula to fail `check_formula` (chapter 9), and print how.

    Parameters
    ----------
    key : str
        The audit's key for the entry.
    formula : sympy.Expr
        The formula, as the paper prints it.

    Raises
    ------
    AssertionError
        If no case refutes it. Also if it is not the paper's, since a slip in typing fails too.
    """
    trials = check_formula(key, formula)
    if trials.holds:
        raise AssertionError(f"This formula was expected to fail. {trials.summary}")
    audited = check_formula(key, getattr(ENTRIES[key], "printed", None))
    typed, papers = ([trial.value for trial in each.trials] for each in (trials, audited))
    if not np.allclose(typed, papers, rtol=1e-6, atol=1e-20, equal_nan=True):
        raise AssertionError(f"This is not the paper's formula, as we read it. {trials.summary}")
    print(trials.summary)
