"""Test the formula checker: spoil each right formula mechanically, and require it to fail.

python tests/spoiled_formulas.py [KEY ...] [--list]

A spoiled formula that passes is excused only if it is the same function after all, as when a sum
gains a term that is 0. For that it must also agree at many fresh cases, drawn with another seed.
With --list, each excused formula's change is printed.
"""

import contextlib
import math
import multiprocessing
import sys
from dataclasses import replace
from functools import cache
from itertools import combinations, product

import sympy as sp

from bspaa_lite.paper import evaluate
from bspaa_lite.paper._domain import Dice
from bspaa_lite.paper.entry import Formula, Route
from bspaa_lite.paper.sections import ENTRIES

FORMULAS = {key: entry for key, entry in ENTRIES.items() if isinstance(entry, Formula)}
#: Its double integrals take up to a second at each case.
SLOW = ("h-both",)


def right_form(key):
    entry = FORMULAS[key]
    return entry.printed if entry.right is None else entry.right


def _changes_of(node, symbols):
    """What could be typed in this node's place by a slip."""
    if node.is_Symbol:
        yield from (other for other in symbols if other != node)
        yield from (sp.S.One, 1 / node, -node, node + 1, node - 1)
    elif node.is_Number and node.is_finite:
        yield from (-node, node + 1, node - 1)
    elif node.is_Add:
        yield from (node - 2 * term for term in node.args)
    elif node.is_Pow:
        yield from (node.base ** (node.exp + step) for step in (1, -1))
    elif isinstance(node, sp.exp):
        yield 1 / node
    elif node.is_Relational:
        yield node.negated


def _places(node, symbols, path=()):
    """(the way to a node from the top, the node, what may stand there by a slip)."""
    yield from ((path, node, changed) for changed in _changes_of(node, symbols))
    if isinstance(node, sp.Sum | sp.Integral):
        symbols = [*symbols, *node.variables]
    has_a_name = isinstance(node, sp.Indexed) or (isinstance(node, sp.Tuple) and len(node) == 3)
    for place, part in enumerate(node.args):
        if place or not has_a_name:  # the name of the list z, or of an index, stays
            yield from _places(part, symbols, (*path, place))


def _put(node, path, changed):
    if not path:
        return changed
    parts = list(node.args)
    parts[path[0]] = _put(parts[path[0]], path[1:], changed)
    return node.func(*parts)


def slips(key):
    """A change in one place, or a dict of symbols to exchange, freeze or invert throughout."""
    formula = right_form(key)
    symbols = sorted((x for x in formula.free_symbols if x.is_Symbol and x.name != "z"), key=str)
    return [
        ((), formula, -formula),
        *_places(formula, symbols),
        *({a: b, b: a} for a, b in combinations(symbols, 2)),
        *({x: new} for x in symbols for new in (1, 2, 3, 1 / x)),
    ]


def spoiled(key, some_slips):
    """Each distinct version of an entry's right formula that these slips give, with its slip."""
    formula, versions = right_form(key), {}
    for slip in some_slips:
        with contextlib.suppress(TypeError, ValueError):  # SymPy refuses it, so no one can type it
            if isinstance(slip, dict):
                versions[formula.subs(slip, simultaneous=True)] = slip
            else:
                versions[_put(formula, slip[0], slip[2])] = slip
    versions.pop(formula, None)
    return versions


@cache
def _judges(key):
    """The entry, one case at a time: at its own cases, and at fresh ones."""
    entry, dice = FORMULAS[key], Dice(2408)
    fresh = [entry.cases.draw(dice, {}) for _ in range(8 if key in SLOW else 40)]
    known = {}

    def value(case):
        if (given := str(case.given)) not in known:
            known[given] = entry.route.value(case)
        return known[given]

    remembering = replace(entry, route=Route(entry.route.name, value))
    return [[replace(remembering, cases=[v]) for v in cases] for cases in (entry.cases, fresh)]


def _passes(formula, judges):
    try:
        return all(judge.trials(formula).holds for judge in judges)
    except ValueError:  # refused with a message, which is no approval
        return False


def _is_the_same(formula, judge):
    """To five digits: quadrature over a kink can put two forms of one function 3e-6 apart."""
    [trial] = judge.trials(formula).trials
    return trial.agrees or math.isclose(trial.value, trial.reference, rel_tol=1e-5)


def verdict(key, formula):
    own, fresh = _judges(key)
    if not _passes(formula, own):
        return "caught"
    return "the same" if all(_is_the_same(formula, judge) for judge in fresh) else "MISSED"


def _remember_integrals():
    """A slip outside an integral leaves its values as they were, so work each out only once."""
    compile_node, known = evaluate._compile, {}

    def remembering(node, case):
        compiled = compile_node(node, case)
        if not isinstance(node, sp.Integral):
            return compiled
        values, names = known.setdefault((node, str(case.given)), {}), evaluate.names_in(node)

        def value(env):
            if (point := tuple(env.get(name) for name in names)) not in values:
                values[point] = compiled(env)
            return values[point]

        return value

    evaluate._compile = remembering


def _try_share(job):
    """Half of one entry's slips, so that a slow entry does not keep one core to itself."""
    key, start = job
    assert verdict(key, right_form(key)) == "the same", f"{key} fails at a fresh case"
    versions = list(spoiled(key, slips(key)).items())[start::2]
    return key, [(verdict(key, formula), slip) for formula, slip in versions]


if __name__ == "__main__":
    keys = [word for word in sys.argv[1:] if word != "--list"] or list(FORMULAS)
    verdicts = []
    with multiprocessing.Pool(initializer=_remember_integrals) as pool:
        for key, results in pool.imap_unordered(_try_share, product(keys[::-1], range(2))):
            verdicts += [found for found, _ in results]
            for found, slip in results:
                if found == "MISSED" or (found == "the same" and "--list" in sys.argv):
                    print(f"{key}: {found}: {slip}", flush=True)
    counts = (
        f"{verdicts.count(found)} {found.lower()}" for found in ("caught", "the same", "MISSED")
    )
    print(f"{len(verdicts)} spoiled versions of {len(keys)} formulas: {', '.join(counts)}.")
    sys.exit(int("MISSED" in verdicts))
