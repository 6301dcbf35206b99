"""The course's colours, and the style of its figures."""

from .._drawing.style import ACCEPT, FAMILY, GREY, PALETTE, RAISED, REJECT, STYLE, use_style

__all__ = ["ACCEPT", "FAMILY", "GREY", "PALETTE", "RAISED", "REJECT", "STYLE", "use_style"]
