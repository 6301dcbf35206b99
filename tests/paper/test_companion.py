"""The companion has every formula of the audit, and the audit gives the companion's grades."""

import math
import re
from collections import Counter
from functools import cache

import nbformat
import pytest
from spoiled_formulas import FORMULAS, SLOW

from bspaa_lite.course import companion_paths
from bspaa_lite.paper._places import GRADES, PROVED, PROVED_IF_SMALL, TESTED, place_of
from bspaa_lite.paper.evaluate import evaluate
from bspaa_lite.paper.sections import ENTRIES, SECTIONS
from tools import refresh_audit

PLACES = [place for path in companion_paths() for place in refresh_audit.places_in(path)]


@cache
def typed_in(notebook):
    """A notebook's names, after only the cells that set up and those that type a formula."""
    names = {}
    for cell in nbformat.read(companion_paths()[0].parents[1] / notebook, 4).cells:
        if {"setup", "formula"} & set(cell.metadata.get("tags", [])):
            exec(cell.source.replace("use_style()", ""), names)
    return names


def same_values(ours, theirs, cases):
    pairs = ((evaluate(ours, case), evaluate(theirs, case)) for case in cases)
    return all(
        math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-20) or (math.isnan(a) and math.isnan(b))
        for a, b in pairs
    )


@pytest.mark.parametrize("key", FORMULAS)
def test_the_companions_formulas_are_the_audits(key):
    entry, names = FORMULAS[key], typed_in(place_of(key).notebook)
    cases = entry.cases[:1] if key in SLOW else entry.cases
    assert same_values(names["printed"][key], entry.printed, cases)
    assert (key in names["mended"]) == (entry.right is not None)
    if entry.right is not None:
        assert same_values(names["mended"][key], entry.right, cases)
        assert not same_values(names["mended"][key], entry.printed, cases)


def test_every_formula_and_every_step_of_the_derivation_has_one_place():
    studies = ("Sections 6", "Section 7")
    steps = [e.key for title in SECTIONS if not title.startswith(studies) for e in SECTIONS[title]]
    assert Counter(key for key, _ in PLACES) == Counter({*steps, *FORMULAS})


def test_the_stored_grades_are_the_notebooks():
    assert {key: place_of(key) for key, _ in PLACES} == dict(PLACES), "Run tools/refresh_audit.py"
    assert refresh_audit.PLACES.read_text(encoding="utf-8") == refresh_audit.places_file()
    assert {place_of(key).grade for key in ENTRIES} == set(GRADES)


def test_the_readme_quotes_the_grades():
    grades = Counter(place_of(key).grade for key in FORMULAS)
    readme = " ".join((refresh_audit.ROOT / "README.md").read_text(encoding="utf-8").split())
    assert f"proves all {len(FORMULAS)} formulas" in readme and not grades[TESTED]
    assert f"{grades[PROVED]} in general, and {grades[PROVED_IF_SMALL]} for n ≤ 4" in readme


@pytest.mark.parametrize("path", companion_paths(), ids=lambda path: path.stem)
def test_the_contents_lead_to_headings_and_reach_every_step(path):
    prose = "\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "markdown")
    headings = re.findall(r"^#{2,3} (.+)", prose, flags=re.M)
    anchors = {heading: heading.replace(" ", "-") for heading in headings}
    linked = set(re.findall(r"\]\(#((?:[^()]|\([^()]*\))+)\)", prose))
    assert all(map(str.isascii, headings)), "JupyterLab cannot follow a link to any other."
    assert len(anchors) == len(headings) and linked <= set(anchors.values())
    assert {anchors[place.heading] for _, place in refresh_audit.places_in(path)} <= linked
