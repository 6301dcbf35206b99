"""What step 3's controls do: take the lab's data and the facts of its run, and show the verdict."""

import contextlib
import hashlib
import threading
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import ipywidgets as widgets

from ..._util.doubts import Refusal
from ...lifetest import LifeTest
from ...model import Plan
from ..lot import Lot
from ..records._durations import is_unit
from ..records._preview import Preview, preview
from . import fields as boxes
from ._advice import doubt_text, why
from ._as_run import run_fields
from ._table import TableView
from .deciding import Decision
from .examples import EXAMPLE_DATA
from .layout import PASTED, UPLOADED, Controls, _show, _warning, paragraphs, show_picture, table
from .planning import plan_in

RUN_BOXES = boxes.SECTIONS[boxes._THE_RUN]
_NOTHING_FAILED = 'the tick "nothing failed"'


class Entered(NamedTuple):
    """All that was put into step 3."""

    values: dict[widgets.Widget, Any]
    typed_run: set[str]
    menus: dict[Any, Any]


class LastStep(Controls):
    """The part of `LotForm` that runs step 3."""

    def __init__(self) -> None:
        super().__init__()
        self._lock, self._filling = threading.RLock(), False
        self._decision: Decision | None = None
        self._preview: Preview | None = None
        self._previewed: object = None  # what the preview was made from
        self._example_data = ""
        self._typed_run: set[str] = set()  # the run's boxes that no longer follow the plan
        self._issued: Plan | None = None  # the plan as it stood when the lab could have had it
        self._table = TableView(self._data_changed)
        self._table_place.children = [self._table.widget]

    def _values(self) -> dict[str, str]:
        return {name: control.value for name, control in self.fields.items()}

    @contextlib.contextmanager
    def _quietly(self) -> Iterator[None]:
        """Change controls without that counting as a user's edit."""
        with self._lock:
            before, self._filling = self._filling, True
            try:
                yield
            finally:
                self._filling = before

    def _put(self, values: Mapping[str, str]) -> None:
        with self._quietly():
            for name, value in values.items():
                self.fields[name].value = value

    def _typed_plan(self) -> Plan | None:
        with contextlib.suppress(ValueError):
            return boxes.plan_of(self._values())
        return None

    def _issue(self, plan: Plan | None) -> None:
        """Take this as the plan that the lab has, unless data have already come back on another."""
        if self._issued is None or not self._has_own_data():
            self._issued = plan

    def _follow_plan(self) -> None:
        planned = run_fields(self._typed_plan())
        self._put({name: text for name, text in planned.items() if name not in self._typed_run})

    # The data

    def _take_entered(self) -> Entered | None:
        """Empty the step, and return what it held."""
        blanks = {self.pasted: "", self.upload: (), self._none_failed: False, self.source: PASTED}
        for name in (*boxes.SECTIONS[boxes.READING], *self._typed_run):
            blanks[self.fields[name]] = boxes.DEFAULTS[name]
        values = {control: control.value for control in blanks}
        entered = Entered(values, self._typed_run, self._table.chosen)
        self._put_back(Entered(blanks, set(), {}))
        return entered if values != blanks else None

    def _put_back(self, entered: Entered) -> None:
        with self._quietly():
            for control, value in entered.values.items():
                control.value = value
        self._typed_run, self._table.chosen = entered.typed_run, entered.menus

    def _data_given(self, control: widgets.Widget, old: Any) -> None:
        """A user has pasted, uploaded, ticked or switched between those."""
        with self._quietly():
            if control is not self._none_failed:
                self._none_failed.value = False
            source = {self.pasted: PASTED, self.upload: UPLOADED}.get(control, self.source.value)
            same_table = source == self.source.value and control is not self.source
            self.source.value = source
        if control is self.pasted:
            same_table &= old.partition("\n")[0] == control.value.partition("\n")[0]
        had_table = self._preview is not None and old != self._example_data
        # How one table was read is no guide to another.
        if control is self.upload or not same_table:
            self._table.chosen = {}
            if had_table:
                self._put({name: boxes.DEFAULTS[name] for name in boxes.SECTIONS[boxes.READING]})
        self._issued = self._issued or self._typed_plan()
        self._data_changed()

    def _content(self) -> str | bytes:
        if self.source.value == PASTED:
            return self.pasted.value.strip() and self.pasted.value
        return bytes(self.upload.value[0]["content"]) if self.upload.value else b""

    def _data_changed(self) -> None:
        with self._lock:
            self._drop_verdict()
            self.in_use.value = paragraphs([f"In use: {self._source_name()}."])
            try:
                content = "" if self._none_failed.value else self._content()
                asked = (content, self._reading_options(), dict(self._table.chosen))
                if asked != self._previewed:  # a large file takes seconds
                    self._show_table(preview(content, **asked[1]) if content else None)
                self._previewed = asked
            except Exception as error:
                self._previewed = None
                self._show_table(None, why(error))

    def _show_table(self, read: Preview | None, note: str = "") -> None:
        if read and read.refusal:
            note = doubt_text(read.refusal)
            if {"decimal", "skip", "encoding"} & set(read.refusal.options):
                self.options.selected_index = 0
        self._preview, self._table_note.value = read, _warning(note)
        self._table.show(read)
        _show(self.options, read or note)

    def _reading_options(self) -> dict[str, Any]:
        unit = self.fields["unit"].value.strip()
        lots_unit = {"unit": unit} if is_unit(unit) else {}
        return lots_unit | boxes.reading_options(self._values()) | self._table.options()

    def _on_example_data(self) -> bool:
        return not self._none_failed.value and self._content() == self._example_data != ""

    def _has_own_data(self) -> bool:
        return self._none_failed.value or (bool(self._content()) and not self._on_example_data())

    def _source_name(self) -> str:
        if self._none_failed.value:
            return _NOTHING_FAILED
        if self.source.value == UPLOADED:
            if not self.upload.value:
                return "nothing, because no file has been uploaded"
            return f'{UPLOADED} "{self.upload.value[0]["name"]}", not the pasted text'
        if self._on_example_data():
            return f"{PASTED}, which is the worked example's"
        return f"{PASTED}, not the uploaded file" if self.upload.value else PASTED

    def _source_for_the_record(self) -> str:
        if self._none_failed.value or self.source.value == PASTED:
            return self._source_name()
        file = self.upload.value[0]
        return f'"{file["name"]}", SHA-256 {hashlib.sha256(file["content"]).hexdigest()}'

    def _read(self, lot: Lot) -> LifeTest:
        untested = plan_in(lot).n == 0 and (self._on_example_data() or not self._content())
        if self._none_failed.value or untested:
            return LifeTest([])  # type: ignore[arg-type]
        if not self._content():
            raise ValueError('Upload a file, paste the failure times, or tick "nothing failed".')
        read = self._preview or preview(self._content(), **self._reading_options())
        if read.refusal:
            raise Refusal(read.refusal)
        assert read.test is not None
        return read.test

    # The verdict

    def _own_doubts(self, lot: Lot) -> list[str]:
        plan, text, found = plan_in(lot), self._content(), []
        if plan.n and self._on_example_data() and lot not in EXAMPLE_DATA:
            found.append("These are still the worked example's failure times. Put in your own.")
        count = text.strip() if isinstance(text, str) and not self._none_failed.value else ""
        if count.isdecimal() and float(count) <= plan.n:
            found.append(
                f"{count} is read as the time of one failure, and not as a count of failures. If "
                'there were none, tick "nothing failed".'
            )
        return found

    def _show_verdict(self, headline: str, details: str = "", png: bytes = b"") -> None:
        self.headline.value, self.details.value = headline, details
        self.record_button.disabled = self._decision is None
        show_picture(self.picture, png)

    def _drop_verdict(self) -> None:
        self._decision, self.record_written.value = None, ""
        self._show_verdict(paragraphs(["Press Decide for a verdict on these values."]))

    def _decide(self) -> None:
        with self._lock:
            self._drop_verdict()
            self._show_verdict(paragraphs(["Working…"]))
            try:
                lot = boxes.lot_of(values := self._values())
                names = self._preview.names if self._preview else {}
                if self._has_own_data():
                    self._issue(lot.plan)
                decision = Decision._from_boxes(values, lot, self._read(lot), names, self._issued)
                headline = (
                    paragraphs([decision.headline], decision._look, bold=True)
                    + _warning(*self._own_doubts(lot), *decision.doubts())
                    + paragraphs(decision.findings())
                )
                details = paragraphs(["What was read"], bold=True)
                if decision._run.n:
                    details += table(decision._planned_and_actual())
                details += paragraphs(decision.reading())
                png = decision.view().png
            except Exception as error:
                running = self.fields["state"].value == boxes._RUNNING
                self._show_verdict(_warning(f"No verdict. {why(error, running)}"))
                return
            self._decision = decision
            self._show_verdict(headline, details, png)
