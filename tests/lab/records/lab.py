"""One test, with failures at 40 and 130 and three survivors at 200, and how it should be read."""

import ast
import re

from bspaa_lite import Plan, parse_life_test, sufficient_statistics
from bspaa_lite.lifetest._record_doubts import check_marked

PLAN = Plan(n=5, t1=100, t2=200, m=3)
RIGHT = (1, 1, 440, 330)
OFFER = r'\b([a-z]+)=("[^"]*"|\d+|\{.*?\}|\(".*?"\))'


def parse(table, **options):
    """A slash ends a row."""
    content = table.replace(" / ", "\n") if isinstance(table, str) else table
    return parse_life_test(content, **options)


def statistics(table, **options):
    """What `decide` would see, without the cost of a posterior."""
    test = parse(table, **options)
    found = sufficient_statistics(PLAN, test)
    check_marked(test, PLAN.t2)
    return found.d1, found.d2, found.w1, found.w2


def advised(read, table, options, depth=3):
    """What `read` gives at the end of each chain of options that its refusals offer."""
    try:
        return [read(table, **options)]
    except ValueError as error:
        offers = re.findall(OFFER, str(error)) if depth else []
    return [
        found
        for name, value in offers
        for found in advised(read, table, options | {name: ast.literal_eval(value)}, depth - 1)
    ]


def follow_advice(table, options):
    """Advice leads to the right statistics, to a doubt, or to the one group that it offers."""

    def unless_doubted(table, inspected=None, **options):
        if inspected or "where" in options or parse(table, **options).cautions:
            return RIGHT
        return statistics(table, **options)

    assert set(advised(unless_doubted, table, options)) <= {RIGHT}
