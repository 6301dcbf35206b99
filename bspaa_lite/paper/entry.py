"""One checkable statement of the paper, and how its verdict is reached."""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import sympy as sp

from .._util.display import Table, Tabular
from .evaluate import evaluate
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
    return f"{value + 0.0:.6g}" if math.isfinite(value) else "no finite value"


class Trial(NamedTuple):
    case: str
    value: float
    reference: float

    @property
    def agrees(self) -> bool:
        return math.isclose(self.value, self.reference, rel_tol=1e-6, abs_tol=1e-10)


@dataclass(frozen=True)
class Trials(Tabular):
    """A formula beside an independent route, case by case."""

    route: str
    trials: tuple[Trial, ...]

    @property
    def holds(self) -> bool:
        return all(trial.agrees for trial in self.trials)

    def table(self) -> Table:
        rows = [(t.case, shown(t.value), shown(t.reference), t.agrees) for t in self.trials]
        title = "The formula holds in every case" if self.holds else "The formula fails"
        return Table(rows, ("at", "formula", self.route, "agree"), title)


@dataclass(frozen=True)
class Formula(Entry):
    """A formula as `printed`, and our `right` one if it differs. Both face the same route."""

    printed: Any
    route: Route
    cases: Sequence[Case]
    right: Any = None

    def trials(self, formula: Any) -> Trials:
        if not isinstance(formula, sp.Expr):
            raise ValueError(
                f"formula must be a SymPy expression, not a {type(formula).__name__}. "
                "Build it from the names in bspaa_lite.paper.symbols."
            )
        each = (
            Trial(v.label, evaluate(formula, v), float(self.route.value(v))) for v in self.cases
        )
        return Trials(self.route.name, tuple(each))

    def check(self, rows: Rows = ()) -> Finding:
        printed = self.trials(self.printed)
        ours = printed if self.right is None else self.trials(self.right)
        trial = min(printed.trials, key=lambda trial: trial.agrees)
        evidence = (
            f"At {trial.case}, the printed form gives {shown(trial.value)} and "
            f"{self.route.name} gives {shown(trial.reference)}. The printed form agrees in "
            f"{sum(t.agrees for t in printed.trials)} of {len(self.cases)} cases"
        )
        if self.right is not None:
            evidence += f", and the right form in {sum(t.agrees for t in ours.trials)}"
        return Finding(printed.holds, evidence + ".", ours.holds)
