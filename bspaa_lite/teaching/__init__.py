"""What the notebooks need besides the mathematics: a plot style, explorers and exercise checks."""

from .checking import check
from .style import ACCEPT, FAMILY, GREY, PALETTE, RAISED, REJECT, use_style

__all__ = ["ACCEPT", "FAMILY", "GREY", "PALETTE", "RAISED", "REJECT", "check", "use_style"]
