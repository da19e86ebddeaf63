"""Jupyter kernels forked from a process that has already made the slow imports.

A new kernel spends longer importing Altair, pandas and numba than most chapters spend computing.
Neither fdpbands nor support is imported beforehand, so each kernel loads the copy that it is given.
"""

import gc
import importlib
import multiprocessing
import os
import sys
import threading
from pathlib import Path
from typing import Any
from unittest import mock

from jupyter_client.provisioning import LocalProvisioner

CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()
# Not polars, whose threads would not survive the fork.
SLOW_IMPORTS = ["altair", "ipykernel.kernelapp", "pandas", "scipy.special", "scipy.stats", "xarray"]

_TOOLS = str(Path(__file__).resolve().parent)
_FIRST_PATH = [entry for entry in sys.path if entry not in ("", _TOOLS)]


class ForkingProvisioner(LocalProvisioner):
    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        _start_server()
        arguments = cmd[cmd.index("-f") :]
        self.process = _Kernel(target=_serve, args=(arguments, options["env"], options["cwd"]))
        self.process.start()
        self.pid = self.process.pid
        return self.connection_info


if CAN_FORK:

    class _Kernel(multiprocessing.get_context("forkserver").Process):
        """With what a provisioner expects of a Popen."""

        stdin = stdout = stderr = None

        def poll(self) -> int | None:
            return self.exitcode

        def wait(self) -> int | None:
            self.join()
            return self.exitcode

        def send_signal(self, number: int) -> None:
            if self.is_alive():
                os.kill(self.pid, number)


def _start_server() -> None:
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload([__name__])
    settings = {"PYTHONPATH": _TOOLS, "PYTHONHASHSEED": "0", "FDPBANDS_KERNEL_SERVER": "1"}
    with mock.patch.dict(os.environ, settings):
        forkserver.ensure_running()


def _warm_up() -> None:
    import numba
    import pandas

    for name in SLOW_IMPORTS:
        importlib.import_module(name)
    numba.njit(lambda: 0)()  # fills numba's tables, which even a cached kernel needs
    pandas.set_option("display.max_columns", 20)  # its default when imported inside a kernel
    gc.freeze()


def _serve(arguments: list[str], env: dict[str, str], folder: str) -> None:
    """Become the kernel that `python -m ipykernel_launcher` would be, in this folder."""
    from ipykernel.kernelapp import launch_new_instance
    from numba.core.config import reload_config

    os.environ.clear()
    os.environ.update(env)
    os.chdir(folder)
    sys.path[:] = [*filter(None, env.get("PYTHONPATH", "").split(os.pathsep)), *_FIRST_PATH]
    reload_config()
    multiprocessing.set_start_method(None, force=True)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    launch_new_instance(arguments)


def _end_with_parent() -> None:
    multiprocessing.parent_process().join()
    os._exit(1)


if os.environ.pop("FDPBANDS_KERNEL_SERVER", None):
    _warm_up()
