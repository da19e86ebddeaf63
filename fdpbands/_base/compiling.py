"""Compiling kernels, and telling a waiting user why nothing seems to happen."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(*, inner: bool = False, **options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached on disk wherever that is possible.

    The cache notices edits to a kernel's own file only, so kernels never call across modules.
    An `inner` kernel compiles faster, but only other kernels may call it: from Python it crashes.
    """
    options.update(error_model="numpy", no_cfunc_wrapper=True, no_cpython_wrapper=inner)

    def compile_lazily(function: Function) -> Function:
        jit: Any = numba.njit
        try:
            return cast(Function, jit(cache=True, **options)(function))
        except RuntimeError:  # A read-only install, and no writable home folder either.
            return cast(Function, jit(**options)(function))

    return compile_lazily


def announce(message: str) -> None:
    """Say `message` on a terminal. Pipes, logs and notebooks get nothing."""
    if sys.stderr is not None and sys.stderr.isatty():
        print(f"fdpbands: {message}", file=sys.stderr, flush=True)


class _CompileNotice(event.Listener):
    has_spoken = False

    def on_start(self, event: event.Event) -> None:
        is_ours = event.data["dispatcher"].py_func.__module__.startswith("fdpbands.")
        if is_ours and not self.has_spoken:
            self.has_spoken = True
            announce("compiling for first use, which takes a few seconds")

    def on_end(self, event: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
