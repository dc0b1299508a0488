"""Gives warnings at the user's line, however deep in the package they arise."""

import inspect
import warnings

from wee._native import InputWarning


def warn(message: str) -> None:
    """An `InputWarning`."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("wee."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
