"""What the reviewer's companion calls: a formula typeset, and checks that stop its notebook."""

from __future__ import annotations

from typing import Any

from IPython.display import Math, display

from .mathml import latex
from .sections import check_formula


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
    """Require a formula to fail `check_formula` (chapter 9), and print the case that refutes it.

    Parameters
    ----------
    key : str
        The audit's key for the entry, or the paper's label.
    formula : sympy.Expr
        The formula.

    Raises
    ------
    AssertionError
        If no case refutes it.
    """
    trials = check_formula(key, formula)
    if trials.holds:
        raise AssertionError(f"This formula was expected to fail. {trials.summary}")
    print(trials.summary)
