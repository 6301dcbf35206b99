"""Lives that wear out, or that fail early: the Weibull alternative to the paper's exponential."""

from __future__ import annotations

from dataclasses import dataclass

from ._util.checks import BadValue, positive, store
from ._util.display import Inline
from .priors import Discrete

_LEAST_SHAPE, _GREATEST_SHAPE = 0.1, 20.0


@dataclass(frozen=True)
class Weibull(Inline):
    """An item survives to age a with probability exp(−λ · life · (a / life)^shape).

    At every shape a share 1 − exp(−λ · life) has failed by the age `life`. So λ is the average
    failure rate up to that age, and its prior and the loss keep their meaning. At the higher
    stress an item ages φ times as fast. Give it to a `Problem` as its `lifetime`, as chapter 12
    does.

    Parameters
    ----------
    shape : float or Discrete
        Above 1 items wear out, below 1 they fail early, and 1 is the exponential. One number
        from 0.1 to 20, or a `Discrete` prior if it is not known.
    life : float
        The age that matters to the buyer, such as the warranty L. It is not the Weibull's scale.

    Examples
    --------
    The same early failure counts for more against items that wear out:

    >>> from bspaa_lite import Run, Weibull, decide
    >>> from bspaa_lite.examples import BASE
    >>> run = Run(n=3, raised=None, stopped=0.2)
    >>> for shape in (1, 2):
    ...     problem = BASE.replace(lifetime=Weibull(shape, life=1))
    ...     print(f"{shape}: {decide(problem, run, [0.1]).posterior_loss:.2f}")
    1: 27.78
    2: 46.68
    """

    shape: float | Discrete
    life: float

    def __post_init__(self) -> None:
        if not isinstance(self.shape, Discrete):
            if hasattr(self.shape, "__len__") or hasattr(self.shape, "support"):
                raise BadValue(
                    "shape",
                    "must be one number, or a few that it might be, such as "
                    f"Discrete([1, 2, 3]), not {self.shape!r}.",
                )
            store(self, shape=positive("shape", self.shape))
        for shape in self.shapes.support():
            if not _LEAST_SHAPE <= shape <= _GREATEST_SHAPE:
                raise BadValue(
                    "shape",
                    f"must lie between {_LEAST_SHAPE:g} and {_GREATEST_SHAPE:g}, not "
                    f"{shape:g}. It is the slope of a Weibull plot, usually 0.5 to 5.",
                )
        store(self, life=positive("life", self.life))

    @property
    def shapes(self) -> Discrete:
        """The prior of the shape. It has one value if the shape is known."""
        return self.shape if isinstance(self.shape, Discrete) else Discrete([self.shape])
