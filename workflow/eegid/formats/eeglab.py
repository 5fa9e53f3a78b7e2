"""EEGLAB, continuous or in epochs."""

from pathlib import Path
from typing import Any

import mne

from eegid.formats.contents import Contents
from eegid.formats.raws import contents_of, joined, opened
from eegid.recordings.recording import Hints


def read_contents(path: Path, hints: Hints) -> Contents:
    return contents_of(*opened(lambda: _open(path)))


def _open(path: Path) -> Any:
    try:
        return mne.io.read_raw_eeglab(path)
    except TypeError as error:
        if "trials" not in str(error):
            raise
        return joined(mne.read_epochs_eeglab(path))
