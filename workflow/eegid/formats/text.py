"""What the columns of a text recording mean: OpenBCI, BrainFlow, Muse, Emotiv and plain CSV."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from eegid.formats.contents import Contents
from eegid.formats.delimited import Table, on_disk, open_table
from eegid.formats.limits import check_rate
from eegid.formats.units import microvolts_per
from eegid.quality import Finding
from eegid.recordings.channels import is_electrode, kind_of, split_unit

USUAL_RATES = np.array([100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 2000, 2048, 4000])
_BRAINFLOW_EEG = {7: 4, 8: 4, 14: 4, 15: 4, 23: 8, 24: 8, 31: 16, 32: 16}  # by the number of columns
_TIME = re.compile(
    r"(unix|lsl|original)?[\s_]*(time[\s_]*(stamp)?s?|t|sec(ond)?s?)([\s_]*[(\[]?(m?s|sec(ond)?s?)[)\]]?)?", re.I
)
_MARKER = re.compile(r"markers?[\s_]*(\d*|channel|valueint)|events?([\s_]*id)?|triggers?|stim(ulus)?|elements", re.I)
_IN_MICROVOLTS = re.compile(r"OpenBCI|title:|EXG Channel|RAW_TP9|Right AUX|EEG\.Counter|TP9 AF7 AF8 TP10", re.I)
_RATE = re.compile(
    r"(?:sampl(?:e|ing)[\s_]*(?:rate|frequency)|sampling|sfreq|srate)\W*?[:=][\s\"]*(?:eeg_)?(\d+(?:\.\d+)?)", re.I
)


def read_contents(path: Path) -> Contents:
    table = open_table(path)
    header = table.header or _device_header(table)
    width = len(header or table.first)
    names, units = zip(*map(split_unit, header or [""] * width), strict=True)
    signals = _signal_columns(names) if header else []
    clock = next((i for i, name in enumerate(names) if _TIME.fullmatch(name)), None)
    markers = [i for i, name in enumerate(names) if _MARKER.fullmatch(name)]
    events: list[tuple[int, str]] = []
    values = on_disk(_rows(table, names, signals, clock, markers, events), width)

    def read(columns: list[int], start: int, stop: int) -> np.ndarray:
        return np.array(values[start:stop, columns].T)

    contents = Contents(width, len(values), read, names if header else None, None, None, events=events)
    contents.kinds = {
        i: "other" for i in range(width) if header and (i not in signals or _is_counter(values[:1000, i]))
    }
    if any(units) or _IN_MICROVOLTS.search(" ".join([table.preamble, *names])):
        contents.microvolts = np.array([microvolts_per(unit or next(filter(None, units), "uV")) for unit in units])
    if stated := _RATE.search(table.preamble):
        contents.sfreq = float(stated[1])
    if clock is not None:
        _use_clock(np.array(values[:, clock]), names[clock], contents)
    return contents


def _device_header(table: Table) -> list[str] | None:
    """The column names of the devices that write none."""
    width = len(table.first)
    if labels := re.search(r"labels:([^,;\t]+)", table.preamble):  # Emotiv TestBench
        return _padded(labels[1].split(), width)
    numbers = table.numbers(pd.Series(table.first))
    if "OpenBCI" in table.preamble:  # before version 5: a counter, the EEG, then three values of the accelerometer
        stated = re.search(r"Number of channels = (\d+)", table.preamble)
        n = int(stated[1]) if stated else next((n for n in (16, 8, 4) if np.isfinite(numbers).sum() > n), 0)
        return _padded(["Sample Index", *(f"EXG Channel {i}" for i in range(n))], width)
    unix_times = np.flatnonzero((numbers > 1e9) & (numbers < 1e10))
    if width in _BRAINFLOW_EEG and len(unix_times) == 1 and unix_times[0] >= width - 2 and numbers[0] % 1 == 0:
        eeg = [f"EXG Channel {i}" for i in range(_BRAINFLOW_EEG[width])]
        return [*_padded(["Package", *eeg], int(unix_times[0])), "Timestamp", "Marker"][:width]
    return None


def _padded(names: list[str], width: int) -> list[str]:
    return (names + [f"Other {i + 1}" for i in range(len(names), width)])[:width]


def _signal_columns(names: tuple[str, ...]) -> list[int]:
    """Where most columns are electrodes, one with an unknown name is taken for something else."""
    eeg = [i for i, name in enumerate(names) if kind_of(name) == "eeg" and not _TIME.fullmatch(name)]
    electrodes = [i for i in eeg if is_electrode(names[i])]
    eog = [i for i, name in enumerate(names) if kind_of(name) == "eog"]
    return (electrodes if len(electrodes) * 2 > len(eeg) else eeg) + eog


def _is_counter(column: np.ndarray) -> bool:
    return len(column) > 10 and np.mean(np.diff(column) == 1) > 0.9


def _rows(
    table: Table,
    names: tuple[str, ...],
    signals: list[int],
    clock: int | None,
    markers: list[int],
    events: list[tuple[int, str]],
) -> Iterator[np.ndarray]:
    """The table as numbers. A marker that is held for several rows is one event, added to `events`."""
    done, held = 0, dict.fromkeys(markers, "")
    for chunk in table.chunks():
        values = np.column_stack([table.numbers(chunk[i], n if i in signals else None) for i, n in enumerate(names)])
        if clock is not None and np.isnan(values[:, clock]).all():
            values[:, clock] = _unix_seconds(chunk[clock])
        is_sample = np.ones(len(chunk), dtype=bool)
        if "elements" in map(str.casefold, names):  # Mind Monitor gives an event a row of its own
            is_sample = ~np.isnan(values[:, signals]).all(axis=1)
        samples = done + np.cumsum(is_sample) - is_sample
        for i in markers:
            codes = values[:, i]
            labels = np.where(np.isnan(codes), chunk[i].fillna("").astype("str"), np.char.mod("%.12g", codes))
            starts = (labels != np.append(held[i], labels[:-1])) & ~np.isin(labels, ["", "0"])
            events += [(int(at), label.strip()) for at, label in zip(samples[starts], labels[starts], strict=True)]
            held[i] = labels[-1] if len(labels) else held[i]
        done += int(is_sample.sum())
        yield values[is_sample]


def _unix_seconds(cells: pd.Series) -> np.ndarray:
    times = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)
    return (times - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()


def _use_clock(times: np.ndarray, name: str, contents: Contents) -> None:
    """Take the rate from the time stamps, and mark pauses. Samples are counted: headsets stamp them irregularly."""
    steps = np.diff(times)
    if not np.isfinite(steps).any() or not np.nanmax(steps) > 0:
        return
    typical = np.nanmedian(times)
    if 1e11 < typical < 1e13 or re.search(r"ms\W*$", name):
        steps = steps / 1000
    elif not (1e8 < typical < 1e10 or re.search(r"\Ws\W*$|_s$|sec", name, re.I) or np.nanmean(steps) < 0.05):
        return  # seconds, milliseconds or a counter: the sheet has to say
    paused = np.abs(steps) > max(1.0, 10 * np.nanmedian(steps))
    step = float(np.nanmean(steps[~paused]))
    if step > 0 and contents.sfreq and abs(contents.sfreq * step - 1) > 0.05:
        differs = f"files read at their header's {contents.sfreq:g} Hz, whose time stamps give {1 / step:.4g} Hz"
        contents.findings.append(Finding(differs, warning=True))
    elif step > 0 and not contents.sfreq:
        check_rate(1 / step)
        nearest = float(USUAL_RATES[np.abs(USUAL_RATES * step - 1).argmin()])
        contents.sfreq = nearest if abs(nearest * step - 1) < 0.01 else round(1 / step, 1)
        if contents.sfreq != nearest:
            unusual = f"files whose time stamps give an unusual {contents.sfreq:g} Hz, which 'sfreq' can overrule"
            contents.findings.append(Finding(unusual, warning=True))
    contents.bad += [(int(at) + 1, int(at) + 1) for at in np.flatnonzero(paused)]
    contents.findings.append(Finding("pauses in the time stamps, which no epoch spans", int(paused.sum())))
