"""Tells the user: warnings at the user's line, however deep in the package they arise, and notes in the log."""

import inspect
import logging
import warnings

from wee._native import Engine, InputWarning


def warn(message: str) -> None:
    """An `InputWarning`."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("wee."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def log_profile(engine: Engine) -> None:
    """Says which profile the text has chosen, and why."""
    if reason := engine.profile_reason():
        logging.getLogger("wee").info("%s", reason)
