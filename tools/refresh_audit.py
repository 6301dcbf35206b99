"""Recompute the audit of the paper, and renew its stored results, its grades and docs/findings.md.

With --check, write nothing, and exit 1 if either is out of date or a cross-check fails.
"""

import argparse
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bspaa_lite import Table
from bspaa_lite.course import companion_paths
from bspaa_lite.paper import views
from bspaa_lite.paper._places import Place, place_of
from bspaa_lite.paper.audit import Audit, from_records, run_audit, to_records
from bspaa_lite.paper.entry import IMPACTS, Entry
from bspaa_lite.paper.sections import ENTRIES

ROOT = Path(__file__).resolve().parent.parent
STORE = ROOT / "bspaa_lite" / "paper" / "data" / "audit.json"
PLACES = STORE.with_name("companion.json")
PAGE = ROOT / "docs" / "findings.md"

# A minimum is flat, so its place is known far less well than its height.
_NOISE = {"t1": 1e-3, "t2": 1e-3, "duration": 1e-3, "failures": 5e-3}
SAYS = "the paper, in our words"
_DECIMAL = re.compile(r"(\d+\.\d+)")

_OPENING = """\
# Findings

A computed verdict on each formula, table and checkable claim of Das and Pradhan, arXiv:2408.00734.
`bspaa-lite verify --report audit.html` recomputes them all, and writes a report with the printed
and right formulas side by side and the corrected tables.
[Notebook 9](../notebooks/09_checking_the_paper.ipynb) walks through them.
`python tools/refresh_audit.py` writes this page, so do not edit it.

Each printed form is evaluated beside an independent route, and so is our correction, at cases that
tell its symbols apart ([how](checker.md)). Symbols that the evidence does not set have the values
of Section 6.1 and Table 1, or do not matter. The paper's curly φ is called the posterior loss.
"""


def _text(value: object) -> str:
    return re.sub(r"([|*<])", r"\\\1", str(value))


def _markdown(table: Table) -> str:
    lines = [table.header, ["---"] * len(table.header), *table.rows]
    title = f"{table.title}:\n\n" if table.title else ""
    return title + "".join(f"| {' | '.join(map(_text, line))} |\n" for line in lines)


def _evidence(audit: Audit, entry: Entry) -> str:
    return audit.findings[entry.key].evidence + f" Reading: {entry.reading}" * bool(entry.reading)


def _graded(entry: Entry) -> str:
    place = place_of(entry.key)
    anchor = "#" + place.heading.replace(" ", "-") if place.heading else ""
    return f"{place.grade}: [{place}](../notebooks/{place.notebook}{anchor})"


def places_in(notebook: Path) -> Iterator[tuple[str, Place]]:
    """Each key that a line of grade names, with that grade and the heading above it."""
    heading = ""
    for cell in json.loads(notebook.read_bytes())["cells"]:
        if cell["cell_type"] != "markdown":
            continue
        for line in "".join(cell["source"]).splitlines():
            if title := re.match(r"#{2,3} (.+)", line):
                heading = title[1]
            elif graded := re.match(r"\*\*Grade: (.+?)\.\*\*.*Audit: (.*)", line):
                place = Place(graded[1], f"companion/{notebook.name}", heading)
                yield from ((key, place) for key in re.findall(r"`(.+?)`", graded[2]))


def places_file() -> str:
    places = (place for notebook in companion_paths() for place in places_in(notebook))
    lines = (json.dumps({key: place}, ensure_ascii=False)[1:-1] for key, place in places)
    return "{\n" + ",\n".join(lines) + "\n}\n"


def findings_page(audit: Audit) -> str:
    parts = [_OPENING, "## Summary\n", "".join(f"- {line}\n" for line in views.headline(audit))]
    parts += [views.JUDGEMENT + "\n", _markdown(views.section_summary(audit))]
    parts += [_markdown(views.grade_summary(audit)), views.GRADE_KEY + "\n"]
    parts += [_markdown(views.setting_summary(audit)), views.VERDICT_KEY + "\n"]
    parts.append(
        "By row, a setting is counted each time it is printed, and a cell can have two faults.\n"
    )
    parts += [_markdown(views.cell_summary(audit, plain)) for plain in (False, True)]
    for impact in IMPACTS:
        rows = []
        for e in views.failing(audit, impact):
            counted = f"Counted under `{'`, `'.join(e.repeats)}`." * bool(e.repeats)
            right = " ".join(filter(None, [e.mend + ".", e.effect, counted]))
            where = f"{e.where} `{e.key}`"
            rows.append((where, e.says + ".", right, _evidence(audit, e), _graded(e)))
        table = Table(rows, ("where", SAYS, "right", "evidence", "grade, once mended"))
        parts += [f"## {views.impact_text(impact).capitalize()}\n", _markdown(table)]
    held = [ENTRIES[key] for key, found in audit.findings.items() if found.holds]
    lines = [(f"{e.where} `{e.key}`", e.says + ".", e.reading, _graded(e)) for e in held]
    table = Table(lines, ("where", SAYS, "our reading", "grade"))
    return "\n".join([*parts, "## Holds\n", _markdown(table)])


def _same_text(old: str, new: str) -> bool:
    """The same words and whole numbers, and decimals that differ only in the last place."""
    first, second = _DECIMAL.split(old), _DECIMAL.split(new)
    return first[::2] == second[::2] and all(
        abs(float(a) - float(b)) < 1.5 * 10.0 ** -len(max(a, b, key=len).partition(".")[2])
        for a, b in zip(first[1::2], second[1::2], strict=True)
    )


def differences(old: Any, new: Any, place: str = "", name: str = "") -> Iterator[str]:
    """Where two sets of records differ by more than one machine does from another."""
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        place += f" {old['key']}" if "key" in old else f" {old.get('label', '')}".rstrip()
        for key in old:
            yield from differences(old[key], new[key], f"{place}/{key}", key)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for a, b in zip(old, new, strict=True):
            yield from differences(a, b, place, name)
    elif isinstance(old, float) and isinstance(new, float):
        if not abs(old - new) <= _NOISE.get(name, 2e-5):
            yield f"{place}: {old} is now {new}"
    elif not (_same_text(old, new) if name == "evidence" else old == new):
        yield f"{place}: {str(old)[:300]} is now {str(new)[:300]}"


def _one_record_a_line(records: dict[str, Any]) -> str:
    blocks = (
        f'"{name}": [\n'
        + ",\n".join(json.dumps(item, ensure_ascii=False) for item in items)
        + "\n]"
        for name, items in records.items()
    )
    return "{" + ",\n".join(blocks) + "}\n"


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="compare instead of writing")
    parser.add_argument("--jobs", type=int, help="processes to use (default: all cores)")
    args = parser.parse_args(arguments)
    if not args.check:  # first, since the page reads it. A test holds it to the notebooks.
        PLACES.write_text(places_file(), encoding="utf-8", newline="\n")
    audit = run_audit(args.jobs)
    fresh = to_records(audit)
    faults = [f"A cross-check failed: {place}" for place in audit.unconfirmed]
    if args.check:
        stored = json.loads(STORE.read_text(encoding="utf-8"))
        stale = list(differences(stored, fresh))
        if not stale and PAGE.read_text(encoding="utf-8") != findings_page(from_records(stored)):
            stale.append("docs/findings.md does not match the stored audit")
        faults += [*stale, "Run python tools/refresh_audit.py"] if stale else []
    elif not faults:
        STORE.write_text(_one_record_a_line(fresh), encoding="utf-8", newline="\n")
        PAGE.write_text(findings_page(from_records(fresh)), encoding="utf-8", newline="\n")
    print("\n".join(faults) or "The stored audit and docs/findings.md are up to date.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
