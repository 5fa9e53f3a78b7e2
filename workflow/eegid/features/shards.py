"""Feature shards: an (epochs, values) float32 file for each feature, band and channel."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from eegid.base.files import atomic, file_name, read_json, write_json
from eegid.base.imports import with_facts
from eegid.base.permissions import folder_of_copies, readers_of, restrict
from eegid.base.progress import progress
from eegid.errors import UserError, unknown_name
from eegid.features.spec import JOINT, Shards, pairs_of
from eegid.preprocessing.epochs import Epochs
from eegid.recordings.channels import spelled_as

BATCH_VALUES = 1 << 21


def write_block(epochs: Epochs, spec: Shards, block: int, size: int, threads: int, out: Path, undefined: Path) -> None:
    """Write the shards of one block of `size` channels into the folder `out`.

    The file `undefined` gets, for each shard, the number of epochs that have an undefined value.
    """
    names = list(_channels_by_shard(epochs, spec))
    if not spec.joint and not spec.pairs:
        names = names[block * size : (block + 1) * size]
    with folder_of_copies(out, [epochs.band or epochs.folder]) as folder, ThreadPoolExecutor(threads) as pool:
        counts = pool.map(lambda name: _write(epochs, spec, name, shard_file(folder, name)), names)
        n_undefined = dict(zip(names, progress(counts, f"{out.parent.name}: channels", len(names)), strict=True))
    write_json(undefined, n_undefined)


def write_shard(epochs: Epochs, spec: Shards, out: Path) -> None:
    """Write the one shard that the file `out` is named after."""
    names = _channels_by_shard(epochs, spec)
    name_of_file = {shard_file(out.parent, name): name for name in names}
    if out not in name_of_file:
        raise UserError(f"{out}: {unknown_name('shard', out.name, [path.name for path in name_of_file])}")
    with atomic(out) as partial_file:
        partial_file.touch()
        restrict(partial_file, readers_of([epochs.band or epochs.folder]))
        _write(epochs, spec, name_of_file[out], partial_file)


def shard_file(folder: Path, channel: str) -> Path:
    """Return the path of a channel's shard in a block's folder."""
    return folder / f"{file_name(channel)}.npy"


def read_shard(folders: list[str], channel: str) -> np.ndarray:
    """Read one channel's shard from whichever block holds it."""
    for folder in folders:
        path = shard_file(Path(folder), channel)
        if path.exists():
            return np.load(path)
    raise UserError(
        f"The shard of {channel} is gone from {Path(folders[0]).parent}. Delete that folder, and run again."
    )


def count_undefined(folders: list[str]) -> dict[str, int]:
    """Return, for each channel of these blocks, the number of epochs that have an undefined value."""
    counts: dict[str, int] = {}
    for folder in folders:
        counts |= read_json(Path(f"{folder}.json"))
    return counts


def compute(spec: Shards, x: np.ndarray, sfreq: float, channels: Sequence[str] = ()) -> np.ndarray:
    """Return a feature's float32 row for each epoch of `x`, with NaN for each value that is not finite."""
    function = with_facts(spec.function, spec.options, sfreq=sfreq, channels=list(channels))
    return _call_checked(function, x, spec.function)


def _write(epochs: Epochs, spec: Shards, name: str, path: Path) -> int:
    """Write one shard, a batch of epochs at a time. Return the number of epochs that have an undefined value."""
    channels = _channels_by_shard(epochs, spec)[name]
    step = max(1, BATCH_VALUES // (epochs.n_samples * len(channels)))
    undefined = 0
    with path.open("wb") as file:
        for first in progress(range(0, epochs.n_epochs, step), f"{spec.function}: batches of {name}"):
            batch = [epochs.read(channel, first, first + step) for channel in channels]
            x = np.stack(batch, axis=1) if spec.joint or spec.pairs else batch[0]
            values = compute(spec, x, epochs.sfreq, channels)
            if first == 0:
                header = {"descr": "<f4", "fortran_order": False, "shape": (epochs.n_epochs, values.shape[1])}
                np.lib.format.write_array_header_1_0(file, header)
            file.write(values.tobytes())
            undefined += int(np.isnan(values).any(axis=1).sum())
    return undefined


def _channels_by_shard(epochs: Epochs, spec: Shards) -> dict[str, list[str]]:
    if spec.joint:
        return {JOINT: _joint_channels(epochs, spec)}
    if spec.pairs:
        return pairs_of(_joint_channels(epochs, spec))
    return {name: [name] for name in epochs.channels}


def _joint_channels(epochs: Epochs, spec: Shards) -> list[str]:
    if isinstance(spec.channels, list):
        return spelled_as(epochs.channels, spec.channels)
    return [name for name in epochs.channels if spec.channels == "all" or name not in epochs.off_scalp]


def _call_checked(function: Callable[..., np.ndarray], x: np.ndarray, name: str) -> np.ndarray:
    """Call a feature's function, and raise a `UserError` if it fails or does not keep a row for each epoch."""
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
