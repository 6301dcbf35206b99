"""The value of a SymPy formula at a case.

`lambdify` cannot do nested sums or integrals whose inner limits depend on the outer variable,
which most of the appendices are, and `subs` takes seconds over each. So this walks the tree.
"""

import contextlib
import math
import operator
from collections.abc import Callable, Iterable
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np
import sympy as sp
from scipy.integrate import quad
from scipy.optimize import bisect
from scipy.special import betainc

from .symbols import DEFINED, Case, as_count

_Compiled = Callable[[dict[str, Any]], Any]

_OPERATIONS: dict[Any, Callable[..., Any]] = {
    sp.Add: lambda *terms: math.fsum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Pow: math.pow,
    sp.exp: math.exp,
    sp.log: math.log,
    sp.gamma: math.gamma,
    sp.factorial: lambda x: math.gamma(x + 1),
    sp.binomial: lambda top, bottom: _choose(as_count(top), as_count(bottom)),
    sp.betainc_regularized: lambda a, b, low, high: betainc(a, b, high) - betainc(a, b, low),
    sp.Max: max,
    sp.Min: min,
    sp.And: lambda *conditions: all(conditions),
    sp.Or: lambda *conditions: any(conditions),
    sp.Eq: math.isclose,
    sp.Ne: lambda left, right: not math.isclose(left, right),
    sp.Lt: operator.lt,
    sp.Le: operator.le,
    sp.Gt: operator.gt,
    sp.Ge: operator.ge,
}


def plain_name(symbol: Any) -> str:
    """Symbols match by name, so a reader's own t1 or t_1 will do."""
    name = str(symbol).replace("_", "")
    return "lam" if name in ("lambda", "lamda") else name


def _choose(top: int, bottom: int) -> int:
    return math.comb(top, bottom) if bottom >= 0 else 0


def _finite(value: float) -> float:
    """Give up at once, for a nested integral would search on and on for its missing value."""
    if not math.isfinite(value):
        raise ArithmeticError("no finite value")
    return value


def _integrate(function: Callable[[float], float], low: float, high: float) -> float:
    # On an endless range, quad's first rough rule can pass a looser test by chance.
    tolerance = {"epsabs": 0, "epsrel": 1e-11 if math.isinf(high - low) else 1e-8}
    value, error, *_ = quad(lambda x: _finite(function(x)), low, high, full_output=1, **tolerance)
    return _finite(value if error <= 1e-6 * abs(value) + 1e-14 else math.nan)


def _add_up(function: Callable[[float], float], low: float, high: float) -> float:
    return math.fsum(map(function, range(as_count(low), as_count(high) + 1)))


def _over(body: _Compiled, limit: Any, combine: Callable[..., float], case: Case) -> _Compiled:
    name, (low, high) = plain_name(limit[0]), (_compile(end, case) for end in limit[1:])
    return lambda env: combine(lambda x: body(env | {name: x}), low(env), high(env))


def _in_pieces(body: _Compiled, integral: Any, case: Case) -> _Compiled:
    """The innermost integral, cut where a condition in it turns, since quad can miss a jump."""
    variable, *ends = integral.limits[0]
    name, (low, high) = plain_name(variable), (_compile(end, case) for end in ends)
    conditions = [
        _compile(condition, case)
        for condition in integral.function.atoms(sp.core.relational.Relational)
        if condition.has(variable) and condition.free_symbols <= integral.function.free_symbols
    ]

    def value(env: dict[str, Any]) -> float:
        start, end = low(env), high(env)
        just_inside = start + 1e-9 * (end - start), end - 1e-9 * (end - start)
        jumps = []
        for holds in conditions if math.isfinite(end - start) else ():
            with contextlib.suppress(ValueError):  # it is the same at both ends
                jumps.append(bisect(lambda x, f: f(env | {name: x}) - 0.5, *just_inside, (holds,)))
        edges = [start, *sorted(jumps, reverse=bool(end < start)), end]
        return sum(_integrate(lambda x: body(env | {name: x}), *part) for part in pairwise(edges))

    return value


def _compile(node: Any, case: Case) -> _Compiled:
    if isinstance(node, sp.Symbol):
        name = plain_name(node)
        return lambda env: env[name] if name in env else DEFINED[name](case)
    if isinstance(node, sp.Indexed):
        name, index = plain_name(node.base), _compile(node.indices[0], case)
        return lambda env: dict(enumerate(env[name], 1)).get(index(env), math.nan)
    if node.is_Atom:
        value = float(node is sp.true) if node.is_Boolean else complex(node)
        return lambda env: math.nan if value.imag else value.real
    if isinstance(node, sp.Sum | sp.Integral):
        if any(len(limit) != 3 for limit in node.limits):
            raise ValueError("Give every integral its limits, as in Integral(f, (x, 0, 1)).")
        body = _compile(node.function, case)
        is_sum = isinstance(node, sp.Sum)
        body = (
            _over(body, node.limits[0], _add_up, case) if is_sum else _in_pieces(body, node, case)
        )
        for limit in node.limits[1:]:
            body = _over(body, limit, _add_up if is_sum else _integrate, case)
        return body
    if isinstance(node, sp.Derivative | sp.Limit | sp.Product):
        raise TypeError(node)
    if isinstance(node, sp.Piecewise):
        pieces = [(_compile(value, case), _compile(when, case)) for value, when in node.args]
        return lambda env: next((value(env) for value, when in pieces if when(env)), math.nan)
    parts = [_compile(argument, case) for argument in node.args]
    if isinstance(node, sp.core.function.AppliedUndef):
        defined = DEFINED[plain_name(node.func)]
        return lambda env: defined(case, *(part(env) for part in parts))
    operation = _OPERATIONS.get(node.func) or (lambda *values: float(node.func(*values)))
    return lambda env: operation(*[part(env) for part in parts])


def as_function(formula: Any) -> Callable[[dict[str, Any]], Any]:
    """A formula or a condition, as a function of a dict that has a value for each of its names."""
    return _compile(formula, Case())


def names_in(formula: Any) -> list[str]:
    """The plain names of the symbols that a formula leaves free."""
    free = (x.base if isinstance(x, sp.Indexed) else x for x in formula.free_symbols)
    return sorted(set(map(plain_name, free)))


def _refuse_unknown(names: Iterable[Any], known: Iterable[str]) -> None:
    if unknown := sorted({plain_name(name) for name in names} - set(known)):
        raise ValueError(
            f"This formula has no {', '.join(unknown)}. Use only: {', '.join(sorted(known))}."
        )


def evaluate(formula: Any, case: Case) -> float:
    """The formula's value, or NaN where it divides by zero, diverges or leaves its domain."""
    values = {name: x for name, x in vars(case).items() if isinstance(x, Real) or name == "z"}
    _refuse_unknown(names_in(formula), [*values, "E[D]", "E[τ]", "E[h]", "nas", "R1"])
    _refuse_unknown((f.func for f in formula.atoms(sp.core.function.AppliedUndef)), DEFINED)
    if any(limit.has(sp.oo, -sp.oo) for total in formula.atoms(sp.Sum) for limit in total.limits):
        raise ValueError("Every sum must be finite. Call .doit() on an infinite one first.")
    try:
        compiled = _compile(formula, case)
        try:
            with np.errstate(all="ignore"):
                return float(compiled(values))
        except (ArithmeticError, ValueError):
            return math.nan
    except (TypeError, KeyError, AttributeError) as error:
        raise ValueError(
            "This formula cannot be evaluated. Check the arguments of its functions, "
            "and call .doit() on any derivative, limit or product."
        ) from error
