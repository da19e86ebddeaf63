"""Seeds, and the saved parts that let a long run resume."""

import hashlib
import shutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from tqdm import tqdm

Arrays = dict[str, np.ndarray]
Item = TypeVar("Item")


def _digest(parameters: object) -> str:
    return hashlib.sha256(repr(parameters).encode()).hexdigest()


def generator(*parameters: object) -> np.random.Generator:
    """Random numbers that depend on the parameters alone, whatever else has been run."""
    return np.random.default_rng(int(_digest(parameters), 16))


@dataclass(frozen=True)
class Parts:
    """Where a run keeps its finished parts. With no folder it keeps none, and is silent."""

    folder: Path | None = None

    def get(self, name: str, parameters: object, compute: Callable[[], Arrays]) -> Arrays:
        """The part saved under these parameters, computed first if need be."""
        if self.folder is None:
            return compute()
        path = self.folder / f"{name}-{_digest(parameters)[:20]}.npz"
        if not path.exists():
            arrays = compute()
            self.folder.mkdir(parents=True, exist_ok=True)
            # Renamed only when whole, so that an interruption never leaves half a part.
            unfinished = path.with_suffix(".unfinished.npz")
            np.savez_compressed(unfinished, **arrays)
            unfinished.replace(path)
        with np.load(path) as saved:
            return dict(saved)

    def discard(self) -> None:
        """Forget the parts, so that the next run starts afresh and sees any change to the code."""
        if self.folder is not None and self.folder.exists():
            shutil.rmtree(self.folder)

    def progress(self, items: Iterable[Item], label: str) -> Iterable[Item]:
        return tqdm(list(items), desc=label, disable=self.folder is None)


UNSAVED = Parts()


def batches(total: int, size: int) -> list[range]:
    """0, …, total − 1 in consecutive ranges of at most `size`."""
    return [range(start, min(start + size, total)) for start in range(0, total, size)]


def joined(pieces: Iterable[Arrays]) -> Arrays:
    """Parts with the same names, end to end."""
    pieces = list(pieces)
    return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
