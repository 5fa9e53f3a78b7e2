"""The user's code and settings that go into a bundle, and the list of the other files that the code read."""

import os
from pathlib import Path
from typing import Any

import yaml

from eegid.base.paths import ROOT
from eegid.bundle.last_run import LastRun
from eegid.bundle.results import Files
from eegid.config.loading import OWN_CONFIG
from eegid.errors import UserError, join_names

# The keys that say where the user's files lie, or only describe them.
LEFT_OUT_KEYS = ("recordings", "features", "depends_on")
LEFT_OUT_OF_DATA = ("path", "title", "credit", "supply")


def code_and_config(run: LastRun) -> Files:
    """Gather the modules that the run imported, the user's study files, and their settings."""
    names = list(run.record["modules"])
    if outside := [name for name in names if not _is_here(name)]:
        raise UserError(f"Your code uses {join_names(outside)}, outside this folder. Move it in here, and run again.")
    if Path.cwd() != ROOT:
        names += map(str, sorted(Path("config/studies").glob("*.yaml")))
    files = {Path(name).as_posix(): Path(name).read_bytes() for name in names}

    config = _without(run.record["config"], LEFT_OUT_KEYS)
    if "data" in config:
        config["data"] = {name: _without(entry, LEFT_OUT_OF_DATA) for name, entry in config["data"].items()}
    return files | {str(OWN_CONFIG): yaml.safe_dump(config, sort_keys=False, allow_unicode=True).encode()}


def included(paths: list[Path]) -> Files:
    """Read the files that the user asks to have packed."""
    files = {}
    for path in paths:
        if not path.is_file() or not _is_here(os.path.relpath(path)):
            raise UserError(f"--include {path}: not a file in this folder. Name each file, and move it in here.")
        files[Path(os.path.relpath(path)).as_posix()] = path.read_bytes()
    return files


def other_files(run: LastRun, packed: Files, code: Files) -> list[dict[str, Any]]:
    """List the files that the code read and that are not packed. A name is given only if the code holds it anyway."""
    rows = []
    for name, checksum in run.record["files"].items():
        if name not in packed:
            is_in_the_code = _is_here(name) and any(name.encode() in content for content in code.values())
            rows.append(
                {"name": name if is_in_the_code else "", "sha256": checksum, "bytes": Path(name).stat().st_size}
            )
    return rows


def _without(settings: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if key not in keys}


def _is_here(relative_path: str) -> bool:
    return Path(relative_path).parts[0] != ".."
