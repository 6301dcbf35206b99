"""No setting of the controls breaks an explorer. Each chapter's own test checks its numbers."""

import re

import numpy as np
import pytest

from bspaa_lite.teaching.explorer import Slider, explorer
from bspaa_lite.teaching.explorers import all_explorers


def settings(explorer):
    ends = {name: control.extremes for name, control in explorer.controls.items()}
    yield from ({name: value} for name, values in ends.items() for value in values)
    for flip in (0, 1):
        yield {name: values[-flip] for name, values in ends.items()}
        yield {name: values[-((i + flip) % 2)] for i, (name, values) in enumerate(ends.items())}
    if {"n", "m"} <= ends.keys():
        yield {"n": ends["n"][0], "m": ends["m"][-1]}
    if {"t1", "t2"} <= ends.keys():
        yield {"t1": ends["t1"][-1], "t2": ends["t2"][0]}


@pytest.mark.parametrize("name", all_explorers())
def test_extremes_draw_a_labelled_figure(name):
    explorer = all_explorers()[name]
    pictures = set()
    for values in settings(explorer):
        view = explorer.view(**values)
        pictures.add(view.png)
        assert view.caption and not re.search(r"\bnan\b|\\[a-z]", view.caption), values
        assert any(ax.get_xlabel() for ax in view.figure.axes), values
        for line in (line for ax in view.figure.axes for line in ax.lines):
            assert not np.isnan(np.ma.compressed(line.get_ydata()).astype(float)).any(), values
    assert len(pictures) > 1


def test_the_widget_swaps_its_picture_and_shows_errors_as_text():
    @explorer(x=Slider("x", 0, 1, 0.5, 0.01), y=Slider("y", 1, 100, 10, 0.1, log=True))
    def line(figure, x, y):
        if x == 1:
            raise ValueError("<b>too big</b>")
        figure.subplots().plot([0, x, y])
        return f"x is {x}"

    controls, picture, caption = line.widget().children
    before = bytes(picture.value)
    controls.children[0].value = 0.9
    assert bytes(picture.value) != before and "x is 0.9" in caption.value
    controls.children[0].value = 1
    assert "&lt;b&gt;too big" in caption.value and picture.layout.visibility == "hidden"
