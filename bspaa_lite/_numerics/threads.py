"""One BLAS thread inside our own calls.

Our matrices are small. More threads gain nothing on a quiet machine, and on a busy one they wait
for each other and take three times as long.
"""

import threading
from contextlib import ContextDecorator

import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the controller finds it)
from threadpoolctl import ThreadpoolController


class _OneThread(ContextDecorator):
    """The first call in sets the limit, and the last one out restores the user's settings."""

    def __init__(self) -> None:
        self._blas = ThreadpoolController().select(user_api="blas")
        self._lock, self._calls = threading.Lock(), 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._calls:
                self._limit = self._blas.limit(limits=1)
            self._calls += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._calls -= 1
            if not self._calls:
                self._limit.restore_original_limits()


one_thread = _OneThread()
