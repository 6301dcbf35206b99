"""The decision problem and the sampling plan, each validated once."""

from __future__ import annotations

import dataclasses
import math
import numbers
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._util.checks import BadValue, instance, positive, positive_range, real, store, whole
from ._util.display import Inline, Table, Tabular, number_text
from .lifetime import Weibull
from .losses import FunctionLoss, Loss, WarrantyLoss
from .priors import Discrete, Gamma, Prior, Uniform, as_acceleration_prior, as_rate_prior
from .priors.density import Density


@dataclass(frozen=True)
class Costs(Inline):
    """What testing and rejecting cost, in the same money as the loss.

    Every cost is at least 0. Chapter 0 introduces them, and chapter 4 adds them up into a bill.

    Parameters
    ----------
    item : float
        C_s, for each item put on test.
    salvage : float
        v_s, recovered for each item that survives. At most `item`.
    time : float
        C_t, for each unit of time that the test runs.
    stress : float
        C_a, for each item moved to the higher stress.
    reject : float
        C_r, for rejecting the lot.

    Examples
    --------
    >>> from bspaa_lite import Costs
    >>> costs = Costs(item=0.5, salvage=0.2, time=5, stress=0.1, reject=30)
    >>> print(f"An item that survives costs {costs.item - costs.salvage:.2f}")
    An item that survives costs 0.30
    """

    item: float
    salvage: float
    time: float
    stress: float
    reject: float

    def __post_init__(self) -> None:
        store(self, **{name: real(name, value) for name, value in vars(self).items()})
        if self.salvage > self.item:
            raise BadValue(
                "salvage",
                f"({self.salvage:.12g}) must not exceed the item cost ({self.item:.12g}), "
                "or testing would make money.",
            )


@dataclass(frozen=True)
class Plan(Inline):
    """Test n items; at t1 raise the stress if fewer than m have failed; stop at t2.

    m = 0 never raises the stress and m = n always does. Plan(0, 0, 0, 0) is no test.
    Chapter 0 introduces plans, and chapter 5 finds the best one.

    Parameters
    ----------
    n : int
        How many items are put on test.
    t1 : float
        t₁, the clock time at which the stress may rise. With t₁ = 0 and m > 0, the test begins at
        the higher stress.
    t2 : float
        t₂, the clock time at which the test ends, and not the length of its second stage. At least
        `t1`. Both are in the unit of time of the `Problem`.
    m : int
        The stress rises if fewer than m items have failed by t₁. From 0 to `n`.

    Examples
    --------
    >>> from bspaa_lite import Plan
    >>> plan = Plan(n=3, t1=0.169, t2=0.238, m=2)
    >>> print(f"{plan.delta:.3f}")
    0.069
    >>> print(plan.replace(m=0))
    Plan(n=3, t1=0.169, t2=0.238, m=0)
    """

    n: int
    t1: float
    t2: float
    m: int

    def __post_init__(self) -> None:
        store(self, n=whole("n", self.n), t1=real("t1", self.t1))
        store(self, t2=real("t2", self.t2), m=whole("m", self.m))
        if self.t2 < self.t1:
            raise BadValue(
                "t2",
                f"({self.t2:.12g}) must be at least t1 ({self.t1:.12g}): "
                "t2 is the clock time at which the test ends, not the length of its second stage.",
            )
        if self.m > self.n:
            raise BadValue(
                "m",
                f"({self.m}) must be at most n ({self.n}). Use m = n to always raise the stress.",
            )

    @property
    def delta(self) -> float:
        """Δ = t2 − t1, the length of the second stage."""
        return self.t2 - self.t1

    @property
    def _starts_hot(self) -> bool:
        """Whether the test begins at the higher stress. It then has no first stage to fail in."""
        return self.m > 0 and self.t1 == 0

    def replace(self, **changes: Any) -> Plan:
        """A copy with some fields changed, such as `plan.replace(m=0)`.

        Parameters
        ----------
        **changes
            New values for any of `n`, `t1`, `t2` and `m`.

        Returns
        -------
        Plan
            The copy, checked as any new plan is.
        """
        return dataclasses.replace(self, **changes)

    def instructions(self, unit: str = "") -> str:
        """The plan as numbered steps for the lab.

        Parameters
        ----------
        unit : str, optional
            The name of the unit of time, such as "hours". Nothing is converted.

        Returns
        -------
        str
            One step to a line, ready for `print`.
        """
        if self.n == 0:
            return "Run no test. Decide on the prior alone."
        t1, t2 = (f"{number_text(t, 6)} {unit}".rstrip() for t in (self.t1, self.t2))
        items = "1 item" if self.n == 1 else f"{self.n:,} items"
        from_start = self._starts_hot
        steps = [
            f"Draw {items} at random from the lot.",
            f"Start the clock, and test at {'the higher' if from_start else 'normal'} stress.",
            "Record the clock time of every failure. Do not replace failed items.",
        ]
        if self.m == 0:
            steps.append("Keep the stress normal throughout.")
        elif not from_start and self.m == self.n:
            steps.append(f"At time {t1}, raise the stress on every item still running.")
        elif not from_start:
            steps.append(
                f"At time {t1}, count the failures. If there are fewer than {self.m}, raise the "
                "stress on every item still running. Otherwise leave it as it is."
            )
        steps.append(f"Stop at time {t2}, or sooner if every item has failed.")
        return "\n".join(f"{number}. {step}" for number, step in enumerate(steps, start=1))


NO_TEST = Plan(0, 0, 0, 0)


@dataclass(frozen=True, init=False, repr=False)
class Problem(Tabular):
    """What is believed about a lot before the test, and what each action costs.

    Use one unit of time and one of money throughout. Chapter 0 builds the paper's example, and
    chapter 10 builds one from what an engineer knows, with `Problem.from_lot`.

    Parameters
    ----------
    rate_prior : Gamma or SciPy distribution
        The prior of the failure rate λ at normal stress: `Gamma`, or any continuous SciPy
        distribution on the positive numbers.
    acceleration_prior : Uniform, Discrete, SciPy distribution or float
        The prior of the factor φ by which the higher stress multiplies λ, or one number if φ is
        known.
    loss : QuadraticLoss, WarrantyLoss or callable
        h(λ), the cost of accepting a lot of rate λ. Any increasing function will do.
    costs : Costs
        What testing and rejecting cost.
    lifetime : Weibull, optional
        For items that wear out or fail early. Without it, lives are exponential.

    Examples
    --------
    >>> from bspaa_lite import Costs, Gamma, Problem, QuadraticLoss, Uniform, no_test_risk
    >>> problem = Problem(
    ...     rate_prior=Gamma(shape=3, rate=1),
    ...     acceleration_prior=Uniform(1, 10),
    ...     loss=QuadraticLoss(2, 3, 2),
    ...     costs=Costs(item=0.5, salvage=0.2, time=5, stress=0.1, reject=30),
    ... )
    >>> print(f"{no_test_risk(problem):.1f}, {no_test_risk(problem.replace(reject=50)):.1f}")
    30.0, 35.0
    """

    rate_prior: Density
    acceleration_prior: Prior
    loss: Loss
    costs: Costs
    lifetime: Weibull | None = field(default=None, hash=False)

    def __init__(
        self,
        rate_prior: Any,
        acceleration_prior: Any,
        loss: Any,
        costs: Costs,
        lifetime: Weibull | None = None,
    ) -> None:
        instance("costs", costs, Costs)
        store(self, rate_prior=as_rate_prior(rate_prior))
        store(self, acceleration_prior=as_acceleration_prior(acceleration_prior))
        if not callable(loss) or isinstance(loss, type):
            raise ValueError(
                "loss must be QuadraticLoss(a0, a1, a2), WarrantyLoss(cost, life) "
                f"or a function of the failure rate, not {loss!r}."
            )
        if not isinstance(loss, Loss):
            loss = FunctionLoss(loss)
        if isinstance(loss, FunctionLoss):
            loss.check_increasing(np.exp(np.linspace(*self.rate_prior.log_range(), 2001)[1:-1]))
        if lifetime is not None:
            instance("lifetime", lifetime, Weibull)
            if isinstance(loss, WarrantyLoss) and not math.isclose(loss.life, lifetime.life):
                raise ValueError(
                    f"The WarrantyLoss has life {loss.life:.10g}, but the Weibull has life "
                    f"{lifetime.life:.10g}. λ is the average failure rate over the Weibull's life, "
                    f"so it prices no other warranty. Use Weibull(shape, life={loss.life:.10g})."
                )
        store(self, loss=loss, costs=costs, lifetime=lifetime)

    @classmethod
    def from_lot(
        cls,
        *,
        size: int,
        claim: float,
        warranty: float,
        mtbf: tuple[float, float] | None = None,
        failing: tuple[float, float] | None = None,
        reject: float,
        item: float,
        time: float,
        salvage: float = 0,
        acceleration: Any = 1,
        stress: float = 0,
        shape: float | Discrete = 1,
    ) -> Problem:
        """The problem of a lot that ships under warranty, from what an engineer knows.

        Give either `mtbf` or `failing`. Chapter 10 works through an example.

        Parameters
        ----------
        size : int
            How many items the lot has.
        claim : float
            The cost of each item that fails in warranty.
        warranty : float
            L, the age at which the warranty ends.
        mtbf : (float, float), optional
            (low, high): nine lots in ten have an MTBF in this range. With a `shape` it is the
            MTBF averaged over the warranty, and not the mean life: at any shape, an MTBF of M
            says that a share 1 − exp(−warranty / M) of the items fails in warranty.
        failing : (float, float), optional
            In place of `mtbf`, the same range for that share, such as (0.05, 0.3).
        reject, item, time : float
            C_r, C_s and C_t: see `Costs`. `reject` is for the whole lot.
        salvage : float, default 0
            v_s, recovered for each item that survives the test.
        acceleration : float, (float, float) or prior, default 1
            φ, how many times as fast an item ages at the higher stress: a range (low, high) in
            which every value is as likely, one number, or a prior. 1 if the lab has no such stress.
        stress : float, default 0
            C_a, for each item moved to the higher stress.
        shape : float or Discrete, default 1
            The Weibull shape, or a `Discrete` prior for it. Above 1 items wear out, and below 1
            they fail early. The default gives exponential lives.

        Returns
        -------
        Problem
            With a `Gamma` prior for λ, and the loss `WarrantyLoss(size * claim, warranty)`.
        """
        size, claim = whole("size", size, at_least=1), positive("claim", claim)
        warranty = positive("warranty", warranty)
        lifetime = Weibull(shape, warranty)
        return cls(
            _lot_rate_prior(mtbf, failing, warranty),
            _lot_acceleration_prior(acceleration),
            WarrantyLoss(real("size × claim", size * claim), warranty),
            Costs(item, salvage, time, stress, reject),
            None if lifetime.shapes.support() == (1, 1) else lifetime,
        )

    def _parts(self) -> dict[str, Any]:
        parts = {f.name: getattr(self, f.name) for f in dataclasses.fields(self)}
        return {name: part for name, part in parts.items() if part is not None}

    def __repr__(self) -> str:
        return f"Problem({', '.join(f'{name}={part!r}' for name, part in self._parts().items())})"

    def table(self) -> Table:
        return Table(list(self._parts().items()), title="Problem")

    def replace(self, **changes: Any) -> Problem:
        """A copy with some values changed, such as `problem.replace(stress=0.2, shape=2.5)`.

        `shape` is the gamma prior's. For Weibull lives, pass `lifetime=Weibull(shape, life)`, and
        `lifetime=None` to go back. `life` moves the warranty and the Weibull's life together.

        Parameters
        ----------
        **changes
            Name one of the parts, such as `rate_prior`, or a number inside one: `shape`, `rate`,
            `low`, `high`, `a0`, `a1`, `a2`, `cost`, `life`, `item`, `salvage`, `time`, `stress` or
            `reject`.

        Returns
        -------
        Problem
            The copy, checked as any new problem is.

        Raises
        ------
        ValueError
            If a name is in no part, or could mean either of two. Replace the whole part then.
        """
        given = {
            f.name: changes.pop(f.name, getattr(self, f.name)) for f in dataclasses.fields(self)
        }
        lifetime = given.pop("lifetime")
        parts = Problem(**given)._parts()  # without the lifetime, whose life may not agree yet
        if lifetime is not None:
            instance("lifetime", lifetime, Weibull)
            parts["lifetime"] = lifetime
        owners: dict[str, list[str]] = {}
        for part, value in parts.items():
            for inner in dataclasses.fields(value):
                owners.setdefault(inner.name, []).append(part)
        for name in changes:
            if name not in owners:
                raise ValueError(f"{name} is not part of this problem. Use: {', '.join(owners)}.")
            if name == "shape" and "lifetime" in parts:
                raise ValueError(
                    "shape could be a prior's or the Weibull's. Replace the whole part instead: "
                    "lifetime=Weibull(shape, life), or rate_prior=Gamma(shape, rate)."
                )
            if len(owners[name]) > 1 and name != "life":
                raise ValueError(f"{name} is in both priors. Replace the whole prior instead.")
        for part in parts:
            if own := {name: value for name, value in changes.items() if part in owners[name]}:
                parts[part] = dataclasses.replace(parts[part], **own)
        return Problem(**parts)


def require_exponential(problem: Problem, caller: str, instead: str = "") -> None:
    """Refuse anything but a `Problem` with exponential lives, on behalf of the function `caller`.

    `instead` names what does the caller's job for Weibull lives.
    """
    instance("problem", problem, Problem)
    if problem.lifetime is not None:
        instead = instead or (
            "decide for a verdict, simulate_risk for the risk of a plan, or optimal_plan for the "
            "best plan"
        )
        raise ValueError(
            f"{caller} holds for exponential lives only, and this problem has {problem.lifetime}. "
            f"Use {instead}. For exponential lives, pass problem.replace(lifetime=None)."
        )


def _lot_rate_prior(mtbf: Any, failing: Any, warranty: float) -> Gamma:
    if (mtbf is None) == (failing is None):
        raise ValueError(
            "Give either mtbf=(low, high), or failing=(low, high) for the share of items that "
            "fail in warranty, but not both."
        )
    if failing is None:
        name, (low, high) = "mtbf", positive_range("mtbf", mtbf, "(20_000, 150_000)")
    else:
        name, (least, most) = "failing", positive_range("failing", failing, "(0.05, 0.3)")
        if most >= 1:
            raise BadValue(
                "failing", f"is a share, so it must be below 1, not {most:g}. 5% is 0.05."
            )
        low, high = (-warranty / math.log1p(-share) for share in (most, least))
    try:
        return Gamma.from_mean_life(low, high)
    except ValueError:
        raise BadValue(
            name,
            f"has its ends too {'close together' if high < 2 * low else 'far apart'}. "
            "Give a range that nine lots in ten would fall in.",
        ) from None


def _lot_acceleration_prior(acceleration: Any) -> Prior:
    if hasattr(acceleration, "support"):
        return as_acceleration_prior(acceleration)
    if isinstance(acceleration, numbers.Real):
        low = high = real("acceleration", acceleration, -math.inf)
    else:
        low, high = positive_range("acceleration", acceleration, "(8, 20), or one number")
    if low < 1:
        raise BadValue(
            "acceleration",
            f"must be at least 1, not {low:g}: it is how many times as fast an item "
            "ages at the higher stress. Use 1 if the lab has no higher stress.",
        )
    return Uniform(low, high) if low < high else Discrete([low])
