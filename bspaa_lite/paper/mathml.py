"""A formula as LaTeX, and as MathML, which browsers draw with no script and no network.

SymPy's own MathML printer drops all but one limit of a sum, so its LaTeX is converted instead.
"""

from typing import Any

import sympy as sp
from latex2mathml.converter import convert
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE

_SUM = PRECEDENCE["Add"]  # only a sum of terms needs brackets as a factor
_FONTS = "font-family: 'Cambria Math', 'STIX Two Math', 'DejaVu Math TeX Gyre', math"


def _divides(factor: Any) -> bool:
    """Whether a power reads best in a denominator, as x^(−2) and x^(1 − α − p) do."""
    if not factor.is_Pow or str(factor.exp) == "1 - delta":  # which only switches a factor off
        return False
    terms = [term for term in sp.Add.make_args(factor.exp) if not term.is_Number] or [factor.exp]
    return all(term.could_extract_minus_sign() for term in terms)


def split_fraction(product: Any) -> tuple[list[Any], list[Any]]:
    """The factors of a product's numerator, and those of its denominator."""
    factors = product.as_ordered_factors()
    return [f for f in factors if not _divides(f)], [1 / f for f in factors if _divides(f)]


class _PaperStyle(LatexPrinter):
    """Close to the paper's layout: added terms and sums from 0 first, and real fractions."""

    def _as_ordered_terms(self, expr: Any, order: Any = None) -> list[Any]:
        def place(term: Any) -> tuple[bool, bool]:
            ranges = term.atoms(sp.Sum, sp.Integral)
            starts_later = bool(ranges) and all(0 not in each.limits[-1] for each in ranges)
            return term.could_extract_minus_sign(), starts_later

        return sorted(expr.as_ordered_terms(), key=place)

    def _print_Mul(self, expr: Any) -> str:
        above, below = split_fraction(expr)
        if not below:
            return super()._print_Mul(expr)
        if expr.could_extract_minus_sign():
            return f"- {self._print(-expr)}"
        after = [factor for factor in above if factor.has(sp.Sum, sp.Integral)]
        if sp.Mul(*below).has(sp.Sum, sp.Integral):
            after = []
        top = sp.Mul(*(factor for factor in above if factor not in after))
        fraction = rf"\frac{{{self._print(top)}}}{{{self._print(sp.Mul(*below))}}}"
        return " ".join([fraction, *(self.parenthesize(factor, _SUM) for factor in after)])

    def _print_Sum(self, expr: Any) -> str:
        limits = (map(self._print, limit) for limit in reversed(expr.limits))
        signs = "".join(r"\sum_{{{}={}}}^{{{}}} ".format(*limit) for limit in limits)
        return signs + self.parenthesize(expr.function, _SUM)


def latex(formula: Any) -> str:
    """A SymPy formula as LaTeX, laid out much as the paper would."""
    return _PaperStyle().doprint(formula).replace(r"\int\limits", r"\int")


def mathml(formula: Any) -> str:
    """A SymPy formula as a MathML element."""
    body = convert(latex(formula), display="block").partition(">")[2]
    return f'<math displaystyle="true" style="{_FONTS}">{body}'
