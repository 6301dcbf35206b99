"""The one wrapper behind every interactive figure.

An explorer is a plain function `draw(figure, **values)`, which returns a sentence about what it
drew, plus a control for each value. The picture is swapped in place, so plots never stack up.
"""

from __future__ import annotations

import inspect
import io
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import ipywidgets as widgets
import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from .._drawing.widgets import View, show_widget
from .._util.checks import store
from ..model import Plan
from .style import STYLE

#: Keyword arguments that give a control room for its label at laptop width.
CONTROL_LOOK: dict[str, Any] = {
    "style": {"description_width": "150px"},
    "layout": {"width": "390px"},
}


@dataclass(frozen=True)
class Slider:
    """A control for a number.

    Parameters
    ----------
    label : str
        Plain text: write λ and t₁ as Unicode, not LaTeX.
    low, high : float
        The ends of the range.
    value : float
        The default.
    step : float, default 1
        The smallest change. If it is an int, the number is whole.
    log : bool, default False
        Whether the scale is logarithmic. Then `step` is in decades.
    """

    label: str
    low: float
    high: float
    value: float
    step: float = 1
    log: bool = False

    @property
    def extremes(self) -> Sequence[Any]:
        """The two ends of the range."""
        return self.low, self.high

    def widget(self) -> widgets.Widget:
        """A new slider, which reports a change only when it is let go."""
        common = {"value": self.value, "step": self.step, "description": self.label}
        common |= {"continuous_update": False, **CONTROL_LOOK}
        if self.log:
            ends = {"min": math.log10(self.low), "max": math.log10(self.high)}
            return widgets.FloatLogSlider(**ends, readout_format=".3r", **common)
        if isinstance(self.step, int):
            return widgets.IntSlider(min=self.low, max=self.high, **common)
        decimals = len(f"{self.step:.6f}".rstrip("0").partition(".")[2])
        common["readout_format"] = f".{decimals}f"
        return widgets.FloatSlider(min=self.low, max=self.high, **common)


@dataclass(frozen=True)
class Choice:
    """A control for one of a few `options`, shown with a `label`. The first is the default."""

    label: str
    options: Sequence[Any]

    @property
    def value(self) -> Any:
        """The default option."""
        return self.options[0]

    @property
    def extremes(self) -> Sequence[Any]:
        """Every option."""
        return self.options

    def widget(self) -> widgets.Widget:
        """A new drop-down."""
        return widgets.Dropdown(options=self.options, description=self.label, **CONTROL_LOOK)


def render(draw: Callable[[Figure], str], size: tuple[float, float] = (7.8, 3.4)) -> View:
    """Run a drawing function on a fresh figure, in the course's style.

    Parameters
    ----------
    draw : callable
        Takes the figure, draws on it, and returns a caption.
    size : tuple of float, default (7.8, 3.4)
        The figure's width and height, in inches.

    Returns
    -------
    View
        The figure, its caption and its PNG.
    """
    with mpl.rc_context(STYLE):
        figure = Figure(figsize=size)
        caption = draw(figure)
        image = io.BytesIO()
        FigureCanvasAgg(figure).print_png(image, pil_kwargs={"compress_level": 1})
    return View(figure, caption, image.getvalue())


def as_html(text: str) -> str:
    """Text for an HTML widget. It stays text, whatever a user put in it."""
    return f'<div style="white-space:pre-wrap;line-height:1.4;max-width:780px">{escape(text)}</div>'


@dataclass(frozen=True)
class Explorer:
    """A figure with controls, which is drawn again when one of them changes.

    Chapter 0 shows the first. The course's are in `explorers`, and `explorer` makes a new one.

    Parameters
    ----------
    draw : callable
        `draw(figure, **values)` draws the picture, and returns a caption.
    controls : dict of str to Slider or Choice
        The control for each of those values, by its name.
    size : tuple of float
        The figure's width and height, in inches.
    button : str
        For slow work, the label of a button that it waits for. If empty, every change redraws.
    """

    draw: Callable[..., str]
    controls: dict[str, Slider | Choice]
    size: tuple[float, float]
    button: str

    def __post_init__(self) -> None:
        # Shift-Tab, on the explorer or in its `.show()`, should describe this one figure.
        def show() -> None:
            Explorer.show(self)

        show.__doc__ = self._help()
        store(self, __doc__=show.__doc__, show=show)

    def _help(self) -> str:
        lines = [inspect.getdoc(self.draw) or "", "", "Controls", "--------"]
        for name, control in self.controls.items():
            joint = " to " if isinstance(control, Slider) else " | "
            values = joint.join(map(str, control.extremes))
            lines += [f"{name} : {values}, default {control.value}", f"    {control.label}"]
        usage = "`.show()` displays it. `.view(name=value)` draws it once, with no widgets."
        return "\n".join([*lines, "", usage])

    def view(self, **changes: Any) -> View:
        """Draw once, with no widgets.

        Parameters
        ----------
        **changes
            Values for some of the controls, by name. The rest are at their defaults.

        Returns
        -------
        View
            The `figure`, its `caption`, and the bytes of its `png`.
        """
        values = {name: control.value for name, control in self.controls.items()} | changes
        return render(lambda figure: self.draw(figure, **values), self.size)

    def widget(self) -> widgets.VBox:
        """Build the explorer without displaying it.

        Returns
        -------
        ipywidgets.VBox
            New controls at their defaults, above the picture and its caption.
        """
        inputs = {name: control.widget() for name, control in self.controls.items()}
        picture = widgets.Image(format="png", layout={"width": "780px", "max_width": "100%"})
        caption = widgets.HTML()

        def redraw(_: object = None) -> None:
            if self.button:
                caption.value = as_html("Working…")
            try:
                view = self.view(**{name: widget.value for name, widget in inputs.items()})
            except ValueError as error:
                picture.layout.visibility, caption.value = "hidden", as_html(str(error))
            else:
                picture.value, caption.value = view.png, as_html(view.caption)
                picture.layout.visibility = "visible"

        def invite(_: object) -> None:
            caption.value = as_html(f"The figure shows the earlier settings. Press {self.button}.")

        for widget in inputs.values():
            widget.observe(invite if self.button else redraw, "value")
        panel = list(inputs.values())
        if self.button:
            panel.append(widgets.Button(description=self.button, button_style="primary"))
            panel[-1].on_click(redraw)
        redraw()
        row = widgets.HBox(panel, layout={"flex_flow": "row wrap", "max_width": "800px"})
        return widgets.VBox([row, picture, caption]).add_class("bspaa-explorer")

    def show(self) -> None:
        """Display the explorer in a notebook."""
        show_widget(self.widget(), "Interactive explorer")


def explorer(
    *, size: tuple[float, float] = (7.8, 3.4), button: str = "", **controls: Slider | Choice
) -> Callable[[Callable[..., str]], Explorer]:
    """Turn `draw(figure, **values) -> caption` into an `Explorer`.

    The docstring of `draw` becomes the explorer's help.

    Parameters
    ----------
    size : tuple of float, default (7.8, 3.4)
        The figure's width and height, in inches.
    button : str, optional
        For slow work, the label of a button that it waits for.
    **controls : Slider or Choice
        The control for each value that `draw` takes.

    Returns
    -------
    callable
        The decorator.
    """
    return lambda draw: Explorer(draw, controls, size, button)


def plan_from_sliders(n: int, t1: float, t2: float, m: int) -> tuple[Plan, str]:
    """The nearest valid plan, and a sentence to put before the caption if it had to change."""
    note = f"m cannot exceed n, so m = {n} is used. " if m > n else ""
    note += "t₂ cannot come before t₁, so t₂ = t₁ is used. " if t2 < t1 else ""
    return Plan(n, t1, max(t1, t2), min(m, n)), note
