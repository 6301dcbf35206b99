"""What the form's controls do. No plan, data or result outlives what it rested on."""

from __future__ import annotations

import contextlib
import itertools
import os
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ..._drawing.widgets import show_widget
from ..lot import Lot
from ..lot_file import load_lot, save_lot, write_new
from . import fields as boxes
from ._advice import why
from ._last_step import RUN_BOXES, Entered, LastStep
from ._rule import rule_in_words
from ._schedule import SCHEDULES, schedule_of
from .describing import cautions, implications, implied_lots, stress_cautions
from .documents import record_page, sheet_page
from .examples import EXAMPLE_DATA, OIL_LOT
from .layout import _show, _warning, paragraphs, show_picture, table
from .planning import appraise, find_plan, lab_instructions, plan_in, plan_text
from .worker import Job

_PLAN_BOXES = boxes.SECTIONS[boxes.THE_PLAN]
_LOT_BOXES = {
    name
    for title in (boxes.THE_LOT, boxes.BELIEF, boxes.TESTING, boxes.RARE)
    for name in boxes.SECTIONS[title]
}


@contextlib.contextmanager
def _refusal_in(place: widgets.HTML, opening: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        place.value = _warning(f"{opening} {why(error)}")


class LotForm(LastStep):
    """A form in three steps: describe a lot, plan its test, and decide.

    Display it with `.show()`. Chapter 7 uses its last step, and chapter 10 all three.

    Parameters
    ----------
    lot : Lot, str or path-like, optional
        A `Lot`, which opens at step 1, or the path of a saved one, which opens at its next step.
        By default it is the oil example, ready to decide.
    folder : str or path-like, default "."
        Where lots, sheets and records are written. By default, beside the notebook.
    """

    def __init__(
        self,
        lot: Lot | str | os.PathLike[str] | None = None,
        folder: str | os.PathLike[str] = ".",
    ) -> None:
        super().__init__()
        self._folder = Path(os.path.expanduser(folder)).absolute()
        self._job: Job | None = None
        self._plan_aside: dict[str, str] = {}
        self._data_aside: Entered | None = None
        if lot is None:
            self._open(lot := OIL_LOT)
            self._put(boxes.DEFAULTS)
            self.tabs.selected_index = 2
        elif isinstance(lot, Lot):
            self._open(lot)
        else:
            self._open(lot := load_lot(lot))
            self.tabs.selected_index, self._issued = 2 if lot.plan else 1, lot.plan
        self.pasted.value = self._example_data = EXAMPLE_DATA.get(lot, "")

        for control in (self.pasted, self.upload, self.source, self._none_failed):
            self._on_edit(control, self._data_edited)
        for name, control in self.fields.items():
            self._on_edit(control, lambda _, name=name: self._edited(name))  # type: ignore[misc]
        self._on_edit(self._schedule, lambda _: self._edited("schedule"))
        self._on_edit(self._keep, lambda _: self._keep_ticked())
        self.tabs.observe(lambda _: self._list_files(), "selected_index")
        for button, action in {
            self.find_button: lambda: self._start(search=True),
            self.price_button: lambda: self._start(search=False),
            self.stop_button: self._stop,
            self.sheet_button: self._write_sheet,
            self.button: self._decide,
            self.record_button: self._write_record,
            self.save_button: self._save,
            self.load_button: self._load,
        }.items():
            button.on_click(lambda _, action=action: action())
        self._list_files()
        self._refresh()

    def show(self) -> None:
        """Display the form in a notebook."""
        show_widget(self.widget, "Form for your own lot")

    def wait(self) -> None:
        """Return once the search or the pricing that a button began has ended."""
        if job := self._job:
            job.wait()

    def _on_edit(self, control: widgets.Widget, action: Callable[[Any], None]) -> None:
        def edited(change: Any) -> None:
            with self._lock:
                if not self._filling:
                    action(change)

        control.observe(edited, "value")

    def _fill(self, values: Mapping[str, str]) -> None:
        self._put(values)
        self._name_schedule()

    def _name_schedule(self) -> None:
        with self._quietly():
            self._schedule.value = schedule_of(self._values())

    def _open(self, lot: Lot) -> None:
        self._fill(boxes.fields_of(lot))
        self.rare.selected_index = 0 if lot.problem.lifetime else None

    # Edits

    def _edited(self, name: str) -> None:
        self.kept.value = ""
        if name in RUN_BOXES:
            self._typed_run.add(name)
            self._data_aside = None
            self._show_boxes()
            self._drop_verdict()
            return
        if name in boxes.SECTIONS[boxes.READING]:
            self._table.forget_columns()  # they may now be split differently
            self._data_changed()
            return
        if name == "name" and not self._keep.value:  # the same description keeps its plan
            self._issued = None
            self._set_data_aside()
            self._show_boxes()
            self._data_changed()
            self.sheet_written.value = ""
            return
        if name == "name" or (name in _LOT_BOXES and not self._keep.value):
            self._set_aside()
        elif name in SCHEDULES[self._schedule.value]:  # a hidden box, which a program has set
            self._name_schedule()
            self._plan_replaced()
        elif name in _PLAN_BOXES or name == "schedule":
            self._put(SCHEDULES[self._schedule.value])
            self._plan_replaced()
        self._refresh()

    def _data_edited(self, change: Any) -> None:
        self._data_aside = None
        self._data_given(change.owner, change.old)
        self._show_boxes()

    def _set_data_aside(self) -> None:
        self._data_aside = self._take_entered() or self._data_aside

    def _set_aside(self) -> None:
        """This is another lot, until the user says that it is the same."""
        names = (*_PLAN_BOXES, *boxes.SECTIONS[boxes.CONTRACT])
        if any((values := {name: self.fields[name].value for name in names}).values()):
            self._plan_aside = values
            self._fill(dict.fromkeys(names, ""))
        self._set_data_aside()
        with self._quietly():
            self._keep.value = False

    def _keep_ticked(self) -> None:
        if self._keep.value:
            self._fill(self._plan_aside)
            if self._data_aside:
                self._put_back(self._data_aside)
                if self._has_own_data():
                    self._issue(self._typed_plan())
            self._plan_aside, self._data_aside = {}, None
        else:
            self._set_aside()
        self._refresh()

    def _plan_replaced(self) -> None:
        """A new plan ends the offer of the old one, and of the example's data that went with it."""
        if self._plan_aside:
            self._plan_aside, self._issued = {}, None
        if self._data_aside and self._data_aside.values[self.pasted] == self._example_data != "":
            self._data_aside = None

    def _show_boxes(self) -> None:
        self._follow_plan()
        values = self._values()
        unused = boxes.hidden(values) | set(SCHEDULES[self._schedule.value])
        for name, control in self.fields.items():
            _show(control, name not in unused)
        for title, place in self._read_as.items():
            place.value = paragraphs([" · ".join(boxes._readings(values, boxes.SECTIONS[title]))])
        held = {"the plan": self._plan_aside, "the test's data": self._data_aside}
        what = " and ".join(words for words, value in held.items() if value)
        notice = f"Set aside, as belonging to the lot that was here before: {what}." if what else ""
        self._aside.value = _warning(notice)
        _show(self._keep, what or self._keep.value)

    def _refresh(self) -> None:
        """Wipe every result, and show what the boxes imply."""
        self._end_job()
        self._show_boxes()
        self._data_changed()
        self.sheet_written.value = ""
        self._show_worth(paragraphs(["The plan has not been priced on these values."]))
        values = self._values()
        with _refusal_in(self.implied, "This is not yet a lot."):
            lot = boxes.described_lot(values)
            self.implied.value = (
                paragraphs(["What that implies"], bold=True)
                + _warning(*cautions(lot))
                + table(implied_lots(lot))
                + paragraphs(implications(lot))
            )
        with _refusal_in(self.instructions, "This is not yet a plan."):
            lot = boxes.lot_of(values)
            self.instructions.value = (
                _warning(*stress_cautions(lot))
                + paragraphs([lab_instructions(lot)])
                + paragraphs(rule_in_words(lot), bold=True)
            )

    # Step 2

    def _show_worth(self, html: str, png: bytes = b"") -> None:
        self.worth.value = html
        show_picture(self.curve, png)

    def _stop(self) -> None:
        if job := self._job:
            job.stop()

    def _end_job(self) -> None:
        if self._job:
            self._job.abandon()
        self._job = None
        self._show_progress("")

    def _show_progress(self, text: str, share: float | None = None) -> None:
        self.status.value, self.bar.value = paragraphs([text]), share or 0
        for control in (self.bar, self.stop_button):
            _show(control, share is not None)
        self.find_button.disabled = self.price_button.disabled = bool(text)

    def _start(self, search: bool) -> None:
        with self._lock:
            self._end_job()
            values = self._values()
            self._job = job = Job(lambda job: self._work_on_plan(job, values, search))
            self._show_worth("")
            self._show_progress(*(("Searching…", 0) if search else ("Pricing…", None)))
        job.start()

    def _work_on_plan(self, job: Job, values: Mapping[str, str], search: bool) -> None:
        def progress(text: str, share: float) -> None:
            with self._lock:
                if job.stopped:
                    raise KeyboardInterrupt
                self._show_progress(text, share)

        notes: list[str] = []
        found, html, png = None, "", b""
        try:
            lot = boxes.lot_of(values, with_plan=not search)
            if search:
                found, notes = find_plan(lot, progress)
                lot = lot.replace(plan=found)
            if not job.abandoned and (found or not search):
                appraisal = appraise(lot)
                html = _warning(*cautions(lot)) + paragraphs([appraisal.headline], bold=True)
                if plan_in(lot).n:
                    html, png = html + table(appraisal.table()), appraisal.view().png
        except Exception as error:
            html = _warning(f"No {'plan' if search and not found else 'price'}. {why(error)}")
        finally:
            with self._lock:
                if not job.abandoned:
                    self._end_job()
                    if found:
                        if (before := self._typed_plan()) and before != found:
                            text = plan_text(before, values["unit"].strip())
                            notes.append(f"It takes the place of {text}.")
                        self._fill(boxes.plan_fields(found))
                        self._plan_replaced()
                        self._refresh()
                    self._show_worth(html + paragraphs(notes), png)

    # Files

    def _write(self, lot: Lot, ending: str, write: Callable[[Path], Path]) -> Path:
        """Write under the lot's name, numbered if that is taken."""
        stem = "-".join(re.findall(r"\w+", lot.name.lower()))[:50] or "lot"
        for number in itertools.count(1):
            with contextlib.suppress(FileExistsError):
                suffix = f"-{number}" if number > 1 else ""
                return write(self._folder / f"{stem}{suffix}{ending}")
        raise AssertionError

    def _list_files(self) -> None:
        with contextlib.suppress(OSError):
            paths = sorted(self._folder.glob("*.toml"), key=os.path.getmtime, reverse=True)
            self.file.options = [path.name for path in paths]

    def _save(self) -> None:
        with _refusal_in(self.kept, "Not saved."):
            lot = boxes.lot_of(self._values())
            path = self._write(lot, ".toml", lambda path: save_lot(lot, path))
            self._issue(lot.plan)
            what = "the lot and its plan" if lot.plan else "the lot, which has no plan yet,"
            self.kept.value = paragraphs([f"Saved {what} as {path.name}, in {path.parent}."])
            self._list_files()

    def _load(self) -> None:
        self._list_files()
        with self._lock, _refusal_in(self.kept, "Not loaded, and the form is as it was."):
            path = self._folder / os.path.expanduser(name := self.file.value.strip())
            if not path.is_file():
                asked = f'There is no file "{name}".' if name else "Choose a saved lot first."
                there = ", ".join(self.file.options[:10]) or "none"
                raise ValueError(f"{asked} Saved in {self._folder}, newest first: {there}.")
            lot = load_lot(path)
            self._set_aside()
            self._plan_replaced()
            self._open(lot)
            self._refresh()
            self.tabs.selected_index, self._issued = 2 if lot.plan else 1, lot.plan
            plan = "It has no plan yet."
            if lot.plan:
                plan = f"Its plan is {plan_text(lot.plan, lot.time_unit)}."
            self.kept.value = paragraphs([f"Loaded {path.name}. {plan}"])

    def _write_page(self, place: widgets.HTML, lot: Lot, ending: str, page: str) -> None:
        path = self._write(lot, ending, lambda path: write_new(path, page))
        place.value = paragraphs(
            [f"Wrote {path.name}, in {path.parent}. Open it in a browser to print it."]
        )

    def _write_sheet(self) -> None:
        with _refusal_in(self.sheet_written, "No sheet."):
            lot = boxes.lot_of(self._values())
            self._write_page(self.sheet_written, lot, "-sheet.html", sheet_page(lot))
            self._issue(lot.plan)

    def _write_record(self) -> None:
        with self._lock, _refusal_in(self.record_written, "No record."):
            if not (decision := self._decision):
                raise ValueError("Press Decide first.")
            self.record_written.value = paragraphs(["Writing…"])
            doubts = self._own_doubts(decision.lot)
            page = record_page(decision, self._source_for_the_record(), doubts)
            self._write_page(self.record_written, decision.lot, "-record.html", page)
