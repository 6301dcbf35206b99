"""A formula as MathML Core, which browsers draw with no script and no network.

SymPy's own MathML printer drops all but one limit of a sum and has no piecewise form.
"""

from html import escape
from typing import Any

import sympy as sp

_LETTERS = {
    "lambda": "λ",
    "phi": "φ",
    "delta": "δ",
    "alpha": "α",
    "beta": "β",
    "tau": "τ",
    "xi": "ξ",
}
_LETTERS |= {"gamma": "Γ", "oo": "∞"}
_RELATIONS = {"==": "=", "<=": "≤", ">=": "≥"}
_FONTS = "font-family: 'Cambria Math', 'STIX Two Math', 'DejaVu Math TeX Gyre', math"
_GAP = '<mspace width="0.17em"></mspace>'


def _tag(name: str, *parts: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{''.join(parts)}</{name}>"


def _op(text: str) -> str:
    return _tag("mo", escape(text))


def _fenced(*parts: str, marks: str = "()") -> str:
    return _tag("mrow", _op(marks[0]), *parts, _op(marks[1]))


def _name(text: str) -> str:
    stem, _, index = text.partition("_")
    letter = _tag("mi", escape(_LETTERS.get(stem, stem)))
    return _tag("msub", letter, _tag("mn" if index.isdigit() else "mi", index)) if index else letter


def _product(factors: list[Any]) -> str:
    ordered = sorted(factors, key=lambda factor: isinstance(factor, sp.Sum | sp.Integral))
    wrap = len(factors) > 1
    parts = [_fenced(_node(f)) if wrap and f.is_Add else _node(f) for f in ordered]
    return _tag("mrow", _GAP.join(parts) or _tag("mn", "1"))


def _divides(factor: Any) -> bool:
    """Whether a power reads best in a denominator, as x^(−2) and x^(1 − α − p) do."""
    if not factor.is_Pow:
        return False
    terms = [term for term in sp.Add.make_args(factor.exp) if not term.is_Number] or [factor.exp]
    return all(term.could_extract_minus_sign() for term in terms)


def split_fraction(product: Any) -> tuple[list[Any], list[Any]]:
    """The factors of a product's numerator, and those of its denominator."""
    factors = product.as_ordered_factors()
    return [f for f in factors if not _divides(f)], [1 / f for f in factors if _divides(f)]


def _quotient(node: Any) -> str:
    above, below = split_fraction(node)
    if not below:
        return _product(above)
    large = [factor for factor in above if factor.has(sp.Sum, sp.Integral)]
    if not large or any(factor.has(sp.Sum, sp.Integral) for factor in below):
        return _tag("mfrac", _product(above), _product(below))
    front = _tag("mfrac", _product([f for f in above if f not in large]), _product(below))
    return _tag("mrow", front, _product(large))


def _sum_or_integral(node: Any) -> str:
    text = (
        _fenced(_node(node.function), marks="[]") if node.function.is_Add else _node(node.function)
    )
    for variable, low, high in (map(_node, limit) for limit in node.limits):
        if isinstance(node, sp.Sum):
            text = _tag("munderover", _op("∑"), _tag("mrow", variable, _op("="), low), high) + text
        else:
            differential = _GAP + _tag("mi", "d", attributes=' mathvariant="normal"') + variable
            text = _tag("msubsup", _op("∫"), low, high) + text + differential
    return _tag("mrow", text)


def _cases(node: Any) -> str:
    rows = []
    for value, when in node.args:
        condition = _tag("mtext", "otherwise") if when is sp.true else _node(when)
        rows.append(_tag("mtr", _tag("mtd", _node(value)), _tag("mtd", condition)))
    return _tag("mrow", _op("{"), _tag("mtable", *rows))


def _node(node: Any) -> str:
    if isinstance(node, sp.Indexed):
        return _tag("msub", _name(str(node.base)), _node(node.indices[0]))
    if node.is_Relational:
        relation = _op(_RELATIONS.get(node.rel_op, node.rel_op))
        return _tag("mrow", _node(node.lhs), relation, _node(node.rhs))
    if isinstance(node, sp.Piecewise):
        return _cases(node)
    if isinstance(node, sp.Sum | sp.Integral):
        return _sum_or_integral(node)
    if node.is_Add:
        terms = sorted(node.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())
        signed = (
            "" if not i or t.could_extract_minus_sign() else _op("+") for i, t in enumerate(terms)
        )
        return _tag("mrow", *(sign + _term(term) for sign, term in zip(signed, terms, strict=True)))
    if node.could_extract_minus_sign():
        return _tag("mrow", _term(node))
    if node.is_Atom:
        return _tag("mn", str(node)) if node.is_Rational else _name(str(node))
    if node.is_Mul or _divides(node):
        return _quotient(node)
    if node.is_Pow:
        return _tag("msup", _base(node.base), _node(node.exp))
    return _call(node)


def _term(node: Any) -> str:
    if not node.could_extract_minus_sign():
        return _node(node)
    return _op("−") + (_fenced(_node(-node)) if (-node).is_Add else _node(-node))


def _base(node: Any) -> str:
    return _node(node) if node.is_Symbol else _fenced(_node(node))


def _call(node: Any) -> str:
    parts = [_node(argument) for argument in node.args]
    if isinstance(node, sp.exp):
        return _tag("msup", _name("e"), *parts)
    if isinstance(node, sp.binomial):
        return _fenced(_tag("mfrac", *parts, attributes=' linethickness="0"'))
    if isinstance(node, sp.factorial):
        return _tag("mrow", _base(node.args[0]), _op("!"))
    name = "I" if isinstance(node, sp.betainc_regularized) else node.func.__name__
    return _tag("mrow", _name(name), _fenced(_op(",").join(parts)))


def mathml(formula: Any) -> str:
    return _tag("math", _node(formula), attributes=f' displaystyle="true" style="{_FONTS}"')
