"""A bar in a notebook's cell, once the work turns out long."""

import sys
import time
from typing import Any

_SECONDS_BEFORE_SHOWING = 1.0
_SECONDS_BETWEEN_UPDATES = 0.2


class CellProgress:
    def __init__(self) -> None:
        self._due = time.monotonic() + _SECONDS_BEFORE_SHOWING
        self._shown: Any = None

    def update(self, done: int, total: int) -> None:
        ipython: Any = sys.modules.get("IPython")
        if time.monotonic() < self._due or ipython is None or not hasattr(ipython.get_ipython(), "kernel"):
            return
        self._due = time.monotonic() + _SECONDS_BETWEEN_UPDATES
        words = f"{done:,} of {total:,} paths"
        bar = {"text/html": f'<progress value="{done:d}" max="{total:d}"></progress> {words}', "text/plain": words}
        if self._shown is None:
            self._shown = ipython.display.display(bar, raw=True, display_id=True)
        else:
            self._shown.update(bar, raw=True)

    def close(self) -> None:
        if self._shown is not None:
            self._shown.update({"text/html": "", "text/plain": ""}, raw=True)
