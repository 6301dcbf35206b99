"""How a section module writes its entries down: one paragraph of code for each, in order."""

from collections.abc import Callable, Sequence
from typing import Any, Self

from ..entry import Claim, Entry, Finding, Formula, Route, Rows
from ..symbols import Case

Test = Callable[[Rows], Finding]


class Draft:
    """An entry being written. Give it a check, and set any of the words that `Entry` describes."""

    mend: str
    reading: str
    impact: str
    effect: str
    repeats: tuple[str, ...]
    proportional: bool

    def __init__(self, key: str, where: str, says: str) -> None:
        self.key, self.where, self.says = key, where, says

    def compare(self, printed: Any, route: Route, cases: Sequence[Case], right: Any = None) -> None:
        self.printed, self.route, self.cases, self.right = printed, route, cases, right

    def decide_by(self, test: Test) -> None:
        self.test = test


class Part:
    """The entries of one part of the paper."""

    def __init__(self) -> None:
        self._drafts: list[Draft] = []

    def at(self, where: str) -> Self:
        """Say where in the paper the entries that follow stand."""
        self._where = where
        return self

    def add(self, key: str, says: str) -> Draft:
        self._drafts.append(Draft(key, self._where, says))
        return self._drafts[-1]

    def claim(self, key: str, says: str, **words: Any) -> Callable[[Test], None]:
        """Add an entry for the test that this decorates."""
        draft = self.add(key, says)
        vars(draft).update(words)
        return draft.decide_by

    def entries(self) -> list[Entry]:
        return [(Claim if hasattr(d, "test") else Formula)(**vars(d)) for d in self._drafts]
