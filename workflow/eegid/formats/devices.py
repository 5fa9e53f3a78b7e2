"""The columns and rates of the devices whose text files name neither."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eegid.formats.delimited import Table

_CYTON_RATES = (250, 500, 1000, 2000, 4000, 8000, 16000)  # above 250 Hz, over WiFi
_AFTER_OPENBCI_EEG = 5  # three values of the accelerometer and up to two time stamps


@dataclass(frozen=True)
class Device:
    """`columns` names all that a row may hold. No `rates` means any."""

    columns: list[str]
    rates: tuple[int, ...] = ()


def _numbered(count: int) -> list[str]:
    return [f"EXG Channel {i}" for i in range(count)]


_BRAINBIT = Device(["Package", "T3", "T4", "O1", "O2"], (250,))
_BRAINFLOW = {  # by the column of the time stamp, from BrainFlow's table of boards
    5: Device(["Package", *_numbered(4)], (220, 250, 256)),
    6: Device(["Package", *_numbered(4)], (220, 250, 256)),
    10: Device(["Package", *_numbered(8)], (250, 256)),  # Notion and Crown
    13: Device(["Package", *_numbered(4)], (200,)),  # Ganglion
    17: Device(["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"], (250,)),  # Unicorn
    22: Device(["Package", *_numbered(8)], _CYTON_RATES),
    23: Device(["Package", *_numbered(4)], (200, 400, 800, 1600, 3200, 6400, 12800, 25600)),  # Ganglion WiFi
    30: Device(["Package", *_numbered(16)], (125, *_CYTON_RATES)),  # Cyton with Daisy
    33: Device(["Package", *_numbered(32)], (512,)),  # FreeEEG32
}


def device_of(table: Table) -> Device | None:
    if labels := re.search(r"labels:([^,;\t]+)", table.preamble):  # Emotiv TestBench
        return Device(labels[1].split())
    numbers = table.numbers(pd.Series(table.first))
    if "OpenBCI" in table.preamble:  # before version 5 of its program
        stated = re.search(r"Number of channels = (\d+)", table.preamble)
        n = int(stated[1]) if stated else next((n for n in (16, 8, 4) if np.isfinite(numbers).sum() > n), 0)
        return Device(_padded(["Sample Index", *_numbered(n)], 1 + n + _AFTER_OPENBCI_EEG))
    return _brainflow(table, numbers)


def _brainflow(table: Table, numbers: np.ndarray) -> Device | None:
    """A row ends in a Unix time, and since version 4 a marker."""
    last_two = range(max(len(numbers) - 2, 0), len(numbers))
    clock = next((i for i in last_two if 1e9 < numbers[i] < 1e10), 0)
    if (board := _BRAINFLOW.get(clock)) is None:
        return None
    if clock == 10 and all(len({row[i] for row in table.head if len(row) > i}) < 4 for i in range(5, 9)):
        board = _BRAINBIT  # which has resistances where a Crown has four more channels
    counter = 0 if board.columns[0] == "Package" else 15
    if numbers[counter] % 1 != 0:
        return None
    return Device([*_padded(board.columns, clock), "Timestamp", "Marker"], board.rates)


def _padded(names: list[str], width: int) -> list[str]:
    return names + [f"Other {i + 1}" for i in range(len(names), width)]
