"""A file's bytes to text, and the files that are refused."""

import codecs
import re

from .cells import _refusal

MAX_BYTES = 20_000_000
_SAVE_AS = "Save the table as .xlsx or CSV."
XLS_START = b"\xd0\xcf\x11\xe0"
_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_FOREIGN = {
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text (RTF)",
    b"\x1f\x8b": "compressed with gzip",
}
# All of these leave digits and delimiters as they are, so a wrong guess can only garble a word.
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "mac_roman", "cp932", "gbk", "cp949"]


def check_size(size: int) -> None:
    """Refuse a file of more than `MAX_BYTES` bytes."""
    if size > MAX_BYTES:
        raise ValueError(
            f"The file is larger than the limit of {MAX_BYTES // 10**6} MB. Keep only the test's "
            "columns, or give items with the same time one row and a count."
        )


def _guess_encoding(content: bytes, notes: list[str]) -> str:
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if max(even, odd) > len(content) / 4 > 4 * min(even, odd):  # UTF-16 without its mark
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode("utf-8")
        return "utf-8"
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

    if len(content) > 100_000:  # the lines from the first accent on are enough, and far quicker
        accent = len(content) - len(content.lstrip(bytes(range(128))))
        content = content[accent : accent + 100_000].rsplit(b"\n", 1)[0]
    matches = from_bytes(content, cp_isolation=_CODE_PAGES)
    names = [name for match in matches for name in match.could_be_from_charset]
    # A few accented letters fit many code pages, and this is the commonest.
    name = "cp1252" if "cp1252" in names or not names else names[0]
    notes.append(f"The text is not UTF-8, and was read as {name}. encoding= changes that.")
    return name


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """A file's text, in `encoding` or in a guessed one. A guessed code page is told in `notes`."""
    for start, what in _FOREIGN.items():
        if content.startswith(start):
            raise ValueError(f"The file is {what}, which cannot be read. {_SAVE_AS}")
    name = encoding or _guess_encoding(content, notes)
    try:
        return content.decode(name)
    except LookupError:
        raise ValueError(f'encoding must be a name such as "cp1252", not {name!r}.') from None
    except UnicodeError:
        cause = f"The file is not text in {name}. {_SAVE_AS}"
        raise _refusal(cause, "Or name its encoding with encoding=.", encoding=None) from None


def check_text(text: str) -> None:
    """Refuse text that is no table: binary data, HTML, XML or JSON."""
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise ValueError(f"The file is binary or damaged, and not a table of text. {_SAVE_AS}")
    if re.match(r'\s*(<[A-Za-z?!]|\{\s*"|\[\s*\{)', text):
        raise ValueError(f"The file is HTML, XML or JSON, whatever its name says. {_SAVE_AS}")


def tidy(text: str) -> str:
    """Replace the characters that only look like ASCII, or like nothing."""
    if text.isascii():
        return text
    text = re.sub("[\ufeff\u200b\u200e\u200f]", "", text).replace("\u2212", "-")
    text = re.sub("[\uff01-\uff5e]", lambda wide: chr(ord(wide[0]) - 0xFEE0), text)
    return re.sub("[\xa0\u2009\u202f\u3000]", " ", text)
