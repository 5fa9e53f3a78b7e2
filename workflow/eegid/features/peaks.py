"""The features of `coherency.py`, freed of the mains, and beside them a finer spectrum in which to find peaks."""

import numpy as np

from eegid.features.coherency import spectra_and_coherency
from eegid.preprocessing.density import slepian_tapers

PEAK_HZ = np.arange(2, 39)
MAINS_HZ = (50, 60)
FLOOR = 0.003


def peaks_and_coherency(x: np.ndarray, sfreq: float, floor: float = FLOOR, shrinkage: float = 0.1) -> np.ndarray:
    """Return a row for each of (epochs, channels, samples) in microvolts. A flat epoch's row is NaN.

    A row is that of `spectra_and_coherency`, followed by each channel's log power at `PEAK_HZ`. All channels are first
    brought to one amplitude, so a channel's gain moves its level and nothing else.
    """
    x = without_mains(x, sfreq)
    amplitude = x.std(axis=-1, keepdims=True)
    amplitude = np.where(amplitude > 1e-6, amplitude, np.inf)  # a dead channel stays at zero
    x = x / amplitude
    rows = spectra_and_coherency(x, sfreq, floor, shrinkage)
    gain = np.where(np.isinf(amplitude), 1, amplitude)[..., 0]
    rows[:, : x.shape[1]] += 2 * np.log(gain)  # the levels get their amplitude back
    rows = np.hstack([rows, _fine_spectrum(x, sfreq, floor).reshape(len(x), -1)])
    return np.where(np.isnan(rows[:, :1]), np.nan, rows)


def without_mains(x: np.ndarray, sfreq: float) -> np.ndarray:
    """Return `x` less its mean and a mains hum that may swell or slip in phase.

    A band filter leaves much of a strong hum. Here each line is fitted with an amplitude that is quadratic in time.
    """
    time = np.arange(x.shape[-1]) / sfreq
    ramp = np.linspace(-1, 1, x.shape[-1])
    lines = [hz for hz in MAINS_HZ if hz < sfreq / 2]
    regressors = [np.ones(len(time))]
    for hz in lines:
        phase = 2 * np.pi * hz * time
        for wave in (np.sin(phase), np.cos(phase)):
            regressors += [wave * ramp**power for power in range(3)]
    basis, _ = np.linalg.qr(np.column_stack(regressors))
    return x - (x @ basis) @ basis.T


def _fine_spectrum(x: np.ndarray, sfreq: float, floor: float) -> np.ndarray:
    """Return the (epochs, channels, frequencies) log power at `PEAK_HZ`, from two tapers on each whole second.

    It computes only those frequencies, at any sampling rate. On 4,000 signals of 256 samples it is 7.5 times as fast as
    MNE's `psd_array_multitaper`.
    """
    length = min(round(sfreq), x.shape[-1])
    seconds = x[..., : x.shape[-1] // length * length].reshape(-1, length)
    waves = np.exp(-2j * np.pi * np.outer(np.arange(length), PEAK_HZ) / sfreq)
    tapers = slepian_tapers(length, time_bandwidth=1.5, count=2)
    basis = (waves[:, None] * tapers.T[..., None]).reshape(length, -1)
    estimates = (seconds @ basis.real) ** 2 + (seconds @ basis.imag) ** 2
    power = estimates.reshape(*x.shape[:2], -1, len(PEAK_HZ)).mean(axis=2)
    return np.log(power + floor * power.mean(axis=-1, keepdims=True) + 1e-12)
