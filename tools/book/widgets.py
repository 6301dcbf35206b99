"""What stands in the book for each kind of widget: an explorer, a pair of menus, or the form."""

import re
import shutil
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from bspaa_lite.teaching import explorers
from bspaa_lite.teaching.explorer import Choice, Slider

from .players import FRAMES, Control, Drawing, Player, picture

MOST_STOPS = 9  # of a slider whose cell does not list them
MOST_FRAMES = 200  # of one explorer; the book's size and its build time both follow from this
FORM_PICTURES = {
    "form-step-1.png": "1. Describe",
    "form-step-2.png": "2. Plan",
    "form-step-3.png": "3. Decide",
    "form-record.png": "The record",
}


def _stops(control: Slider | Choice, listed: list[Any] | None) -> list[Any]:
    """The values that a control takes in the book. The one that it opens on is always there."""
    if isinstance(control, Choice):
        return list(control.options)
    if listed is None and control.log:
        listed = [float(f"{x:.2g}") for x in np.geomspace(control.low, control.high, MOST_STOPS)]
    elif listed is None:
        steps = np.linspace(0, (control.high - control.low) / control.step, MOST_STOPS)
        listed = [round(control.low + round(k) * control.step, 6) for k in steps.tolist()]
    elif not all(control.low <= value <= control.high for value in listed):
        raise ValueError(f"the stops of {control.label!r} must lie within {control.extremes}")
    return sorted({control.value, *listed})


def _text(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:,g}"


def explorer_player(name: str, book: dict[str, Any], page: str = "") -> Player:
    """`book` is the cell's metadata: the `controls` that move, and optionally their `stops`.

    `page` keeps apart the frames of two pages that show the same explorer.
    """
    controls = getattr(explorers, name).controls
    moving, listed = book.get("controls", []), book.get("stops", {})
    if not moving or not {*listed} <= {*moving} <= {*controls}:
        raise ValueError(
            f'the metadata {{"book": {{"controls": [...]}}}} must name some of {list(controls)}, '
            "and among them every control that has stops"
        )
    stops = {key: _stops(controls[key], listed.get(key)) for key in moving}
    frames = []
    for index, setting in enumerate(product(*stops.values())):
        values = dict(zip(stops, setting, strict=True))
        words = "; ".join(f"{controls[key].label}: {_text(x)}" for key, x in values.items())
        frames.append(Drawing(name, values, words, f"{name}{page}/{index}.png"))
    if len(frames) > MOST_FRAMES:
        raise ValueError(f"{len(frames)} frames are over {MOST_FRAMES}, so list fewer stops")
    inputs = [
        Control(
            controls[key].label,
            list(map(_text, values)),
            values.index(controls[key].value),
            [""] * len(values) if isinstance(controls[key], Choice) else None,
        )
        for key, values in stops.items()
    ]
    fixed = [f"{c.label} ({_text(c.value)})" for key, c in controls.items() if key not in stops]
    note = "Here the sliders stop at set values. You need JupyterLab for the values between"
    note += f", and to change: {'; '.join(fixed)}." if fixed else "."
    return Player(name + page, inputs, frames, note)


def browser_player(name: str) -> Player:
    """Every page of a widget with two linked menus, under one menu."""
    menus, page = getattr(explorers, name)().children
    group, item = menus.children
    groups, stops, frames = [], [], []
    for title in group.options:
        group.value = title
        for index, (label, _) in enumerate(item.options):
            item.index = index
            groups.append(title)
            stops.append(label)
            frames.append(page.value)
    return Player(name, [Control(item.description, stops, 0, groups)], frames)


def form_player(docs: Path, folder: Path, opening: int) -> Player:
    """The manual's pictures of the form, with its words for them. They are copied to `folder`."""
    manual = (docs / "form.md").read_text(encoding="utf-8")
    alts = {file: alt for alt, file in re.findall(r"!\[([^]]+)\]\((\S+)\)", manual)}
    folder.mkdir(parents=True, exist_ok=True)
    frames = []
    for file in FORM_PICTURES:
        shutil.copyfile(docs / file, folder / file)
        with Image.open(docs / file) as image:
            frames.append(picture(f"{FRAMES}/{file}", image.size, alts[file], alts[file]))
    control = Control("pictures of the form", list(FORM_PICTURES.values()), opening)
    note = (
        "Slide through the three steps and the printed record. They are pictures, of another lot. "
        "To type in the form, you need JupyterLab."
    )
    return Player("form", [control], frames, note)
