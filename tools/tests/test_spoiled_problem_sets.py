"""A model answer with one slip in it fails its hidden test, unless the slip changes nothing."""

import ast
import re
from collections.abc import Callable
from pathlib import Path
from random import Random
from types import SimpleNamespace
from typing import Any

import nbformat
import numpy as np
import pytest
from spoiling import change_in, define, differs_from, spoiled

from bspaa_lite.teaching.unaided import expect
from tools.submissions import SLIPS, cells_of

FOLDER = Path(__file__).parents[2] / "notebooks/problem_sets"
VARIANTS = 1, 2, 2027
GRID_MOVED = re.compile(r"np\.arange\(100\)\[:, None\](\) - \(0\.5\)| \+ \(0\.5 [+-] 1\))")
Draw = Callable[[Any, Any], Any]


def a_plan(u: Draw, k: Draw) -> tuple[int, float, float, int]:
    return (n := k(4, 9), t1 := u(0.05, 0.3), t1 + u(0.05, 0.3), k(0, n))


def a_lot(u: Draw) -> SimpleNamespace:
    prior = {"alpha": u(1.5, 4), "beta": u(0.6, 2)}
    costs = {"C_r": u(25, 50), "C_s": u(0.4, 2), "v_s": u(0, 0.35), "C_t": u(1, 9)}
    return SimpleNamespace(**prior, C=u(80, 120), L=u(0.15, 0.4), **costs)


def late_items(u: Draw, k: Draw) -> tuple[Any, ...]:
    t1, t2, starts = u(0.2, 0.5), u(0.6, 2), np.array([0, 0, *(u(0, 0.6) for _ in range(4))])
    return t1, t2, starts, np.array([t1, t2, *(start + u(0, 2) for start in starts[2:])])


def sockets(u: Draw, k: Draw) -> np.ndarray:
    return np.array([[u(0.1, 1.5) for _ in range(20)] for _ in range(k(1, 5))])


#: Arguments that each question allows, from `u`, a uniform draw, and `k`, a whole one. They owe
#: nothing to the hidden tests, and tell a slip that matters from one that does not.
ALLOWED: dict[str, Callable[[Draw, Draw], tuple[Any, ...]]] = {
    "mean_life": lambda u, k: (u(0.2, 4), u(1, 9), u(0, 2)),
    "summarise_late": late_items,
    "bounded_estimates": lambda u, k: (u(0.2, 3), u(0.1, 2), d := k(0, 4), k(d == 0, 6), u(2, 12)),
    "count_probability": lambda u, k: (a_plan(u, k), k(0, 2), k(0, 2), u(0.5, 4), u(1, 9)),
    "mean_rate_from_counts": lambda u, k: (
        (a_plan(u, k), k(0, 2), k(0, 2), u(2, 5), u(0.6, 3), u(2, 12))
    ),
    "survival_chance": lambda u, k: (
        (u(0, 1), u(0, 2), u(0.1, 1), k(0, 4), k(0, 4), u(1, 5), u(0.5, 3), u(2, 12))
    ),
    "least_cost": lambda u, k: (u(1, 8), u(0.5, 4), u(1, 15), a_lot(u)),
    "acceptance_number": lambda u, k: (u(0, 3) ** 2, a_lot(u)),
    "bill": lambda u, k: (u(0.5, 4), sockets(u, k), u(0.2, 2), a_lot(u)),
    "spares_needed": lambda u, k: (u(0, 6), u(0.1, 0.99), a_lot(u)),
    "plan_risk": lambda u, k: (k(1, 9), u(0.05, 1.5), a_lot(u)),
    "best_plan": lambda u, k: (a_lot(u),),
    "fit_prior": lambda u, k: (median := u(0.2, 9), median * u(0.2, 0.8)),
    "oracle_value": lambda u, k: (u(1, 5), u(0.5, 3), u(0, 5), u(2, 9), u(2, 25)),
    "stress_value": lambda u, k: (
        (u(2, 4), u(1, 2), u(2, 9), u(0.02, 0.5), u(0, 5), u(5, 8), u(12, 20))
    ),
    "pass_chance": lambda u, k: (a_plan(u, k), k(0, 3), u(0.5, 4), u(1, 9)),
    "bad_share": lambda u, k: (a_plan(u, k), k(0, 3), u(0.5, 4), u(1, 9), u(1, 5), u(0.5, 3)),
    "curtailed_duration": lambda u, k: (a_plan(u, k), k(0, 3), u(0.5, 4), u(1, 9)),
}


def inputs_of(code: str) -> list[str]:
    """A function's arguments, with the plan and the lot taken apart."""
    (function,) = ast.parse(code).body
    parts = {"plan": ["n", "t1", "t2", "m"], "lot": [f"lot.{k}" for k in vars(a_lot(min))]}
    return [name for a in function.args.args for name in parts.get(a.arg, [a.arg])]


def marker(test: str, namespace: dict[str, Any], question: str) -> Callable[[Any], bool]:
    """Whether a function passes a hidden test. The test's own answers are worked out once."""
    calls = []
    namespace = namespace | {"unaided": lambda function, *given: function(*given)}  # untraced
    define(test, namespace | {"expect": lambda _, *given, **wanted: calls.append((given, wanted))})

    def passes(function: Callable[..., Any]) -> bool:
        try:
            for given, wanted in calls:
                expect(function, *given, **wanted)
            if not calls:  # it makes assertions of its own
                define(test, namespace | {question: function})
        except Exception:
            return False
        return True

    return passes


def approved_answers(name: str, question: str) -> tuple[int, list[str]]:
    """How many spoiled versions there are, and the wrong ones that pass for some VARIANT."""
    cells = cells_of(nbformat.read(FOLDER / f"{name}.ipynb", 4))
    namespace = define("\n".join(cells[k].source for k in ["imports", *SLIPS[name]]), {})
    code, right = cells[question].source, namespace[question]
    if question == "best_plan":  # a spoiled bound would price vast tests, which can never win
        price = namespace["plan_risk"]
        namespace["plan_risk"] = lambda n, t, lot: price(n, t, lot) if n * t < 2000 else np.inf
    test = cells[f"{question}-test"].source.partition("### BEGIN HIDDEN TESTS")[2]
    markers = [marker(test, namespace | {"VARIANT": v}, question) for v in VARIANTS]
    assert all(passes(right) for passes in markers)

    def outcome(function: Callable[..., Any]) -> Callable[..., Any]:
        """Plans of much the same risk are equally right."""
        if question == "best_plan":
            return lambda lot: namespace["plan_risk"](*function(lot), lot)
        return function

    draw = Random(question)
    allowed = (ALLOWED[question](draw.uniform, draw.randint) for _ in range(12))
    differs = differs_from(outcome(right), allowed, 0.01)  # twice the loosest tolerance
    versions, approved = spoiled(code, inputs_of(code)), []
    for version in versions:
        for passes in markers:
            if passes(wrong := define(version, namespace)[question]):
                if differs(outcome(wrong)):
                    approved.append(change_in(version, code))
                break
    return len(versions), approved


@pytest.mark.filterwarnings("ignore")  # `expect` drops a student's warnings too
@pytest.mark.parametrize(("name", "question"), [(s, q) for s in SLIPS for q in SLIPS[s]])
def test_no_spoiled_answer_passes(name: str, question: str) -> None:
    count, approved = approved_answers(name, question)
    # The question allows a grid, and a test that saw it move by one step would fail fair grids.
    approved = [change for change in approved if not GRID_MOVED.search(change)]
    assert count > 20 and approved == []
