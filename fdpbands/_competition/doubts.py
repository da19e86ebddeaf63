"""A check's outcome, and how a doubtful one reaches the user."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

PASSED, DOUBT, UNDECIDED = "passed", "look closer", "cannot tell"

_deferred = ContextVar("deferred", default=False)


class AssumptionWarning(UserWarning):
    """The data cast doubt on what a bound assumes, so it may be too small."""


class Check(NamedTuple):
    """What was looked at, the verdict, and what was seen."""

    name: str
    verdict: str
    finding: str


@contextmanager
def deferred_checks() -> Iterator[None]:
    """Competitions made in here stay silent; the maker calls `warn_of_doubts` on the final one."""
    token = _deferred.set(True)
    try:
        yield
    finally:
        _deferred.reset(token)


def are_deferred() -> bool:
    return _deferred.get()


def warn(message: str) -> None:
    """Warn at the first line on the stack that is not the package's own."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("fdpbands."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AssumptionWarning, stacklevel=level)
