"""The form's boxes, and the way from their text to a `Lot` and back."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..._util.checks import BadValue
from ...model import Plan, Problem
from ..lot import Lot
from ._quantities import Kind, Units, currency_in, quantity_text, read_quantity, split_list
from .examples import OIL_LOT

Fields = Mapping[str, str]

UNSTATED = "not stated"
_BY_RULE, _RUNNING = "by the plan's rule", "still running"
_TEMPERATURES, _ENERGIES = ("use_heat", "test_heat"), ("low_energy", "high_energy")
#: For each drop-down, its options and the fields that each one shows.
CHOICES: dict[str, dict[str, tuple[str, ...]]] = {
    "prior": {
        "shape and rate": ("shape", "rate"),
        "90% range of life": ("short", "long"),
        "90% range of failures": ("fewest", "most"),
    },
    "loss": {"quadratic": ("a0", "a1", "a2"), "warranty": ("size", "cost", "life")},
    "accelerates": {
        "yes": ("low", "high", "stress"),
        "no": (),
        "heat": (*_TEMPERATURES, *_ENERGIES, "stress"),
    },
    "raising": {_BY_RULE: ("raised",), "yes": ("raised",), "no": ()},
    "watching": {"all the time": (), "at regular checks": ("every",), "at set times": ("looks",)},
    "state": {"finished": (), _RUNNING: ("now",)},
    "decimal": dict.fromkeys([UNSTATED, ".", ","], ()),
    "duration_unit": dict.fromkeys([UNSTATED, "s", "min", "h", "d"], ()),
}
#: What a drop-down shows for an option, where that differs from its value.
OPTION_LABELS = {
    "shape and rate": "gamma prior",
    "90% range of life": "MTBF range",
    "90% range of failures": "share failing",
    "heat": "yes, by temperature",
}

KEEPING = "Keep it"
THE_LOT = "The lot"
BELIEF = "What nine lots in ten are like"
TESTING = "What a test costs"
RARE = "Wear-out, and other ways to describe the lot"
LIMITS = "The lab's limits, if it has any"
THE_PLAN = "The plan: found above, or typed if it is already fixed"
CONTRACT = "The good and the bad lot of a contract"
_THE_RUN = "What the lab really did: the plan is filled in, so change what differed"
READING = "If the table is not read rightly"

#: Each section's fields, with their labels.
SECTIONS = {
    KEEPING: {"name": "name of this lot"},
    THE_LOT: {
        "unit": "unit of time, throughout",
        "currency": "currency",
        "size": "items in the lot",
        "cost": "cost of one warranty claim",
        "life": "warranty length",
        "a0": "cost of accepting: a₀",
        "a1": "plus a₁, times λ",
        "a2": "plus a₂, times λ²",
        "reject": "cost of rejecting the lot",
    },
    BELIEF: {
        "short": "MTBF from",
        "long": "MTBF up to",
        "fewest": "% failing in warranty, from",
        "most": "% failing in warranty, up to",
        "shape": "gamma prior's shape α",
        "rate": "gamma prior's rate β",
    },
    TESTING: {
        "item": "each item tested",
        "salvage": "recovered from a survivor",
        "time_cost": "lab cost per unit of time",
        "accelerates": "can the lab raise the stress?",
        "low": "times faster ageing, from",
        "high": "times faster ageing, up to",
        "use_heat": "temperature in use",
        "test_heat": "temperature of the oven",
        "low_energy": "activation energy, from",
        "high_energy": "activation energy, up to",
        "stress": "each item stressed",
    },
    RARE: {
        "weibull": "Weibull shape, or shapes",
        "chances": "chance of each shape",
        "prior": "give the belief as",
        "loss": "cost of accepting",
    },
    LIMITS: {"max_n": "most items", "max_duration": "longest test"},
    THE_PLAN: {
        "n": "items on test",
        "t2": "stop at",
        "t1": "raise the stress at",
        "m": "if failures by then are below",
    },
    CONTRACT: {"good": "MTBF of a good lot", "bad": "MTBF of a bad lot"},
    _THE_RUN: {
        "mounted": "items mounted",
        "stopped": "stopped, or will stop, at",
        "raising": "was the stress raised?",
        "raised": "stress raised at",
        "watching": "failures were looked for",
        "every": "checked every",
        "looks": "checked at",
        "state": "the test is",
        "now": "time on the clock now",
    },
    READING: {
        "decimal": "decimal mark",
        "skip": "lines above the table",
        "encoding": "text encoding",
        # The table's menus ask for the rest, which only a program fills in.
        "failed": "code of a failure",
        "time": "column of times",
        "status": "column of statuses",
        "count": "column of counts",
        "duration_unit": "unit of durations",
        "ignore": "columns to leave out",
        "sheet": "sheet",
    },
}
LABELS = {name: label for fields in SECTIONS.values() for name, label in fields.items()}
PLACEHOLDERS = {
    **dict.fromkeys(["salvage", "stress"], "0"),
    **dict.fromkeys(["max_n", "max_duration"], "no limit"),
    **dict.fromkeys(["mounted", "stopped", "raised"], "as planned"),
    "t1": "never",
    "m": "any number",
    "weibull": "1, or 1; 2; 3",
    "chances": "equal",
    "good": "top of the range",
    "bad": "foot of the range",
    "encoding": "such as cp1250",
}
#: What a box that must be filled in might hold.
_EXAMPLES = {
    "unit": "such as hours",
    "every": "such as 1 day",
    "looks": "such as 96; 168; 250",
    **dict.fromkeys(_TEMPERATURES, "°C"),
    **dict.fromkeys(_ENERGIES, "eV"),
}
_KINDS = {
    name: kind
    for kind, names in {
        Kind.NUMBER: "shape rate a1 a2 weibull",
        Kind.COUNT: "size max_n n m mounted skip",
        Kind.MONEY: "cost a0 reject item salvage stress",
        Kind.MONEY_PER_TIME: "time_cost",
        Kind.TIME: "life short long max_duration t1 t2 good bad stopped raised every looks now",
        Kind.PERCENT: "fewest most",
        Kind.CHANCE: "chances",
        Kind.FACTOR: "low high",
        Kind.TEMPERATURE: "use_heat test_heat",
        Kind.ENERGY: "low_energy high_energy",
    }.items()
    for name in names.split()
}
_LISTS = ("weibull", "chances", "looks")

# The boxes that hold each of a lot's keys.
_TEXTS = {"name": "name", "time_unit": "unit", "currency": "currency"}
_SHAPES = {"shape": "weibull", "shape_chances": "chances"}
_DESCRIPTION = {
    "size": ("size",),
    "claim": ("cost",),
    "warranty": ("life",),
    "quadratic": ("a0", "a1", "a2"),
    "reject": ("reject",),
    "mtbf": ("short", "long"),
    "failing": ("fewest", "most"),
    "gamma": ("shape", "rate"),
    "item": ("item",),
    "salvage": ("salvage",),
    "time": ("time_cost",),
    "acceleration": ("low", "high"),
    "temperatures": _TEMPERATURES,
    "energy": _ENERGIES,
    "stress": ("stress",),
}
_PLANNING = {
    "max_n": ("max_n",),
    "max_duration": ("max_duration",),
    "good_mtbf": ("good",),
    "bad_mtbf": ("bad",),
}
_PLAN = ("n", "t1", "t2", "m")
_LOT_BOXES = _DESCRIPTION | _PLANNING | {key: (name,) for key, name in _SHAPES.items()}
_PLAN_BOXES = {name: (name,) for name in _PLAN}


def hidden(fields: Fields) -> set[str]:
    """The fields that belong only to options which are not chosen."""
    unused = set()
    for choice, options in CHOICES.items():
        unused |= set().union(*options.values()) - set(options.get(fields.get(choice, ""), ()))
    return unused


def _units(fields: Fields) -> Units:
    """If the currency's box is empty, the first sign that was typed on a cost stands for it."""
    costs = (fields.get(name, "") for name, kind in _KINDS.items() if kind is Kind.MONEY)
    currency = fields.get("currency", "").strip() or currency_in(" ".join(costs))
    return Units(fields.get("unit", "").strip(), currency)


def _numbers(fields: Fields, name: str) -> list[float]:
    """What a box holds: one number, or a list in the boxes that take one."""
    if not (text := fields[name].strip(" ;")):
        raise ValueError(f'"{LABELS[name]}" is empty, and must be a number.')
    try:
        entries = split_list(text) if name in _LISTS else [text]
        return [read_quantity(entry, _KINDS[name], _units(fields)) for entry in entries or [text]]
    except ValueError as error:
        raise ValueError(f'In "{LABELS[name]}", "{text}" {error}') from None


def _number(fields: Fields, name: str) -> float:
    return _numbers(fields, name)[0]


def _readings(fields: Fields, names: Iterable[str]) -> Iterator[str]:
    """How each of these boxes was read, unless its text says it all."""
    unused = hidden(fields)
    for name in names:
        if name not in _KINDS or name in unused:
            continue
        try:
            numbers = _numbers(fields, name)
        except ValueError:  # the step's own message says why
            continue
        typed, kind = fields[name].strip(), _KINDS[name]
        commas = "," not in typed  # or it would not show how a typed comma was read
        read = "; ".join(quantity_text(number, kind, _units(fields), commas) for number in numbers)
        has_own_unit = kind in (Kind.PERCENT, Kind.TEMPERATURE, Kind.ENERGY)
        if typed != read and (has_own_unit or typed != "; ".join(map(_text, numbers))):
            yield f"{typed} is read as {read}"


def _values(fields: Fields, boxes: Mapping[str, tuple[str, ...]]) -> dict[str, Any]:
    values, unused = {}, hidden(fields)
    for key, names in boxes.items():
        if names[0] in unused or (names[0] in PLACEHOLDERS and not fields[names[0]].strip()):
            continue
        numbers = [_number(fields, name) for name in names]
        values[key] = numbers if len(names) > 1 else numbers[0]
    return values


@contextlib.contextmanager
def _naming(boxes: Mapping[str, tuple[str, ...]]) -> Iterator[None]:
    """Tell of a bad argument by the boxes that it came from."""
    try:
        yield
    except BadValue as error:
        if error.name not in boxes:
            raise
        labels = " and ".join(f'"{LABELS[name]}"' for name in boxes[error.name])
        subject = labels if len(boxes[error.name]) == 1 else f"Check {labels}. The entry"
        raise ValueError(f"{subject} {error.complaint}") from None


def _lot(values: Mapping[str, Any]) -> Lot:
    with _naming(_LOT_BOXES | _PLAN_BOXES):
        return Lot(**values)


def _description(fields: Fields) -> dict[str, Any]:
    values = _values(fields, _DESCRIPTION)
    values.update({key: fields[name].strip() for key, name in _TEXTS.items()})
    values["currency"] = _units(fields).currency
    if "failing" in values:
        if max(values["failing"]) >= 100:
            raise ValueError(f'"{LABELS["most"]}" must be below 100.')
        values["failing"] = [float(f"{percent / 100:.15g}") for percent in values["failing"]]
    for key, name in _SHAPES.items():
        if fields[name].strip():
            numbers = _numbers(fields, name)
            values[key] = numbers[0] if key == "shape" and len(numbers) == 1 else numbers
    return values


def described_lot(fields: Fields) -> Lot:
    """The lot of step 1 alone."""
    return _lot(_description(fields))


def problem_of(fields: Fields) -> Problem:
    """The problem that step 1 of chapter 10's form describes.

    Parameters
    ----------
    fields : mapping of str to str
        The text of the boxes, by their keys in `LABELS`. Any that is left out is at `DEFAULTS`,
        the oil example.

    Returns
    -------
    Problem
        The priors, the loss and the costs.

    Raises
    ------
    ValueError
        If a box cannot be used. The message names it by its label.
    """
    return described_lot(DEFAULTS | dict(fields)).problem


def plan_of(fields: Fields) -> Plan:
    """The plan that is typed in step 2 of chapter 10's form.

    With no time to raise the stress it is never raised, and with no count it always is.

    Parameters
    ----------
    fields : mapping of str to str
        The text of the boxes. All of "n", "t1", "t2" and "m" must be there, though "m", or both
        "t1" and "m", may be empty.

    Returns
    -------
    Plan
        The plan (n, t₁, t₂, m).

    Raises
    ------
    ValueError
        If a box cannot be used. The message names it by its label.
    """
    n, t2 = _number(fields, "n"), _number(fields, "t2")
    t1, m = t2, 0.0
    if (fields["t1"] + fields["m"]).strip():
        t1 = _number(fields, "t1")
        m = _number(fields, "m") if fields["m"].strip() else n
    for name, limit, over in (("t1", "t2", t1 > t2), ("m", "n", m > n)):
        if over:
            raise ValueError(f'"{LABELS[name]}" must be no more than "{LABELS[limit]}".')
    with _naming(_PLAN_BOXES):
        return Plan(n, t1, t2, m)  # type: ignore[arg-type]


def lot_of(fields: Fields, *, with_plan: bool = True) -> Lot:
    """The lot of steps 1 and 2. It has no plan if the plan's boxes are empty."""
    values = _description(fields) | _values(fields, _PLANNING)
    if with_plan and (fields["n"] + fields["t2"]).strip():
        values["plan"] = plan_of(fields)
    return _lot(values)


def reading_options(fields: Fields) -> dict[str, Any]:
    """The arguments for `parse_life_test`."""
    options: dict[str, Any] = {}
    for name in SECTIONS[READING]:
        if (text := fields.get(name, "").strip()) in ("", UNSTATED):
            continue
        if name == "skip":
            options[name] = int(_number(fields, name))
        else:
            texts = text.split(";") if name in ("failed", "ignore") else [text]
            values = [text.strip(' "') for text in texts]
            options[name.removeprefix("duration_")] = values if len(values) > 1 else values[0]
    return options


def _text(number: float) -> str:
    return repr(number).removesuffix(".0")


def plan_fields(plan: Plan | None) -> dict[str, str]:
    """The text of the plan's four boxes, which is empty if there is no plan."""
    return {name: _text(getattr(plan, name)) if plan else "" for name in _PLAN}


def fields_of(lot: Lot) -> dict[str, str]:
    """The text of every box of steps 1 and 2, such that `lot_of` gives the lot back."""
    fields = {name: getattr(lot, key) for key, name in _TEXTS.items()} | plan_fields(lot.plan)
    for key, names in (_DESCRIPTION | _PLANNING).items():
        value = getattr(lot, key)
        if key == "failing" and value:
            value = tuple(float(f"{100 * share:.15g}") for share in value)
        numbers = value if isinstance(value, tuple) else [value] * len(names)
        texts = ("" if number is None else _text(number) for number in numbers)
        fields |= dict(zip(names, texts, strict=True))
    for key, name in _SHAPES.items():
        value = getattr(lot, key)
        numbers = value if isinstance(value, tuple) else [] if value in (None, 1) else [value]
        fields[name] = "; ".join(map(_text, numbers))
    for choice in ("prior", "loss"):
        fields[choice] = next(o for o, names in CHOICES[choice].items() if fields[names[0]])
    if lot.temperatures:
        return fields | {"accelerates": "heat"}
    plain = lot.problem.acceleration_prior.support() == (1, 1) and not lot.stress
    return fields | {"accelerates": "no" if plain else "yes"}


#: The oil example, with something to start from in the boxes that its choices hide.
DEFAULTS = (
    dict.fromkeys(LABELS, "")
    | {name: next(iter(options)) for name, options in CHOICES.items()}
    | fields_of(OIL_LOT)
    | {"short": "30", "long": "1000", "size": "1", "cost": "100", "life": "25"}
)
