"""A DataFrame or a Series that is handed straight to `decide` is read by the rules for a file."""

from dataclasses import replace
from typing import Any

from ..._util.doubts import Refusal
from ...lifetest._record import LifeTest
from .reader import parse_life_test
from .words import kind_of


def _is_table_in_a_series(data: Any) -> bool:
    """Whether a Series is counts or codes by time, or lists a name in its index twice."""
    index, name = kind_of(str(data.index.name)), kind_of(str(data.name))
    is_coded = name == "status" and len(data) > 2 and set(data) == {0, 1}
    return (
        index == "time" != name
        or is_coded
        or (index == "label" and name == "time" and data.index.has_duplicates)
    )


def read_pandas(data: Any) -> LifeTest | None:
    """None for a Series that is only a list of times."""
    is_frame = hasattr(data, "columns")
    if not is_frame and data.index.nlevels > 1:  # groups, as pd.concat stacks them
        data, is_frame = data.to_frame(data.name or "time"), True
    if not is_frame and not _is_table_in_a_series(data):
        return None
    try:
        return parse_life_test(data if is_frame else data.to_frame())
    except Refusal as error:
        if not error.doubt.options:
            raise
        mend = f"{error.doubt.mend} Options go to parse_life_test(frame, ...)."
        raise Refusal(replace(error.doubt, mend=mend)) from None
