"""The reference page: the docstrings, in the order of docs/api.md. Also a Sphinx extension."""

import inspect
import re
from types import ModuleType
from typing import Any

from numpy.typing import ArrayLike
from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation

import bspaa_lite
from bspaa_lite.lab import form

OPENING = """# Every public name

From the docstrings. The [API page](api.md) is a summary, with examples.
"""
ARRAY = re.compile(r"~?numpy\.ndarray\[tuple\[[^]]*\], ~?numpy\.dtype\[[\w~.]+(\[[\w~.]+\])?\]\]")
PRIVATE_FIELDS = re.compile(r"(, \*)?, _\w+:.*(?=\)$)")  # they come last in a signature


def groups(api: str) -> dict[str, list[str]]:
    """Each public name, under the first heading that lists it and does not merely mention it."""
    left, found = dict.fromkeys(bspaa_lite.__all__), {}
    for section in re.split(r"^## ", api, flags=re.M)[1:]:
        title, _, body = section.partition("\n")
        listed = "".join(re.findall(r"^\|[^|]*", body, flags=re.M)) or body
        found[title] = [
            name for name in dict.fromkeys(re.findall(r"`(\w+)", listed)) if name in left
        ]
        left = {name: None for name in left if name not in found[title]}
    return {title: names for title, names in (found | {"Results": list(left)}).items() if names}


def _directive(name: str, value: Any) -> str:
    if inspect.ismodule(value):
        constants = ", ".join(filter(str.isupper, vars(value)))
        return (
            f".. rubric:: In {value.__name__}\n\n"
            f".. automodule:: {value.__name__}\n   :members: {constants}\n\n"
            ".. py:currentmodule:: bspaa_lite"
        )
    if inspect.isclass(value):  # its fields are in its signature already
        fields = ", ".join(["table", *inspect.get_annotations(value)])
        return f".. autoclass:: {name}\n   :members:\n   :exclude-members: {fields}"
    if callable(value):
        return f".. autofunction:: {name}"
    return f".. py:data:: {name}\n   :value: {value!r}"


def _section(title: str, module: ModuleType, names: list[str]) -> str:
    directives = [_directive(name, getattr(module, name)) for name in names]
    body = "\n\n".join([f".. py:currentmodule:: {module.__name__}", *directives])
    return f"\n## {title}\n\n```{{eval-rst}}\n{body}\n```\n"


def reference_page(api: str) -> str:
    page = OPENING
    for title, names in groups(api).items():
        page += _section(title, bspaa_lite, names)
    tools = [name for name in form.__all__ if callable(getattr(form, name))]
    return page + _section(f"The form, in `{form.__name__}`", form, tools)


def _short_types(*event: Any) -> tuple[str | None, ...]:
    """NumPy's aliases by their names: spelt out, one fills three lines. No private fields."""
    array_like = stringify_annotation(ArrayLike, "smart")
    return tuple(
        text and PRIVATE_FIELDS.sub("", ARRAY.sub("ndarray", text.replace(array_like, "ArrayLike")))
        for text in event[-2:]
    )


def _plain_dashes(*event: Any) -> None:
    event[-1][:] = [line.replace(" -- ", ": ") for line in event[-1]]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", _short_types)
    app.connect("autodoc-process-docstring", _plain_dashes, priority=900)
