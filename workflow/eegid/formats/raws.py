"""The formats that MNE reads: EDF, BDF, GDF, BrainVision, EEGLAB, Neuroscan, Curry and FIF, alone or under BIDS."""

import io
import re
import warnings
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegid.errors import UserError, listed
from eegid.formats.contents import Contents
from eegid.formats.headers import check_brainvision, check_edf, neuroscan_width
from eegid.formats.known import is_in_bids
from eegid.quality import Finding
from eegid.recordings.channels import Kind, is_electrode, kind_of

_HEADER_CHECKS = {".edf": check_edf, ".bdf": check_edf, ".vhdr": check_brainvision}
_CUT_OFF = re.compile(r"Invalid tag|does not match the file size|match actual data")
_BREAK = re.compile(r"boundary|New Segment|EDGE", re.IGNORECASE)


def read_contents(path: Path) -> Contents:
    suffix, bids = path.suffix.lower(), is_in_bids(path)
    findings = _HEADER_CHECKS[suffix](path) if suffix in _HEADER_CHECKS else []
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"), redirect_stdout(io.StringIO()):
        warnings.simplefilter("always")
        raw = _open(path)
        units = dict(zip(raw.ch_names, _microvolts(raw, path), strict=True))
        raw = _open_bids(path) if bids else raw
    microvolts = np.array([units.get(name, 1.0) for name in raw.ch_names])
    for message in (str(warning.message) for warning in caught):
        if _CUT_OFF.search(message) and suffix not in _HEADER_CHECKS:
            raise UserError(f"it is truncated ({message.split('. ')[0]}). Copy it again")
        if omitted := re.match(r"Omitted (\d+) annotation", message):
            findings.append(Finding("events outside the recording, left out", int(omitted[1])))

    def read(columns: list[int], start: int, stop: int) -> np.ndarray:
        return raw.get_data(columns, start, stop, verbose="error") * (1e6 / microvolts[columns, None])

    trusted, marked = bids or ".fif" in path.name.lower(), raw.info["bads"]
    fate = "left out" if trusted else "but kept"  # Neuroscan's flags belong to the set-up, not to the recording
    findings.append(Finding(f"channels marked bad, {fate}", len(marked), listed(marked), warning=True))
    contents = Contents(len(raw.ch_names), int(raw.n_times), read, raw.ch_names, raw.info["sfreq"], microvolts)
    contents.kinds, contents.findings = _declared_kinds(raw, trusted), findings
    _add_annotations(raw, contents)
    triggers = _triggers(raw, contents.events)
    if suffix == ".edf" and contents.events:  # the events of EDF+ are its annotations
        findings.append(Finding("trigger codes beside EDF+ annotations, not used", len(triggers), warning=True))
    else:
        contents.events += triggers
    return contents


def _open(path: Path) -> Any:
    suffix = path.suffix.lower()
    if suffix == ".cnt":
        return mne.io.read_raw_cnt(path, data_format=neuroscan_width(path))
    if suffix in (".edf", ".bdf"):
        return _open_edf(path)
    if suffix == ".set":
        try:
            return mne.io.read_raw_eeglab(path)
        except TypeError as error:
            if "trials" not in str(error):
                raise
            return _joined(mne.read_epochs_eeglab(path))
    if path.name.lower().endswith(("epo.fif", "epo.fif.gz")):
        return _joined(mne.read_epochs(path))
    if suffix in (".fif", ".gz"):
        return mne.io.read_raw_fif(path)
    return mne.io.read_raw_curry(path) if suffix in (".cdt", ".dap") else mne.io.read_raw(path)


def _open_edf(path: Path) -> Any:
    """Without the channels that are sampled faster than the EEG, to whose rate MNE would raise it."""
    try:
        raw, encoding = mne.io.read_raw(path), "utf8"
    except Exception as error:  # MNE raises a bare Exception for annotations that are not UTF-8
        if "latin1" not in str(error):
            raise
        raw, encoding = mne.io.read_raw(path, encoding="latin1"), "latin1"
    header = raw._raw_extras[0]
    rates = dict(zip(raw.ch_names, header["n_samps"][header["sel"]], strict=True))
    eeg = [name for name in rates if is_electrode(name)] or [name for name in rates if kind_of(name) == "eeg"] or rates
    faster = [name for name in rates if rates[name] > max(rates[each] for each in eeg)]
    return mne.io.read_raw(path, encoding=encoding, exclude=faster) if faster else raw


def _open_bids(path: Path) -> Any:
    """With the channel types, bad channels and events of the side files."""
    import mne_bids

    return mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(path.absolute(), check=False))


def _joined(epochs: Any) -> Any:
    """Epochs end to end, with a break after each and its event at time zero."""
    raw = mne.io.RawArray(np.hstack(list(epochs.get_data())), epochs.info)
    starts = np.arange(len(epochs)) * len(epochs.times) / epochs.info["sfreq"]
    label_of = {code: label for label, code in epochs.event_id.items()}
    raw.annotations.append(starts - epochs.tmin, 0.0, [label_of[code] for code in epochs.events[:, 2]])
    raw.annotations.append(starts[1:], 0.0, ["EDGE"] * (len(starts) - 1))
    return raw


def _microvolts(raw: Any, path: Path) -> np.ndarray:
    """The unit that the file declares for each channel. MNE has applied it, and a sheet may have to overrule it."""
    suffix = path.suffix.lower()
    if suffix in (".edf", ".bdf", ".gdf"):
        return 1e6 * np.asarray(raw._raw_extras[0]["units"], dtype=float)
    if suffix == ".vhdr":
        return 1e6 * np.array([channel["range"] for channel in raw.info["chs"]], dtype=float)
    return np.full(len(raw.ch_names), 1e6 if suffix in (".fif", ".gz") else 1.0)


def _declared_kinds(raw: Any, trusted: bool) -> dict[int, Kind]:
    """Most formats have no channel types, so MNE's 'eeg' says nothing, nor does its 'misc' for an electrode."""
    kinds: dict[int, Kind] = {}
    for i, (name, kind) in enumerate(zip(raw.ch_names, raw.get_channel_types(), strict=True)):
        in_volts = raw.info["chs"][i]["range"] < 1
        if trusted and name in raw.info["bads"]:
            kinds[i] = "other"
        elif kind == "eog" or "EOG" in name.upper():
            kinds[i] = "eog"
        elif kind != "eeg" and (trusted or kind != "misc" or not (is_electrode(name) and in_volts)):
            kinds[i] = "other"
    return kinds


def _add_annotations(raw: Any, contents: Contents) -> None:
    notes, sfreq = raw.annotations, raw.info["sfreq"]
    for onset, duration, label in zip(notes.onset - raw.first_time, notes.duration, notes.description, strict=True):
        start = round(onset * sfreq)
        if label != "EDGE":
            contents.events.append((start, str(label)))
        if label.upper().startswith("BAD"):
            contents.bad.append((start, start + round(duration * sfreq)))
        elif _BREAK.match(label):
            contents.bad.append((start, start))


def _triggers(raw: Any, annotations: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Each step of a trigger channel to a code other than zero, unless an annotation already stands there."""
    annotated = {sample + shift for sample, _ in annotations for shift in (-1, 0, 1)}
    events = []
    stim = [i for i, kind in enumerate(raw.get_channel_types()) if kind == "stim"]
    for column in [i for i in stim if raw.ch_names[i] in ("STI 014", "STI101")] or stim:
        codes = np.nan_to_num(raw.get_data([column], verbose="error")[0]).round().astype(np.int64)
        codes &= 0xFFFF  # BioSemi keeps the amplifier's status above the trigger bits
        steps = np.flatnonzero((codes[1:] != codes[:-1]) & (codes[1:] > 0)) + 1
        events += [(int(at), str(codes[at])) for at in steps if at not in annotated]
    return events
