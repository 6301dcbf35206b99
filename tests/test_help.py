"""What Shift-Tab shows: a signature as it was written, and a docstring that covers it."""

import doctest
import inspect
import re

import pytest
from offered import members_of, offered, public

import bspaa_lite
from bspaa_lite.course import notebook_paths
from bspaa_lite.teaching import explorers

# plain.py is read whole, as one page, so its docstrings stay short.
OFFERED = {name: v for name, v in offered().items() if v.__module__ != "bspaa_lite.plain"}
#: The names that the notebooks call most often.
MOST_USED = """
    decide bayes_risk Plan Table optimal_plan posterior_loss no_test_risk Run Gamma simulate_risk
    Posterior Statistics WarrantyLoss Uniform Discrete Weibull compare_plans optimal_policy
    perfect_information_risk Problem Costs simulate_tests acceptance_probability parse_life_test
    w1_threshold
""".split()  # noqa: SIM905


def entries(doc, *sections):
    """The names that a NumPy-style docstring describes under these headings."""
    for title, body in re.findall(r"^(.+)\n-{3,}\n((?:(?!.+\n-{3,}\n).*\n?)*)", doc, flags=re.M):
        if title in sections:
            for names in re.findall(r"^(\S.*)\n +\S", body, flags=re.M):
                yield from (name.strip("* ") for name in names.partition(" : ")[0].split(","))


def signature_of(value):
    try:
        return inspect.signature(value)
    except ValueError:  # a subclass of a built-in type, with no constructor of its own
        return inspect.Signature()


def gaps_in(value, doc):
    """What the docstring of a function, a method or a class leaves out, or makes up."""
    signature = signature_of(value)
    taken = {name for name in signature.parameters if name != "self" and name[0] != "_"}
    described = set(entries(doc, "Parameters"))
    gaps = [f"describes {name}, which it does not take" for name in sorted(described - taken)]
    described |= set(entries(doc, "Attributes"))
    gaps += [f"does not describe {name}" for name in sorted(taken - described)]
    gives_a_result = not inspect.isclass(value) and signature.return_annotation not in (
        None,
        "None",
    )
    if gives_a_result and not any(entries(doc, "Returns", "Yields")):
        gaps.append("does not say what it returns")
    return gaps


def names_a_chapter(doc):
    numbers = re.findall(r"\b[Cc]hapters?\s+(\d+)", doc)
    return bool(numbers) and all(int(number) < len(notebook_paths()) for number in numbers)


def own_docstring(value):
    """Without the one that Python makes up for a dataclass or a named tuple."""
    doc = inspect.cleandoc(value.__doc__ or "")
    return "" if doc.startswith(f"{value.__name__}(") else doc


@pytest.mark.parametrize("name", OFFERED)
def test_help_covers_the_arguments_the_result_and_the_chapter(name):
    value = OFFERED[name]
    doc = own_docstring(value)
    gaps = gaps_in(value, doc)
    if not names_a_chapter(doc):
        gaps.append("names no chapter")
    for member_name, member in members_of(value) if inspect.isclass(value) else ():
        doc = inspect.getdoc(member)
        if not doc:
            gaps.append(f".{member_name} has no docstring")
        elif callable(member):
            gaps += [f".{member_name} {gap}" for gap in gaps_in(member, doc)]
    assert gaps == []


def test_whatever_else_is_public_says_what_it_is():
    assert [name for name, value in public().items() if not own_docstring(value)] == []


def test_signatures_read_as_they_are_written():
    shown = {}
    for name, value in OFFERED.items():
        shown[name] = str(signature_of(value))
        for member_name, member in members_of(value) if inspect.isclass(value) else ():
            if callable(member):
                shown[f"{name}.{member_name}"] = str(signature_of(member))
    spelt_out = re.compile(r"\b(numpy|ipywidgets|bspaa_lite|matplotlib|collections)\.|ForwardRef")
    unreadable = [name for name, text in shown.items() if spelt_out.search(text)]
    assert unreadable == [], "Add `from __future__ import annotations` to their modules."


@pytest.mark.parametrize("name", MOST_USED)
def test_the_most_used_names_have_an_example(name):
    examples = doctest.DocTestParser().get_examples(getattr(bspaa_lite, name).__doc__)
    assert any(example.want for example in examples)


EXAMPLES = {
    test.name: test
    for name, value in OFFERED.items()
    for test in doctest.DocTestFinder().find(value, name, globs={})
    if test.examples
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_runs_alone_and_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert doctest.DocTestRunner().run(EXAMPLES[name]).failed == 0


@pytest.mark.parametrize("name", explorers.all_explorers())
def test_an_explorer_says_what_it_shows(name):
    explorer = explorers.all_explorers()[name]
    for doc in (inspect.getdoc(explorer), inspect.getdoc(explorer.show)):
        assert doc.startswith(inspect.getdoc(explorer.draw)) and names_a_chapter(doc)
        assert all(control.label in doc for control in explorer.controls.values())


@pytest.mark.parametrize(
    ("old", "new", "gap"),
    [
        ("t1, t2 : float", "t1 : float", "does not describe t2"),
        ("    Two times.\n", "", "does not describe t1"),
        ("t1, t2", "t1, t2, m", "describes m, which it does not take"),
        ("Returns", "Notes", "does not say what it returns"),
    ],
)
def test_a_gap_in_a_docstring_is_found(old, new, gap):
    def length(t1: float, t2: float) -> float: ...

    doc = "Δ.\n\nParameters\n----------\nt1, t2 : float\n    Two times.\n\n"
    doc += "Returns\n-------\nfloat\n    Their difference."
    assert gaps_in(length, doc) == []
    assert gap in gaps_in(length, doc.replace(old, new))
