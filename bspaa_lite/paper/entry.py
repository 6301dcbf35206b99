"""One checkable statement of the paper, and how its verdict is reached."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import sympy as sp

from .._util.display import Table, Tabular
from .evaluate import evaluate, names_in
from .symbols import Case
from .tables import RowAudit

Rows = Sequence[RowAudit]

# What is at stake if an entry fails, gravest first. This is our judgement, not a computed result.
CONCLUSION = "a conclusion changes"
NUMBERS = "tabled numbers change"
REMARK = "a remark on the tables changes"
PROOF = "a proof needs mending"
SLIP = "no result changes"  # a misprint
UNCLEAR = "unclear text: it fails to the letter, and holds on a fair reading"
IMPACTS = (CONCLUSION, NUMBERS, REMARK, PROOF, SLIP, UNCLEAR)


class Finding(NamedTuple):
    """Whether the printed form holds, the evidence, and whether our own version passed."""

    holds: bool
    evidence: str
    confirmed: bool = True

    @property
    def verdict(self) -> str:
        return "holds" if self.holds else "fails"


class Route(NamedTuple):
    """A way to the same number that does not use the formula."""

    name: str
    value: Callable[[Case], Any]


@dataclass(frozen=True)
class Entry:
    """What an entry says in words. It holds no verdict: `check` computes that.

    Attributes
    ----------
    says, mend
        What is printed and, if it needs one, what should stand in its place.
    reading
        How we read anything that the paper leaves undefined or ambiguous.
    impact, effect
        Our judgement of what changes if the entry fails: one of `IMPACTS`, and any detail.
    repeats
        The keys of the entries that already count this one's fault.
    """

    key: str
    where: str
    says: str
    _: KW_ONLY
    mend: str = ""
    reading: str = ""
    impact: str = SLIP
    effect: str = ""
    repeats: tuple[str, ...] = ()

    def check(self, rows: Rows = ()) -> Finding:
        raise NotImplementedError


@dataclass(frozen=True)
class Claim(Entry):
    """A statement in words, or a step of a proof. `test` may consult the audited table rows."""

    test: Callable[[Rows], Finding]

    def check(self, rows: Rows = ()) -> Finding:
        holds, evidence, confirmed = self.test(rows)
        return Finding(bool(holds), evidence, bool(confirmed))


def claim(key: str, where: str, says: str, **words: Any) -> Callable[..., Claim]:
    """Make a `Claim` of the function that tests it."""
    return lambda test: Claim(key, where, says, test, **words)


def shown(value: float) -> str:
    """A value to six digits, for the evidence."""
    return f"{value + 0.0:.6g}" if math.isfinite(value) else "no finite value"


class Trial(NamedTuple):
    """One case, with the formula's value there and the independent route's."""

    case: str
    value: float
    reference: float

    @property
    def agrees(self) -> bool:
        """Whether they share six digits, however small. Against an exact 0, rounding is allowed."""
        if self.reference == 0:
            return abs(self.value) < 1e-10
        return math.isclose(self.value, self.reference, rel_tol=1e-6)


@dataclass(frozen=True)
class Trials(Tabular):
    """A formula beside an independent route, case by case. Chapter 9 shows how to read it.

    Attributes
    ----------
    route : str
        The name of the route.
    trials : tuple of Trial
        The cases. A reader's own come first.
    factors : tuple of float
        Where the paper prints "∝", what the formula was multiplied by in each case.
    about : str
        Which entry of the audit was used.
    """

    route: str
    trials: tuple[Trial, ...]
    factors: tuple[float, ...] = ()
    about: str = ""

    @property
    def holds(self) -> bool:
        """Whether the formula agrees in every case."""
        return not self.refuting

    @property
    def refuting(self) -> list[Trial]:
        """The cases in which it does not."""
        return [trial for trial in self.trials if not trial.agrees]

    @property
    def summary(self) -> str:
        """The verdict in words, with the first case that refutes the formula if any does."""
        count, failed = len(self.trials), self.refuting
        if failed:
            case, value, reference = failed[0]
            scaled = " (once scaled to be right at another λ and φ)" if self.factors else ""
            return (
                f"The formula fails in {len(failed)} of {count} cases. At {case}, "
                f"it gives {shown(value)}{scaled} and {self.route} gives {shown(reference)}."
            )
        scaled = ""
        if self.factors:
            low, high = shown(min(self.factors)), shown(max(self.factors))
            scaled = f", up to a factor that is free of λ and φ (from {low} to {high})"
        return f"The formula holds in all {count} cases tried{scaled}. That is no proof."

    def table(self) -> Table:
        """The cases as a table, which is what Jupyter shows.

        Returns
        -------
        Table
            The summary, over a row for each of the first twelve cases.
        """
        rows = [(t.case, shown(t.value), shown(t.reference), t.agrees) for t in self.trials[:12]]
        header = ("at", "formula × factor" if self.factors else "formula", self.route, "agree")
        return Table(rows, header, f"{self.about} {self.summary}".strip())


@dataclass(frozen=True)
class Formula(Entry):
    """A formula as `printed`, and our `right` one if it differs. Both face the same route.

    If it is `proportional`, the paper prints "∝", and a factor free of λ and φ is allowed.
    """

    printed: Any
    route: Route
    cases: Sequence[Case]
    right: Any = None
    proportional: bool = False

    @property
    def printed_label(self) -> str:
        """What to call `printed`, which may hold something that we had to supply."""
        return "as we read it" if self.reading else "as printed"

    def _factor(self, formula: Any, case: Case) -> float:
        """What makes the formula right at another λ and φ, with the same data."""
        # Any steps would do, so long as they are neither equal nor round.
        moved = Case(**case.given | {"lam": case.lam + 0.37, "phi": case.phi + 0.61})
        value = evaluate(formula, moved)
        return float(self.route.value(moved)) / value if value > 0 else math.nan

    def _try(self, formula: Any, cases: Sequence[Case]) -> Trials:
        trials, factors, names = [], [], names_in(formula)
        for case in cases:
            value, reference = evaluate(formula, case), float(self.route.value(case))
            if self.proportional:
                factors.append(self._factor(formula, case))
                value *= factors[-1]
            trials.append(Trial(case.label_with(names), value, reference))
        return Trials(self.route.name, tuple(trials), tuple(factors))

    def trials(self, formula: Any, at: Sequence[Case] = ()) -> Trials:
        """Try a formula at the cases `at`, and then at the entry's own."""
        if not isinstance(formula, sp.Expr):
            raise ValueError(
                f"formula must be a SymPy expression, not a {type(formula).__name__}. "
                "Build it from the names in bspaa_lite.paper.symbols."
            )
        ours = self._try(self.printed if self.right is None else self.right, at)
        if ours.refuting:
            case, value, reference = ours.refuting[0]
            raise ValueError(
                f"No formula can be judged at {case}. Our own gives {shown(value)} there, and "
                f"{self.route.name} gives {shown(reference)}. Rounding or quadrature may have "
                "failed, so try less extreme values. If they are not extreme, please report this."
            )
        return self._try(formula, [*at, *self.cases])

    def check(self, rows: Rows = ()) -> Finding:
        printed = self.trials(self.printed)
        ours = printed if self.right is None else self.trials(self.right)
        trial = printed.trials[-1] if printed.holds else printed.refuting[0]
        form = "the printed form, as we read it," if self.reading else "the printed form"
        gives = f"gives {shown(trial.value)}"
        if printed.holds and self.proportional:
            factor = printed.factors[-1]
            gives = f"gives {shown(trial.value / factor)}. The factor that “∝” leaves out is "
            gives += f"{shown(factor)},"
        evidence = (
            f"At {trial.case}, {form} {gives} and {self.route.name} gives "
            f"{shown(trial.reference)}. It agrees in "
            f"{sum(t.agrees for t in printed.trials)} of {len(self.cases)} cases"
        )
        if self.right is not None:
            evidence += f", and the right form in {sum(t.agrees for t in ours.trials)}"
        return Finding(printed.holds, evidence + ".", ours.holds)
