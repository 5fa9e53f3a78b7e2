"""`eegid bundle`: the last run of this folder in one zip file, made from a list of what may go in."""

import hashlib
import json
import shlex
import sys
import zipfile
from collections.abc import Sequence
from dataclasses import asdict, replace
from importlib import metadata
from pathlib import Path, PureWindowsPath
from typing import Any

from eegid.base.files import atomic
from eegid.base.fingerprints import digest_of
from eegid.base.paths import BUNDLE, ROOT
from eegid.bundle.checking import library_digest, private_datasets
from eegid.bundle.codes import Codes
from eegid.bundle.last_run import LastRun
from eegid.bundle.names import Names
from eegid.bundle.results import Files, results_in_codes, results_with_names
from eegid.bundle.sources import code_and_config, included, other_files
from eegid.config.project import LOCAL
from eegid.datasets.spec import Dataset
from eegid.errors import UserError, join_names
from eegid.io.formats.registry import ending_of
from eegid.io.samples.by_checksum import BUNDLE_FORMAT, checksum_of, find_recordings, sealed, table_checksum
from eegid.io.samples.listing import list_recordings
from eegid.io.samples.sheet import COLUMNS
from eegid.recordings.recording import ListedFile
from eegid.reporting.text.tables import tsv

README = """\
# An eegid run, packed to be run again

This folder holds the settings, the code and the results of one analysis. The recordings are not in it.

```sh
python -m venv env && source env/bin/activate    # with Python {python}
pip install -r requirements.txt
pip install PATH-TO-EEGID                        # version {version}
{command}
```

{how_to_name_data}The run ends by saying whether the data, the code and the numbers match this bundle's, and writes
that to `results/bundle-check.tsv`.

| file | holds |
|---|---|
| `eegid.yaml` | All settings that differ from eegid's defaults |
| `recordings.tsv` | The sample sheet, with each recording's SHA-256. The run reads the same from `bundle.json` |
| `bundle.json` | Under `files`, the checksums of any other files that the code reads. Ask the authors for them |
| `requirements.txt` | The exact version of every installed package |
| `original/` | The results, and `methods.md` |
"""
HOW_TO_NAME_DATA = (
    "`PATH` is the folder that holds the recordings. They are found by their checksums, under any names.\n"
)
IN_CODES = """
People, sessions, tasks and groups have codes in place of their names, and the dates keep only their gaps. The figures
and pages would show the names, so a run makes them again.
"""


def pack(out: Path, keep_names: bool = False, include: Sequence[Path] = (), not_names: Sequence[str] = ()) -> str:
    """Write the bundle, and return the text to print.

    `include` are further files to pack. `not_names` are words that may stand in it, although a person is called so.
    """
    _check_can_write(out)
    run = LastRun.here()
    local = _local_dataset(run)
    listed = _recordings_of(local)
    places = _places_on_this_machine(local, listed)
    codes = {} if keep_names else _codes_by_dataset(run, listed)

    code = code_and_config(run)
    asked_for = included(list(include))
    description = {
        "format": BUNDLE_FORMAT,
        "versions": run.record["versions"],
        "library": library_digest(),
        "is_in_codes": not keep_names,
        "code": {name: hashlib.sha256(content).hexdigest() for name, content in (code | asked_for).items()},
        "files": other_files(run, packed=code | asked_for, code=code),
        "features": table_checksum(Path(str(local.path)).expanduser()) if local.is_table else "",
        "recordings": [recording_row(file, number, codes.get(LOCAL)) for number, file in enumerate(listed, start=1)],
    }
    texts = {
        str(BUNDLE): json.dumps(description, indent=1, ensure_ascii=False),
        "recordings.tsv": tsv([*COLUMNS, "sha256"], map(_sheet_row, description["recordings"])),
        "requirements.txt": _requirements(),
        "README.md": _readme(run.record, local) + ("" if keep_names else IN_CODES),
    }
    files = code | {name: text.encode() for name, text in texts.items()}
    files |= results_with_names(run.results, places) if keep_names else results_in_codes(run.results, codes)
    _refuse_paths(files, places)
    _refuse_names(files, codes, not_names)
    if taken := sorted((asked_for.keys() & files.keys()) - run.record["modules"].keys()):
        raise UserError(f"--include {taken[0]}: the bundle has a file of that name. Rename yours.")
    _write(out, files | asked_for)
    return _summary(out, description, code, asked_for)


def _summary(out: Path, description: dict[str, Any], code: Files, asked_for: Files) -> str:
    lines = [f"Wrote {out}, with the results and this code and config: {', '.join(code)}."]
    if asked_for:
        lines.append(f"Packed as you asked, and not searched for names: {', '.join(asked_for)}.")
    if description["recordings"]:
        lines.append(f"Of the {len(description['recordings'])} recordings it holds only the checksums.")
    if unpacked := description["files"]:
        lines.append(f"Other files of your code, listed by checksum only: {len(unpacked)}. --include FILE packs one.")
    if description["is_in_codes"]:
        lines.append("People, sessions, tasks and groups have codes, and dates keep only their gaps.")
    else:
        lines.append("It holds people's names and the dates of their sessions.")
    return "\n".join(lines)


def _check_can_write(out: Path) -> None:
    """Refuse to replace anything but a bundle as eegid wrote it, which has the digest of its files as its comment."""
    if out.suffix.lower() != ".zip":
        raise UserError(f"{out}: a bundle is a zip file. Give it a name that ends in .zip.")
    if not out.exists():
        return
    if zipfile.is_zipfile(out):
        with zipfile.ZipFile(out) as archive:
            if archive.comment == _seal_of(archive):
                return
    raise UserError(f"{out}: it is there already, and is no bundle as eegid wrote it. Give another name.")


def _write(out: Path, files: Files) -> None:
    with atomic(out) as partial, zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
        archive.comment = _seal_of(archive)


def _seal_of(archive: zipfile.ZipFile) -> bytes:
    return f"eegid {digest_of([[entry.filename, entry.CRC] for entry in archive.infolist()])}".encode()


def _local_dataset(run: LastRun) -> Dataset:
    datasets = run.planner.config.data
    if others := [name for name in private_datasets(datasets) if name != LOCAL and datasets[name].path]:
        raise UserError(f"A bundle takes your data under `recordings` or `features`, and not under data.{others[0]}.")
    return datasets[LOCAL]


def _recordings_of(local: Dataset) -> list[ListedFile]:
    if not local.path or local.is_table:
        return []
    location = Path(local.path).expanduser()
    return find_recordings(BUNDLE, location).files if BUNDLE.is_file() else list_recordings(location, [])


def _codes_by_dataset(run: LastRun, listed: list[ListedFile]) -> dict[str, Codes]:
    labels = {LOCAL: [file.labels for file in listed]}
    names = private_datasets(run.planner.config.data)
    return {name: Codes.of(run.planner, name, labels.get(name, [])) for name in names}


def recording_row(file: ListedFile, number: int, codes: Codes | None) -> dict[str, Any]:
    """Describe a recording for `bundle.json`."""
    if codes:
        labels = codes.in_labels(file.labels)
        labels = replace(labels, source=f"{labels.person}/{number}{ending_of(file.path)}")
        hints = asdict(replace(file.hints, signal="")) | {"sealed_signal": sealed(file.hints.signal, file.path)}
    else:
        source = f"{number}/{file.path.name}" if _leads_outside(file.labels.source) else file.labels.source
        labels = replace(file.labels, source=source)
        hints = asdict(file.hints)
    return {
        "labels": asdict(labels),
        "hints": hints,
        "sha256": checksum_of(file.path),
        "bytes": file.path.stat().st_size,
    }


def _leads_outside(source: str) -> bool:
    """Say whether a sheet's path tells of the machine, by starting anywhere but in the sheet's folder."""
    path = PureWindowsPath(source)  # which takes both kinds of slash
    return bool(path.anchor) or source.startswith("~") or ".." in path.parts


def _sheet_row(recording: dict[str, Any]) -> dict[str, Any]:
    labels = recording["labels"]
    hints = recording["hints"] | {"channels": ",".join(recording["hints"]["channels"])}
    return labels | hints | {"path": labels["source"], "subject": labels["person"], "sha256": recording["sha256"]}


def _requirements() -> str:
    """List every installed package but eegid by name and version. `pip freeze` could give a path in their place."""
    installed = {package.name.lower(): package.version for package in metadata.distributions() if package.name}
    return "".join(f"{name}=={version}\n" for name, version in sorted(installed.items()) if name != "eegid")


def _readme(run: dict[str, Any], local: Dataset) -> str:
    words = ["eegid", "run", *run["targets"]]
    if local.path:
        words += ["--config", "features=PATH" if local.is_table else "recordings=PATH"]
    return README.format(
        python=run["versions"]["Python"],
        version=run["versions"].get("eegid", "unknown"),
        command=" ".join(words),
        how_to_name_data=HOW_TO_NAME_DATA if local.path and not local.is_table else "",
    )


def _places_on_this_machine(local: Dataset, listed: list[ListedFile]) -> list[str]:
    """List the folders whose paths a bundle must not hold."""
    places = {Path.cwd(), ROOT, Path(sys.prefix), Path.home()}
    if local.path:
        location = Path(local.path).expanduser().resolve()
        places.add(location if location.is_dir() else location.parent)
    texts = {f"{place}/" for place in places if len(place.parts) > 1}
    sources = [file.labels.source for file in listed] + [local.path or ""]
    return sorted(texts | {source for source in sources if _leads_outside(source) and source.strip("./")})


def _refuse_paths(files: Files, places: list[str]) -> None:
    for name, content in files.items():
        if paths := [place for place in places if place.encode() in content]:
            raise UserError(f"{name}: holds the path {paths[0]}. Make it relative, run again, and then bundle.")


def _refuse_names(files: Files, codes: dict[str, Codes], not_names: Sequence[str]) -> None:
    """Refuse a file that has a person's name in its text or in its own name. Scores hold nothing but codes."""
    people = {name: code for dataset_codes in codes.values() for name, code in dataset_codes.people.items()}
    names = Names(people, except_for=[*not_names, *people.values()])
    for name, content in files.items():
        text = "" if name.endswith(".parquet") else content.decode(errors="replace")
        if found := names.found_in(f"{name} {text}"):
            raise UserError(
                f"{name}: holds the name of a person in the data: {join_names(found)}. Nothing was written. Take it "
                "out, run again, and then bundle. If it is only a word there, add "
                f"--not-a-name {shlex.quote(found[0])}."
            )
