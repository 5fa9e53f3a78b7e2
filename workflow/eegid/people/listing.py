"""Which files a path stands for: a sample sheet, a BIDS root, or a folder laid out by person and session."""

import csv
import os
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from eegid.errors import UserError, listed
from eegid.files import OWN_FOLDERS
from eegid.formats.known import BINARY, TEXT, ending_of
from eegid.ordering import natural
from eegid.people.sheet import read_sheet
from eegid.quality import Finding
from eegid.recordings.recording import Labels, Listed
from eegid.textfiles import read_text

_ENTITY = re.compile(r"(?<![^_/-])(sub|ses|task)-(.+?)(?=[_/]|-(?:sub|ses|task|run)-|$)")
_NOTES = re.compile(r"readme|licen[cs]e|manifest|notes?\b|changes|participants|.*_(events|channels|scans)\.", re.I)


def list_recordings(path: Path, findings: list[Finding]) -> list[Listed]:
    if not path.exists():
        raise UserError(f"{path}: there is no such file or folder. Name a sample sheet, a BIDS root or a folder.")
    if path.is_file():
        if ending_of(path) in BINARY:
            raise UserError(f"{path}: this is one recording. Name a sample sheet or a folder with several people's.")
        return read_sheet(path, findings)
    files = list(_bids(path) if (path / "dataset_description.json").is_file() else _folder(path, findings))
    if not files:
        raise UserError(f"{path}: holds no recordings. These are read: {' '.join(BINARY + TEXT)}")
    return sorted(files, key=lambda file: natural(file.labels.source))


def _bids(root: Path) -> Iterator[Listed]:
    import mne_bids

    groups = _participant_groups(root / "participants.tsv")
    for found in mne_bids.find_matching_paths(root, suffixes="eeg", extensions=list(BINARY), ignore_nosub=True):
        source, group = found.fpath.relative_to(root).as_posix(), groups.get(f"sub-{found.subject}", "")
        yield Listed(found.fpath, Labels(source, found.subject, found.session or "", found.task or "", group))


def _participant_groups(path: Path) -> dict[str, str]:
    rows = csv.DictReader(read_text(path, 64)[0].splitlines(), delimiter="\t") if path.is_file() else []
    return {row.get("participant_id", ""): row["group"] for row in rows if row.get("group") not in (None, "n/a")}


def _folder(root: Path, findings: list[Finding]) -> Iterator[Listed]:
    """PERSON/SESSION/file, PERSON/file or PERSON.edf. `sub-`, `ses-` and `task-` in a name take precedence."""
    paths, others = list[Path](), list[Path]()
    own = {Path(name).resolve() for name in OWN_FOLDERS}
    for folder, inner, names in os.walk(root, followlinks=True):
        here = Path(folder)
        above = {parent.resolve() for parent in (here, *here.parents)}
        inner[:] = [name for name in inner if name[0] not in "._" and (here / name).resolve() not in own | above]
        for path in (here / name for name in names if name[0] not in ".~"):
            is_note = ending_of(path) in TEXT and _NOTES.match(path.name)
            (paths if ending_of(path) and not is_note else others).append(path)
    if any(path.parent != root or ending_of(path) in BINARY for path in paths):  # then text at the top is a sheet
        others += [path for path in paths if path.parent == root and ending_of(path) in TEXT]
        paths = [path for path in paths if path.parent != root or ending_of(path) in BINARY]
    paths, copies = _without_copies(paths)
    what = "files named like another recording, taken for a part or an export of it and left out"
    findings.append(Finding(what, len(copies), listed(path.name for path in copies), warning=True))
    stems = {path.with_suffix("") for path in paths}
    others = sorted(path for path in others if path.with_suffix("") not in stems)
    findings.append(Finding("files that are not recordings, passed over", len(others), listed(p.name for p in others)))
    for path in paths:
        source = unicodedata.normalize("NFC", path.relative_to(root).as_posix())
        stem = source[: -len(ending_of(path) or "")]
        (*folders, name), named = stem.split("/"), dict(_ENTITY.findall(stem))
        person = named.get("sub") or (folders[0] if folders else name)
        session = named.get("ses") or (folders[1] if len(folders) > 1 and folders[1] != "eeg" else "")
        findings.append(Finding("files that were each taken for a person of their own", person == stem, name, True))
        yield Listed(path, Labels(source, person, session, named.get("task", "")))


def _without_copies(paths: list[Path]) -> tuple[list[Path], list[Path]]:
    """Of one name in several formats, a binary one is kept. MNE reads on into `x-1.fif` from `x.fif`."""
    kept: dict[str, Path] = {}
    for path in sorted(paths, key=lambda path: ((BINARY + TEXT).index(ending_of(path) or ""), path)):
        whole = Path(re.sub(r"-\d+(?=\.fif(\.gz)?$)", "", str(path)))
        if whole == path or not whole.exists():
            kept.setdefault(str(path)[: -len(ending_of(path) or "")], path)
    return list(kept.values()), sorted(set(paths) - set(kept.values()))
