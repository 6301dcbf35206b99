"""Which items failed. Tools disagree on what 1 means, so a bare code is never guessed."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import compress

import numpy as np

from .cells import _ERROR_CELL, Column, quoted
from .words import (
    FAILED,
    NO,
    SURVIVAL,
    SURVIVED,
    WITHDRAWAL,
    YES,
    is_mode,
    plain,
    true_means_failed,
    word_set,
    words_of,
)

_HEDGES = word_set(
    "before between by after during since inspection check left interval free not no fixture rig "
    "grip invalid"
)
_NO_MODE = word_set("- – — * 0 none na n_a n no false nil") | {""} | SURVIVED - {"s", "c", "p"}
_NEEDS_START = 'says that the failure lies between two times. Give them as "start" and "end".'
_TICKS = YES - {"1"} | SURVIVED | {"x", "✓"}


def code_of(cell: object) -> str:
    """One spelling for each code, so that 1.0 is 1 and "Right-censored" is "right censored"."""
    text = str(cell).strip()
    if number := re.fullmatch(r"(-?\d+)(?:[.,]0*)?", text):
        return number[1]
    return plain(text) or text if re.fullmatch(r"[^\d?]+", text) else text.casefold()


def word_meaning(code: str) -> bool | None:
    """True for a word that means failed, False for one that means survived."""
    if code in FAILED or code in SURVIVED:
        return code in FAILED
    denied = re.fullmatch(r"(?:no|not|non|did not) (\w{2,})", code)
    return False if denied and denied[1] in FAILED else None


def may_be_no_failure(text: str) -> bool:
    """Whether free text hints that its item survived, or was withdrawn."""
    return len(text) > 2 and bool(SURVIVAL.search(text) or WITHDRAWAL.search(text))


def _phrase_meaning(code: str) -> bool | None:
    """A phrase such as "failed (open)" means what it begins with, unless the rest takes it back."""
    words = words_of(code[:200])
    for length in (3, 2, 1):
        first, rest = " ".join(words[:length]), words[length:]
        if len(first) > 2 and (meaning := word_meaning(first)) is not None:
            opposed = any(word_meaning(word) == (not meaning) for word in rest if len(word) > 1)
            hedged = _HEDGES & set(rest) or "?" in code or (meaning and may_be_no_failure(code))
            return None if opposed or hedged else meaning
    return None


def _by_header(header: str, codes: set[str]) -> dict[str, bool]:
    """What the header says of the codes, as "censored" or "status (1 = failed)" does."""
    true_is_failure = true_means_failed(header)
    if legend := re.findall(r"(-?\w+)\s*[=:]\s*([^,;/()\[\]=]+)", header):
        meanings = {}
        for code, word in ((code_of(a), plain(b)) for a, b in legend):
            meaning = word_meaning(word)
            if meaning is None and true_is_failure is not None and word in ("yes", "no"):
                meaning = true_is_failure == (word == "yes")
            if meaning is None:
                return {}
            meanings[code] = meaning
        if len(meanings) == 1 and codes | meanings.keys() <= {"0", "1"}:
            [(code, meaning)] = meanings.items()
            meanings["1" if code == "0" else "0"] = not meaning
        return meanings
    # Any other remark in brackets might turn the meaning round.
    remarks = " ".join(re.findall(r"[(\[](.*?)[)\]]", header))
    if true_is_failure is None or not set(plain(remarks).split()) <= YES | NO | {"or"}:
        return {}
    # Under "failed", F alone could be "failed" or "false".
    if not codes <= YES | NO or (true_is_failure and "f" in codes and "t" not in codes):
        return {}
    return {code: (code in YES) == true_is_failure for code in codes}


def _is_failure_mode(code: str) -> bool:
    """In a column of modes, whatever does not say that there was none names a failure."""
    return code not in _NO_MODE and not SURVIVAL.search(code)


def names_only_failures(column: Column) -> bool:
    """Whether every cell of a column of failure modes names a failure."""
    return all(_is_failure_mode(code_of(cell)) for cell in column.values)


def is_worded_status(column: Column) -> bool:
    """Whether every filled cell is a known word for failed or for survived."""
    meanings = {word_meaning(code_of(cell)) for cell in column.few - {""}}
    if not meanings or None in meanings:
        return False
    # S or C alone could be anything under a header that is not known.
    return not column.header or True in meanings or max(map(len, column.few)) > 2


def _stated(column: Column, codes: set[str]) -> dict[str, bool]:
    """The meanings that the header and the words themselves give."""
    meanings = _by_header(column.header, codes)
    if "t" in codes or (codes == {"f"} and true_means_failed(column.header)):
        return meanings
    words = {code: m for code in codes if (m := word_meaning(code)) is not None}
    if codes == {"f", "r"}:  # right-censored, as the reliability package allows
        words["r"] = False
    if "cens" in column.header.casefold():  # the kind of censoring
        words["right"] = False
        if codes & {"right", "right censored", "censored"}:
            words |= {"none": True, "complete": True}
    return words | meanings


def _given_codes(failed: object) -> set[str]:
    listed = failed if isinstance(failed, Iterable) and not isinstance(failed, str) else [failed]
    given = set(map(code_of, listed))
    if not given:
        raise ValueError("failed must be a code, such as 1, or a list of at least one.")
    # So that failed=1 also reads TRUE and yes. F is left out: it may not be "false".
    return next((set(same) for same in (YES, NO - {"f"}) if given <= same), given)


def _check_usable(column: Column, cell_of: dict[str, str], failed: object) -> None:
    for code, cell in cell_of.items():
        if not cell:
            mend = "Write failed or survived, or delete the row if it is not an item."
            raise column.error(cell, f"needs a status. {mend}")
        if re.match("left|interval", code) or (code in ("i", "l") and failed is None):
            raise column.error(cell, _NEEDS_START)
        if cell.startswith("=") or re.match(r"#|\?|(na|nan|n a|null)$", code):
            raise column.error(cell, "is not a status that can be used. Write failed or survived.")


def _by_option(column: Column, cell_of: dict[str, str], failed: object) -> dict[str, bool]:
    """The meanings with `failed=`, which may add to what the file says but not contradict it."""
    meanings, given = _stated(column, set(cell_of)), _given_codes(failed)
    for code in filter(meanings.__contains__, cell_of):
        # A lone letter may be the lab's own, such as C for cracked.
        denied = code in given and not meanings[code] and code not in ("s", "c", "p")
        if denied or (code not in given and meanings[code] and code not in FAILED):
            raise column.error(
                cell_of[code],
                f"says that the item {'failed' if meanings[code] else 'survived'}, which "
                "contradicts the code that was given for a failure.",
                "Leave out failed=, or correct the file.",
                failed=None,
            )
    meanings |= dict.fromkeys(given, True)
    others = [code for code in cell_of if code not in meanings]
    if len(others) == 1 and False not in map(meanings.get, cell_of):
        meanings[others[0]] = False
    return meanings


def _by_mode(
    column: Column, cell_of: dict[str, str], earlier: set[str], last: set[str]
) -> dict[str, bool]:
    """A word that is not known may mean "survived" at the end, and a blank "not found" before."""
    if error := next(filter(_ERROR_CELL.match, column.cells), None):
        raise column.error(error, "is an error. Write the failure mode, or none for a survivor.")
    meanings = {code: _is_failure_mode(code) for code in cell_of}
    for code, failed in meanings.items():
        known = word_meaning(code) is not None or SURVIVAL.search(code)
        if not known and (code in (last if failed else earlier) or WITHDRAWAL.search(code)):
            mend = "List every item, with a status column of failed and survived."
            raise column.error(cell_of[code], f"could mean failed or survived. {mend}")
    return meanings


def _likely_failure(
    codes: list[str], meanings: dict[str, bool], earlier: set[str], last: set[str]
) -> str | None:
    """The code to suggest for failed=. Survivors gather at the end, so never one only there."""
    unknown = [code for code in codes if code not in meanings]
    if failures := [code for code in codes if meanings.get(code)]:
        # Naming one code makes survivors of the other, so that one must look like theirs.
        unlike = any(c in earlier or get_close_matches(c, FAILED, 1, 0.8) for c in unknown)
        return None if unlike else failures[0]
    likely = [code for code in unknown if code in earlier or not last]
    return min(likely, key=last.__contains__, default=None)


def read_status(
    column: Column, failed: object, notes: list[str], at_end: Sequence[bool] | np.ndarray = ()
) -> list[bool]:
    """Tell the failures from the survivors.

    Parameters
    ----------
    column : Column
        The statuses.
    failed : object
        The user's code for a failure, a list of codes, or None.
    notes : list of str
        Gains a line on what each code was taken to mean.
    at_end : sequence of bool, optional
        Marks the rows with the latest time, where survivors gather.

    Returns
    -------
    list of bool
        Whether each row is a failure.
    """
    code_for = {cell: code_of(cell) for cell in dict.fromkeys(column.cells)}
    cell_of: dict[str, str] = {}  # the first cell with each code
    for cell, code in code_for.items():
        cell_of.setdefault(code, cell)
    codes = list(cell_of)
    last = {code_for[cell] for cell in compress(column.cells, at_end)}
    earlier = {code_for[cell] for cell in compress(column.cells, np.logical_not(at_end))}
    # A column such as "Runout" that is ticked for the last items, and left blank for the rest.
    ticked = earlier == {""} and last <= _TICKS and true_means_failed(column.header) is False

    if failed is not None:
        _check_usable(column, cell_of, failed)
        meanings = _by_option(column, cell_of, failed)
    elif ticked:
        meanings = {code: not code for code in codes}
    elif is_mode(column.header) and not all(map(str.isdigit, codes)):
        meanings = _by_mode(column, cell_of, earlier, last)
    else:
        _check_usable(column, cell_of, failed)
        phrases = {code: m for code in codes[:1000] if (m := _phrase_meaning(code)) is not None}
        meanings = phrases | _stated(column, set(codes))

    if unknown := [code for code in codes if code not in meanings]:
        tally = "fail" in column.header.casefold() and any(c.isdigit() and c > "1" for c in codes)
        options: dict[str, object] = {"failed": None}
        if failed is not None or len(codes) > 2:
            mend = "List every code for a failure in failed=; one other code can mean survived."
        elif not tally and (likely := _likely_failure(codes, meanings, earlier, last)):
            shown = likely if likely.isdigit() else quoted(cell_of[likely])
            mend = f"Tools differ, so say which code means a failure, such as failed={shown}."
            options["failed"] = cell_of[likely]
        else:
            mend = "Tools differ, so say which code means a failure with failed=."
        if tally:
            mend += f" If these are numbers of failures, pass count={column.argument}."
            options["count"] = column._key
        listed = ", ".join(quoted(cell_of[code]) for code in codes[:6])
        raise column.error(
            cell_of[unknown[0]],
            f"could mean failed or survived (the column holds {listed}).",
            f"{mend} Or write the words failed and survived.",
            **options,
        )
    said = (f"{quoted(cell_of[c])} = {'failed' if meanings[c] else 'survived'}" for c in codes[:20])
    notes.append(f"Status from {column}: {', '.join(said)}.")
    return [meanings[code_for[cell]] for cell in column.cells]
