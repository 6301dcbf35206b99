"""Step 1: what a description implies, before any test."""

import math
from collections.abc import Iterable

import numpy as np
from scipy.special import gammainc, gammaincinv

from ..._util.display import Table, number_text
from ...lifetime import Weibull
from ...posterior.exposure import prior_loss
from ...priors import Gamma
from ...search.bounds import perfect_information_risk
from ..lot import Lot


def _prior(lot: Lot) -> Gamma:
    assert isinstance(prior := lot.problem.rate_prior, Gamma)
    return prior


def prior_mtbfs(lot: Lot) -> list[float]:
    """The MTBF of a poor, a middling and a good lot: the prior's 5%, 50% and 95% points."""
    prior = _prior(lot)
    rates = gammaincinv(prior.shape, [0.95, 0.5, 0.05]) / prior.rate
    return [1 / max(float(rate), 1e-300) for rate in rates]


def percent(share: float) -> str:
    """A chance or a share, which never rounds to a certainty that it is not."""
    if 0 < share < 0.0005:
        return "under 0.1%"
    return "over 99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


def rounded(value: float) -> float:
    """To three digits, which is all that an MTBF is ever known to."""
    return float(f"{value:.3g}")


def _share_failing(lot: Lot, mtbf: float) -> float:
    return -math.expm1(-(lot.warranty or 0) / mtbf)


def _quality(lot: Lot, mtbf: float) -> str:
    """How good a lot is. Under Weibull lives 1/λ is no mean life, so it is not called an MTBF."""
    if lot.problem.lifetime:
        return f"{percent(_share_failing(lot, mtbf))} failing in warranty"
    return f"an MTBF of {lot.duration(mtbf)}"


def _shipping_pays(lot: Lot) -> str:
    if lot.problem.lifetime:
        return f"fewer than {percent(_share_failing(lot, lot.break_even_mtbf))} fail in warranty"
    return f"the MTBF is above {lot.duration(rounded(lot.break_even_mtbf))}"


def _span(values: Iterable[float], joint: str = " to ") -> str:
    """The least to the greatest, to three digits, or one number if they agree."""
    ordered = sorted(map(rounded, values))
    return joint.join(dict.fromkeys(map(number_text, (ordered[0], ordered[-1]))))


def _b10_lives(lifetime: Weibull, mtbf: float) -> list[float]:
    """The age by which a tenth have failed, at each shape."""
    ratio = -math.log(0.9) * mtbf / lifetime.life
    with np.errstate(over="ignore"):
        return (lifetime.life * ratio ** (1 / np.array(lifetime.shapes.values))).tolist()


def cautions(lot: Lot) -> list[str]:
    """Signs that a lot's figures are not what its owner meant."""
    found = []
    if lot.break_even_mtbf == 0:
        worst = lot.money(float(lot.problem.loss(1e100)))
        advice = (
            " Check the number of items in the lot and the cost of a claim." if lot.size else ""
        )
        found.append(
            f"This lot is accepted whatever a test shows. Even if every item fails, shipping costs "
            f"{worst}, and rejecting costs {lot.money(lot.reject)}.{advice}"
        )
    elif lot.break_even_mtbf == math.inf:
        found.append(
            "This lot is rejected whatever a test shows, since even a perfect lot costs no less to "
            f"ship than the {lot.money(lot.reject)} that rejecting costs. Check that cost."
        )
    elif lot.size == 1:
        found.append(
            f"With 1 item in the lot, {lot.money(lot.claim or 0)} is taken as the cost if the "
            "whole lot fails. If it is one claim among many, give the number of items."
        )
    elif lot.claim and lot.claim >= lot.reject:
        found.append(
            f"One claim, at {lot.money(lot.claim)}, costs as much as rejecting the whole lot, or "
            "more. Check that the claim is for one item, and the cost of rejecting for all of them."
        )
    if lot.warranty and (typical := prior_mtbfs(lot)[1]) < lot.warranty / 3:
        found.append(
            f"A middling lot's MTBF of {lot.duration(rounded(typical))} is far below the warranty "
            f"of {lot.duration(lot.warranty)}. Check that both are in the same unit."
        )
    return found + stress_cautions(lot)


def stress_cautions(lot: Lot) -> list[str]:
    """The cautions that belong beside the instructions for the lab too."""
    found, (low, high) = [], lot.problem.acceleration_prior.support()
    if low < 1:
        found.append("An acceleration below 1 says that the higher stress makes items last longer.")
    if lot.plan and lot.plan.m and lot.plan.delta and low == high == 1:
        found.append(
            "The plan can raise the stress, but the lot's description says that this ages items "
            "no faster. Give the acceleration, find a new plan, or keep the stress normal."
        )
    return found


def implied_lots(lot: Lot) -> Table:
    """What the prior says of a poor, a middling and a good lot."""
    mtbfs = prior_mtbfs(lot)
    rows = [["MTBF", *(lot.duration(rounded(mtbf)) for mtbf in mtbfs)]]
    if lifetime := lot.problem.lifetime:
        lives = (f"{_span(_b10_lives(lifetime, mtbf))} {lot.time_unit}" for mtbf in mtbfs)
        rows = [["B10 life", *lives]]
    if lot.warranty:
        shares = (_share_failing(lot, mtbf) for mtbf in mtbfs)
        rows.append(["items that fail in warranty", *map(percent, shares)])
    costs = (rounded(float(lot.problem.loss(1 / mtbf))) for mtbf in mtbfs)
    rows.append(["cost of shipping it", *map(lot.money, costs)])
    return Table(rows, ("", "a poor lot (1 in 20)", "a middling lot", "a good lot (1 in 20)"))


def implications(lot: Lot) -> list[str]:
    """The cost of shipping untested, the MTBF that breaks even, and the most a test could save."""
    untested, prior = prior_loss(lot.problem), _prior(lot)
    lines = [
        f"Shipping untested is expected to cost {lot.money(untested)}, against "
        f"{lot.money(lot.reject)} for rejecting."
    ]
    if lot.size and lot.claim:
        share = percent(untested / (lot.size * lot.claim))
        lines[0] = f"On average {share} of the items fail in warranty. {lines[0]}"
    if 0 < (even := lot.break_even_mtbf) < math.inf:
        stake = max(min(untested, lot.reject) - perfect_information_risk(lot.problem), 0)
        lines.append(
            f"Shipping pays if {_shipping_pays(lot)}, and the chance of "
            f"that is {percent(gammainc(prior.shape, prior.rate / even))}. Even a free and perfect "
            f"test would save only {lot.money(round(stake, 9))}."
        )
    if lifetime := lot.problem.lifetime:
        shapes = " or ".join(map(number_text, lifetime.shapes.values))
        lines.append(
            f"Lives are Weibull, with shape {shapes}. The B10 life is the age by which a tenth "
            "have failed."
        )
        if lot.mtbf:
            lines[-1] += " The MTBF that you gave only fixes the share that fails in warranty."
    if lot.temperatures:
        use, test = map(number_text, lot.temperatures)
        factor = _span(lot.problem.acceleration_prior.support())
        lines.append(f"At {test} °C an item ages {factor} times as fast as at {use} °C.")
    return lines
