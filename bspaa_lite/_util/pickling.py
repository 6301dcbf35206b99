"""Values that can be pickled, and so sent to another process, however much they have cached."""

from functools import cached_property
from typing import Any


class PickledWithoutCaches:
    """Leaves out each `cached_property`, which may hold a closure. It is computed again on use."""

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }
