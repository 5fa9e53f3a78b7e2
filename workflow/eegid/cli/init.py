"""`eegid init`: a config and a sample sheet for a folder of recordings, or a config for a sheet or features."""

import json
import os
import time
from math import ceil
from pathlib import Path

from eegid.base.files import write_text
from eegid.base.paths import LIBRARY, MANUSCRIPT
from eegid.base.quality import Finding, tally
from eegid.base.set_aside import set_aside
from eegid.config.loading import OWN_CONFIG
from eegid.datasets import features
from eegid.datasets.places import megabytes
from eegid.errors import UserError, join_names
from eegid.io.formats.reader import read_recording
from eegid.io.kinds_of_table import holds_features
from eegid.io.samples.finding_sheets import is_a_sample_sheet, sheets_in
from eegid.io.samples.listing import list_recordings
from eegid.io.samples.sheet import COLUMNS
from eegid.recordings.copies import Copies
from eegid.recordings.recording import ListedFile
from eegid.reporting.text.tables import tsv

SHEET = Path("recordings.tsv")
MOST_READ_MB = 500  # a larger folder is sampled here, and read whole by the run
MOST_SHOWN = 4
MOST_PROBLEMS = 5
CONFIG = """\
# Read by every run in this folder. `eegid run --help` says where all keys are described.

recordings: {recordings}
datasets: [local]  # remove this line to run the public and simulated data sets too
{depends_on}
preprocessing:
  seconds: 1       # epoch length in the benchmark
  notch: null      # 50 or 60, to remove the mains
  reference: null  # average, or channels such as [TP9, TP10]
  reject: null     # drop epochs of more than this many microvolts, peak to peak
  keep: every-recording  # or most-data, to leave out a recording where its dead channels would cost more

# For mu2016: which events mark one's own photo, and which another's. Found in the files: {events}
events:
  self: [self]
  non-self: [non-self]
"""
TABLE_CONFIG = """\
# Read by every run in this folder. `eegid run --help` says where all keys are described.

features: {features}
datasets: [local]  # remove this line to run the public and simulated data sets too
{depends_on}"""
DEPENDS_ON = """
# A feature or model of your own runs every time, until you list here all other files that its code reads.
# depends_on: []
"""


def init_manuscript() -> str:
    """Write a short manuscript to start from, and return the text to print."""
    if MANUSCRIPT.exists():
        raise UserError(f"{MANUSCRIPT}: already here, and left as it is.")
    write_text(MANUSCRIPT, (LIBRARY / "reporting/templates/main.tex").read_text(encoding="utf-8"))
    return f"Wrote {MANUSCRIPT}. `eegid run manuscript` compiles it."


def init(folder: Path, force: bool, pattern: str = "") -> str:
    """Write the config, and for recordings the sample sheet, in the current folder. Return the text to print."""
    if not folder.exists():
        raise UserError(f"{folder}: not a folder. Name the folder that holds the recordings, or a table of features.")
    sheet = None if pattern else _sheet_at(folder)
    is_table = folder.is_file() or (not pattern and holds_features(folder))
    written = [OWN_CONFIG] if sheet or is_table else [OWN_CONFIG, SHEET]
    existing = [path for path in written if path.exists()]
    if existing and not force:
        raise UserError(f"{join_names(existing)}: already here, and left as it is. Use --force to replace it.")
    if sheet:
        return _init_for_sheet(sheet)
    if is_table:
        return _init_for_table(folder)
    return _init_for_recordings(folder, pattern)


def _sheet_at(path: Path) -> Path | None:
    """Return the sample sheet that `path` is, or that lies in it.

    The sheet that an earlier `eegid init` wrote beside its config does not count, so that --force can write it anew.
    """
    if path.is_file():
        return path if is_a_sample_sheet(path) else None
    sheets = [sheet for sheet in sheets_in(path) if not (OWN_CONFIG.exists() and sheet.resolve() == SHEET.resolve())]
    if len(sheets) > 1:
        raise UserError(f"{path}: holds several sample sheets: {join_names(sheets)}. Name one: eegid init SHEET")
    return sheets[0] if sheets else None


def _init_for_sheet(sheet: Path) -> str:
    findings: list[Finding] = []
    files = list_recordings(sheet, findings)
    events, problems, _ = _read_files(files, findings)
    _write_config(sheet, events)
    return _summary(files, findings, problems, sheet, f" in the sample sheet {sheet}, and wrote {OWN_CONFIG}")


def _write(path: Path, text: str) -> None:
    """Write a file. Under --force there may be one already, with the user's edits, and that is set aside."""
    if path.exists() and path.read_bytes() != text.encode():
        print(f"Moved the earlier {path} to {set_aside([path], time.time())}.")
    write_text(path, text)


def _write_config(sheet: Path, events: list[str]) -> None:
    recordings = SHEET if sheet == SHEET else json.dumps(str(sheet), ensure_ascii=False)
    labels = join_names(map(repr, events), most=12) or "none"
    _write(OWN_CONFIG, CONFIG.format(recordings=recordings, depends_on=DEPENDS_ON, events=labels))


def _init_for_recordings(folder: Path, pattern: str) -> str:
    findings: list[Finding] = []
    files = list_recordings(folder, findings, pattern, may_guess=True)
    events, problems, copies = _read_files(files, findings)
    files = [file for file in files if file not in copies]
    rows = [vars(file.labels) | {"path": os.path.relpath(file.path), "subject": file.labels.person} for file in files]
    _write(SHEET, tsv(COLUMNS, rows))
    _write_config(SHEET, events)
    return _summary(files, findings, problems, SHEET, f", and wrote {OWN_CONFIG} and {SHEET}")


def _summary(files: list[ListedFile], findings: list[Finding], problems: list[str], sheet: Path, where: str) -> str:
    people = {file.labels.person for file in files}
    examples = files[:: ceil(len(files) / MOST_SHOWN)]
    lines = [f"Found {len(files)} recordings of {len(people)} people{where}."]
    lines += [_describe_labels(file) for file in examples]
    lines += [f"  {Finding(**row)}" for row in tally(findings)]
    lines += [f"  To fix: {problem}" for problem in problems[:MOST_PROBLEMS]]
    if len(problems) > MOST_PROBLEMS:
        lines.append(f"  ... and {len(problems) - MOST_PROBLEMS} more to fix")
    and_fix = ", and fix the above" if problems else ""
    lines.append(f"Check who is who in {sheet}{and_fix}. Then: eegid run answer")
    return "\n".join(lines)


def _init_for_table(path: Path) -> str:
    findings: list[Finding] = []
    table, _ = features.read(path, findings)
    _write(OWN_CONFIG, TABLE_CONFIG.format(depends_on=DEPENDS_ON, features=json.dumps(str(path), ensure_ascii=False)))
    rows = len(table.values)
    people = table.labels["person"].nunique()
    sessions = table.labels.groupby("person")["session"].nunique().max()
    lines = [
        f"Found {rows} rows of {people} people in up to {sessions} sessions, with {len(table.columns)} features, "
        f"and wrote {OWN_CONFIG}."
    ]
    lines += [f"  {Finding(**row)}" for row in tally(findings)]
    if path.is_dir():
        lines.append("If these files are recordings, with a row for each sample, add --force --pattern '{subject}'.")
    lines.append("Then: eegid run")
    return "\n".join(lines)


def _describe_labels(file: ListedFile) -> str:
    labels = file.labels
    fields = {"subject": labels.person, "session": labels.session, "task": labels.task, "group": labels.group}
    return f"  {labels.source} is " + ", ".join(f"{name} {value}" for name, value in fields.items() if value)


def _read_files(files: list[ListedFile], findings: list[Finding]) -> tuple[list[str], list[str], list[ListedFile]]:
    """Read the files, and return their event labels, why any cannot be used as it is, and those that are copies."""
    events = set[str]()
    problems = []
    copies = []
    copy_finder = Copies(findings)
    step = max(1, ceil(megabytes(file.path for file in files) / MOST_READ_MB))
    for file in files[::step]:
        try:
            recording, quality = read_recording(file.path, file.hints)
        except UserError as error:
            problems.append(str(error))
            continue
        events |= {label for _, label in recording.events}
        if copy_finder.is_copy(file.labels, recording, quality.alive):
            copies.append(file)
    return sorted(events), problems, copies
