"""A lot as an engineer describes it, with its plan: what the form shows and a saved file holds."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from .._util.checks import BadValue, instance, positive, real, store, whole
from .._util.display import Table, Tabular, cell_text, number_text
from ..losses import QuadraticLoss, WarrantyLoss
from ..model import Plan, Problem
from ..priors import Discrete, Gamma, Uniform, arrhenius
from .records.reader import MAX_ITEMS

_MAX_GAMMA_SHAPE = 1e9
_MAX_ACCELERATION = 1e6
_PAIRS = ("mtbf", "failing", "gamma", "acceleration", "temperatures", "energy")
_LENGTHS = dict.fromkeys(_PAIRS, 2) | {"quadratic": 3}
_COSTS = ("reject", "item", "time", "salvage", "stress")
_ABSOLUTE_ZERO = -273.15


def _key(meaning: str, default: Any = None) -> Any:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Lot(Tabular):
    """Everything that a decision on one lot needs, but the data.

    The keys are the arguments of `Problem.from_lot`, as plain numbers, and a few more. All are
    given by name, with every time in one unit and every cost in one currency. Chapter 10 takes a
    lot from its description to a verdict, and docs/saved-lot.md describes its file.

    Parameters
    ----------
    name, time_unit, currency : str, optional
        Labels, such as "Power supplies", "hours" and "£". Nothing is converted.
    size : int, optional
        The number of items in the lot. With a size of 1, `claim` is that of the whole lot.
    claim : float, optional
        The cost of each failure in warranty.
    warranty : float, optional
        The length of the warranty.
    quadratic : sequence of float, optional
        (a₀, a₁, a₂) of the paper's loss, h(λ) = a₀ + a₁λ + a₂λ². Give either this, or all of
        `size`, `claim` and `warranty`.
    reject : float
        The cost of rejecting the whole lot, C_r.
    mtbf : pair of float, optional
        The range that holds the MTBF of nine lots in ten. Give exactly one of `mtbf`, `failing`
        and `gamma`.
    failing : pair of float, optional
        The same range for the share that fails in warranty, such as (0.05, 0.3).
    gamma : pair of float, optional
        The shape α and rate β of the gamma prior of λ, as in the paper.
    shape : float or sequence of float, default 1
        The Weibull shape, or several that it may be. 1 is a constant failure rate, and any other
        needs a warranty.
    shape_chances : sequence of float, optional
        The chance of each shape. By default they are equal.
    item : float
        The cost of each item tested, C_s.
    salvage : float, default 0
        What is recovered from each survivor, v_s.
    time : float
        The cost of each unit of time on the test's clock, C_t.
    acceleration : float or pair of float, default 1
        φ, how many times as fast the higher stress ages an item, or the range that it lies in.
    temperatures : pair of float, optional
        The temperatures in use and of the oven, in °C. With `energy`, they stand in for
        `acceleration`, by the Arrhenius law.
    energy : float or pair of float, optional
        The activation energy in eV, or its range.
    stress : float, default 0
        The cost of each item put under the higher stress, C_a.
    max_n : int, optional
        The most items that the lab can test, for the form's search.
    max_duration : float, optional
        The longest test that the lab can run, for the form's search.
    good_mtbf, bad_mtbf : float, optional
        The MTBFs at which the producer's and the consumer's risks are quoted. By default, the ends
        of the prior's 90% range.
    plan : Plan, optional
        The test, once it is chosen.
    """

    name: str = _key("the lot", "")
    time_unit: str = _key("the unit of every time", "")
    currency: str = _key("the unit of every cost", "")
    size: int | None = _key("items in the lot")
    claim: float | None = _key("cost of each failure in warranty")
    warranty: float | None = _key("length of the warranty")
    quadratic: Sequence[float] | None = _key("a0, a1 and a2 of a quadratic cost of accepting")
    reject: float = _key("cost of rejecting the whole lot", dataclasses.MISSING)
    mtbf: Sequence[float] | None = _key("MTBF of nine lots in ten, from and to")
    failing: Sequence[float] | None = _key("share failing in warranty, in nine lots in ten")
    gamma: Sequence[float] | None = _key("shape and rate of the failure rate's gamma prior")
    shape: float | Sequence[float] = _key("Weibull shape; 1 is a constant failure rate", 1)
    shape_chances: Sequence[float] | None = _key("chance of each shape")
    item: float = _key("cost of each item tested", dataclasses.MISSING)
    salvage: float = _key("recovered from each survivor", 0)
    time: float = _key("cost of each unit of time on test", dataclasses.MISSING)
    acceleration: float | Sequence[float] = _key("times faster that the higher stress ages", 1)
    temperatures: Sequence[float] | None = _key("temperature in use and of the oven, in °C")
    energy: float | Sequence[float] | None = _key("activation energy, in eV")
    stress: float = _key("cost of each item put under the higher stress", 0)
    max_n: int | None = _key("most items that the lab can test")
    max_duration: float | None = _key("longest test that the lab can run")
    good_mtbf: float | None = _key("MTBF of a good lot, for the producer's risk")
    bad_mtbf: float | None = _key("MTBF of a bad lot, for the consumer's risk")
    plan: Plan | None = _key("the test")

    def __post_init__(self) -> None:
        for key in dataclasses.fields(self):
            value = getattr(self, key.name)
            if value is not None or key.default is not None:
                try:
                    store(self, **{key.name: _checked(key.name, value)})
                except OverflowError:
                    raise BadValue(key.name, "has far too many digits.") from None
        self._check_together()
        store(self, _problem=self._build())

    @property
    def problem(self) -> Problem:
        """The `Problem` that `optimal_plan` and `decide` take."""
        return vars(self)["_problem"]

    def replace(self, **changes: Any) -> Lot:
        """A copy with some values changed, such as `lot.replace(plan=best.plan)`.

        Parameters
        ----------
        **changes
            New values, by the names that `Lot` takes.

        Returns
        -------
        Lot
            The copy, checked as a new lot is.
        """
        return dataclasses.replace(self, **changes)

    def _check_together(self) -> None:
        if sum(prior is not None for prior in (self.mtbf, self.failing, self.gamma)) != 1:
            raise ValueError("mtbf is needed, or failing or gamma in its place, but only one.")
        for name in ("size", "claim", "warranty"):
            if self.quadratic is None and getattr(self, name) is None:
                raise ValueError(f"{name} is missing. A lot needs its size, claim and warranty.")
            if self.quadratic is not None and getattr(self, name) is not None:
                raise ValueError(f"{name} has no part in a quadratic loss. Leave one of them out.")
        for name, used in (("failing", self.failing), ("shape", self.shape != 1)):
            if used and self.warranty is None:
                raise BadValue(name, "needs a warranty, and a quadratic loss has none.")
        if self.gamma and self.gamma[0] > _MAX_GAMMA_SHAPE:
            raise BadValue(
                "gamma",
                f"has a shape of {self.gamma[0]:g}, which is as good as having seen that many "
                "failures: no test could add to it. The shape is usually 1 to 20.",
            )
        if (chances := self.shape_chances) and (
            len(chances) != len(_listed(self.shape)) or abs(sum(chances) - 1) > 1e-9
        ):
            raise BadValue("shape_chances", "must hold one number for each shape, and sum to 1.")
        if self.good_mtbf and self.bad_mtbf and self.good_mtbf <= self.bad_mtbf:
            raise BadValue("good_mtbf", "must be above the bad lot's: a good lot lasts longer.")
        if self.plan and self.plan.n > (most := self._most_items):
            limit = "are in the lot" if most == self.size else "can be recorded"
            raise BadValue("n", f"is {self.plan.n:,}, but only {most:,} items {limit}.")

    @property
    def _most_items(self) -> int:
        # A size of 1 says that the claim is the whole lot's, and nothing of how many it holds.
        return min(self.size, MAX_ITEMS) if self.size and self.size > 1 else MAX_ITEMS

    def _acceleration_range(self) -> tuple[float, float]:
        key, ends = "acceleration", _listed(self.acceleration)
        if self.temperatures or self.energy:
            if not (self.temperatures and self.energy) or self.acceleration != 1:
                raise ValueError("temperatures and energy go together, in place of acceleration.")
            use, test = self.temperatures
            if not _ABSOLUTE_ZERO < use < test:
                raise BadValue("temperatures", "must give the one in use, and then a hotter one.")
            key, ends = "energy", tuple(arrhenius(use, test, e) for e in _listed(self.energy))
        if ends[-1] < ends[0]:
            raise BadValue(key, "must give its low end first.")
        if not 0 < ends[-1] <= _MAX_ACCELERATION:
            raise BadValue(
                key,
                f"makes items age {ends[-1]:g} times as fast. That must be above 0 and at most a "
                "million, and is usually 2 to 200.",
            )
        return ends[0], ends[-1]

    def _build(self) -> Problem:
        """`Problem.from_lot`, with the paper's prior or loss then put in the place of its own."""
        low, high = self._acceleration_range()
        shapes = _listed(self.shape)
        several = self.shape_chances or isinstance(self.shape, tuple)
        # Each 1 below fills a place that the paper's form then takes.
        problem = Problem.from_lot(
            size=self.size or 1,
            claim=1 if self.gamma or self.quadratic else self.claim or 0,
            warranty=self.warranty or 1,
            mtbf=(1, 10) if self.gamma else self.mtbf,  # type: ignore[arg-type]
            failing=self.failing,  # type: ignore[arg-type]
            acceleration=Discrete([low]) if low == high else Uniform(low, high),
            shape=Discrete(shapes, self.shape_chances) if several else shapes[0],
            **{cost: getattr(self, cost) for cost in _COSTS},
        )
        if self.gamma:
            problem = problem.replace(rate_prior=Gamma(*self.gamma))
        if self.quadratic:
            return problem.replace(loss=QuadraticLoss(*self.quadratic))
        return problem.replace(cost=self.size * self.claim)  # type: ignore[operator]

    @property
    def break_even_mtbf(self) -> float:
        """The MTBF above which shipping is cheaper than rejecting. 0 if always, inf if never."""
        loss = self.problem.loss
        if isinstance(loss, WarrantyLoss):
            if loss.cost <= self.reject:
                return 0.0
            return -loss.life / math.log1p(-self.reject / loss.cost) if self.reject else math.inf
        a0, a1, a2 = self.quadratic or ()
        if (room := self.reject - a0) <= 0:
            return math.inf if room or a1 or a2 else 0.0
        return (a1 + math.sqrt(a1 * a1 + 4 * a2 * room)) / (2 * room)

    def money(self, amount: float) -> str:
        """Write a cost in the lot's currency.

        Parameters
        ----------
        amount : float
            The cost.

        Returns
        -------
        str
            Such as "£49,905" or "49,905 EUR".
        """
        return _in_currency(number_text(amount, 4 if abs(amount) < 100 else 3), self.currency)

    def duration(self, time: float, digits: int = 3) -> str:
        """Write a time in the lot's unit.

        Parameters
        ----------
        time : float
            The time.
        digits : int, default 3
            The significant digits to keep. Those before the decimal point are not rounded away.

        Returns
        -------
        str
            Such as "8,760 hours".
        """
        return f"{number_text(time, digits)} {self.time_unit}".rstrip()

    def _given(self) -> Iterator[tuple[str, Any, str]]:
        """Each key that has a value, with that value and its meaning."""
        for key in dataclasses.fields(self):
            replaced = key.name == "acceleration" and self.temperatures
            if (value := getattr(self, key.name)) not in (None, "") and not replaced:
                yield key.name, value, key.metadata["meaning"]

    def table(self) -> Table:
        """The lot as a table.

        Returns
        -------
        Table
            A row for each key that has a value: the key, the value and its meaning.
        """

        def text(value: Any) -> str:
            return number_text(value, 12) if isinstance(value, float) else cell_text(value)

        rows = [(k, "; ".join(map(text, _listed(v))), meaning) for k, v, meaning in self._given()]
        return Table(rows, title="Lot")


def _in_currency(text: str, currency: str) -> str:
    symbol = len(currency) == 1 or currency.endswith("$")
    return f"{currency}{text}" if symbol else f"{text} {currency}".rstrip()


def _listed(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


def _checked(key: str, value: Any) -> Any:
    """One value in its own right, as text, a number or a tuple of numbers."""
    if key in ("name", "time_unit", "currency"):
        if not isinstance(value, str):
            raise ValueError(f"{key} must be text, in quotes, not {value!r}.")
        return value
    if key == "plan":
        instance(key, value, Plan)
        return value
    if key in ("size", "max_n"):
        return whole(key, value, at_least=1)
    if key in ("warranty", "max_duration", "good_mtbf", "bad_mtbf"):
        return positive(key, value)
    is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    if key not in (*_LENGTHS, "shape", "shape_chances"):
        return real(key, value)
    if key in ("shape", "acceleration", "energy") and not is_list:
        return positive(key, value)
    if not is_list or not len(value) or len(value) != _LENGTHS.get(key, len(value)):
        raise ValueError(
            f"{key} must be a list of {_LENGTHS.get(key, 'some')} numbers, with no commas inside "
            f"a number, not {value!r}."
        )
    if key in ("gamma", "shape", "energy"):
        return tuple(positive(key, number) for number in value)
    return tuple(real(key, number, -math.inf if key == "temperatures" else 0) for number in value)
