"""A worked solution with one slip in it is marked wrong, unless the slip changes nothing.

In the base example α = n = 3 and β = 1/β, so a check that leans on it would approve such slips.
"""

import ast
import importlib
import inspect
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from random import Random
from typing import Any

import nbformat
import numpy as np
import pytest
import sympy as sp
from spoiling import change_in, define, differs_from, spoiled

from bspaa_lite.course import notebook_paths
from bspaa_lite.teaching.checking import CORRECT, Expression, Function

pytestmark = pytest.mark.filterwarnings("ignore")  # as in a notebook, a warning is not a failure

EXERCISES = {
    name: exercise
    for chapter in range(len(notebook_paths()))
    for name, exercise in importlib.import_module(
        f"bspaa_lite.teaching.exercises.chapter{chapter}"
    ).EXERCISES.items()
}
FUNCTIONS = [name for name, exercise in EXERCISES.items() if isinstance(exercise, Function)]
EXPRESSIONS = [name for name, exercise in EXERCISES.items() if isinstance(exercise, Expression)]

#: Arguments that each question allows, from `u`, a uniform draw, and `k`, a whole one. They owe
#: nothing to the check's own cases, and tell a slip that matters from one that does not.
ALLOWED: dict[str, Callable[..., tuple[Any, ...]]] = {
    "1.3": lambda u, k: (u(0.2, 4), u(1, 9), u(0, 2)),
    "2.3": lambda u, k: (u(0, 3), u(0, 2), k(0, 4), k(0, 4)),
    "4.3": lambda u, k: (n := k(1, 8), u(0, 0.5), k(0, n)),
    "6.3": lambda u, k: (n := k(1, 8), u(0, 0.5), k(0, n), u(1, 4), u(0.5, 3)),
    "7.2": lambda u, k: (np.array([u(0, 9), u(0, 9), 9]), u(0, 9), 9),
    "8.3": lambda u, k: (d := k(0, 5), u(0.15, 0.6) + 0.35 * d),
    "10.2": lambda u, k: (u(0.5, 5), u(50, 900), k(1, 9), u(0, 20), u(1, 9)),
    "11.2": lambda u, k: (u(0.5, 5), u(50, 900), u(20, 200), k(0, 4), u(0.01, 0.4)),
    "11.4": lambda u, k: (k(5, 40), k(0, 3), u(0.7, 0.99), u(0.3, 3), u(0.5, 3)),
    "12.2": lambda u, k: (np.array([u(0, 9), u(0, 9)]), u(0, 6), u(1, 9), u(0.5, 3), u(1, 20)),
    "12.5": lambda u, k: (10 * k(3, 6), 50 * k(6, 10), k(0, 2)),
    "13.2": lambda u, k: (u(0.01, 0.3), u(1, 9), u(0, 6), start := u(0, 3), start + u(0, 2)),
    "14.2": lambda u, k: (u(3, 9), u(0.2, 2), u(0.01, 0.3), u(0.01, 0.3), k(0, 6)),
    "15.4": lambda u, k: (k(99, 900), k(9, 30), c := k(0, 2), c + k(1, 4), k(9, 40), c + k(0, 5)),
}


@cache
def chapter(number: int) -> tuple[dict[str, Any], list[str]]:
    """The names that a chapter sets up, and the code of its solutions."""
    namespace: dict[str, Any] = {}
    solutions = []
    for cell in nbformat.read(notebook_paths()[number], 4).cells:
        if "setup" in cell.metadata.get("tags", []):
            exec(cell.source, namespace)
        if "solution" in cell.metadata.get("tags", []):
            solutions.append("\n".join(re.findall(r"```python\n(.*?)```", cell.source, re.S)))
    return namespace, solutions


def solution(name: str) -> tuple[list[ast.stmt], str, dict[str, Any]]:
    """A solution without its assertions, the name that it hands in, and the names it may use."""
    namespace, solutions = chapter(int(name.partition(".")[0]))
    (code,) = (code for code in solutions if f'check("{name}"' in code)
    (answer,) = re.findall(rf'check\("{name}", (\w+)\)', code)
    steps = [s for s in ast.parse(code).body if not isinstance(s, ast.Assert | ast.Expr)]
    return steps, answer, namespace


def approved_functions(name: str) -> tuple[int, list[str]]:
    """How many spoiled versions there are, and the wrong ones that pass."""
    steps, answer, namespace = solution(name)
    steps = [s for s in steps if isinstance(s, ast.FunctionDef | ast.Import | ast.ImportFrom)]
    namespace = define("\n".join(map(ast.unparse, steps)), namespace)
    exercise, right = EXERCISES[name], namespace[answer]
    functions = [s for s in steps if isinstance(s, ast.FunctionDef)]
    if name == "12.5":  # the question supplies `bill`
        functions, namespace["bill"] = functions[1:], cache(namespace["bill"])
    draw = Random(name)
    allowed = (ALLOWED[name](draw.uniform, draw.randint) for _ in range(12))
    differs = differs_from(right, allowed, 3 * exercise.tolerance)
    # One case at a time, with its answer kept, since most slips fall at the first.
    checks = [
        replace(exercise, answer=lambda *_, value=value: value, cases=[case], slips={})
        for case, value in ((case, exercise.answer(*case)) for case in exercise.cases)
    ]
    assert all(check.judge(right) == CORRECT for check in checks)
    count, approved = 0, []
    for function in functions:
        code = ast.unparse(function)
        own = namespace[function.name]
        numbers = [k for k, v in inspect.getclosurevars(own).globals.items() if np.isscalar(v)]
        for version in spoiled(code, [*inspect.signature(own).parameters, *numbers]):
            count += 1
            whole = "\n".join(version if f is function else ast.unparse(f) for f in functions)
            whole = whole.replace("while True:", "for _ in range(15):")  # a walk may never end
            wrong = define(whole, namespace)[answer]
            if all(check.judge(wrong) == CORRECT for check in checks) and differs(wrong):
                approved.append(change_in(version, code))
    return count, approved


def approved_expressions(name: str) -> tuple[int, list[str]]:
    steps, answer, namespace = solution(name)
    steps = steps[: max(i for i, s in enumerate(steps) if ast.unparse(s).startswith(answer)) + 1]
    right = define("\n".join(map(ast.unparse, steps)), namespace)[answer]
    symbols = {str(symbol): symbol for symbol in right.free_symbols}
    exercise = replace(EXERCISES[name], answer=cache(EXERCISES[name].answer), slips={})
    assert exercise.judge(right) == CORRECT
    versions = [v for v in spoiled(str(right), symbols) if "frozen" not in v]
    wrong = (sp.parse_expr(version, symbols) for version in versions)
    passed = (each for each in wrong if exercise.judge(each) == CORRECT)
    return len(versions), [str(each) for each in passed if not each.equals(right)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_no_spoiled_function_passes(name: str) -> None:
    count, approved = approved_functions(name)
    assert count > 20 and approved == []


@pytest.mark.parametrize("name", EXPRESSIONS)
def test_no_spoiled_expression_passes(name: str) -> None:
    count, approved = approved_expressions(name)
    assert count > 20 and approved == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_some_case_has_no_two_arguments_equal_and_none_0_or_1(name: str) -> None:
    cases = [[0, 1, *filter(np.isscalar, case)] for case in EXERCISES[name].cases]
    assert any(len(set(case)) == len(case) for case in cases)
