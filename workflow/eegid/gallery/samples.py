"""From a file or an MNE Raw to features, by the steps that the benchmark takes."""

import hashlib
from dataclasses import dataclass
from itertools import compress
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from eegid.base.quality import Finding, tally
from eegid.errors import UserError, listed
from eegid.features.coherency import spectra_and_coherency
from eegid.formats.reader import read_raw, read_recording
from eegid.gallery import replay
from eegid.gallery.manifest import Manifest
from eegid.preprocessing.cutting import Cutter
from eegid.preprocessing.spec import Epoching
from eegid.recordings.channels import key
from eegid.recordings.cleaning import Survey, stretches
from eegid.recordings.recording import Hints, Labels, Recording
from eegid.recordings.store import Stored
from eegid.recordings.summary import Summary

Source = Any  # a path, or an mne.io.Raw
BATCH_EPOCHS = 128


@dataclass(frozen=True)
class Sample:
    """`features` is (epochs, values). `railed` is the largest share of its time that a channel spends at a limit."""

    features: np.ndarray
    envelope: np.ndarray
    digest: str
    railed: float
    warnings: list[str]


def name_of(source: Source) -> str:
    return str(source) if isinstance(source, str | PathLike) else "the Raw object"


def opened(source: Source, hints: Hints, check_amplitude: bool = True) -> tuple[Recording, Survey]:
    if isinstance(source, str | PathLike):
        return read_recording(Path(source), hints, check_amplitude)
    if not hasattr(source, "annotations") or not hasattr(source, "n_times"):
        raise UserError(f"A recording is a path or an MNE Raw object, not {type(source).__name__}.")
    return read_raw(source, hints, check_amplitude)


def sample_of(recording: Recording, seen: Survey, manifest: Manifest, name: str) -> Sample:
    """Without any epoch if one of the gallery's channels is dead."""
    method, is_used = manifest.method, _channels_used(recording, manifest, name)
    if recording.sfreq <= 2 * method.band[1]:
        raise UserError(f"{name}: {recording.sfreq:g} Hz is too low a rate. It needs over {2 * method.band[1]:g} Hz.")
    findings = list(recording.findings)
    channels = list(compress(recording.channels, is_used))
    order = [list(map(key, channels)).index(key(channel)) for channel in manifest.channels]
    parts = stretches(recording, is_used, findings) if seen.alive[is_used].all() else ()
    signals = [(first, values[order].astype("<f4")) for first, values in parts]

    epoching = Epoching(seconds=method.seconds, band=method.band, order=method.order)
    cutter = Cutter(epoching, Summary(channels=manifest.channels, sfreq=manifest.sfreq))
    stored = Stored(Labels(name, ""), 0.0, manifest.channels, [], recording.sfreq, [], [], "", [])
    rows = [
        spectra_and_coherency(epochs[at : at + BATCH_EPOCHS], manifest.sfreq, method.floor, method.coherency_shrinkage)
        for epochs in cutter.cut(stored, iter(signals))
        for at in range(0, len(epochs), BATCH_EPOCHS)
    ]
    features = np.vstack(rows, dtype="<f4") if rows else np.empty((0, 0), "<f4")
    digest = hashlib.sha256(b"".join(values.tobytes() for _, values in signals)).hexdigest()[:32]
    return Sample(
        features[np.isfinite(features).all(axis=1)],
        replay.envelope(signals, recording.sfreq, recording.n_samples),
        digest,
        _railed([values for _, values in signals]),
        [str(Finding(**row)) for row in tally(findings) if row["warning"]],
    )


def _channels_used(recording: Recording, manifest: Manifest, name: str) -> np.ndarray:
    has = list(map(key, recording.channels))
    if missing := [channel for channel in manifest.channels if key(channel) not in has]:
        raise UserError(
            f"{name}: it lacks {listed(missing, 64)}, which the gallery needs; it has {listed(recording.channels)}. "
            "If they only have other names, give those with --channels."
        )
    return np.isin(has, list(map(key, manifest.channels)))


def _railed(stretches: list[np.ndarray]) -> float:
    if not stretches:
        return 0.0
    signals = np.hstack(stretches)
    at_a_limit = (signals == signals.max(axis=1, keepdims=True)) | (signals == signals.min(axis=1, keepdims=True))
    return float(at_a_limit.mean(axis=1).max())
