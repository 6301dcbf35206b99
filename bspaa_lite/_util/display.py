"""Results that read well in a terminal and show as a table in Jupyter."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from html import escape
from numbers import Integral
from typing import Any, TypeVar

Row = Sequence[object]


_Class = TypeVar("_Class", bound=type)


def number_text(value: float, digits: int = 5, *, zeros: bool = False, commas: bool = True) -> str:
    """A number as people write it: 520,412 and 279 and 0.000025.

    It has `digits` significant digits, but a whole part is never rounded away. `zeros` keeps
    trailing zeros, to line up a column. Turn `commas` off inside a list that commas separate.
    """
    if value and not 1e-9 <= abs(value) < 1e15:  # too many zeros to count, or not finite
        return f"{value:.{digits}g}"
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    text = f"{value + 0.0:{',' if commas else ''}.{max(digits - 1 - exponent, 0)}f}"
    return text if zeros or "." not in text else text.rstrip("0").rstrip(".")


def cell_text(value: object, *, commas: bool = True) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{int(value):,}" if commas else str(value)
    return number_text(value, commas=commas) if isinstance(value, float) else str(value)


def _html_row(row: Row, tag: str) -> str:
    # A lone dollar sign in its own element cannot open a formula in Jupyter.
    texts = (escape(cell_text(value)).replace("$", "<span>$</span>") for value in row)
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{t}</{tag}>' for t in texts) + "</tr>"


@dataclasses.dataclass(frozen=True, repr=False)
class Table:
    """Rows of values, with an optional header and title. Floats show five significant digits.

    It prints as aligned text, and Jupyter shows it as HTML. The notebooks use it from chapter 0 on.

    Parameters
    ----------
    rows : sequence of sequences
        The cells, row by row. Every row has the same length.
    header : sequence, optional
        A name for each column.
    title : str, optional
        A line to show above the table.

    Examples
    --------
    >>> from bspaa_lite import Table
    >>> Table([("test", 27.70412), ("reject", 30)], header=("action", "cost"), title="Bills")
    Bills
    action  cost
    test    27.704
    reject  30
    """

    rows: Sequence[Row]
    header: Row = ()
    title: str = ""

    def __repr__(self) -> str:
        texts = [[cell_text(value) for value in row] for row in (self.header, *self.rows) if row]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in texts]
        return "\n".join([self.title, *lines] if self.title else lines)

    def _repr_html_(self) -> str:
        style = "caption-side:top;text-align:left;font-weight:bold;color:inherit"
        caption = f'<caption style="{style}">{escape(self.title)}</caption>' if self.title else ""
        head = f"<thead>{_html_row(self.header, 'th')}</thead>" if self.header else ""
        body = "".join(_html_row(row, "td") for row in self.rows)
        return f"<table>{caption}{head}<tbody>{body}</tbody></table>"


class Tabular:
    """Mixin for dataclasses: `print` and Jupyter both show `table()`."""

    def __init_subclass__(cls: Any) -> None:
        # IPython prefers a class's own __repr__, with every digit, to an inherited printer.
        cls._repr_pretty_ = lambda self, printer, cycle: printer.text(str(self))

    def table(self: Any) -> Table:
        """The values as a table, which is what Jupyter shows.

        Returns
        -------
        Table
            Its `rows` hold the cells.
        """
        rows = [(f.name, getattr(self, f.name)) for f in dataclasses.fields(self) if f.repr]
        return Table(rows, title=type(self).__name__)

    def __str__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


class Inline(Tabular):
    """A small value that prints on one line, so that it fits in another's table."""

    def __str__(self: Any) -> str:
        names = (field.name for field in dataclasses.fields(self))
        pairs = (f"{name}={cell_text(getattr(self, name), commas=False)}" for name in names)
        return f"{type(self).__name__}({', '.join(pairs)})"


def plain_signature(named_tuple: _Class) -> _Class:
    """Show a NamedTuple's types as they are written, where it would show ForwardRef('float')."""
    shown = named_tuple.__new__.__annotations__
    shown.update({name: kind.__forward_arg__ for name, kind in shown.items()})
    return named_tuple
