"""Reading the rows of Tables 1 to 9: the setting of each, and what it prints for each family."""

from __future__ import annotations

import re
from itertools import groupby
from typing import NamedTuple

from ..model import Plan
from .direct import Setting
from .printed import printed_table

FIGURES = {"duration": "E[τ]", "failures": "E[D]", "risk": "risk"}
SYMBOLS = {"alpha": "α", "beta": "β"}
_SETTING_COLUMNS = ("alpha", "beta", "C_t", "C_r", "l", "a0", "a1")


class PrintedCell(NamedTuple):
    """What one row prints for one family, as text."""

    plan: str
    duration: str
    failures: str
    risk: str


class PrintedRow(NamedTuple):
    """One row. Table 2 completes the one row of Table 1, so the two count as table 1."""

    table: int
    label: str
    setting: Setting
    cells: dict[str, PrintedCell]
    rrs: tuple[str, str]
    reading: str = ""


def read_number(text: str) -> float | None:
    """The number in a printed cell, or None if it holds none."""
    text = text.strip().removesuffix("%")
    return float(text) if re.fullmatch(r"\d+(\.\d+)?", text) else None


def read_plan(family: str, text: str) -> Plan | None:
    """The plan in a cell, or None. Stray commas are passed over, and m = "1-2" is read as 2."""
    words = re.findall(r"[^\s,()]+", re.sub(r"\d+-(?=\d)", "", text))
    numbers = [number for word in words if (number := read_number(word)) is not None]
    if not len(words) == len(numbers) == {"bspaa": 4, "cbsp": 2, "cbspa": 3}[family]:
        return None
    n, t1, *rest = numbers
    m = {"bspaa": numbers[-1], "cbsp": 0, "cbspa": n}[family]
    t2 = rest[0] if rest else t1
    if n % 1 or m % 1 or m > n or t2 < t1:
        return None
    return Plan(int(n), t1, t2, int(m))


def _cell(row: dict[str, str], family: str) -> PrintedCell:
    return PrintedCell(*(row[f"{family}_{name}"] for name in PrintedCell._fields))


def _cbsp_cell(block: list[dict[str, str]]) -> PrintedCell:
    """The CBSP does not depend on C_a, so one entry runs down all the rows of a block."""
    text = " ".join(row["cbsp"] for row in block).replace("{", "").replace("}", "")
    plan, bracket, rest = text.partition(")")
    figures = re.findall(r"[^\s,]+", rest)
    return PrintedCell(plan + bracket, *(figures if len(figures) == 3 else ["", "", ""]))


def _varied(row: dict[str, str]) -> dict[str, str]:
    return {name: row[name] for name in _SETTING_COLUMNS if name in row}


def printed_rows(table: int) -> list[PrintedRow]:
    """The rows of one of the paper's tables of best plans. Chapter 9 audits one.

    Parameters
    ----------
    table : int
        3 to 9, or 1 for Tables 1 and 2 together.

    Returns
    -------
    list of PrintedRow
        Each with its setting, and its cells as text.
    """
    if table not in (1, *range(3, 10)):
        raise ValueError(f"table must be 1 (for Tables 1 and 2) or 3 to 9, not {table!r}.")
    if table == 1:
        row = printed_table(1)[0] | printed_table(2)[0]
        cells = {family: _cell(row, family) for family in ("bspaa", "cbsp", "cbspa")}
        return [PrintedRow(1, "base example", Setting(), cells, (row["rrs1"], row["rrs2"]))]
    rows = []
    for varied, group in groupby(printed_table(table), _varied):
        block = list(group)
        repeated = len({row["C_a"] for row in block}) < len(block)
        for row, usual in zip(block, ("0", "0.1", "0.2"), strict=False):
            values = varied | {"C_a": usual if repeated else row["C_a"]}
            reading = ""
            if values["C_a"] != row["C_a"]:
                reading = f"C_a is printed as {row['C_a']} twice; this row is read as {usual}."
            numbers = {name.replace("_", ""): float(text) for name, text in values.items()}
            setting = Setting(**numbers, vs=0 if table == 5 else 0.2)  # as the captions say
            label = ", ".join(f"{SYMBOLS.get(k, k)} = {text}" for k, text in values.items())
            cells = {
                "bspaa": _cell(row, "bspaa"),
                "cbsp": _cbsp_cell(block),
                "cbspa": _cell(row, "cbspa"),
            }
            rrs = (row["rrs1"], row["rrs2"])
            rows.append(PrintedRow(table, label, setting, cells, rrs, reading))
    return rows


def all_printed_rows() -> list[PrintedRow]:
    """Every row of Tables 1 to 9."""
    return [row for table in (1, *range(3, 10)) for row in printed_rows(table)]
