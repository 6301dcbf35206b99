"""Spoil a right answer in one way at a time, to see whether its check notices."""

import ast
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

OTHER_SIGN = {ast.Add: "-", ast.Sub: "+", ast.Mult: "/", ast.Div: "*", ast.Pow: "*"}
OTHER_LIMIT = {ast.Lt: "<=", ast.LtE: "<", ast.Gt: ">=", ast.GtE: ">"}
CLAMPS = {"min", "max", "np.minimum", "np.maximum", "np.clip"}
Edits = dict[ast.expr, str]


def _slips_in(node: ast.expr) -> Iterator[str]:
    """What a learner might write in the place of one operation or number."""
    text = ast.unparse
    match node:
        case ast.BinOp(left, op, right) if type(op) in OTHER_SIGN:
            yield f"({text(left)}) {OTHER_SIGN[type(op)]} ({text(right)})"
            if isinstance(op, ast.Pow):
                yield from (f"({text(left)}) ** ({text(right)} {s} 1)" for s in "+-")
        case ast.UnaryOp(ast.USub(), operand):
            yield text(operand)
        case ast.Compare(left, [op], [right]) if type(op) in OTHER_LIMIT:
            yield f"({text(left)}) {OTHER_LIMIT[type(op)]} ({text(right)})"
        case ast.IfExp(_, body, otherwise):
            yield from (text(body), text(otherwise))
        case ast.Call(function, arguments) if text(function) in CLAMPS:
            yield from map(text, arguments)
            if text(function) == "np.clip":
                value, low, high = map(text, arguments)
                yield from (f"np.maximum({value}, {low})", f"np.minimum({value}, {high})")
        case ast.Constant(value) if type(value) in (int, float):
            yield from (f"{value} + 1", f"{value} - 1")


def _edits(tree: ast.AST, inputs: Collection[str]) -> Iterator[Edits]:
    uses: dict[str, list[ast.expr]] = {}
    assigned = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            assigned.add(node.id)
        elif isinstance(node, ast.Name | ast.Attribute):
            uses.setdefault(ast.unparse(node), []).append(node)
        elif isinstance(node, ast.expr):
            yield from ({node: slip} for slip in _slips_in(node))
    for x, y in combinations([x for x in uses if x in inputs or x in assigned], 2):
        yield dict.fromkeys(uses[x], y) | dict.fromkeys(uses[y], x)
    used = [x for x in uses if x in inputs]
    for x in used:
        slips = [f"frozen({x!r}, {x})", "1", f"1 / {x}", f"{x} + 1", f"{x} - 1"]
        for slip in slips + [y for y in used if y != x]:
            yield dict.fromkeys(uses[x], slip)
            yield from ({node: slip} for node in uses[x])


def spoiled(code: str, inputs: Collection[str]) -> list[str]:
    """Each version of `code` with one slip: in a sign, a limit, a number or a name.

    Any two variables are exchanged. One of the `inputs` is also frozen, inverted, moved by one or
    replaced by another, both everywhere and in each place alone.
    """
    code = ast.unparse(ast.parse(code))
    tree, lines = ast.parse(code), code.encode().splitlines(keepends=True)
    starts = np.cumsum([0, 0, *map(len, lines)])
    versions = []
    for edits in _edits(tree, inputs):
        version = code.encode()
        for node in sorted(edits, key=lambda n: (n.lineno, n.col_offset), reverse=True):
            start = starts[node.lineno] + node.col_offset
            end = starts[node.end_lineno] + node.end_col_offset
            version = version[:start] + f"({edits[node]})".encode() + version[end:]
        versions.append(version.decode())
    return list(dict.fromkeys(versions))


def define(code: str, namespace: dict[str, Any]) -> dict[str, Any]:
    """Run `code` in a copy of `namespace`. A frozen input keeps the first value that it gets."""
    namespace = namespace | {"frozen": {}.setdefault}
    exec(code, namespace)
    return namespace


def change_in(version: str, code: str) -> str:
    """The lines of `version` that were spoiled."""
    right = ast.unparse(ast.parse(code)).splitlines()
    return " | ".join(line.strip() for line in version.splitlines() if line not in right)


def differs_from(
    right: Callable[..., Any], cases: Iterable[tuple[Any, ...]], tolerance: float
) -> Callable[[Callable[..., Any]], bool]:
    """A test of whether a slip matters, since some leave the function as it was."""
    cases = list(cases)
    wanted = cache(lambda i: np.asarray(right(*cases[i]), float))

    def differs(function: Callable[..., Any], i: int) -> bool:
        expected = wanted(i)
        try:
            return not np.allclose(function(*cases[i]), expected, rtol=tolerance, atol=1e-9)
        except Exception:
            return True

    return lambda function: any(differs(function, i) for i in range(len(cases)))
