"""XDF, as LabRecorder writes it: one EEG stream among others, and events from the marker streams."""

import logging
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from eegid.errors import UserError, listed
from eegid.formats.contents import Contents
from eegid.formats.units import microvolts_per
from eegid.recordings.channels import Kind

LARGEST_GB = 16  # pyxdf holds the whole file in memory
_KINDS: dict[str, Kind] = {
    "eog": "eog",
    "ecg": "other",
    "emg": "other",
    "aux": "other",
    "misc": "other",
    "stim": "other",
}


class _Refuse(logging.Handler):
    """pyxdf logs damage and reads on."""

    def emit(self, record: logging.LogRecord) -> None:
        raise UserError(f"it is truncated or damaged ({record.getMessage().splitlines()[0]}). Copy it again")


def read_contents(path: Path) -> Contents:
    if path.stat().st_size > LARGEST_GB << 30:
        raise UserError(f"it is larger than {LARGEST_GB} GB, the limit for XDF. Convert it to BrainVision or EDF")
    handler, logger = _Refuse(logging.ERROR), logging.getLogger("pyxdf")
    logger.addHandler(handler)
    try:
        streams = [stream for stream in pyxdf.load_xdf(path)[0] if len(stream["time_stamps"])]
    finally:
        logger.removeHandler(handler)
    eeg = [stream for stream in streams if _text(stream["info"], "type").casefold() in ("eeg", "exg")]
    if len(eeg) != 1:
        found = listed(f"{_text(stream['info'], 'name')} ({_text(stream['info'], 'type')})" for stream in streams)
        raise UserError(f"it has {len(eeg)} EEG streams among: {found}. Save it with exactly one")
    values, times = eeg[0]["time_series"], eeg[0]["time_stamps"]
    sfreq = float(_text(eeg[0]["info"], "nominal_srate") or 0)
    described = _child(_child(eeg[0]["info"], "desc"), "channels").get("channel") or []
    described = described if len(described) == values.shape[1] else []
    names = [_text(channel, "label") or _text(channel, "name") for channel in described]
    contents = Contents(
        values.shape[1],
        len(values),
        lambda columns, start, stop: values[start:stop, columns].T.astype(float),
        names if names and all(names) else None,
        sfreq or None,
        _microvolts(described),
    )
    contents.kinds = {i: _KINDS[t] for i, c in enumerate(described) if (t := _text(c, "type").casefold()) in _KINDS}
    contents.bad = [(int(at) + 1, int(at) + 1) for at in np.flatnonzero(np.abs(np.diff(times)) > 0.5)]
    for stream in streams:
        if "marker" in _text(stream["info"], "type").casefold():
            samples = np.interp(stream["time_stamps"], times, np.arange(len(times)), left=-1, right=-1).round()
            labels = [row[0] if isinstance(row[0], str) else f"{row[0]:g}" for row in stream["time_series"]]
            contents.events += list(zip(samples.astype(int).tolist(), labels, strict=True))
    return contents


def _child(node: Any, name: str) -> Any:
    return ((node or {}).get(name) or [None])[0] or {}


def _text(node: Any, name: str) -> str:
    return str(_child(node, name) or "").strip()


def _microvolts(channels: list[Any]) -> np.ndarray | None:
    sizes = np.full(len(channels), np.nan)
    for i, channel in enumerate(channels):
        try:
            sizes[i] = microvolts_per(_text(channel, "unit"))
        except UserError:
            continue  # an accelerometer, or no unit at all
    return None if np.isnan(sizes).all() else np.nan_to_num(sizes, nan=1.0)
