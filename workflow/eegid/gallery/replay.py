"""Noticing that a probe is an enrolled recording, or a cut of one, without keeping any EEG.

What is kept is how the power of up to three channels rises and falls, 16 times a second. It survives a cut at any
sample, another format, rate or gain, and no two recordings share it.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import fftconvolve

from eegid.preprocessing.filters import band_pass

BAND, MOST_CHANNELS = (8.0, 30.0), 3
RATE, PHASES = 16, 4  # a probe's steps may fall between the stored ones, so it is tried at each of several phases
SMOOTHING_SECONDS = 0.25
WINDOW, BATCH = 40, 4096  # in steps
MOST_WINDOWS = 12
SAME = 0.95  # the correlation of a window with its original


def envelope(stretches: list[tuple[int, np.ndarray]], sfreq: float, n_samples: int) -> np.ndarray:
    """(channels, steps): how the log power changes over each step, at every phase. Zero where there is no signal."""
    at = np.arange(0, n_samples, sfreq / (RATE * PHASES))
    taper = np.hanning(round(SMOOTHING_SECONDS * sfreq) // 2 * 2 + 1)[None]
    levels = np.full((min(len(stretches[0][1]), MOST_CHANNELS) if stretches else 0, len(at)), np.nan)
    for first, signals in (each for each in stretches if each[1].shape[1] > sfreq):
        waves = band_pass(signals[:MOST_CHANNELS].astype(float), sfreq, BAND)
        power = np.maximum(fftconvolve(waves**2, taper, mode="same", axes=1), 1e-20)
        inside = slice(*np.searchsorted(at, [first, first + signals.shape[1]]))
        levels[:, inside] = [np.interp(at[inside] - first, np.arange(len(row)), np.log(row)) for row in power]
    return np.nan_to_num(levels[:, PHASES:] - levels[:, :-PHASES])


def fingerprint(changes: np.ndarray) -> np.ndarray:
    return np.clip(np.round(40 * changes[:, ::PHASES]), -127, 127).astype(np.int8)


def share_found(changes: np.ndarray, stored: np.ndarray) -> float:
    """How many of some windows, spread over the probe, stand anywhere in the stored fingerprint."""
    span = WINDOW * PHASES
    if changes.shape[1] < span + PHASES or stored.shape[1] < WINDOW:
        return 0.0
    is_usable = np.convolve(changes.any(axis=0), np.ones(span + PHASES), "valid") > 0.9 * span
    if not len(usable := np.flatnonzero(is_usable)):
        return 0.0
    starts = np.unique(usable[np.linspace(0, len(usable) - 1, MOST_WINDOWS).astype(int)])
    steps = starts[:, None, None] + np.arange(PHASES)[:, None] + np.arange(0, span, PHASES)
    windows = _unit_rows(np.moveaxis(changes[:, steps], 0, 2).reshape(len(starts) * PHASES, -1))
    places = sliding_window_view(stored, WINDOW, axis=1).swapaxes(0, 1)
    best = np.zeros(len(windows))
    for first in range(0, len(places), BATCH):
        some = places[first : first + BATCH]
        best = np.maximum(best, (_unit_rows(some.reshape(len(some), -1)) @ windows.T).max(axis=0))
    return float(np.mean(best.reshape(len(starts), PHASES).max(axis=1) > SAME))


def _unit_rows(rows: np.ndarray) -> np.ndarray:
    rows = rows.astype(np.float32)
    return rows / (np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None] + np.float32(1e-6))
