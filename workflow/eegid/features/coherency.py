"""Each channel's spectrum, and how the channels move together in each band."""

import math

import numpy as np

from eegid.preprocessing.density import slepian_tapers

HIGHEST_HZ = 40
BIN_HZ = 2
N_BINS = HIGHEST_HZ // BIN_HZ
HALF_BANDWIDTH_HZ = 2
HZ_PER_CHANNEL = 0.6  # a matrix of more channels needs a wider band, to have as many samples as it has rows
FEWEST_BANDS_WITH_PHASE = 4  # a lag turns with frequency, so in a wider band the imaginary part averages out
MOST_CHANNELS = 64  # of a matrix; a larger montage is taken at even steps


def spectra_and_coherency(x: np.ndarray, sfreq: float, floor: float = 0.003, shrinkage: float = 0.1) -> np.ndarray:
    """Return a row for each of (epochs, channels, samples) in microvolts. A flat epoch's row is NaN.

    A row holds each channel's level, which is its mean log power from 1 to 40 Hz; its log spectrum about that level,
    in bins of 2 Hz; and for each band the upper triangle of the matrix logarithm of the coherency. Gain, which changes
    with each placing of an electrode, thus moves one number for each channel. Nothing is fitted.

    `floor` times the typical channel's mean power is added to all power, so that the empty bands of a filtered
    recording hold no noise. The coherency is shrunk towards the identity by `shrinkage`.
    """
    fourier = _tapered_fourier(x, sfreq)
    power = np.mean(np.abs(fourier) ** 2, axis=-1)
    is_flat = ~(np.ptp(x, axis=-1).max(axis=-1) > 0)
    noise = floor * np.median(power.mean(axis=2), axis=1)[:, None, None] + 1e-12
    log_power = np.log(power + noise)
    level = log_power.mean(axis=2)
    spectrum = (log_power - level[..., None]).reshape(len(x), -1)
    coherency = _coherency_blocks(fourier, power, noise, shrinkage)
    return np.where(is_flat[:, None], np.nan, np.hstack([level, spectrum, *coherency]))


def _coherency_blocks(fourier: np.ndarray, power: np.ndarray, noise: np.ndarray, shrinkage: float) -> list[np.ndarray]:
    """Return the (epochs, pairs of channels) log coherency of each band: its real part, then any imaginary part."""
    n_epochs, n_channels = fourier.shape[:2]
    # Each bin is scaled by its power, or the strongest frequency would stand for its whole band.
    bin_power = power.mean(axis=1, keepdims=True) + noise
    in_matrix = _matrix_channels(n_channels)
    levelled = (fourier / np.sqrt(bin_power)[..., None])[:, in_matrix]
    levelled_noise = noise / bin_power
    rows, columns = np.triu_indices(len(in_matrix), 1)
    bands = bands_for(len(in_matrix))
    has_phase = len(bands) >= FEWEST_BANDS_WITH_PHASE
    blocks = []
    for bins in bands:
        samples = levelled[:, :, bins].reshape(n_epochs, len(in_matrix), -1)
        cross = samples @ samples.conj().mT / samples.shape[-1]
        if not has_phase:
            cross = cross.real
        band_noise = levelled_noise[..., bins].mean(axis=-1)
        pairs = _log_coherency(cross, band_noise, shrinkage)[:, rows, columns]
        blocks.append(pairs.real)
        if has_phase:
            blocks.append(pairs.imag)
    return blocks


def bands_for(n_channels: int) -> list[np.ndarray]:
    """Return the bins of each band: 20 bands for up to three channels, 8 for eight, and one from 45 on."""
    count = round(HIGHEST_HZ / (HZ_PER_CHANNEL * n_channels))
    return np.array_split(np.arange(N_BINS), min(max(count, 1), N_BINS))


def columns_of(channels: np.ndarray) -> np.ndarray:
    """Return a mask of the columns of a row that rest on any of the channels that the mask `channels` picks."""
    in_matrix = channels[_matrix_channels(len(channels))]
    rows, columns = np.triu_indices(len(in_matrix), 1)
    n_bands = len(bands_for(len(in_matrix)))
    matrices = n_bands * (2 if n_bands >= FEWEST_BANDS_WITH_PHASE else 1)
    return np.concatenate(
        [channels, np.repeat(channels, N_BINS), np.tile(in_matrix[rows] | in_matrix[columns], matrices)]
    )


def _matrix_channels(n_channels: int) -> np.ndarray:
    """Return the numbers of the channels in the coherency matrix: all, or `MOST_CHANNELS` at even steps."""
    return np.unique(np.linspace(0, n_channels - 1, MOST_CHANNELS).round().astype(int))


def _tapered_fourier(x: np.ndarray, sfreq: float) -> np.ndarray:
    """Return (epochs, channels, bins, estimates) Fourier coefficients, from Slepian tapers on each second.

    Their squared magnitude is in µV²/Hz.
    """
    n_samples = x.shape[-1]
    second = round(sfreq)
    length = min(second, n_samples)
    n_windows = math.ceil(n_samples / length)
    starts = np.linspace(0, n_samples - length, n_windows).round().astype(int)
    windows = np.stack([x[..., start : start + length] for start in starts], axis=2)
    windows = windows - windows.mean(axis=-1, keepdims=True)

    time_bandwidth = HALF_BANDWIDTH_HZ * length / second
    tapers = slepian_tapers(length, time_bandwidth, round(2 * time_bandwidth))
    # The transform is a matrix product, as an FFT of a short window has no bin at each whole hertz.
    cycles = np.outer(np.arange(length), np.arange(1, HIGHEST_HZ + 1)) / sfreq
    waves = np.exp(-2j * np.pi * cycles)
    basis = (waves[..., None] * tapers.T[:, None]).reshape(length, -1) * np.sqrt(2 / sfreq)

    rows = windows.reshape(-1, length)
    fourier = rows @ basis.real + 1j * (rows @ basis.imag)
    by_window = fourier.reshape(*windows.shape[:3], N_BINS, -1)
    return by_window.swapaxes(2, 3).reshape(*x.shape[:2], N_BINS, -1)


def _log_coherency(cross: np.ndarray, noise: np.ndarray, shrinkage: float) -> np.ndarray:
    """Return the matrix logarithm of the shrunk coherency, from (epochs, channels, channels) cross-spectra.

    The logarithm weighs what is left of each pair once the other channels are accounted for.
    """
    identity = np.eye(cross.shape[-1])
    amplitude = np.sqrt(np.diagonal(cross, axis1=1, axis2=2).real + noise)
    off_diagonal = cross / (amplitude[:, None] * amplitude[..., None]) * (1 - identity)
    values, vectors = np.linalg.eigh((1 - shrinkage) * off_diagonal + identity)
    return (vectors * np.log(values)[:, None]) @ vectors.conj().mT
