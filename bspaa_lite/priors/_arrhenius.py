"""Where φ comes from when the stress is heat."""

import math
from typing import Any

from .._util.checks import BadValue, positive, positive_range, real

_BOLTZMANN = 8.617333262e-5  # eV per kelvin
_FREEZING = 273.15  # kelvin
_MOST_ENERGY = 10.0  # eV. Real ones lie below 3, so more than this is a figure in kJ/mol


def arrhenius(use: float, test: float, energy: float | tuple[float, float]) -> Any:
    """How many times as fast an item ages in an oven: φ = exp(E / k · (1 / T_use − 1 / T_test)).

    Here k is Boltzmann's constant, and T is in kelvin. Chapter 13 explains the law.

    Parameters
    ----------
    use, test : float
        The temperature in service and in the oven, in °C.
    energy : float or (float, float)
        The activation energy E of the way in which the items fail, in eV, or a range (low, high).

    Returns
    -------
    float or (float, float)
        φ. A range of E gives a range of φ, which `Problem.from_lot` takes as `acceleration`.
    """
    use, test = real("use", use, -math.inf), real("test", test, -math.inf)
    if use <= -_FREEZING:
        raise BadValue("use", f"is in °C, so it must be above absolute zero, not {use:g}.")
    if test < use:
        raise BadValue(
            "test", f"is {test:g} °C, below the {use:g} °C in use. The oven must be the hotter."
        )
    if hasattr(energy, "__len__"):
        low, high = positive_range("energy", energy, "(0.5, 0.9), or one number")
        return arrhenius(use, test, low), arrhenius(use, test, high)
    energy = positive("energy", energy)
    if energy > _MOST_ENERGY:
        raise BadValue(
            "energy", f"is in eV, usually 0.3 to 1.5, not {energy:g}. Divide kJ/mol by 96.485."
        )
    try:
        return math.exp(energy / _BOLTZMANN * (1 / (use + _FREEZING) - 1 / (test + _FREEZING)))
    except OverflowError:
        raise BadValue("use", f"is so cold, at {use:g} °C, that φ overflows. Check it.") from None
