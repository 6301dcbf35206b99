import numpy as np
import pytest
import sympy as sp

from bspaa_lite.teaching.checking import Expression, Function, Number, check

x, k = sp.Symbol("x", positive=True), sp.Symbol("k", integer=True)
NUMBER = Number(lambda: (2.0, 3.0), {"Swapped.": lambda: (3.0, 2.0)})
FUNCTION = Function(lambda a: a * a, [(2,), (3,)])
EXPRESSION = Expression(lambda: sp.gamma(k + 1) / x)


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        (NUMBER, [2.001, sp.Integer(3)], "Correct"),
        (NUMBER, (3, 2), "Swapped"),
        (NUMBER, (2, 3.02), "Value 2 of 2, 3.02, is too high. It is close"),
        (NUMBER, 2, "Give 2 numbers"),
        (NUMBER, (2, float("nan")), "Give 2 numbers"),
        (NUMBER, (2, x), "Give 2 numbers"),
        (FUNCTION, lambda a: a**2, "Correct"),
        (FUNCTION, lambda a: 2 * a, "On (3) it gives 6, but should give 9"),
        (FUNCTION, lambda a: ..., "Not attempted"),
        (FUNCTION, lambda a: a / 0, "ZeroDivisionError"),
        (FUNCTION, 4, "function itself"),
        (EXPRESSION, sp.factorial(sp.Symbol("k")) / sp.Symbol("x"), "Correct"),
        (EXPRESSION, sp.gamma(k) / x, "value differs"),
        (EXPRESSION, 1 / x, "just k, x"),
        (EXPRESSION, 0.5, "SymPy expression"),
    ],
)
def test_feedback(exercise, answer, words):
    assert words in repr(exercise.judge(answer))


@pytest.mark.parametrize(
    ("name", "words"),
    [(1.2, "in quotes"), ("os", "in quotes"), ("1.99", "checks 1.1, "), ("42.1", "no chapter 42")],
)
def test_an_unknown_exercise_is_named(name, words):
    with pytest.raises(ValueError, match=f"name must be.*{words}"):
        check(name, 1)


def exposure_of_an_array(ends, t1, phi, k, life):
    ages = np.where(ends <= t1, ends, t1 + phi * (ends - t1))
    return life * ((ages / life) ** k).sum()


def exposure_that_overwrites_its_array(ends, t1, phi, k, life):
    ends += (phi - 1) * np.maximum(ends - t1, 0)
    ends /= life
    return life * np.sum(ends**k)


def exposure_that_empties_its_list(ends, t1, phi, k, life):
    total = 0
    while ends:
        end = ends.pop()
        total += life * ((end + (phi - 1) * max(end - t1, 0)) / life) ** k
    return total


@pytest.mark.parametrize(
    "exposure",
    [exposure_of_an_array, exposure_that_overwrites_its_array, exposure_that_empties_its_list],
)
def test_a_list_of_times_may_be_taken_as_a_list_or_an_array(exposure):
    assert check("12.2", exposure).status == "correct"
    assert check("12.2", exposure).status == "correct"  # the first call spoiled no case


def test_a_slip_is_recognised_in_an_answer_for_arrays():
    feedback = check("12.2", lambda *case: exposure_of_an_array(*case) / case[-1])
    assert feedback.status == "not yet" and "The exposure is a time" in feedback.message


def test_an_integral_may_be_left_unevaluated():
    a, b, t, u = sp.symbols("alpha beta t u", positive=True)
    assert "Correct" in repr(check("4.2", sp.Integral((b / (b + u)) ** a, (u, 0, t))))


def test_whole_symbols_are_never_tried_at_1_or_at_one_value() -> None:
    i, j = sp.symbols("i j", integer=True)
    assert "Correct" in repr(Expression(lambda: 1 / (i - j)).judge(-1 / (j - i)))
    assert "Correct" in repr(Expression(lambda: j / (i - 1)).judge(-j / (1 - i)))
