"""Where a formula is meant to hold, and cases drawn from there that tell its symbols apart.

The base example cannot do that: it has β = 1, α = n and a0 = a2, so that many slips leave its
numbers as they were. Here every symbol is drawn, with a fixed seed.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from random import Random
from types import SimpleNamespace
from typing import Any

import sympy as sp

from .._util.checks import positive, real, whole
from .evaluate import as_function, names_in, plain_name
from .symbols import COMMON, SHOWN, Case, d1, d2, l, m, n, t1, t2

#: Draws one symbol's value, given the values so far.
Draw = Callable[[Any, "Dice"], Any]

#: Counts that all differ and are all above 1, which few draws give: with δ = 1, and with δ = 0.
RAISED_COUNTS = {"n": 7, "m": 5, "d1": 2, "d2": 4}
LEVEL_COUNTS = {"n": 8, "m": 3, "d1": 5, "d2": 2}

_ATTEMPTS = 3000
_CHECKS: dict[str, Any] = dict.fromkeys(["n", "m", "d1", "d2", "delta", "a"], whole)
_CHECKS |= dict.fromkeys(["alpha", "beta", "lam", "phi"], positive)
_BY_SIGN = {plain_name(sign): name for name, sign in SHOWN.items()}


class Dice(Random):
    """Short numbers, all from `random()`, whose stream is the same in every version of Python."""

    def real(self, low: float, high: float) -> float:
        return float(f"{self.uniform(low, high):.3g}")

    def whole(self, low: int, high: int) -> int:
        return low + int(self.random() * (high - low + 1))

    def one_of(self, *options: Any) -> Any:
        return options[self.whole(0, len(options) - 1)]


def between(low: float, high: float) -> Draw:
    return lambda v, dice: dice.real(low, high)


def _time_on_test(failed: int, survived: int, length: float, dice: Dice) -> float:
    return round(length * (survived + failed * dice.real(0.03, 0.97)), 4 if failed else 12)


# In the order in which they are drawn, since a range may depend on the symbols above it.
_DRAWS: dict[str, Draw] = {
    "alpha": between(1.2, 3.9),
    "beta": between(0.4, 2.7),
    "l": between(3, 15),
    "a0": between(1.2, 4.5),
    "a1": between(1.5, 6),
    "a2": between(1.2, 3.5),
    "Cr": between(12, 40),
    "vs": between(0.1, 0.4),
    "Cs": lambda v, dice: dice.real(1.3 * v.vs + 0.1, 3 * v.vs + 0.2),
    "Ct": between(2, 7),
    "Ca": between(0.05, 0.35),
    "n": lambda v, dice: dice.whole(2, 6),
    "m": lambda v, dice: dice.whole(0, v.n),
    "t1": lambda v, dice: dice.real(v.t2 / 3, v.t2) if hasattr(v, "t2") else dice.real(0.06, 0.4),
    "t2": lambda v, dice: dice.real(1.2 * v.t1, 1.9 * v.t1 + 0.1),
    "lam": between(0.5, 4.5),
    "phi": lambda v, dice: dice.real(0.9 + 0.1 * v.l, v.l),
    "t": lambda v, dice: dice.real(0.3 * v.t1, v.t2),
    "d1": lambda v, dice: dice.whole(0, v.n),
    "d2": lambda v, dice: dice.whole(0, v.n - v.d1),
    "delta": lambda v, dice: int(v.d1 < v.m),
    "w1": lambda v, dice: _time_on_test(v.d1, v.n - v.d1, v.t1, dice),
    "w2": lambda v, dice: _time_on_test(v.d2, v.n - v.d1 - v.d2, v.t2 - v.t1, dice),
    "p": between(0.2, 2.8),
}
# Beyond eight items a check takes too long, and the paper's alternating sums lose their digits.
_ALWAYS = (n >= 1, n <= 8, m <= n, t1 <= t2, d1 <= n, d1 + d2 <= n, l > 1)


def _words(condition: Any) -> str:
    named = {x: sp.Symbol(SHOWN.get(plain_name(x), plain_name(x))) for x in condition.free_symbols}
    left, right = (side.xreplace(named) for side in condition.args)
    sign = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}.get(condition.rel_op, condition.rel_op)
    return f"{left} {sign} {right}"


def _is_general(values: list[Any]) -> bool:
    reals = [value for value in values if isinstance(value, float) and value]
    return len({1, *reals}) == len(reals) + 1


class Domain(Sequence[Case]):
    """The cases at which a formula is tried: its edges, and then `count` general ones.

    Parameters
    ----------
    symbols
        The names of those that the quantity depends on, parted by spaces.
    conditions
        SymPy inequalities and equations that every case meets.
    edges
        Whole cases, or a few values each, which are completed by drawing.
    follows
        The symbols that the others settle, so that they cannot be chosen freely.
    draws
        How to draw any symbol that needs a rule of its own. These are drawn last.
    """

    def __init__(
        self,
        symbols: str,
        *conditions: Any,
        edges: Sequence[Case | Mapping[str, Any]] = (),
        count: int = 10,
        follows: str = "",
        **draws: Draw,
    ) -> None:
        self.symbols, self.conditions = symbols.split(), conditions
        self.edges, self.general = edges, count
        self.follows = ["delta", *follows.split()]
        self.draws = {name: _DRAWS[name] for name in _DRAWS if name not in draws} | draws

    @cached_property
    def _cases(self) -> list[Case]:
        dice = Dice(0)
        edges = [edge if isinstance(edge, Case) else self.draw(dice, edge) for edge in self.edges]
        return edges + [self.draw(dice, {}) for _ in range(self.general)]

    def __getitem__(self, index: Any) -> Any:
        return self._cases[index]

    def __len__(self) -> int:
        return len(self._cases)

    def __add__(self, other: Sequence[Case]) -> list[Case]:
        return [*self, *other]

    def __str__(self) -> str:
        return ", ".join(map(_words, self.conditions))

    @cached_property
    def _tests(self) -> list[tuple[str, set[str], Callable[..., Any]]]:
        conditions = (*_ALWAYS, *self.conditions)
        return [(f"it needs {_words(c)}", set(names_in(c)), as_function(c)) for c in conditions]

    def _attempt(self, dice: Dice, given: Mapping[str, Any]) -> tuple[dict[str, Any], str]:
        """Values for all the symbols, or those so far and what is wrong with them."""
        values = dict(given)
        for name, draw in self.draws.items():
            if name in self.follows or name not in given:
                values[name] = draw(SimpleNamespace(**values), dice)
            if name in given and values[name] != given[name]:
                return values, f"{SHOWN.get(name, name)} follows from the other symbols"
            for words, names, test in self._tests:
                if name in names and names <= values.keys() and not test(values):
                    return values, words
        return values, ""

    def draw(self, dice: Dice, given: Mapping[str, Any]) -> Case:
        """A case with the `given` values. Of the rest, no two reals are equal, and none is 1."""
        settled = (*given, *self.follows, "w1", "w2")  # the counts may settle w1 and w2
        faults = {}
        for _ in range(_ATTEMPTS):
            values, fault = self._attempt(dice, given)
            free = [values[name] for name in values if name not in settled]
            if fault:
                faults[len(values)] = fault
            elif _is_general(free):
                case = Case(**{x: values[x] for x in self.draws if x in (*COMMON, *self.symbols)})
                case.named = [*self.symbols, *given]
                return case
        raise ValueError(
            f"No case of this formula's domain was found with {dict(given)}: "
            f"{faults[max(faults)]}. "  # the attempt that got furthest met the real obstacle
            "Change the values, or give the other symbols that this involves too."
        )

    def complete(self, chosen: Any) -> Case:
        """A reader's own case. A symbol that it leaves out is drawn, as in our cases."""
        if not isinstance(chosen, Mapping):
            raise ValueError(
                f'at must be a list of cases, as in [{{"beta": 0.4}}], not {chosen!r}.'
            )
        given: dict[str, Any] = {}
        for symbol, value in chosen.items():
            name = _BY_SIGN.get(plain_name(symbol), plain_name(symbol))
            if name not in (*COMMON, *self.symbols):
                known = ", ".join(self.symbols)
                raise ValueError(
                    f"A case of this formula has no {symbol}. Its symbols are {known}."
                )
            if name == "z" and isinstance(value, list | tuple):
                given[name] = tuple(sorted(real(name, time) for time in value))
            elif name == "z":
                raise ValueError("z must be a list of failure times, such as [0.05, 0.2].")
            else:
                given[name] = _CHECKS.get(name, real)(name, value)
        return self.draw(Dice(0), given)
