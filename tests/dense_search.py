"""A slow, plain search to hold `optimal_plan` against, and random problems to run it on.

python tests/dense_search.py 40     compares the two on that many problems
"""

import sys

import numpy as np
from scipy import stats
from scipy.ndimage import minimum_filter
from scipy.optimize import minimize

from bspaa_lite import (
    Costs,
    Discrete,
    Gamma,
    Plan,
    Problem,
    QuadraticLoss,
    Uniform,
    WarrantyLoss,
    bayes_risk,
    compare_plans,
    no_test_risk,
    perfect_information_risk,
)


def random_problem(seed):
    """A problem in a random time unit, priced so that a small test is usually worth running."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    shape, life = between(0.4, 20), between(1e-3, 1e5)
    phi = Uniform(1, between(2, 300)) if seed % 4 else Discrete([between(1, 3), between(5, 50)])
    loss = QuadraticLoss(between(0.1, 5), between(0.5, 5) * life, between(0.5, 20) * life**2)
    if seed % 3 == 0:
        loss = WarrantyLoss(100, between(0.1, 1) * life)
    reject = float(loss(stats.gamma(shape, scale=1 / (shape * life)).ppf(rng.uniform(0.45, 0.75))))
    free = Problem(Gamma(shape, shape * life), phi, loss, Costs(0, 0, 0, 0, reject))
    stake = no_test_risk(free) - perfect_information_risk(free)
    item = stake * between(0.03, 0.12) / np.sqrt(shape)
    return free.replace(
        item=item,
        salvage=item * rng.uniform(0, 0.7),
        time=item * between(0.3, 8) / life,
        stress=item * between(0.02, 0.6),
    )


def dense_search(problem, max_n, points):
    """The least risk of each family: a grid of exact risks, then a descent from each low basin."""
    life = 1 / problem.rate_prior.mean()
    roots = np.sqrt(life * np.append(0, np.geomspace(0.02, 6, points)))
    shrink = np.sqrt(problem.acceleration_prior.support()[1])
    best = dict.fromkeys(("bspaa", "cbsp", "cbspa"), no_test_risk(problem))
    for n in range(1, max_n + 1):
        for m in range(n + 1):

            def risk(root, n=n, m=m):
                t1, delta = root[0] ** 2, (root[1] / shrink) ** 2 * (m > 0)
                return bayes_risk(problem, Plan(n, t1, t1 + delta, m)).total

            columns = np.append(roots, 2 * roots[-1]) if m else [0]
            grid = np.array([[risk((a, b)) for b in columns] for a in roots])
            rows, cols = np.nonzero(grid == minimum_filter(grid, 3, mode="nearest"))
            for k in np.argsort(grid[rows, cols])[:3]:
                start = roots[rows[k]], columns[cols[k]]
                options = {"xatol": 1e-3 * roots[-1], "fatol": 1e-6}
                found = minimize(risk, start, method="Nelder-Mead", options=options).fun
                for family in ["bspaa"] + ["cbsp"] * (m == 0) + ["cbspa"] * (m == n):
                    best[family] = min(best[family], found)
    return best


def excess_over_dense_search(seed, max_n, points):
    """For each family, the search's risk less the dense search's."""
    problem = random_problem(seed)
    found = compare_plans(problem, max_n=max_n, progress=False)
    dense = dense_search(problem, max_n, points)
    return [getattr(found, family).risk.total - risk for family, risk in dense.items()]


if __name__ == "__main__":
    worst = -np.inf
    for seed in range(int(sys.argv[1])):
        excess = excess_over_dense_search(seed, max_n=5, points=20)
        worst = max(worst, *excess)
        print(seed, *(f"{value:+.1e}" for value in excess), flush=True)
    print(f"At worst the search is {worst:.1e} above the dense search.")
    sys.exit(int(worst > 1e-4))
