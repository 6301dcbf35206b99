"""The saved lot: a small TOML file that a person can read and edit. See docs/saved-lot.md.

Every later release must open what this one writes. A change to the keys or their meaning takes a
new `FORMAT`, a step here that reads the older one, and a sample in tests/data/saved_lots.
"""

from __future__ import annotations

import codecs
import dataclasses
import difflib
import os
import re
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any

import tomli_w

from .._util.checks import instance
from ..model import Plan
from .lot import Lot

FORMAT = 2  # format 1 is the same, without temperatures and energy
_MAX_BYTES = 100_000
# Text and comments, which stay as typed, or else a space that TOML does not know.
_ODD_SPACE = re.compile(r"""("(?:\\.|[^"\\])*"?|'[^']*'?|#.*)|[^\S \t]|[\u200b\ufeff]""")
_PLAN_KEYS = {
    "n": "items on test",
    "t1": "clock time at which the stress may be raised",
    "t2": "clock time at which the test ends",
    "m": "raise the stress if fewer than this have failed by t1",
}


def write_new(path: str | os.PathLike[str], text: str) -> Path:
    """Write a file that is not there yet. One that is stays as it is, and none is left cut off."""
    target, content = Path(os.path.expanduser(path)), text.encode("utf-8")
    try:
        file = target.open("xb")
    except FileExistsError:
        raise FileExistsError(
            f"{target} is there already, and is never overwritten. Choose another name."
        ) from None
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()
        raise
    return target


def save_lot(lot: Lot, path: str | os.PathLike[str]) -> Path:
    """Write a lot and its plan to a new TOML file, which a person can read and edit.

    Chapter 10 keeps a lot in this way until its data arrive.

    Parameters
    ----------
    lot : Lot
        The lot, with or without a plan.
    path : str or path-like
        The file to make, such as "supplies.toml".

    Returns
    -------
    Path
        The file that was written.

    Raises
    ------
    FileExistsError
        If the file exists. It is never overwritten.
    """
    instance("lot", lot, Lot)
    lines = [
        "# A lot for bspaa-lite. Open it in the form, or with bspaa_lite.load_lot.",
        _line("format", FORMAT, "the version of this layout; leave it as it is"),
        "",
        *(_line(*entry) for entry in lot._given() if entry[0] != "plan"),
    ]
    if lot.plan:
        lines += ["", "[plan]"]
        lines += [_line(key, getattr(lot.plan, key), text) for key, text in _PLAN_KEYS.items()]
    return write_new(path, "\n".join(lines) + "\n")


def _line(key: str, value: Any, meaning: str) -> str:
    def number(x: float) -> str:
        return repr(x).removesuffix(".0")

    if isinstance(value, str):
        pair = tomli_w.dumps({key: value}).rstrip("\n")
    elif isinstance(value, tuple):
        pair = f"{key} = [{', '.join(map(number, value))}]"
    else:
        pair = f"{key} = {number(value)}"
    return f"{pair:<30}  # {meaning}"


def load_lot(path: str | os.PathLike[str]) -> Lot:
    """Read a saved lot.

    Chapter 10 uses it, and docs/saved-lot.md lists the keys.

    Parameters
    ----------
    path : str or path-like
        A TOML file, as `save_lot` or the form writes.

    Returns
    -------
    Lot
        Its `.problem` and `.plan` are ready for `decide`. The plan is None if the file has none.

    Raises
    ------
    ValueError
        If a key or a value is wrong. The message names it.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be a saved lot's file name, not a {type(path).__name__}.")
    with open(os.path.expanduser(path), "rb") as file:
        content = file.read(_MAX_BYTES + 1)
    try:
        return _lot(_parse(content))
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{os.path.basename(path)}: {error}") from None


def _parse(content: bytes) -> dict[str, Any]:
    if len(content) > _MAX_BYTES:
        raise ValueError("this is far too large to be a saved lot, which is a page of text.")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:  # a guess at a code page could turn one currency into another
        lines = re.split(r"\r*\n|\r", content.decode("utf-16" if wide else "utf-8-sig"))
    except UnicodeDecodeError as error:
        row = content[: error.start].count(b"\n") + 1
        raise ValueError(
            f"line {row} is not UTF-8 text. If this is a saved lot, save it again as UTF-8."
        ) from None
    # Mail and word processors put in no-break spaces, which nobody could find by eye.
    lines = [_ODD_SPACE.sub(lambda found: found[1] or " ", line) for line in lines]
    try:
        return tomllib.loads("\n".join([*lines, ""]))
    except RecursionError:
        raise ValueError("its lists are nested too deeply for a saved lot.") from None
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = f" The line is: {lines[int(place[1]) - 1][:100].strip()}" if place else ""
        raise ValueError(
            f"this is not valid TOML. {error}.{line}\nWrite each key once, as key = value. Put "
            "text in straight quotes, and write numbers as 20000 or 0.5, with no comma or unit."
        ) from None


def _lot(values: dict[str, Any]) -> Lot:
    version = values.pop("format", None)
    if type(version) is not int or version < 1:
        found = "is missing" if version is None else f"is {version!r}"
        found += ", but numbers take no quotes" * isinstance(version, str)
        raise ValueError(f"format {found}. A saved lot begins with the line: format = {FORMAT}")
    if version > FORMAT:
        raise ValueError(
            f"this lot is in format {version}, from a newer bspaa-lite. This one reads up to "
            f"format {FORMAT}. Upgrade bspaa-lite to open it."
        )
    keys = {key.name: key.default is dataclasses.MISSING for key in dataclasses.fields(Lot)}
    _check_keys(values, keys, [key for key, needed in keys.items() if needed], "")
    if "plan" in values:
        if not isinstance(plan := values["plan"], dict):
            raise ValueError("plan must be a section, [plan], with the keys n, t1, t2 and m.")
        if stray := [key for key in plan if key in keys]:
            raise ValueError(f"{stray[0]} is not part of the plan. Move it above [plan].")
        _check_keys(plan, _PLAN_KEYS, _PLAN_KEYS, " in [plan]")
        values["plan"] = Plan(**plan)
    return Lot(**values)


def _check_keys(
    given: Collection[str], known: Collection[str], needed: Collection[str], where: str
) -> None:
    for key in given:
        if key not in known:
            near = difflib.get_close_matches(key.lower(), list(known), n=1)
            advice = f"Did you mean {near[0]}?" if near else f"The keys are {', '.join(known)}."
            if key in _PLAN_KEYS:
                advice = "It belongs below the line [plan]."
            raise ValueError(f'"{key}" is not a key{where or " of a lot"}. {advice}')
    if missing := [key for key in needed if key not in given]:
        raise ValueError(f"{missing[0]} is missing{where}. Add the line: {missing[0]} = ...")
