"""Where the companion takes up each entry of the audit, and how far it proves it.

`tools/refresh_audit.py` reads both from the notebooks, and stores them in data/companion.json.
"""

import json
from functools import cache
from importlib.resources import files
from typing import NamedTuple

GRADES = PROVED, PROVED_IF_SMALL, TESTED = "proved", "proved for n ≤ 4", "tested"


class Place(NamedTuple):
    """`notebook` is a path from the course's folder."""

    grade: str
    notebook: str
    heading: str = ""

    def __str__(self) -> str:
        if not self.heading:
            return "chapter 9"
        return f"part {self.notebook.partition('/')[2][0]} of the companion, “{self.heading}”"


@cache
def _stored() -> dict[str, list[str]]:
    source = files("bspaa_lite.paper") / "data" / "companion.json"
    return json.loads(source.read_text(encoding="utf-8"))


def place_of(key: str) -> Place:
    """The tables and the remarks on them have no derivation, and chapter 9 keeps those."""
    return Place(*_stored().get(key, (TESTED, "09_checking_the_paper.ipynb")))
