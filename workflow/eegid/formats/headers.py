"""Checking what a header claims before MNE acts on it. MNE reads a cut-off file as a shorter one."""

import re
from pathlib import Path

import numpy as np

from eegid.errors import UserError
from eegid.formats.limits import check_complete, check_size
from eegid.quality import Finding


def check_edf(path: Path) -> list[Finding]:
    """EDF and BDF share a layout: 256 bytes, then 256 for each signal (Kemp et al. 1992)."""
    with path.open("rb") as file:
        head = file.read(256)
        is_bdf = head[:1] == b"\xff"
        try:
            records, signals = _number(head[236:244]), _number(head[252:256])
            check_size(signals, 0)
            check_complete(256 * (signals + 1), path.stat().st_size)
            file.seek(256 + 216 * signals)
            in_a_record = sum(_number(file.read(8)) for _ in range(signals))
        except UserError:
            raise
        except ValueError:
            raise UserError("it has no EDF or BDF header. Export or copy it again") from None
    if is_bdf != (path.suffix.lower() == ".bdf"):
        raise UserError(f"its content is {'BDF' if is_bdf else 'EDF'}. Give it the ending to match")
    claimed = 256 * (signals + 1) + max(records, 1) * in_a_record * (3 if is_bdf else 2)  # -1 records: not counted
    check_complete(claimed, path.stat().st_size)
    return [Finding("EDF+D files, whose pauses are read as if there were none", head[193:197] == b"DF+D", warning=True)]


def _number(field: bytes) -> int:
    return int(field.strip(b"\0 "))


def check_brainvision(path: Path) -> list[Finding]:
    with path.open("rb") as file:
        text = file.read(1 << 22).decode("latin-1")
    keys = {name.lower(): value.strip() for name, value in re.findall(r"^(\w+)=(.*)$", text, flags=re.MULTILINE)}
    if not keys.get("numberofchannels", "").isdigit():
        raise UserError("it has no BrainVision header. Export or copy it again")
    channels, samples = int(keys["numberofchannels"]), int(keys.get("datapoints") or 0)
    check_size(channels, samples)
    data = path.with_name(re.split(r"[\\/]", keys.get("datafile", ""))[-1] or path.name)
    if keys.get("dataformat", "").upper() == "BINARY" and data.is_file():
        frame, held = channels * (2 if "16" in keys.get("binaryformat", "") else 4), data.stat().st_size
        check_complete(frame * max(samples, -(-held // frame)), held)
    return []


def neuroscan_width(path: Path) -> str:
    """'int16' or 'int32'. The header does not say, and the wrong one reads without complaint.

    Seen as 16-bit words, 32-bit samples alternate between a low word that varies and a high word that hardly does.
    """
    with path.open("rb") as file:
        head = file.read(900)
        if head[:4] in (b"RIFF", b"RF64"):
            raise UserError("it is an ANT Neuro CNT file, not a Neuroscan one. Export it as BrainVision or EDF")
        check_complete(900, len(head))
        channels = int.from_bytes(head[370:372], "little")
        table_at, block = (int.from_bytes(head[at : at + 4], "little") for at in (886, 894))
        check_size(channels, 0)
        check_complete(table_at, path.stat().st_size)
        if block > 4:
            raise UserError("it is an early Neuroscan layout, in blocks, that cannot be read. Export it as EDF")
        start, frame = 900 + 75 * channels, 4 * channels
        frames = (table_at - start) // frame
        if frames < 2:
            raise UserError("it holds no samples, or is no Neuroscan file. Export or copy it again")
        file.seek(start)
        words = np.frombuffer(file.read(min(frames, 8192) * frame), "<i2").reshape(-1, channels, 2).astype(float)
    low, high = np.abs(np.diff(words, axis=0)).mean(axis=0).T
    only_signs = np.array_equal(words[..., 1], -1.0 * (words[..., 0] < 0))
    return "int32" if only_signs or np.median(high) * 20 < np.median(low) else "int16"
