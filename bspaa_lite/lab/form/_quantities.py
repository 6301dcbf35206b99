"""Numbers as engineers type them: 1,200, 20k, £150, 2%, 8x, 3 weeks.

The boxes hold text, because a browser's number box can turn 18,29 into 1829 unseen. Each
ValueError here is the rest of a sentence that begins with the box's name and its text.
"""

import re
from enum import Enum
from typing import NamedTuple

from ..._util.display import number_text
from ..lot import _in_currency
from ..records._durations import is_unit, seconds_in


class Kind(Enum):
    """What a box holds. The value is an example to quote."""

    NUMBER = "2.5"
    COUNT = "1,200"
    MONEY = "150 or 20k"
    MONEY_PER_TIME = "4, or 96 per day"
    TIME = "250, or 3 weeks"
    PERCENT = "2%"
    CHANCE = "0.25 or 25%"
    FACTOR = "8x"
    TEMPERATURE = "125 °C"
    ENERGY = "0.7 eV"


class Units(NamedTuple):
    time: str = ""
    currency: str = ""


_SHORT_UNITS = {"w": "week", "wk": "week", "wks": "week", "mo": "month", "y": "year"}
_MULTIPLES = {"k": 1e3, "thousand": 1e3, "million": 1e6, "m": 1e6}
_WORDS = {  # what may follow a number and leave it as it is
    Kind.COUNT: ("items", "item", "units", "pcs"),
    Kind.PERCENT: ("%", "percent", "per cent"),
    Kind.FACTOR: ("x", "×", "times"),
    Kind.TEMPERATURE: ("c", "°c", "ºc", "° c", "°", "degc"),
    Kind.ENERGY: ("ev",),
}
_CODES = {"£": "GBP", "€": "EUR", "$": "USD", "¥": "JPY", "₹": "INR"}
_CURRENCY = re.compile(r"[A-Z]{0,2}[$£€¥₹]|\b[A-Z]{3}\b")
_QUANTITY = re.compile(r"([-−+]?(?:\d(?:[\d,.'’_ ]*\d)?\.?|\.\d+)(?:[eE][-+]?\d+)?) ?(\D*)")


def _seconds(unit: str) -> float | None:
    """None for a unit such as cycles, which converts to no other."""
    unit = _SHORT_UNITS.get(unit.strip().casefold(), unit)
    return seconds_in(unit) if is_unit(unit) else None


def currency_in(text: str) -> str:
    found = _CURRENCY.search(text)
    return found[0] if found else ""


def _numeral(text: str) -> float | None:
    """A comma before three digits marks thousands. Any other is a decimal comma."""
    text = text.replace("−", "-")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}([,'’_ ]\d{2,3})*[,'’_ ]\d{3}(\.\d*)?", text):
        text = re.sub(r"[,'’_ ]", "", text)
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}([.'’ ]\d{3})+(,\d+|\.\d{3})", text):
        text = re.sub(r"[.'’ ]", "", text)
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def _in_time_unit(word: str, unit: str) -> float | None:
    """How many of the lot's units make one `word`, or None if that is no unit of time."""
    if word.removesuffix("s") == unit.casefold().removesuffix("s") != "":
        return 1
    if (seconds := _seconds(word)) is None:
        return None
    if (own := _seconds(unit)) is None:
        raise ValueError("cannot be converted until the unit of time is one such as hours or days.")
    return seconds / own


def _without_currency(text: str, currency: str) -> str:
    if currency and not currency[0].isdigit():
        text = re.sub(rf"^{re.escape(currency)}|{re.escape(currency)}(?![a-z])", "", text, count=1)
    typed = currency_in(text)
    if typed and currency and _CODES.get(typed, typed) != _CODES.get(currency, currency.upper()):
        raise ValueError(f"is in {typed}, but the currency is {currency}. Change one of them.")
    return " ".join(text.replace(typed, "", 1).split())


def _with_word(number: float, word: str, kind: Kind, unit: str) -> float | None:
    """The value of a number and the word after it, or None if this box takes no such word."""
    if not word or word in _WORDS.get(kind, ()):
        return number
    if kind is Kind.CHANCE and word == "%":
        return number / 100
    if kind is Kind.TEMPERATURE:
        return {"k": number - 273.15, "f": (number - 32) / 1.8}.get(word.lstrip("°º "))
    if kind is Kind.TIME and (length := _in_time_unit(word, unit)):
        return number * length
    per = re.fullmatch(r"(?:/|per |an? ) ?(.+)", word)
    if kind is Kind.MONEY_PER_TIME and per and (length := _in_time_unit(per[1], unit)):
        return number / length
    if multiple := re.fullmatch(r"(k(?=h$)|(?:k|m|thousand|million)\b) ?(.*)", word):
        return _with_word(number * _MULTIPLES[multiple[1]], multiple[2], kind, unit)
    return None


def read_quantity(text: str, kind: Kind, units: Units) -> float:
    """The value in the lot's own units, in per cent, in °C or in eV."""
    text = " ".join(text.split())
    if kind in (Kind.MONEY, Kind.MONEY_PER_TIME):
        text = _without_currency(text, units.currency)
    elif kind is Kind.FACTOR:
        text = text.lstrip("x× ")
    value = None
    if (found := _QUANTITY.fullmatch(text)) and (number := _numeral(found[1])) is not None:
        if kind is Kind.TIME and found[2] == "m" != units.time:
            raise ValueError("could be minutes, months or millions. Write min, months or M.")
        if kind is Kind.COUNT and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
            raise ValueError(f"could be {number:g} or {text.replace('.', '')}. Write which.")
        value = _with_word(number, found[2].casefold(), kind, units.time)
    if value is None or abs(value) == float("inf"):
        raise ValueError(f"is not understood. Write one number, such as {kind.value}.")
    if value < 0 and kind is not Kind.TEMPERATURE:
        raise ValueError("must be 0 or more.")
    # A conversion leaves dust in the last digit, but a plain number must come back exactly.
    return value if value == number else float(f"{value:.15g}")


def split_list(text: str) -> list[str]:
    """The entries of "1; 2", "1 2" or "168, 500 and 1,000 h". A last unit serves them all."""
    entries = re.split(r"\s*;\s*|,?\s+(?:and\s+)?(?=\.?\d)", text.strip(" ;,"))
    unit = re.split(r"\d", entries[-1])[-1]
    if _seconds(unit):
        entries = [entry + unit if entry[-1:].isdigit() else entry for entry in entries]
    return [entry for entry in entries if entry]


def quantity_text(value: float, kind: Kind, units: Units, commas: bool) -> str:
    """How a value was read, with its unit."""
    text = number_text(value, 7, commas=commas)
    if kind in (Kind.MONEY, Kind.MONEY_PER_TIME):
        text = _in_currency(text, units.currency)
    endings = {
        Kind.TIME: f" {units.time}",
        Kind.MONEY_PER_TIME: f" per {units.time.removesuffix('s') or 'unit of time'}",
        Kind.PERCENT: "%",
        Kind.FACTOR: " times",
        Kind.TEMPERATURE: " °C",
        Kind.ENERGY: " eV",
    }
    return (text + endings.get(kind, "")).rstrip()
