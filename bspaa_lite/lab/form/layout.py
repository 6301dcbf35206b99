"""The form's controls, and where each one sits. `controller` gives them their behaviour."""

from collections.abc import Iterable
from html import escape

import ipywidgets as widgets

from ..._drawing.style import ACCEPT, GREY, RAISED, REJECT
from ..._util.display import Table
from . import fields as boxes
from ._schedule import SCHEDULES

PASTED, UPLOADED = "the pasted text", "the uploaded file"
STEPS = ("1. Describe the lot", "2. Plan the test", "3. Decide")
_EDGES = {"accept": ACCEPT, "reject": REJECT, "warning": RAISED, "open": GREY}
_LOOK = {"style": {"description_width": "185px"}, "layout": {"width": "360px"}}  # two to a row


def _safe(text: str) -> str:
    # A lone dollar sign in its own element cannot open a formula in Jupyter.
    return escape(text).replace("$", "<span>$</span>")


def paragraphs(texts: Iterable[str], edge: str = "", bold: bool = False) -> str:
    """Text for an HTML widget, with a coloured `edge` if it matters. It stays text."""
    style = "white-space:pre-wrap;overflow-wrap:anywhere;line-height:1.4;max-width:740px;"
    style += "margin:5px 0;font-weight:bold;" if bold else "margin:5px 0;"
    if edge:
        style += f"border-left:5px solid {_EDGES[edge]};padding:3px 8px"
    return "".join(f'<div style="{style}">{_safe(text)}</div>' for text in texts if text)


def _warning(*texts: str) -> str:
    return paragraphs(texts, "warning")


def table(rows: Table) -> str:
    """A table as HTML for a widget, with room between its columns."""
    html = rows._repr_html_().replace("text-align:left", "text-align:left;padding-right:22px")
    return f'<div style="line-height:1.5">{html}</div>'


def show_picture(picture: widgets.Image, png: bytes = b"") -> None:
    """Put a PNG in an image widget, or hide the widget if there is none."""
    picture.value, picture.layout.display = png, None if png else "none"


def _control(name: str) -> widgets.Widget:
    look = _LOOK | {"description": boxes.LABELS[name]}
    if name in boxes.CHOICES:
        options = [(boxes.OPTION_LABELS.get(o, o), o) for o in boxes.CHOICES[name]]
        return widgets.Dropdown(options=options, **look)
    hint = (boxes.PLACEHOLDERS | boxes._EXAMPLES).get(name, "")
    return widgets.Text(boxes.DEFAULTS[name], placeholder=hint, **look)


def _show(control: widgets.Widget, shown: object) -> None:
    control.layout.display = None if shown else "none"


def _tick(text: str) -> widgets.Checkbox:
    return widgets.Checkbox(description=text, indent=False, layout={"width": "auto"})


def _button(text: str, main: bool = False) -> widgets.Button:
    look = {"width": "auto", "flex": "none"}
    return widgets.Button(description=text, button_style="primary" if main else "", layout=look)


def _picture() -> widgets.Image:
    return widgets.Image(format="png", layout={"width": "740px", "max_width": "100%"})


def _row(*children: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(children, layout={"flex_flow": "row wrap", "max_width": "760px"})


def _note(text: str, bold: bool = False) -> widgets.HTML:
    return widgets.HTML(paragraphs([text], bold=bold))


class Controls:
    """Every control of the form, by name, and `widget`, which holds them all."""

    def __init__(self) -> None:
        self.fields = {name: _control(name) for name in boxes.LABELS}
        self._read_as = {title: widgets.HTML() for title in boxes.SECTIONS}
        self.tabs = widgets.Tab(
            [self._describe_tab(), self._plan_tab(), self._decide_tab()], titles=STEPS
        )
        self.widget = widgets.VBox([*self._keep_bar(), self.tabs], layout={"max_width": "800px"})
        self.widget.add_class("bspaa-form")

    def _boxes(self, title: str) -> widgets.VBox:
        """A section's boxes, and under them a line on how each was read."""
        controls = [self.fields[name] for name in boxes.SECTIONS[title]]
        if title == boxes.THE_PLAN:
            controls.insert(2, self._schedule)
        elif title == boxes.READING:
            controls = [self.fields[name] for name in ("decimal", "skip", "encoding")]
        return widgets.VBox([_row(*controls), self._read_as[title]])

    def _section(self, title: str) -> list[widgets.Widget]:
        return [_note(title, bold=True), self._boxes(title)]

    def _folded(self, title: str, advice: str) -> widgets.Accordion:
        return widgets.Accordion(
            [widgets.VBox([_note(advice), self._boxes(title)])], titles=[title]
        )

    def _next(self, step: int) -> widgets.Button:
        button = _button(f"Go to step {step + 1}")
        button.on_click(lambda _: setattr(self.tabs, "selected_index", step))
        return button

    def _keep_bar(self) -> list[widgets.Widget]:
        self.save_button, self.load_button = _button("Save"), _button("Load")
        self.file = widgets.Combobox(description="saved lot", placeholder="choose or type a file")
        self.fields["name"].style.description_width = "115px"
        self.file.style.description_width = "80px"
        self.fields["name"].layout.width = self.file.layout.width = "305px"
        self.kept = widgets.HTML()
        self._aside, self._keep = widgets.HTML(), _tick("This is the same lot: keep them")
        bar = _row(self.fields["name"], self.save_button, self.file, self.load_button)
        return [bar, self.kept, self._aside, self._keep]

    def _describe_tab(self) -> widgets.VBox:
        self.implied = widgets.HTML().add_class("bspaa-implied")
        self.rare = self._folded(
            boxes.RARE,
            "A Weibull shape above 1 means wear-out, and one below 1 early failures. If you are "
            "unsure, list a few, as 1; 2; 3, with chances such as 0.25; 0.5; 0.25.",
        )
        sections = (boxes.THE_LOT, boxes.BELIEF, boxes.TESTING)
        parts = [part for title in sections for part in self._section(title)]
        return widgets.VBox([*parts, self.implied, self.rare, _row(self._next(1))])

    def _plan_tab(self) -> widgets.VBox:
        self.find_button, self.stop_button = _button("Find the best plan", True), _button("Stop")
        self.bar, self.status = widgets.FloatProgress(max=1), widgets.HTML()
        self.price_button, self.sheet_button = (
            _button("Price this plan"),
            _button("Write the sheet"),
        )
        self.worth, self.curve = widgets.HTML().add_class("bspaa-worth"), _picture()
        self.instructions, self.sheet_written = widgets.HTML(), widgets.HTML()
        self._schedule = widgets.Dropdown(options=list(SCHEDULES), description="stress", **_LOOK)
        return widgets.VBox(
            [
                *self._section(boxes.LIMITS),
                _row(self.find_button, self.stop_button, self.bar, self.status),
                *self._section(boxes.THE_PLAN),
                _row(self.price_button),
                self.worth,
                self.curve,
                self._folded(boxes.CONTRACT, "These set the two risks, and never the verdict."),
                _note("For the lab", bold=True),
                self.instructions,
                _row(self.sheet_button, self._next(2)),
                self.sheet_written,
            ]
        )

    def _decide_tab(self) -> widgets.VBox:
        self.pasted = widgets.Textarea(
            description="paste times or a table",
            placeholder="One failure time to a line, or the cells of a spreadsheet.",
            rows=6,
            style={"description_width": "155px"},
            layout={"width": "420px"},
        )
        self.upload = widgets.FileUpload(description="Upload a file", layout={"width": "170px"})
        self.source = widgets.RadioButtons(options=[PASTED, UPLOADED], description="decide on")
        self.button, self.record_button = _button("Decide", True), _button("Write the record")
        self.in_use, self.details, self.record_written = (widgets.HTML() for _ in range(3))
        self.headline, self.picture = widgets.HTML().add_class("bspaa-verdict"), _picture()
        self.options = self._folded(boxes.READING, "These are seldom needed.")
        self._none_failed, self._table_place = _tick("nothing failed"), widgets.VBox()
        self._table_note = widgets.HTML()
        formats = _note("CSV, text, .xlsx, .xls or .ods, up to 20 MB")
        beside = widgets.VBox([self._none_failed, self.upload, formats, self.source])
        beside.layout.margin = "0 0 0 16px"
        return widgets.VBox(
            [
                _note("What the lab saw", bold=True),
                _row(self.pasted, beside),
                self.in_use,
                self._table_place,
                self._table_note,
                self.options,
                *self._section(boxes._THE_RUN),
                _row(self.button, self.record_button),
                self.record_written,
                self.headline,
                self.picture,
                self.details,
            ]
        )
