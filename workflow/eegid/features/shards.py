"""Feature shards: an (epochs, values) float32 file for each feature, band and channel."""

import inspect
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from eegid.base.files import atomic_folder, file_name, read_json, write_json
from eegid.base.imports import load
from eegid.base.progress import progress
from eegid.errors import UserError
from eegid.features.spec import JOINT, Shards
from eegid.preprocessing.epochs import Epochs

UNDEFINED = "undefined.json"
BATCH_VALUES = 1 << 21


def write_shards(epoch_folder: Path, spec: Shards, threads: int, out: Path) -> None:
    epochs, function = Epochs.open(epoch_folder), _with_options(spec)
    if "sfreq" in _parameters(function):
        function = partial(function, sfreq=epochs.sfreq)
    step = max(1, BATCH_VALUES // (epochs.n_samples * (len(spec.channels) if spec.joint else 1)))

    def batch(name: str, first: int) -> np.ndarray:
        read = partial(epochs.read, first=first, stop=first + step)
        x = np.stack([read(channel) for channel in spec.channels], axis=1) if spec.joint else read(name)
        return _checked(function, x, spec.function)

    def shard(name: str) -> int:
        """Write one shard, and count its epochs that have an undefined value."""
        undefined = 0
        with shard_file(folder, name).open("wb") as file:
            for first in progress(range(0, epochs.n_epochs, step), f"{out.parent.name}: batches of {name}"):
                values = batch(name, first)
                if first == 0:
                    header = {"descr": "<f4", "fortran_order": False, "shape": (epochs.n_epochs, values.shape[1])}
                    np.lib.format.write_array_header_1_0(file, header)
                file.write(values.tobytes())
                undefined += int(np.isnan(values).any(axis=1).sum())
        return undefined

    names = [JOINT] if spec.joint else spec.channels
    with atomic_folder(out) as folder, ThreadPoolExecutor(threads) as pool:
        counts = progress(pool.map(shard, names), f"{out.parent.name}: channels", len(names))
        write_json(folder / UNDEFINED, dict(zip(names, counts, strict=True)))


def shard_file(folder: Path, channel: str) -> Path:
    return folder / f"{file_name(channel)}.npy"


def read_shard(folders: list[str], channel: str) -> np.ndarray:
    """One channel's shard, from whichever block holds it."""
    return np.load(next(path for folder in folders if (path := shard_file(Path(folder), channel)).exists()))


def count_undefined(folders: list[str]) -> dict[str, int]:
    return {channel: n for folder in folders for channel, n in read_json(Path(folder) / UNDEFINED).items()}


def _with_options(spec: Shards) -> Callable[..., np.ndarray]:
    return partial(load(spec.function), **spec.options)


def _parameters(function: Callable[..., np.ndarray]) -> list[str]:
    try:
        return list(inspect.signature(function).parameters)
    except ValueError:  # a built-in function may have no signature
        return []


def _checked(function: Callable[..., np.ndarray], x: np.ndarray, name: str) -> np.ndarray:
    try:
        values = np.asarray(function(x), dtype="<f4")
    except UserError:
        raise
    except Exception as error:  # a user's function may raise anything
        raise UserError(
            f"The feature {name} failed on epochs of shape {x.shape}: {error!r}. Check its options."
        ) from error
    if values.shape[:1] != x.shape[:1]:
        raise UserError(
            f"The feature {name} turned epochs of shape {x.shape} into {values.shape}. "
            "It must work along the last axis and keep a row for each epoch."
        )
    return np.where(np.isfinite(values), values, np.nan).astype("<f4").reshape(len(x), -1)
