"""The value of a SymPy formula at a case.

`lambdify` cannot do nested sums or integrals whose inner limits depend on the outer variable,
which most of the appendices are, and `subs` takes seconds over each. So this walks the tree.
"""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

import sympy as sp
from scipy.integrate import quad
from scipy.special import betainc

from .symbols import DEFINED, Case

_Compiled = Callable[[dict[str, Any]], Any]

_OPERATIONS: dict[Any, Callable[..., Any]] = {
    sp.Add: lambda *terms: math.fsum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Pow: math.pow,
    sp.exp: math.exp,
    sp.log: math.log,
    sp.gamma: math.gamma,
    sp.factorial: lambda x: math.gamma(x + 1),
    sp.binomial: lambda top, bottom: math.comb(round(top), round(bottom)),
    sp.betainc_regularized: lambda a, b, low, high: betainc(a, b, high) - betainc(a, b, low),
    sp.Max: max,
    sp.Min: min,
    sp.And: lambda *conditions: all(conditions),
    sp.Eq: math.isclose,
    sp.Lt: operator.lt,
    sp.Le: operator.le,
    sp.Gt: operator.gt,
    sp.Ge: operator.ge,
}


def plain_name(symbol: Any) -> str:
    """Symbols match by name, so a reader's own t1 or t_1 will do."""
    name = str(symbol).replace("_", "")
    return "lam" if name in ("lambda", "lamda") else name


def _integrate(function: Callable[[float], float], low: float, high: float) -> float:
    value, error, *_ = quad(function, low, high, epsabs=1e-11, limit=200, full_output=1)
    return value if error <= 1e-6 * abs(value) + 1e-9 else math.nan


def _add_up(function: Callable[[float], float], low: float, high: float) -> float:
    return math.fsum(map(function, range(round(low), round(high) + 1)))


def _over(body: _Compiled, limit: Any, combine: Callable[..., float], case: Case) -> _Compiled:
    name, (low, high) = plain_name(limit[0]), (_compile(end, case) for end in limit[1:])
    return lambda env: combine(lambda x: body(env | {name: x}), low(env), high(env))


def _compile(node: Any, case: Case) -> _Compiled:
    if isinstance(node, sp.Symbol):
        name = plain_name(node)
        return lambda env: env[name] if name in env else DEFINED[name](case)
    if isinstance(node, sp.Indexed):
        name, index = plain_name(node.base), _compile(node.indices[0], case)
        return lambda env: env[name][round(index(env)) - 1]
    if node.is_Atom:
        value = float(node is sp.true) if node.is_Boolean else complex(node)
        return lambda env: math.nan if value.imag else value.real
    if isinstance(node, sp.Sum | sp.Integral):
        if any(len(limit) != 3 for limit in node.limits):
            raise ValueError("Give every integral its limits, as in Integral(f, (x, 0, 1)).")
        body = _compile(node.function, case)
        for limit in node.limits:
            body = _over(body, limit, _add_up if isinstance(node, sp.Sum) else _integrate, case)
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


def _refuse_unknown(names: Iterable[Any], known: Iterable[str]) -> None:
    if unknown := sorted({plain_name(name) for name in names} - set(known)):
        raise ValueError(
            f"This formula has no {', '.join(unknown)}. Use only: {', '.join(sorted(known))}."
        )


def evaluate(formula: Any, case: Case) -> float:
    """The formula's value, or NaN where it divides by zero, diverges or leaves its domain."""
    values = {name: x for name, x in vars(case).items() if isinstance(x, int | float | tuple)}
    free = [x.base if isinstance(x, sp.Indexed) else x for x in formula.free_symbols]
    _refuse_unknown(free, [*values, "E[D]", "E[τ]", "E[h]", "nas", "R1"])
    _refuse_unknown((f.func for f in formula.atoms(sp.core.function.AppliedUndef)), DEFINED)
    if any(limit.has(sp.oo, -sp.oo) for total in formula.atoms(sp.Sum) for limit in total.limits):
        raise ValueError("Every sum must be finite. Call .doit() on an infinite one first.")
    try:
        compiled = _compile(formula, case)
        try:
            return float(compiled(values))
        except (ArithmeticError, ValueError):
            return math.nan
    except (TypeError, KeyError, AttributeError) as error:
        raise ValueError(
            "This formula cannot be evaluated. Check the arguments of its functions, "
            "and call .doit() on any derivative, limit or product."
        ) from error
