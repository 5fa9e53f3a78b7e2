"""Reading one recording of any format, and refusing it, by name, if it cannot be trusted."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from errno import EDQUOT, ENOSPC
from pathlib import Path

import numpy as np

from eegid.errors import UserError
from eegid.formats.contents import Contents, recording_of
from eegid.formats.known import BINARY, TEXT, ending_of, main_file
from eegid.formats.limits import PLAUSIBLE_UV, check_rate, check_size
from eegid.formats.units import MICROVOLTS
from eegid.recordings.cleaning import Survey, survey
from eegid.recordings.recording import Hints, Recording


def read_recording(path: Path, hints: Hints) -> tuple[Recording, Survey]:
    """The recording, and the survey that read it through once."""
    with _blaming(path):
        contents = _contents(main_file(path))
        check_size(contents.n_columns, contents.n_samples)
        recording, microvolts = recording_of(contents, hints)
        check_rate(recording.sfreq)
        if recording.n_samples < 2:
            raise UserError("it holds no samples")
        seen = survey(recording)
        _check_amplitude(seen, microvolts)
    return replace(recording, findings=recording.findings + seen.findings), seen


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise UserError(f"{path}: {str(error).rstrip('.')}.".replace("?.", "?")) from error
    except Exception as error:  # the readers of a dozen formats raise whatever they meet in a damaged file
        if isinstance(error, OSError) and error.errno in (ENOSPC, EDQUOT):
            raise
        cause = " ".join(str(error).split()) or type(error).__name__
        raise UserError(f"{path}: cannot be read ({cause}). If it is truncated or damaged, copy it again.") from error


def _contents(path: Path) -> Contents:
    ending = ending_of(path)
    if path.is_dir():
        raise UserError("it is a folder. Name one recording in it, or give the folder to `eegid init`")
    if not path.is_file():
        raise UserError("there is no such file. Check the path")
    if ending is None:
        raise UserError(f"its format is not known. These are read: {' '.join(BINARY + TEXT)}")
    if not path.stat().st_size:
        raise UserError("it is empty. Copy it again")
    if ending in TEXT:
        from eegid.formats import text as devices

        return devices.read_contents(path)
    if ending == ".xdf":
        from eegid.formats import xdf

        return xdf.read_contents(path)
    from eegid.formats import raws as mne_formats

    return mne_formats.read_contents(path)


def _check_amplitude(seen: Survey, microvolts: float) -> None:
    low, high = PLAUSIBLE_UV
    if not seen.alive.any():
        raise UserError("every channel is flat or empty. Leave the file out")
    if seen.amplitude and not low <= seen.amplitude <= high:
        stored = seen.amplitude / microvolts
        unit = min(MICROVOLTS, key=lambda name: abs(np.log(stored * MICROVOLTS[name] / 15)))
        raise UserError(
            f"its amplitude of {seen.amplitude:.3g} µV is implausible for EEG ({low:g} to {high:g}). Give the unit of "
            f"its numbers under 'unit' in the sample sheet: {unit} would make it {stored * MICROVOLTS[unit]:.3g} µV"
        )
