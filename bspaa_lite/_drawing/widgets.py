"""A picture for a widget, and the way to show a widget in a notebook."""

from typing import NamedTuple

import ipywidgets as widgets
from IPython.display import display
from matplotlib.figure import Figure


class View(NamedTuple):
    """A finished picture: the Matplotlib `figure`, its `caption`, and the bytes of its `png`."""

    figure: Figure
    caption: str
    png: bytes


def show_widget(widget: widgets.Widget, name: str) -> None:
    """Display a widget. Readers on GitHub, which cannot run it, get one line in its place."""
    bundle = widget._repr_mimebundle_()
    bundle["text/plain"] = f"[{name}: run this notebook in JupyterLab to use it]"
    display(bundle, raw=True)
