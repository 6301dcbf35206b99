"""Doubts and refusals in the form's own terms: the cause, and the box or menu that mends it."""

from ..._util.doubts import Doubt, Refusal
from .fields import BELIEF, LABELS, RARE, READING

_ROLES = "Say what each column holds, in the menu above it."
#: For each argument that a doubt would have a program change, what to do in the form.
_MENDS = {
    "n": f'Check "{LABELS["mounted"]}".',
    "raised": f'Check "{LABELS["raising"]}" and "{LABELS["raised"]}".',
    "stopped": f'Check "{LABELS["stopped"]}".',
    "inspected": f'Check "{LABELS["watching"]}".',
    "where": "Choose the rows to use, in the menu under the table.",
    "ignore": (
        'If the column has no bearing on the verdict, set its menu to "leave out". If it marks '
        "groups, choose the rows to use under the table."
    ),
    "failed": "Under the table, tick what means failed.",
    "sheet": "Choose the sheet, in the menu above the table.",
    "unit": f'In step 1, give "{LABELS["unit"]}" as one such as hours or days.',
    **dict.fromkeys(["time", "status", "count"], _ROLES),
    **{
        name: f'Set "{LABELS[name]}", under "{READING}".'
        for name in ("decimal", "skip", "encoding")
    },
}
#: The same for each kind of doubt about the model.
_MODEL_MENDS = {
    "shape": f'List more shapes in "{LABELS["weibull"]}", under "{RARE}" in step 1.',
    "prior": f'Check the unit of time and what the lab did. Then widen "{BELIEF}" in step 1.',
    "acceleration": f"{_MENDS['raised']} If those are right, widen the acceleration in step 1.",
}


def doubt_text(doubt: Doubt, running: bool = False) -> str:
    mends = [_MENDS[name] for name in doubt.options if name in _MENDS]
    if doubt.kind in _MODEL_MENDS:
        mends = [_MODEL_MENDS[doubt.kind]]
    if running and "stopped" in doubt.options:  # such a run ends at the time now
        mends = [f'Check "{LABELS["now"]}".']
    cause = doubt.cause[:1].upper() + doubt.cause[1:]
    return " ".join([cause, *dict.fromkeys(mends)])


def why(error: Exception, running: bool = False) -> str:
    # Jupyter hides what a button raises in its log, so even a bug must be told in the form.
    if isinstance(error, Refusal):
        return doubt_text(error.doubt, running)
    if isinstance(error, ValueError | ArithmeticError | OSError):
        return str(error)
    return f"This is a fault in bspaa-lite, and not in what you typed: {error!r}"
