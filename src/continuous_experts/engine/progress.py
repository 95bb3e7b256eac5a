"""How far a long run has come, on a terminal."""

import sys
import threading
import time

_QUIET, _REFRESH = 1.0, 0.2  # seconds


class Progress:
    """Workers share it. When one of them stops, by an error or Ctrl-C, it tells the others."""

    def __init__(self, title: str, total: int) -> None:
        self.stopped = False
        self._title, self._total, self._done, self._width = title, total, 0, 0
        self._start = self._shown = time.monotonic()
        self._lock = threading.Lock()
        self._terminal = sys.stderr is not None and sys.stderr.isatty()

    def advance(self, steps: int) -> None:
        if not self._terminal:
            return
        with self._lock:
            self._done += steps
            now, share = time.monotonic(), self._done / self._total
            if now - self._start > _QUIET and now - self._shown > _REFRESH:
                left = (now - self._start) * (1 / share - 1)
                self._show(f"{self._title}: {share:.0%}, about {left:,.0f} s left")
                self._shown = now

    def close(self) -> None:
        if self._width:
            self._show("")

    def _show(self, line: str) -> None:
        print(f"\r{line:<{self._width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._width = len(line)
