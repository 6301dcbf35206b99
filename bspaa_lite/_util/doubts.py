"""Whatever could overturn a verdict that is right for its inputs, as a value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Doubt:
    """A reason to look again, such as a column that was not used.

    Attributes
    ----------
    kind
        A short, fixed name to act on. The sentences may be reworded.
    cause
        What was noticed, in words that need no Python.
    mend
        What to do about it in Python.
    options
        The values behind the mend, such as the keyword arguments that it suggests.
    """

    kind: str
    cause: str
    mend: str = ""
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return f"{self.cause} {self.mend}".strip()


class Refusal(ValueError):
    """A doubt too grave for any verdict."""

    def __init__(self, doubt: Doubt) -> None:
        super().__init__(str(doubt))
        self.doubt = doubt

    def __reduce__(self) -> tuple[type, tuple[Doubt]]:
        return type(self), (self.doubt,)
