"""What the columns of a text recording mean: OpenBCI, BrainFlow, Muse, Emotiv and plain CSV."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from eegid.base.quality import Finding
from eegid.errors import UserError
from eegid.formats.clock import use_clock
from eegid.formats.contents import Contents
from eegid.formats.delimited import SAVE_AGAIN, Table, on_disk, open_table
from eegid.formats.devices import Device, device_of
from eegid.formats.reshaping import as_plain_table
from eegid.formats.scratch import Scratch
from eegid.formats.units import microvolts_per
from eegid.recordings.channels import is_electrode, kind_of, leftovers, split_unit
from eegid.recordings.recording import Hints

_TIME = re.compile(
    r"(unix|lsl|original)?[\s_]*(time[\s_]*(stamp)?s?|t|sec(ond)?s?)([\s_]*[(\[]?(m?s|sec(ond)?s?)[)\]]?)?", re.I
)
_MARKER = re.compile(
    r"(eeg\.)?markers?[\s_]*(\d*|channel|valueint|hardware)|events?([\s_]*id)?|triggers?|stim(ulus)?|elements", re.I
)
_IN_MICROVOLTS = re.compile(r"OpenBCI|title:|EXG Channel|RAW_TP9|Right AUX|EEG\.Counter|TP9 AF7 AF8 TP10", re.I)
_MUSE_LSL = re.compile(r"timestamps TP9 AF7 AF8 TP10", re.I)
_RATE = re.compile(
    r"(?:sampl(?:e|ing)[\s_]*(?:rate|frequency)|sampling|sfreq|srate)\W*?[:=][\s\"]*(?:eeg_)?(\d+(?:\.\d+)?)", re.I
)


def read_contents(path: Path, hints: Hints) -> Contents:
    scratch = Scratch()
    table, device = _with_header(open_table(as_plain_table(path, scratch)), hints)
    width = len(table.header or table.first)
    names, units = zip(*map(split_unit, table.header or [""] * width), strict=True)
    rows = _Rows(table, names)
    values = on_disk(rows.as_numbers(), width)

    def read(columns: list[int], start: int, stop: int) -> np.ndarray:
        return np.array(values[start:stop, columns].T)

    contents = Contents(width, len(values), read, names if table.header else None, None, None, events=rows.events)
    contents.findings += [
        Finding("last lines that were cut off, left out", bool(table.cut_line), f"line {table.cut_line}", warning=True),
        Finding("files with one column more than their header, read as markers", rows.has_spare, warning=True),
    ]
    for i in range(width) if table.header else ():
        if _TIME.fullmatch(names[i]) or i in rows.markers or _is_counter(values[:1000, i]):
            contents.kinds[i] = "other"
    if device or any(units) or _IN_MICROVOLTS.search(" ".join([table.preamble, *names])):
        contents.microvolts = np.array([microvolts_per(unit or next(filter(None, units), "uV")) for unit in units])
    if stated := _RATE.search(table.preamble):
        contents.sfreq = float(stated[1])
    if rows.clock is not None:
        times = np.array(values[:, rows.clock])
        use_clock(times, names[rows.clock], contents, device.rates if device else ())
    return contents


def _with_header(table: Table, hints: Hints) -> tuple[Table, Device | None]:
    """The table under its device's column names if it has none. Rows that are wider than the names are refused."""
    if table.header:
        return table, None
    filled = max(i for i, cell in enumerate(table.first) if cell) + 1
    if _is_a_short_header(table.above):
        names = [name for name in table.above if name]
        if len(hints.channels) == len(table.first):
            return table, None
        if filled == len(names) + 1:
            return replace(table, header=names), None  # `_Rows` decides whether the extra column is markers
        raise UserError(_too_wide(table, filled, f"its header names {len(names)}"))
    if (device := device_of(table)) is None:
        return table, None
    if filled > len(device.columns):
        raise UserError(_too_wide(table, filled, f"its device writes at most {len(device.columns)}"))
    return replace(table, header=device.columns[: len(table.first)]), device


def _is_a_short_header(cells: list[str]) -> bool:
    known = [cell for cell in cells if is_electrode(cell) or re.match(r"(ch|exg|eeg)\D*\d+$", cell, re.I)]
    return len(known) > 1 or (len(known) == 1 and len(cells) <= 2)


def _too_wide(table: Table, cells: int, allowed: str) -> str:
    advice = f"Has it decimal commas? {SAVE_AGAIN}" if table.separator == "," else "Name every column in the header"
    return f"line {table.skipped + 1} has {cells} cells, but {allowed}. {advice}"


def _is_counter(column: np.ndarray) -> bool:
    return len(column) > 10 and np.mean(np.diff(column) == 1) > 0.9


@dataclass
class _Rows:
    """Turns the table into numbers, and collects the `events` of its marker columns on the way."""

    table: Table
    names: tuple[str, ...]
    events: list[tuple[int, str]] = field(default_factory=list)
    has_spare: bool = False

    def __post_init__(self) -> None:
        self.clock = next((i for i, name in enumerate(self.names) if _TIME.fullmatch(name)), None)
        self.markers = [i for i, name in enumerate(self.names) if _MARKER.fullmatch(name)]
        self.is_muse_lsl = bool(_MUSE_LSL.match(" ".join(self.names)))
        if self.is_muse_lsl and not self.markers and self.names[-1].startswith("Unnamed"):
            self.markers = [len(self.names) - 1]  # a spreadsheet has saved it again
        named = [name for name in self.names if name and kind_of(name) != "other" and not _TIME.fullmatch(name)]
        signals = set(named) - leftovers([name for name in named if kind_of(name) == "eeg"])
        self.signals = [i for i, name in enumerate(self.names) if name in signals]
        self._held: dict[int, str] = {}

    def as_numbers(self) -> Iterator[np.ndarray]:
        done, spare = 0, len(self.names)
        for chunk in self.table.chunks():
            columns = [self.table.numbers(chunk[i], n if i in self.signals else None) for i, n in enumerate(self.names)]
            values = np.column_stack(columns)
            if self.clock is not None and np.isnan(values[:, self.clock]).all():
                values[:, self.clock] = _unix_seconds(chunk[self.clock])
            is_sample = np.ones(len(chunk), dtype=bool)
            if "elements" in map(str.casefold, self.names):  # Mind Monitor gives an event a row of its own
                is_sample = ~np.isnan(values[:, self.signals]).all(axis=1)
            samples = done + np.cumsum(is_sample) - is_sample
            for column in self.markers:
                self._add_events(column, chunk[column], samples)
            if chunk[spare].notna().any():
                self._check_spare(chunk[spare].dropna())
                self._add_events(spare, chunk[spare], samples)
            done += int(is_sample.sum())
            yield values[is_sample]

    def _check_spare(self, cells: pd.Series) -> None:
        """muse-lsl adds its marker column when the first marker arrives, and leaves the header as it was."""
        codes = self.table.numbers(cells)
        is_mostly_idle = len(codes) > 10 and np.mean(codes == 0) > 0.8
        may_be_markers = (self.is_muse_lsl and not self.markers) or is_mostly_idle or self.has_spare
        if not (may_be_markers and (codes % 1 == 0).all()):
            raise UserError(f"line {cells.index[0]} has more than {len(self.names)} cells. Mend it, or the header")
        self.has_spare = True

    def _add_events(self, column: int, cells: pd.Series, samples: np.ndarray) -> None:
        """A marker that is held for several rows is one event."""
        codes, held = self.table.numbers(cells), self._held.get(column, "")
        labels = np.where(np.isnan(codes), cells.astype("str").fillna(""), np.char.mod("%.15g", codes))
        starts = (labels != np.append(held, labels[:-1])) & ~np.isin(labels, ["", "0"])
        self.events += [(int(at), label.strip()) for at, label in zip(samples[starts], labels[starts], strict=True)]
        self._held[column] = labels[-1] if len(labels) else held


def _unix_seconds(cells: pd.Series) -> np.ndarray:
    times = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)
    return (times - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
