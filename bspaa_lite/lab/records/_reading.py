"""From the columns of a table to a `LifeTest`: the job of each, and then its values."""

import functools
import operator
import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..._util.checks import Floats, Ints
from ..._util.doubts import Doubt
from ...lifetest._record import LifeTest
from . import _durations, _groups, _pairs, _read_points, _unused
from ._summaries import check_values
from ._table import Table
from .cells import Column, _refusal
from .numerals import is_number, read_numbers, without_survivor_mark
from .roles import Roles, _names_inspections, assign_roles, columns_given
from .status import read_status
from .words import is_timely, words_of

MAX_ITEMS = 10_000_000


class Reading(Table):
    roles: Roles | None = None
    bounds: tuple[Column, Column] | None = None  # a start and an end
    inspected = ""  # a sign that the times are those of inspections

    def _given(self) -> dict[str, Column]:
        named: dict[str, Any] = {"time": self.time, "status": self.status, "count": self.count}
        if isinstance(self.time, list | tuple):
            if len(self.time) != 2:
                raise ValueError("time must name one column, or two: a start and an end.")
            named["start"], named["time"] = self.time
        given = columns_given(self.chosen, named)
        taken = [position for position, job in self.jobs.items() if job == "ignored"]
        taken += [column.position for column in given.values()]
        if len(set(taken)) < len(taken):
            raise ValueError("time, status, count and ignore must name different columns.")
        self.jobs |= {column.position: role for role, column in given.items()}
        return given

    def _rewrite(self, columns: list[Column], given: dict[str, Column]) -> list[Column]:
        """Bring any other layout to a time, a status and a count, and add those to `given`."""
        pair = _pairs.bounds_in(columns, given)
        clocks = [c for c in columns if c.kind in ("time", "other time")]
        clocks += [c for c in columns if _names_inspections(c.header)]
        time = pair[1] if pair else given.get("time", next(iter(clocks), None))
        may_tally = self.failed is None and "status" not in given
        if (
            time
            and may_tally
            and (tallied := _read_points.untally(columns, time, given, bool(pair)))
        ):
            columns, self.inspected = tallied
            given |= {"time": time, "count": columns[0]}
        if pair:
            start, end = ({c.position: c for c in columns}[c.position] for c in pair)
            columns, self.bounds = _pairs.one_time(columns, start, end, given), (start, end)
            self.jobs |= {start.position: "start", end.position: "time"}
            given["time"] = end
            self.sources.append(f"Each failure lies between {start} and {end}.")
        elif "status" not in given and (lists := _pairs.two_lists(columns, given.get("time"))):
            sources, columns = lists
            self.jobs |= {column.position: "time" for column in sources}
            given["time"] = columns[0]
            self.sources.append(f"Each time is from {' or '.join(map(str, sources))}.")
        elif given.keys() == {"time"} and _pairs.are_groups(columns):
            # Lists side by side, one for each group, may differ in length.
            size = max((i for i, cell in enumerate(given["time"].cells, 1) if cell), default=0)
            columns = [replace(c, cells=c.cells[:size], rows=c.rows[:size]) for c in columns]
        if made := [column for column in columns if column.position == 0]:
            given["status"] = made[0]
        return columns

    def _assign_roles(self) -> Roles:
        given = self._given()
        aside = [c for c in self.chosen if self.jobs.get(c.position) in ("ignored", "name")]
        columns = self._rewrite([c for c in self.chosen if c not in aside], given)
        for column in columns:
            if column.position not in self.jobs:
                _groups.check_one_lot(column)
                _unused.check_watched_from_new(column)
        roles = assign_roles(columns, {r: given[r].position for r in given if r != "start"}, ())
        time = roles.time
        used = {"time": time, "status": roles.status, "count": roles.count}
        self.jobs |= {column.position: job for job, column in used.items() if column}
        # A stress is checked against the run even if it picked the rows.
        unasked = [c for c in roles.unasked if c.position not in self.jobs or _groups.is_stress(c)]
        is_named = "time" in given or time.kind == "time" or not time.header
        if not is_named and not _names_inspections(time.header):
            cause = f"For want of another, {time} was taken to hold the failure times."
            mend = f"To confirm it, pass time={time.argument}."
            self.doubts.append(Doubt("time", cause, mend, {"time": time._key}))
        return replace(roles, ignored=aside + roles.ignored, unasked=unasked)

    def _times(self, column: Column, roles: Roles) -> tuple[Floats, str, Doubt | None]:
        """The times in the plan's unit, how they came to it, and any doubt about that."""
        dated = any({"date", "day"} & set(words_of(c.header)) for c in roles.ignored)
        unit = self.unit if _durations.is_unit(self.unit) else None
        if (times := _durations.read_durations(column, unit, dated)) is not None:
            return times, f", as durations in {unit}", None
        # A column may give the unit in every row, in place of the header.
        constant = [c.cells[0] for c in roles.unasked if len(c.few) == 1 and "unit" in c.words]
        units = [cell for cell in constant if _durations.is_unit(cell) or is_timely(cell)]
        headers = [c.header for c in self.bounds or [column]] + units
        factor, doubt = _durations.header_unit(" ".join(headers), self.unit)
        times = read_numbers(column, self.decimal, self.comma_locale)
        if factor == 1:
            return times, "", doubt
        converted = times * factor if factor > 1 else times / (1 / factor)  # 60 is exact, 1/60 not
        return converted, f", converted to {unit}", None

    def _failures(self, roles: Roles, at_end: np.ndarray, marked: np.ndarray) -> np.ndarray:
        """Whether each row is a failure."""
        if not (status := roles.status):
            if self.failed is not None:
                cause = "A code for a failure was given, but there is no status column."
                mend = "Name it with status=, or leave out failed= if every row is a failure."
                raise _refusal(cause, mend, status=None)
            if marked.any():
                self.sources.append("Times written like 6+ or >6 are survivors.")
            else:
                self.remarks.append("No status: each row failed, and any other item survived.")
            return ~marked
        if not status.cells:
            raise ValueError(
                f"No rows follow the header, but with a status ({status}) every item must be "
                'listed. If nothing failed, list the survivors, or keep just the header "time".'
            )
        notes = self.sources if status.position else []
        is_failure = np.array(read_status(status, self.failed, notes, at_end))
        if (clash := marked & is_failure).any():
            cell = roles.time.cells[clash.argmax()]
            raise roles.time.error(cell, "marks a survivor, but its status is failed.")
        if self.failed is None:
            self.doubts += _unused.unknown_statuses(status, is_failure, at_end)
        return is_failure

    def _counts(self, column: Column) -> Ints:
        counts = read_numbers(column, self.decimal, self.comma_locale)
        if (broken := counts % 1 > 0).any():
            cell, key = column.cells[broken.argmax()], column._key
            mend = f"If this is no count, pass ignore={column.argument}."
            raise column.error(cell, "is not a whole number of items.", mend, ignore=key)
        if (over := np.minimum(counts, MAX_ITEMS + 1).cumsum() > MAX_ITEMS).any():
            raise ValueError(
                f"row {column.rows[over.argmax()]}: the counts in {column} pass the limit of "
                f"{MAX_ITEMS:,} items. Check them, or list only the failures."
            )
        self.sources.append(f"Counts from {column}.")
        return counts.astype(np.int_)

    def _rows(self, roles: Roles) -> tuple[Floats, Floats, np.ndarray, bool]:
        """Each row's start, its end and whether it failed; and whether every item is listed."""
        # As semicolons do, 0,5 in another column hints at decimal commas.
        others = (cell for column in roles.ignored for cell in column.cells[:100])
        self.comma_locale |= any(is_number(cell) and not is_number(cell, ".") for cell in others)
        column, marked = roles.time, np.zeros(len(roles.time.cells), dtype=bool)
        if re.search("[+>≥]", "".join(column.cells)):
            shared = functools.lru_cache(100_000, typed=True)(without_survivor_mark)
            column = replace(column, cells=list(map(shared, column.cells)))
            marked = np.fromiter(map(operator.ne, column.cells, roles.time.cells), bool)
        every_item = roles.status is not None or bool(marked.any())
        seek_count = not roles.count and self.time is None  # time= alone must be enough
        _unused.check_unused(roles.unasked, roles.time, every_item, seek_count)
        ends, how, doubt = self._times(column, roles)
        span = f", from {ends.min():.12g} to {ends.max():.12g}" if len(ends) else ": there are none"
        self.sources.append(f"Times from {column}{how}{span}.")
        self.doubts += [doubt] if doubt else []
        is_failure = self._failures(roles, ends == ends.max(initial=0), marked)
        if not self.bounds:
            return ends, ends, is_failure, every_item
        starts, *_ = self._times(_pairs.from_zero(self.bounds[0]), roles)
        starts = _pairs.last_seen(*self.bounds, roles.status, starts, ends, is_failure)
        return starts, ends, is_failure, every_item

    def read(self, content: Any) -> LifeTest:
        self.find(content)
        self.choose()
        roles = self.roles = self._assign_roles()
        starts, ends, is_failure, every_item = self._rows(roles)
        splits = []
        for column in roles.unasked:
            doubt = _unused.doubt_of(column, is_failure, every_item)
            split = _groups.split_by(column) if doubt or _groups.is_stress(column) else None
            if doubt and not (split and split.meaning):  # `decide` checks a stress against the run
                self.doubts.append(doubt)
            splits += [split] if split else []
        if not every_item and not self.bounds:
            self.doubts += check_values(roles.time, ends, roles.ignored, self.is_xls)
        self.doubts += _unused.doubts_in_prose(self.prose, self.whole[0].rows, every_item)

        counts: Any = (
            self._counts(roles.count) if roles.count else np.ones(len(ends), dtype=np.int8)
        )
        if roles.count and not roles.status and _read_points.looks_counted(ends, counts):
            self.inspected = f"The {roles.count} counts the failures found at each reading."
        sign = self.inspected or _read_points.said_to_be_inspected(roles, self.prose)
        if roles.count:
            self.doubts += _read_points.running_total(roles.count, counts[is_failure], sign)
        if roles.ignored:
            self.set_aside.append(f"Ignored: {', '.join(map(str, roles.ignored[:20]))}.")

        def items(values: Any, which: np.ndarray) -> np.ndarray:
            values = np.asarray(values) if which.all() else np.asarray(values)[which]  # no copy
            return np.repeat(values, counts[which]) if roles.count else values

        exact, between = is_failure & (starts == ends), is_failure & (starts < ends)
        rows, failed, survived = (
            roles.time.rows,
            counts[is_failure].sum(),
            counts[~is_failure].sum(),
        )
        rest = f"{survived} survived" if every_item else "no survivors listed"
        where = f", in rows {np.min(rows)} to {np.max(rows)}" if len(rows) else ""
        aside = self.set_aside or ["Nothing was set aside."]
        is_asked = sign and failed and not self.bounds
        return LifeTest(
            failures=items(ends, exact),
            survivors=items(ends, ~is_failure) if every_item else None,
            intervals=np.column_stack([items(starts, between), items(ends, between)]),
            failure_rows=items(rows, exact),
            survivor_rows=items(rows, ~is_failure) if every_item else None,
            interval_rows=items(rows, between),
            notes=(*self.sources, *self.remarks, *self.set_aside),
            reading=" ".join([f"{failed} failed and {rest}{where}.", *self.sources, *aside]),
            cautions=tuple(map(str, self.doubts)),
            stage_splits=tuple(splits),
            maybe_days=_durations.may_be_days(roles.time, self.unit),
            _doubts=tuple(self.doubts),
            _inspected=_read_points.ask_when(sign, ends[is_failure]) if is_asked else None,
        )
