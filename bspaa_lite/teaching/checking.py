"""Feedback on a learner's answer: a number, a choice, a function or a SymPy expression.

Each exercise computes its right answer when asked, and also what the usual slips would give, so
that a wrong answer can be told what went wrong.
"""

from __future__ import annotations

import importlib
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from typing import Any, Literal

import numpy as np


@dataclass(frozen=True, repr=False)
class Feedback:
    """What `check` says of an answer. A cell shows it as text, from chapter 0 on.

    Attributes
    ----------
    status : {"correct", "not yet", "not attempted"}
        The verdict.
    message : str
        What went wrong, or what to try. It is empty for a correct answer.
    """

    status: Literal["correct", "not yet", "not attempted"]
    message: str = ""

    def __repr__(self) -> str:
        return f"{self.status.capitalize()}. {self.message}".rstrip()


CORRECT = Feedback("correct")
NOT_ATTEMPTED = Feedback("not attempted", "Put your answer in place of the three dots.")


def _blank(answer: Any) -> bool:
    if isinstance(answer, tuple | list):
        return any(map(_blank, answer))
    return answer is None or answer is Ellipsis


def _numbers(value: Any) -> np.ndarray | None:
    try:
        return None if isinstance(value, str) else np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        return None


def _close(given: Any, right: Any, tolerance: float) -> bool:
    given, right = _numbers(given), np.asarray(right, dtype=float)
    if given is None or given.shape != right.shape:
        return False
    return bool(np.allclose(given, right, rtol=tolerance, atol=1e-12))


def _shown(value: Any) -> str:
    numbers = _numbers(value)
    if numbers is None or numbers.size > 6:
        return f"a {type(value).__name__}"
    return ", ".join(f"{number:.7g}" for number in numbers.ravel()) or "nothing"


@dataclass(frozen=True)
class Number:
    """An exercise whose answer is a number, or a tuple of them.

    Attributes
    ----------
    answer : callable
        Gives the right value, when called with no arguments.
    slips : mapping of str to callable
        The advice for each usual slip, and what gives that slip's value.
    tolerance : float, default 0.002
        The relative error allowed.
    """

    answer: Callable[[], Any]
    slips: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    tolerance: float = 2e-3

    def judge(self, given: Any) -> Feedback:
        """Compare the numbers `given` with the right ones, and then with each slip's."""
        numbers, right = _numbers(given), np.asarray(self.answer(), dtype=float)
        if numbers is None or numbers.size != right.size or np.isnan(numbers).any():
            wanted = "one number" if right.size == 1 else f"{right.size} numbers"
            return Feedback("not yet", f"Give {wanted}; this is {_shown(given)}.")
        numbers = numbers.reshape(right.shape)
        if _close(numbers, right, self.tolerance):
            return CORRECT
        for advice, slip in self.slips.items():
            if _close(numbers, slip(), self.tolerance):
                return Feedback("not yet", advice)
        i = int(np.argmin(np.isclose(numbers, right, rtol=self.tolerance, atol=1e-12)))
        which = "Your value" if right.size == 1 else f"Value {i + 1} of {right.size}"
        side = "high" if numbers.flat[i] > right.flat[i] else "low"
        near = " It is close: check the method, and keep more digits." * _close(
            numbers, right, 10 * self.tolerance
        )
        return Feedback("not yet", f"{which}, {numbers.flat[i]:.6g}, is too {side}.{near}")


@dataclass(frozen=True)
class Pick:
    """An exercise whose answer is one of a few words, in capitals or not.

    Attributes
    ----------
    answer : callable
        Gives the right word, when called with no arguments.
    options : mapping of str to str
        Each word, and what to say if it is picked wrongly.
    """

    answer: Callable[[], str]
    options: Mapping[str, str]

    def judge(self, given: Any) -> Feedback:
        """Compare the word `given` with the right one."""
        word = str(given).strip().casefold()
        advice = {option.casefold(): text for option, text in self.options.items()}
        if word == self.answer().casefold():
            return CORRECT
        listed = ", ".join(f'"{option}"' for option in self.options)
        return Feedback("not yet", advice.get(word, f"Answer with one of {listed}."))


@dataclass(frozen=True)
class Function:
    """An exercise whose answer is a function, which is tried on a few cases.

    Where an argument is a list, the function may be written for a list or for a NumPy array.

    Attributes
    ----------
    answer : callable
        The right function.
    cases : sequence of tuple
        The arguments to try. Give the edges, and a case in which no two are equal and none is 1.
        Feedback quotes the first that fails.
    slips : mapping of str to callable
        The advice for each usual slip, and a function that makes it.
    tolerance : float, default 1e-6
        The relative error allowed.
    """

    answer: Callable[..., Any]
    cases: Sequence[tuple[Any, ...]]
    slips: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    tolerance: float = 1e-6

    def judge(self, given: Any) -> Feedback:
        """Call the function `given` on every case. An error in it becomes feedback."""
        if not callable(given):
            return Feedback("not yet", "Pass the function itself: its name, without brackets.")
        feedback = self._judge_with(given, list)
        has_lists = any(isinstance(argument, list) for case in self.cases for argument in case)
        if feedback == CORRECT or not has_lists:
            return feedback
        return self._judge_with(given, partial(np.array, dtype=float))

    def _judge_with(self, given: Callable[..., Any], copy: Callable[[list[Any]], Any]) -> Feedback:
        """Each list goes through `copy`, so a function that changes it cannot spoil the case."""
        results = []
        for case in self.cases:
            arguments = [copy(value) if isinstance(value, list) else value for value in case]
            try:
                results.append(given(*arguments))
            except Exception as error:  # a learner's bug is feedback, and the notebook runs on
                return Feedback("not yet", f"On {_call(case)} it raised {error!r}.")
        if all(map(_blank, results)):
            return Feedback("not attempted", "The function does not return a value yet.")

        def misses(function: Callable[..., Any]) -> list[int]:
            pairs = enumerate(zip(results, self.cases, strict=True))
            return [
                i for i, (got, case) in pairs if not _close(got, function(*case), self.tolerance)
            ]

        if not (wrong := misses(self.answer)):
            return CORRECT
        for advice, slip in self.slips.items():
            if not misses(slip):
                return Feedback("not yet", advice)
        case, got = self.cases[wrong[0]], _shown(results[wrong[0]])
        right = _shown(self.answer(*case))
        return Feedback("not yet", f"On {_call(case)} it gives {got}, but should give {right}.")


def _call(case: tuple[Any, ...]) -> str:
    return f"({', '.join(map(str, case))})"


@dataclass(frozen=True)
class Expression:
    """An exercise whose answer is a SymPy expression.

    Symbols are matched by name, and any equivalent form passes.

    Attributes
    ----------
    answer : callable
        Gives the right expression, when called with no arguments.
    slips : mapping of str to callable
        The advice for each usual slip, and what gives that slip's expression.
    """

    answer: Callable[[], Any]
    slips: Mapping[str, Callable[[], Any]] = field(default_factory=dict)

    def judge(self, given: Any) -> Feedback:
        """Compare the expression `given` with the right one, and then with each slip's."""
        import sympy

        if not isinstance(given, sympy.Expr):
            return Feedback("not yet", f"Give a SymPy expression, not a {type(given).__name__}.")
        right = self.answer()
        if _same_expression(given, right):
            return CORRECT
        for advice, slip in self.slips.items():
            if _same_expression(given, slip()):
                return Feedback("not yet", advice)
        used, needed = ({str(symbol) for symbol in e.free_symbols} for e in (given, right))
        if used != needed:
            return Feedback("not yet", f"The answer depends on just {', '.join(sorted(needed))}.")
        return Feedback(
            "not yet", "The symbols are right, but the value differs. Try a simple case."
        )


def _same_expression(a: Any, b: Any) -> bool:
    """Compare at random points, because `simplify` can miss that two forms are equal."""
    rng, symbols = np.random.default_rng(0), a.free_symbols | b.free_symbols
    whole = {str(symbol) for symbol in symbols if symbol.is_integer}
    for _ in range(5):
        # No two alike and none 1: there a slip can hide, and a right answer can divide by 0.
        counts = iter(rng.permutation(len(whole) + 4) + 2)
        point = {
            name: int(next(counts)) if name in whole else float(rng.uniform(1.1, 2.9))
            for name in sorted(map(str, symbols))
        }
        try:
            values = {symbol: point[str(symbol)] for symbol in symbols}
            # complex() works out an integral by quadrature; SymPy's own way can fail on floats.
            x, y = (complex(e.subs(values).doit(integrals=False)) for e in (a, b))
        except (TypeError, ValueError):
            return False
        if not np.isclose(x, y, rtol=1e-8, atol=0):
            return False
    return True


Exercise = Number | Pick | Function | Expression


def find_exercise(name: str) -> Exercise:
    """Look up the check behind an exercise.

    Parameters
    ----------
    name : str
        The exercise's number, such as "1.2" for the second of chapter 1.

    Returns
    -------
    Number, Pick, Function or Expression
        Its right answer and its usual slips.

    Raises
    ------
    ValueError
        If the course has no check of that name.
    """
    if not (isinstance(name, str) and re.fullmatch(r"[0-9]+\.[0-9]+", name)):
        raise ValueError(f'name must be an exercise, in quotes, such as "1.2"; not {name!r}.')
    chapter = name.partition(".")[0]
    module = f"{__package__}.exercises.chapter{chapter}"
    if not find_spec(module):
        raise ValueError(f"name must be an exercise of the course; it has no chapter {chapter}.")
    exercises = importlib.import_module(module).EXERCISES
    if name not in exercises:
        raise ValueError(
            f"name must be an exercise with a check, not {name!r}. "
            f"Chapter {chapter} checks {', '.join(exercises)}."
        )
    return exercises[name]


def check(name: str, answer: Any) -> Feedback:
    """Check an answer to an exercise. A wrong answer never raises.

    Every chapter from chapter 0 on uses it.

    Parameters
    ----------
    name : str
        The exercise's number, in quotes, such as "1.2".
    answer : float, tuple, str, callable or SymPy expression
        What the exercise asks for. Pass a function by its name, without calling it. `...` or None
        counts as not attempted.

    Returns
    -------
    Feedback
        "Correct", "Not attempted", or "Not yet" with advice.

    Raises
    ------
    ValueError
        If the course has no check of that name.

    Examples
    --------
    >>> from bspaa_lite.teaching import check
    >>> check("0.1", 245)
    Not yet. Your value, 245, is too high.
    """
    exercise = find_exercise(name)
    return NOT_ATTEMPTED if _blank(answer) else exercise.judge(answer)
