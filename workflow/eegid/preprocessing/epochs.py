"""Epochs on disk: one file for each channel, and a table of labels."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from eegid.base.files import read_json

INFO, LABELS = "info.json", "labels.json"
DTYPE = np.dtype("<f8")  # single precision would fill a filter's stop band with noise, which changes AR coefficients


@dataclass(frozen=True)
class Epochs:
    """`people` holds, for the quality report, how many epochs each person kept and their mean power spectrum."""

    folder: Path
    channels: list[str]
    sfreq: float
    start: float
    n_epochs: int
    n_samples: int
    quality: list[dict[str, Any]]
    people: dict[str, dict[str, Any]]

    @classmethod
    def open(cls, folder: Path) -> Self:
        return cls(folder, **read_json(folder / INFO))

    def read(self, channel: str, first: int = 0, stop: int | None = None) -> np.ndarray:
        """(epochs, samples) of one channel, in microvolts."""
        count = min(self.n_epochs if stop is None else stop, self.n_epochs) - first
        path = channel_file(self.folder, self.channels.index(channel))
        values = np.fromfile(path, DTYPE, count * self.n_samples, offset=DTYPE.itemsize * first * self.n_samples)
        return values.reshape(count, self.n_samples)

    def labels(self) -> dict[str, list[Any]]:
        """Columns: source, person, session, task, group, split, day, stimulus, onset, end and digest.

        `onset` and `end` are seconds on the clock of the person's session. Epochs with equal samples share a digest.
        """
        return read_json(self.folder / LABELS)


def channel_file(folder: Path, number: int) -> Path:
    return folder / f"{number}.f64"
