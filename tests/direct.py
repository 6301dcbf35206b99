"""The Bayes risk as the definition reads, by nested adaptive quadrature.

It shares no numerical code with the package, so it is both an independent check and the
benchmark's baseline. It takes a gamma prior, a uniform φ and the quadratic loss.
"""

from math import comb, exp, factorial, inf, lgamma, log

from scipy.integrate import quad
from scipy.optimize import brentq


def uniform_sum_pdf(d, x):
    return sum((-1) ** j * comb(d, j) * (x - j) ** (d - 1) for j in range(int(x) + 1)) / factorial(
        d - 1
    )


def direct_risk(problem, plan, solve_boundary=True):
    """Without `solve_boundary`, min(0, g) is integrated as written and quad must find the kink."""
    alpha, beta = problem.rate_prior.shape, problem.rate_prior.rate
    low, high = problem.acceleration_prior.support()
    costs, loss = problem.costs, problem.loss
    n, t1, delta, m = plan.n, plan.t1, plan.delta, plan.m

    def over_phi(f, raised):
        return quad(f, low, high)[0] / (high - low) if raised else f(1.0)

    def h1(w1, w2, d1, d2, p):
        """Result 4.1's integral, times the constants of the priors."""
        power = alpha + d1 + d2 + p
        constant = lgamma(power) - lgamma(alpha) + alpha * log(beta)
        return over_phi(
            lambda phi: phi**d2 * exp(constant - power * log(beta + w1 + phi * w2)), d1 < m
        )

    def decision_term(d1, d2):
        def g(x, y):
            w1, w2 = t1 * (n - d1 + x), delta * (n - d1 - d2 + y)
            coefficients = (loss.a0 - costs.reject, loss.a1, loss.a2)
            return sum(a * h1(w1, w2, d1, d2, p) for p, a in enumerate(coefficients))

        def over_x(y):
            if d1 == 0:
                return min(0, g(0, y))
            start = 0
            if solve_boundary and g(0, y) > 0:
                start = d1 if g(d1, y) >= 0 else brentq(g, 0, d1, args=(y,))
            knots = [k for k in range(1, d1) if k > start] or None
            return quad(
                lambda x: uniform_sum_pdf(d1, x) * min(0, g(x, y)), start, d1, points=knots
            )[0]

        ways = comb(n, d1) * comb(n - d1, d2) * t1**d1 * delta**d2
        if ways == 0 or d2 == 0:
            return ways and ways * over_x(0)
        knots = list(range(1, d2)) or None
        return quad(
            lambda y: ways * uniform_sum_pdf(d2, y) * over_x(y), 0, d2, points=knots, limit=200
        )[0]

    def running_cost(lam):
        cost = costs.time * quad(lambda t: 1 - (1 - exp(-lam * t)) ** n, 0, t1)[0]
        for d1 in range(n + 1):
            k, raised = n - d1, d1 < m

            def second_stage(phi, k=k):
                length = quad(lambda t: 1 - (1 - exp(-lam * phi * t)) ** k, 0, delta)[0]
                return costs.time * length + costs.salvage * k * (1 - exp(-lam * phi * delta))

            chance = comb(n, d1) * (1 - exp(-lam * t1)) ** d1 * exp(-lam * t1 * k)
            cost += chance * (
                costs.salvage * d1 + costs.stress * k * raised + over_phi(second_stage, raised)
            )
        return cost * exp(alpha * log(beta * lam) - beta * lam - lgamma(alpha)) / lam

    mean = alpha / beta
    running = quad(running_cost, 0, mean)[0] + quad(running_cost, mean, inf)[0]
    cells = sum(decision_term(d1, d2) for d1 in range(n + 1) for d2 in range(n - d1 + 1))
    return n * (costs.item - costs.salvage) + running + costs.reject + cells
