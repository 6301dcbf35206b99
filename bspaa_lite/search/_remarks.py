"""What qualifies a search's result, kept as values until someone words it."""

from collections.abc import Callable
from typing import NamedTuple

from .._util.display import number_text
from ..model import Plan, Problem


class Remark(NamedTuple):
    """One of an optimum's notes.

    `kind` is "no test", "simulated", "items", "duration", "free time" or "stopped short".
    `template` has a `{}` for each of the `sums` of money, and may have `{limit}` for the name of
    the limit on duration.
    """

    kind: str
    template: str
    sums: tuple[float, ...] = ()

    def worded(
        self, money: Callable[[float], str] = number_text, limit: str = "max_duration"
    ) -> str:
        return self.template.format(*map(money, self.sums), limit=limit)

    def followed_by(self, template: str, *sums: float) -> "Remark":
        return Remark(self.kind, f"{self.template} {template}", self.sums + sums)


STOPPED_SHORT = Remark(
    "stopped short",
    "Tests with so many failures are slow to price, so the search stopped short of the very best. "
    "Another plan may save slightly more.",
)


def limit_remarks(
    problem: Problem, plan: Plan, larger_n_ruled_out: bool, max_n: int, longest: float
) -> list[Remark]:
    """Where a limit on items or on time, or the lack of one, may have decided the plan."""
    remarks = []
    if not larger_n_ruled_out:
        text = f"The search was capped at {max_n:,} items. More might do better."
        if problem.costs.item == problem.costs.salvage:
            text = (
                "Salvage equals the item cost, so a survivor is free and there may be no finite "
                f"optimum in n. This is the best plan with at most {max_n:,} items."
            )
        remarks.append(Remark("items", text))
    if plan.t2 >= longest * (1 - 1e-9):
        text = "The test lasts as long as {limit} allows. A longer one might do better."
        remarks.append(Remark("duration", text))
    elif problem.costs.time == 0 and plan.n:
        text = (
            "Time is free, so there may be no finite optimum in t1 and t2: "
            "a longer test can do as well as this one, or very slightly better."
        )
        remarks.append(Remark("free time", text))
    return remarks
