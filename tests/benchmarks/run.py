"""Time the engine against the direct transcription, and time every explorer's redraw.

python tests/benchmarks/run.py

Each engine figure is the median over fresh processes, with the import not counted.
"""

import statistics
import subprocess
import sys
import timeit
from functools import partial
from pathlib import Path

from ageing import ageing_table
from checker import checker_table
from probe import baseline_seconds
from reading import reading_table
from real_size import real_size_table
from valuable import valuable_table
from verdicts import verdict_table

from bspaa_lite import Table
from bspaa_lite.teaching.explorers import all_explorers

PROBE = """
import sys, time, tracemalloc
sys.path.insert(0, {tests!r})
from direct import direct_risk
from bspaa_lite import *
from bspaa_lite.examples import BASE, BASE_PLAN, OIL
if {memory}:
    tracemalloc.start()
start = time.perf_counter()
{code}
print(tracemalloc.get_traced_memory()[1] / 1e6 if {memory} else time.perf_counter() - start)
"""
FIRST = "bayes_risk(BASE, BASE_PLAN.replace(t1=0.1)); start = time.perf_counter()"

#: What is timed, how often, and the speed-up over the baseline that is aimed for.
WORK = [
    ("nested quad, boundary solved for", "direct_risk(BASE, BASE_PLAN)", 3, None),
    ("one risk, Table 1's plan", "bayes_risk(BASE, BASE_PLAN)", 15, None),
    ("the same, after a first risk", f"{FIRST}; bayes_risk(BASE, BASE_PLAN)", 7, None),
    ("Algorithm A, base example", "optimal_plan(BASE)", 5, 4),
    ("one risk, n = 10", "bayes_risk(BASE, Plan(10, 0.1, 0.14, 3))", 3, None),
    ("one risk, n = 20", "bayes_risk(BASE, Plan(20, 0.1, 0.14, 6))", 3, None),
    ("one risk, n = 30", "bayes_risk(BASE, Plan(30, 0.1, 0.14, 9))", 3, 2),
    ("one risk, n = 50", "bayes_risk(BASE, Plan(50, 0.1, 0.14, 15))", 3, None),
    ("simulating 10^6 lots", "simulate_risk(BASE, BASE_PLAN, 10**6)", 3, 1),
    ("simulating 10^7 lots", "simulate_risk(BASE, BASE_PLAN, 10**7)", 1, None),
    ("Algorithm A, oil example", "optimal_plan(OIL, progress=False)", 1, None),
    ("sequential optimum, base example", "optimal_policy(BASE)", 1, None),
]


def measure(code, repeats=1, memory=False):
    probe = PROBE.format(tests=str(Path(__file__).parents[1]), code=code, memory=memory)
    command = [sys.executable, "-c", probe]
    return statistics.median(float(subprocess.check_output(command)) for _ in range(repeats))


def engine():
    baseline = measure("direct_risk(BASE, BASE_PLAN, solve_boundary=False)", 3)
    yield "baseline: nested quad", f"{baseline:.3g}", "1", "", ""
    for name, code, repeats, target in WORK:
        seconds = measure(code, repeats)
        aim = f"{target}: {'met' if baseline / seconds >= target else 'MISSED'}" if target else ""
        yield (
            name,
            f"{seconds:.3g}",
            f"{baseline / seconds:.4g}",
            aim,
            f"{measure(code, memory=True):.0f}",
        )


def redraws():
    """Move each control to each extreme, three times. A setting's time is its median.

    The worst single draw is shown too: now and then one includes a full garbage collection.
    """
    for name, explorer in all_explorers().items():
        explorer.view()
        draws = [
            timeit.repeat(
                partial(explorer.view, **{control: value}),
                "import gc; gc.enable()",
                number=1,
                repeat=1 if explorer.button else 3,
            )
            for control, kind in explorer.controls.items()
            for value in kind.extremes
        ]
        times = [1000 * statistics.median(each) for each in draws]
        aim = "behind a button" if explorer.button else "met" if max(times) <= 300 else "MISSED"
        figures = statistics.median(times), max(times), 1000 * max(map(max, draws))
        yield name, *(f"{ms:.0f}" for ms in figures), aim


if __name__ == "__main__":
    print(
        Table(list(engine()), ("work", "seconds", "times faster", "target", "peak MB")), flush=True
    )
    print(
        Table(
            list(redraws()),
            ("explorer", "median ms", "slowest setting", "worst draw", "target of 300"),
            " ",
        )
    )
    print(real_size_table(), flush=True)
    print(ageing_table(), flush=True)
    print(valuable_table(), flush=True)
    print(verdict_table(baseline_seconds()), flush=True)
    print(checker_table(baseline_seconds()), flush=True)
    print(reading_table())
