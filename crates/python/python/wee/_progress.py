"""Shows how far a long call has come. The native module calls this on the caller's thread, a few times a second."""

import sys
import time
from collections.abc import Callable

from wee._types import Progress

# Unless it is asked for, the line appears only after this many seconds.
_DELAY = 1.0
_BAR_WIDTH = 24


class Callback:
    """Passes each change on to a function."""

    def __init__(self, function: Callable[[str, int, int], object]) -> None:
        self._function = function
        self._last: tuple[str, int, int] | None = None

    def show(self, stage: str, done: int, total: int) -> None:
        if self._last != (stage, done, total):
            self._last = (stage, done, total)
            self._function(stage, done, total)

    def close(self) -> None:
        pass


class Line:
    """One line on standard error, which is rewritten and at last erased."""

    def __init__(self, delay: float) -> None:
        self._start = time.monotonic()
        self._delay = delay
        self._line = ""

    def show(self, stage: str, done: int, total: int) -> None:
        seconds = time.monotonic() - self._start
        if seconds >= self._delay:
            bar = f" [{'#' * (_BAR_WIDTH * done // total):{_BAR_WIDTH}}] {done / total:4.0%}" if total else ""
            self._write(f"wee: {stage}{bar} {seconds:.0f} s")

    def close(self) -> None:
        self._write("")

    def _write(self, line: str) -> None:
        if line != self._line:
            print(f"\r{line:{len(self._line)}}", end="" if line else "\r", file=sys.stderr, flush=True)
            self._line = line


def _is_watched() -> bool:
    return sys.stderr is not None and ("ipykernel" in sys.modules or sys.stderr.isatty())


def display(progress: Progress) -> Callback | Line:
    """What the argument `progress` asks for."""
    if callable(progress):
        return Callback(progress)
    if progress is not None and not isinstance(progress, bool):
        raise TypeError(f"progress must be None, a bool or a function, not {type(progress).__name__}")
    if progress or progress is None and _is_watched():
        return Line(0 if progress else _DELAY)
    return Callback(lambda stage, done, total: None)
