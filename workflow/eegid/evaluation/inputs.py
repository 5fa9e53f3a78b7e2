"""The labels and features that a run is fitted on.

Consecutive runs mostly read the same, so the last result is cached until one of its folders changes.
"""

from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from eegid.evaluation.spec import Run
from eegid.features.shards import read_shard
from eegid.preprocessing.epochs import Epochs

Features = tuple[np.ndarray, np.ndarray, list[str]]
Names = tuple[str, ...]


def labels(epochs: str) -> pd.DataFrame:
    """Return the labels of the epochs in this folder, a row for each."""
    return _labels(epochs, _stamp(epochs))


def facts(run: Run) -> dict[str, float]:
    """Return what an estimator is told of its epochs. Those of several bands lie side by side, as more channels."""
    epochs = _epochs(run.epochs, _stamp(run.epochs))
    stacked_channels = sum(part.n_channels for part in run.parts if part.keeps_shape)
    n_channels = stacked_channels or run.parts[0].n_channels
    return {"sfreq": epochs.sfreq, "n_samples": epochs.n_samples, "n_channels": n_channels}


def features(run: Run) -> Features:
    """Return a run's features, the channel number of each feature, and the channels' names.

    The features are (epochs, features), or (epochs, channels, samples) if they keep the epochs' shape.
    """
    parts = tuple((tuple(part.folders), tuple(part.shards)) for part in run.parts)
    stamps = tuple(_stamp(folder) for part in run.parts for folder in part.folders)
    x, channel_of, channels = _features(parts, stamps)
    if run.parts[0].keeps_shape:
        x = x.reshape(len(x), int(facts(run)["n_channels"]), -1)
    return x, channel_of, channels


def _stamp(folder: str) -> tuple[str, int]:
    """Return a cache key that changes when the folder does."""
    return str(Path(folder).absolute()), Path(folder).stat().st_mtime_ns


@lru_cache(maxsize=1)
def _epochs(folder: str, _stamp: object) -> Epochs:
    return Epochs.open(Path(folder))


@lru_cache(maxsize=1)
def _labels(epochs: str, stamp: object) -> pd.DataFrame:
    return pd.DataFrame(_epochs(epochs, stamp).labels())


@lru_cache(maxsize=1)
def _features(parts: tuple[tuple[Names, Names], ...], _stamps: object) -> Features:
    channels = list(dict.fromkeys(name for _, names in parts for name in names))
    shards = []
    channel_numbers = []
    for folders, names in parts:
        for name in names:
            shard = read_shard(list(folders), name)
            shards.append(shard)
            channel_numbers.append(np.full(shard.shape[1], channels.index(name)))
    return np.hstack(shards), np.concatenate(channel_numbers), channels
