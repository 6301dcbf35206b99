"""The form of notebook 07: from a reader's own prior, costs, plan and data to a verdict.

`assess` does the work on plain text values. `LotForm` only adds the controls.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import ipywidgets as widgets
from matplotlib.figure import Figure

from ..decision import Verdict, decide
from ..examples import OIL, OIL_PLAN
from ..losses import QuadraticLoss, WarrantyLoss
from ..model import Costs, Plan, Problem
from ..priors import Gamma, Uniform
from ..records import parse_life_test
from ..risk import bayes_risk, no_test_risk
from .explorer import CONTROL_LOOK, View, as_html, render, show_widget
from .plots.deciding import plot_margin, plot_posterior

PASTED, UPLOADED = "the pasted text", "the uploaded file"
_MAX_ITEMS_FOR_RISK = 20  # beyond this the exact risk would keep the reader waiting

#: For each drop-down, its options and the fields that each one shows.
CHOICES: dict[str, dict[str, tuple[str, ...]]] = {
    "prior": {"shape and rate": ("shape", "rate"), "90% range of life": ("short", "long")},
    "loss": {"quadratic": ("a0", "a1", "a2"), "warranty": ("cost", "life")},
    "decimal": {"not stated": (), ".": (), ",": ()},
}
#: Each section's fields. Those that settle a doubt are labelled as the reader's messages name them.
SECTIONS = {
    "What you believe before the test": {
        "prior": "gamma prior from",
        "shape": "shape α",
        "rate": "rate β",
        "short": "mean life from",
        "long": "mean life up to",
        "low": "acceleration φ from",
        "high": "φ up to",
    },
    "What accepting costs": {
        "loss": "loss",
        "a0": "constant a₀",
        "a1": "a₁, times λ",
        "a2": "a₂, times λ²",
        "cost": "cost of a claim",
        "life": "warranty length",
    },
    "What rejecting and testing cost": {
        "reject": "rejecting the lot",
        "item": "each item",
        "salvage": "salvage value",
        "time_cost": "each unit of time",
        "stress": "each item stressed",
    },
    "The plan": {
        "n": "items n",
        "t1": "first stage ends t₁",
        "t2": "test ends t₂",
        "m": "raise if fewer than m",
        "unit": "unit of time",
    },
    "Only if a message asks for one": {
        name: f"{name}="
        for name in ("failed", "decimal", "time", "status", "count", "ignore", "sheet", "encoding")
    },
}
LABELS = {name: label for fields in SECTIONS.values() for name, label in fields.items()}
_HINTS = {
    "failed": "code of a failure",
    "ignore": "column; column",
    "sheet": "sheet name",
    "encoding": "such as cp1250",
}

_START: dict[str, Any] = {"short": 30, "long": 1000, "cost": 100, "life": 25}
for _part in (OIL.rate_prior, OIL.acceleration_prior, OIL.loss, OIL.costs, OIL_PLAN):
    _START |= {name: value for name, value in vars(_part).items() if name in LABELS}
_START["time_cost"] = _START.pop("time")

#: The form starts on the oil example.
DEFAULTS = (
    dict.fromkeys(LABELS, "")
    | {name: f"{value:g}" for name, value in _START.items()}
    | {name: next(iter(options)) for name, options in CHOICES.items()}
    | {"unit": "minutes"}
)


class Report(NamedTuple):
    verdict: Verdict
    view: View  # its caption is the verdict's reason
    details: str


def _numbers(fields: Mapping[str, str], *names: str) -> list[float]:
    # The boxes hold text, because a browser's number box can turn 18,29 into 1829 unseen.
    values = []
    for name in names:
        try:
            values.append(float(fields[name]))
        except ValueError:
            values.append(math.nan)
        if not 0 <= values[-1] < math.inf:
            raise ValueError(
                f'"{LABELS[name]}" must be a number, 0 or more, such as 1250.5 (a decimal point '
                f'and no commas), not "{fields[name]}".'
            )
    return values


def plan_of(fields: Mapping[str, str]) -> Plan:
    return Plan(*_numbers(fields, "n", "t1", "t2", "m"))  # type: ignore[arg-type]


def problem_of(fields: Mapping[str, str]) -> Problem:
    def build(title: str, make: Any, *names: str) -> Any:
        values = _numbers(fields, *names)
        try:
            return make(*values)
        except ValueError as error:
            raise ValueError(f"{title}: {error}") from None

    prior = Gamma if fields["prior"] == "shape and rate" else Gamma.from_mean_life
    loss = QuadraticLoss if fields["loss"] == "quadratic" else WarrantyLoss
    return Problem(
        build("The gamma prior", prior, *CHOICES["prior"][fields["prior"]]),
        build("The acceleration", lambda a, b: a if a == b else Uniform(a, b), "low", "high"),
        build("The loss", loss, *CHOICES["loss"][fields["loss"]]),
        build("The costs", Costs, "item", "salvage", "time_cost", "stress", "reject"),
    )


def _reading_options(fields: Mapping[str, str]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for name in SECTIONS["Only if a message asks for one"]:
        if fields[name].strip() not in ("", "not stated"):
            listed = name in ("failed", "ignore")
            values = [
                v.strip(' "') for v in (fields[name].split(";") if listed else [fields[name]])
            ]
            options[name] = values if len(values) > 1 else values[0]
    return options


def assess(record: str | bytes, **changes: str) -> Report:
    """Decide on pasted text or a file's bytes, with the fields at `DEFAULTS` but for `changes`."""
    fields = DEFAULTS | changes
    problem, plan = problem_of(fields), plan_of(fields)
    test = parse_life_test(record, **_reading_options(fields))
    verdict = decide(problem, plan, test)

    def draw(figure: Figure) -> str:
        left, right = figure.subplots(1, 2, width_ratios=[3, 1])
        plot_posterior(verdict, ax=left)
        plot_margin(verdict, ax=right)
        return verdict.reason

    lines = [
        f"Failures: {verdict.failures} ({verdict.d1} by t₁, {verdict.d2} after). "
        f"Survivors: {verdict.survivors}. "
        f"Time on test: w₁ = {verdict.w1:.6g}, w₂ = {verdict.w2:.6g}.",
        f"The lab is taken to have {'raised' if verdict.stress_raised else 'not raised'} the "
        "stress at t₁, as the plan requires for these data.",
        *(f"The test departed from the plan: {text}" for text in verdict.departures),
        *test.notes,
    ]
    if plan.n <= _MAX_ITEMS_FOR_RISK:
        try:
            lines.append(
                f"Before the test, this plan's Bayes risk was {bayes_risk(problem, plan).total:.5g}"
                f", against {no_test_risk(problem):.5g} for deciding untested."
            )
        except ValueError as error:  # the verdict does not need the risk
            lines.append(f"The plan's Bayes risk is not shown: {error}")
    return Report(verdict, render(draw, (7.8, 3.0)), "\n".join(lines))


def _control(name: str) -> widgets.Widget:
    look = CONTROL_LOOK | {"description": LABELS[name], "layout": {"width": "285px"}}  # 3 to a row
    if name in CHOICES:
        return widgets.Dropdown(options=list(CHOICES[name]), **look)
    hint = _HINTS.get(name, "column" if LABELS[name].endswith("=") else "")
    return widgets.Text(DEFAULTS[name], placeholder=hint, **look)


def _html(text: str, bold: bool = False) -> str:
    return f"<b>{as_html(text)}</b>" if bold else as_html(text)


def _text_box(text: str = "", bold: bool = False) -> widgets.HTML:
    return widgets.HTML(_html(text, bold))


class LotForm:
    """The controls for `assess`. Any change wipes the verdict, so that it is never stale."""

    def __init__(self) -> None:
        self.fields = {name: _control(name) for name in LABELS}
        self.pasted = widgets.Textarea(
            "10.20\n19.44\n20.02",
            description="paste times or a table",
            placeholder='One failure time to a line. If nothing failed, write "time".',
            rows=5,
            **CONTROL_LOOK,
        )
        self.upload = widgets.FileUpload(description="Upload a file", layout={"width": "170px"})
        self.source = widgets.RadioButtons(options=[PASTED, UPLOADED], description="decide on")
        self.button = widgets.Button(description="Decide", button_style="primary")
        self.instructions, self.in_use = _text_box(), _text_box()
        self.headline, self.details = _text_box(), _text_box()
        self.picture = widgets.Image(format="png", layout={"width": "780px", "max_width": "100%"})

        self.pasted.observe(lambda _: setattr(self.source, "value", PASTED), "value")
        self.upload.observe(lambda _: setattr(self.source, "value", UPLOADED), "value")
        for control in (*self.fields.values(), self.pasted, self.upload, self.source):
            control.observe(self._refresh, "value")
        self.button.on_click(self._decide)
        self._refresh()
        self.widget = self._arrange()

    def _arrange(self) -> widgets.VBox:
        def section(title: str, controls: list[widgets.Widget]) -> list[widgets.Widget]:
            row = widgets.HBox(controls, layout={"flex_flow": "row wrap", "max_width": "870px"})
            return [_text_box(title, bold=True), row]

        *settings, options = (
            section(title, [self.fields[name] for name in fields])
            for title, fields in SECTIONS.items()
        )
        limit = _text_box("CSV, text or .xlsx, up to 20 MB")
        beside = widgets.VBox(
            [widgets.HBox([self.upload, limit]), self.source], layout={"margin": "0 0 0 16px"}
        )
        return widgets.VBox(
            [
                *(widget for part in settings for widget in part),
                self.instructions,
                *section("The data", [self.pasted, beside]),
                self.in_use,
                *options,
                self.button,
                self.headline.add_class("bspaa-verdict"),
                self.picture,
                self.details,
            ]
        ).add_class("bspaa-form")

    def _values(self) -> dict[str, str]:
        return {name: control.value for name, control in self.fields.items()}

    def _say(self, headline: str, details: str = "", png: bytes = b"", bold: bool = True) -> None:
        self.headline.value, self.details.value = _html(headline, bold), _html(details)
        self.picture.value, self.picture.layout.display = png, None if png else "none"

    def _refresh(self, _: object = None) -> None:
        self._say("Press Decide for a verdict on these values.", bold=False)
        values = self._values()
        for choice, options in CHOICES.items():
            for option, names in options.items():
                for name in names:
                    self.fields[name].layout.display = None if option == values[choice] else "none"
        try:
            steps = "Instructions for the lab:\n" + plan_of(values).instructions(values["unit"])
        except ValueError as error:
            steps = f"This is not yet a plan: {error}"
        self.instructions.value = _html(steps)
        self.in_use.value = _html(f"In use: {self._source_name()}.")

    def _source_name(self) -> str:
        if self.source.value == PASTED:
            return PASTED + (", not the uploaded file" if self.upload.value else "")
        if not self.upload.value:
            return "nothing, because no file has been uploaded"
        return f'{UPLOADED} "{self.upload.value[0]["name"]}", not the pasted text'

    def _decide(self, _: object = None) -> None:
        self._say("Working…", bold=False)
        try:
            if self.source.value == PASTED:
                record = self.pasted.value
            elif self.upload.value:
                record = bytes(self.upload.value[0]["content"])
            else:
                raise ValueError("Upload a file, or choose the pasted text.")
            report = assess(record, **self._values())
        except (ValueError, ArithmeticError) as error:
            hint = "An option that is named with = has a box of that name above the button."
            named = any(f"{name}=" in str(error) for name in LABELS)
            self._say(f"No verdict. {error}", hint if named else "")
        else:
            details = f"Decided on {self._source_name()}.\n{report.details}"
            self._say(report.view.caption, details, report.view.png)

    def show(self) -> None:
        show_widget(self.widget, "Form for your own lot")
