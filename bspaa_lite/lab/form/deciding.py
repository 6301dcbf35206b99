"""Step 3: the verdict on a lab's data, in words and in pictures."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from matplotlib.figure import Figure

from ..._drawing.verdict import plot_margin, plot_mtbf
from ..._drawing.widgets import View
from ..._util.checks import instance
from ..._util.display import Table, number_text
from ...decision import Verdict, decide
from ...lifetest import LifeTest, Run, as_life_test
from ...model import Plan
from ...posterior.weibull import WeibullPosterior
from ..lot import Lot
from ._advice import doubt_text
from ._as_run import FACTS, Standing, planned_facts, run_of, standing_of
from ._pictures import Exit, draw_picture, exits_of, label_by_share, plot_run
from ._turning import firmness_text
from .describing import _share_failing, _shipping_pays, cautions, percent, rounded
from .fields import Fields
from .planning import plan_in, plan_text


@dataclass(frozen=True)
class Decision:
    """A verdict, with all that it was reached from."""

    lot: Lot
    test: LifeTest
    verdict: Verdict
    _standing: Standing | None = None  # of a test that is still running
    _names: Mapping[int, str] = field(default_factory=dict, compare=False)  # of items, by row
    _first_plan: Plan | None = None  # if the lot's plan has since been changed

    @classmethod
    def on(cls, lot: Lot, data: Any, run: Run | None = None) -> "Decision":
        """Decide on `data`, as `decide` does. Without a `run`, the lab followed the lot's plan."""
        plan = plan_in(lot)
        if run is not None:
            instance("run", run, Run)
        verdict = decide(lot.problem, run.replace(plan=plan) if run else plan, data)
        return cls(lot, as_life_test(data), verdict)

    @classmethod
    def _from_boxes(
        cls, fields: Fields, lot: Lot, test: LifeTest, names: Mapping[int, str], issued: Plan | None
    ) -> "Decision":
        run = run_of(fields, lot, test)
        verdict = decide(lot.problem, run or plan_in(lot), test)
        first_plan = issued if issued != lot.plan else None
        return cls(lot, test, verdict, standing_of(fields, lot, run, test), names, first_plan)

    @property
    def _run(self) -> Run:
        assert self.verdict.run is not None
        return self.verdict.run

    @cached_property
    def _exits(self) -> list[Exit]:
        return exits_of(self._run, self.test, self._names)

    @property
    def _look(self) -> str:
        """The verdict's colour: "accept", "reject", or "open" while it could still change."""
        if self._standing:
            return self._standing.action or "open"
        return "accept" if self.verdict.accept else "reject"

    @property
    def headline(self) -> str:
        """The verdict's reason, in the lot's currency, or where a running test stands."""
        if self._standing:
            return self._standing.words
        return dataclasses.replace(self.verdict, notes=())._reason(self.lot.money)

    def doubts(self) -> list[str]:
        """What deserves a second look before anyone acts on the verdict."""
        found = cautions(self.lot)
        if self._first_plan:
            found.append(
                "The plan was changed after it was saved, or its sheet was written, or data were "
                f"entered. It was {plan_text(self._first_plan, self.lot.time_unit)}. If the lab "
                "was given that plan, put it back in step 2, and say in step 3 what the lab did."
            )
        if departures := self.verdict.departures:
            opening = "The test departed from the plan, and the verdict allows for that:"
            found.append("\n• ".join([opening, *departures]))
        return [*found, *map(doubt_text, self.verdict.doubts)]

    def _planned_and_actual(self) -> Table:
        lot, run = self.lot, self._run
        stress = "normal throughout"
        if run.raised is not None:
            stress = f"hot from {lot.duration(run.raised, 6)}" if run.raised else "hot throughout"
        stop = lot.duration(run.stopped, 6)
        stop = f"still running, at {stop}" if self._standing else stop
        watching = run._watching()
        if run.inspected is not None and lot.time_unit:
            watching += f" (times in {lot.time_unit})"
        plans = {"planned": plan_in(lot)}
        if self._first_plan:
            plans = {"planned": self._first_plan, "plan changed to": plan_in(lot)}
        planned = [planned_facts(plan, lot) for plan in plans.values()]
        rows = zip(FACTS, *planned, (run.n, stress, stop, watching), strict=True)
        return Table(list(rows), ("", *plans, "actual"))

    @cached_property
    def _firmness(self) -> str:
        test = self.test
        if test.survivors is not None:  # a plan, unlike a run, lets them be listed past the stop
            test = dataclasses.replace(test, survivors=test.survivors.clip(max=self._run.stopped))
        return firmness_text(self.lot, self._run, test)

    def findings(self) -> list[str]:
        """The margin, and what is now believed of the MTBF."""
        lot, posterior = self.lot, self.verdict.posterior

        def between(*ends: float) -> str:
            low, high = map(rounded, ends)
            return f"between {number_text(low)} and {lot.duration(high)}, with 90% probability."

        lines, action = [], "accepting" if self.verdict.accept else "rejecting"
        if self._standing:
            lines.append(
                f"So far {self.verdict.failures:,} of {self._run.n:,} have failed. If the test "
                f"ended now, it would favour {action}: accepting would cost "
                f"{lot.money(self.verdict.posterior_loss)}, against {lot.money(lot.reject)} for "
                "rejecting. All that follows is on the data so far."
            )
        else:
            margin = lot.money(abs(self.verdict.margin))
            lines += [f"The margin is {margin} in favour of {action}.", self._firmness]
        if lot.problem.lifetime is None:
            lines.append(f"The MTBF is {between(*posterior.mean_life_interval(0.9))}")
        else:
            assert isinstance(posterior, WeibullPosterior)
            few, many = (percent(_share_failing(lot, 1 / r)) for r in posterior.rate_interval(0.9))
            lines.append(
                f"The B10 life is {between(*posterior._b10_interval(0.9))} By the same measure, "
                f"{few} to {many} of the items will fail in warranty."
            )
        if isinstance(posterior, WeibullPosterior) and len(posterior.shape_probabilities) > 1:
            chances = posterior.shape_probabilities.items()
            listed = "; ".join(f"{percent(p)} for {number_text(shape)}" for shape, p in chances)
            lines.append(f"The chances of the shapes are now {listed}.")
        if 0 < (even := lot.break_even_mtbf) < math.inf:
            lines.append(
                f"Shipping pays if {_shipping_pays(lot)}, and the chance of that is "
                f"{percent(float(posterior.rate_cdf(1 / even)))}."
            )
        return lines

    def reading(self) -> list[str]:
        """What was read, and how it was counted."""
        verdict, run = self.verdict, self._run
        if run.n == 0:
            return ["No test was run."]
        counts = f"Failures: {verdict.failures:,}. Survivors: {verdict.survivors:,}."
        if all(item.last_seen == item.time for item in self._exits):
            hot = verdict.w2 if verdict.stress_raised else 0
            normal = self.lot.duration(verdict.w1 + verdict.w2 - hot, 6)
            counts += (
                f" Summed over the items, the time on test was {normal} at normal stress, and "
                f"{self.lot.duration(hot, 6)} hot."
            )
        if not verdict.stress_raised:
            counts += " The stress was not raised."
        notes = (note for note in self.test.notes if note not in verdict.reading)
        return list(filter(None, [verdict.reading, counts, *notes]))

    def view(self) -> View:
        lot, run = self.lot, self._run

        def draw(figure: Figure) -> str:
            rows = [["belief", "belief" if self._standing else "margin"]]
            if run.n:
                rows.append(["test", "test"])
            axes = figure.subplot_mosaic(rows, width_ratios=[3, 1])  # type: ignore[arg-type]
            plot_mtbf(self.verdict, lot.time_unit, ax=axes["belief"])
            label_by_share(axes["belief"], lot)
            if "margin" in axes:
                plot_margin(self.verdict, ax=axes["margin"])
            if run.n:
                plot_run(run, self._exits, lot.time_unit, axes["test"])
            return "The belief about the lot, the cost of each action, and the test's timeline."

        return draw_picture(draw, (7.8, 4.8 if run.n else 2.6))
