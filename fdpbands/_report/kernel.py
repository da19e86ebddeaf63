"""Run a notebook through papermill, in this very Python and with nothing registered in Jupyter."""

import logging
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

# The kernel gets this process's module path, and not the working folder, where a user's own
# altair.py, say, would be imported in place of the library.
_LAUNCH = (
    "import sys; sys.path[:] = {path!r}; "
    "from ipykernel.kernelapp import launch_new_instance; launch_new_instance()"
)
_LONGEST_SOCKET_FOLDER = 80  # a Unix socket's whole path has room for about 100 bytes


def execute(script: Path, parameters: dict[str, Any]) -> nbformat.NotebookNode:
    """Run a py:percent notebook with its code hidden. Its ValueError is raised again here."""
    notebook = jupytext.reads(script.read_text(encoding="utf-8"), fmt="py:percent")
    notebook.metadata.pop("jupytext", None)  # or opening the result would pair it with a script
    logging.getLogger("papermill").addHandler(logging.NullHandler())
    with tempfile.TemporaryDirectory(prefix="fdpbands-", ignore_cleanup_errors=True) as scratch:
        try:
            executed = papermill.execute_notebook(
                notebook,
                None,
                parameters,
                report_mode=True,
                progress_bar=sys.stderr.isatty() and {"desc": "Report", "leave": False},
                kernel_manager_class=_kernel_manager(Path(scratch)),
                shutdown_kernel="immediate",
                start_timeout=300,
                record_timing=False,
            )
        except papermill.PapermillExecutionError as error:
            if error.ename == "MemoryError":
                raise MemoryError from error
            if error.ename == "ValueError":
                raise ValueError(error.evalue) from error
            raise RuntimeError(f"the notebook raised {error.ename}: {error.evalue}") from error
        except DeadKernelError as error:
            raise OSError("the notebook's kernel died, perhaps for want of memory") from error
    for part in (executed, *executed.cells):
        part.metadata.pop("papermill", None)  # timings, and a second copy of the notebook
    return executed


def _kernel_manager(scratch: Path) -> type[AsyncKernelManager]:
    """A manager whose kernel keeps its files in `scratch` and ignores the user's IPython set-up."""
    launch = _LAUNCH.format(path=[os.fspath(entry) for entry in sys.path])
    spec = KernelSpec(
        argv=[
            *(sys.executable, "-c", launch),
            *("-f", "{connection_file}", "--InteractiveShellApp.ignore_cwd=True"),
        ],
        language="python",
        env={"IPYTHONDIR": str(scratch)},
    )
    settings = {"connection_file": str(scratch / "kernel.json")}
    if os.name == "posix" and len(os.fsencode(scratch)) <= _LONGEST_SOCKET_FOLDER:
        settings |= {"transport": "ipc", "ip": str(scratch / "socket")}  # needs no open port

    class Manager(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            super().__init__(**options, **settings)

        @property
        def kernel_spec(self) -> KernelSpec:
            return spec

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            await super().start_kernel(
                **options, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )

    return Manager
