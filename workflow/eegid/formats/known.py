"""Which files are recordings, by their names."""

import glob
import re
from pathlib import Path

BINARY = (".edf", ".bdf", ".gdf", ".vhdr", ".set", ".cnt", ".cdt", ".dap", ".fif", ".fif.gz", ".xdf")
TEXT = (".csv", ".tsv", ".txt")
_OPENED_THROUGH = {".eeg": (".vhdr",), ".vmrk": (".vhdr",), ".dat": (".vhdr", ".dap"), ".fdt": (".set",)}


def ending_of(path: Path) -> str | None:
    return next((ending for ending in BINARY + TEXT if path.name.lower().endswith(ending)), None)


def main_file(path: Path) -> Path:
    """Of a recording in several files, the one to open."""
    headers = (path.with_suffix(suffix) for suffix in _OPENED_THROUGH.get(path.suffix.lower(), ()))
    return next((header for header in headers if header.is_file()), path)


def is_in_bids(path: Path) -> bool:
    roots = path.absolute().parents[2:4]  # above sub-*/eeg or sub-*/ses-*/eeg
    return path.name.startswith("sub-") and any((root / "dataset_description.json").is_file() for root in roots)


def companions(path: Path) -> list[Path]:
    """The files that may belong to this recording, whether they exist or not."""
    suffixes = {
        ".vhdr": ".eeg .vmrk .dat",
        ".set": ".fdt",
        ".dap": ".dat .rs3 .cef",
        ".cdt": ".cdt.dpa .cdt.dpo .cdt.cef",
    }
    main = main_file(path)
    files = [main, *(main.with_suffix(suffix) for suffix in suffixes.get(main.suffix.lower(), "").split())]
    if main.suffix.lower() == ".vhdr":
        named = re.findall(r"^(?:Data|Marker)File=(.+?)\s*$", main.read_text("utf-8", "replace"), flags=re.MULTILINE)
        files += [main.parent / name for name in named]
    files += sorted(main.parent.glob("*.tsv")) if is_in_bids(main) else []
    return files + sorted(main.parent.glob(f"{glob.escape(main.stem)}-[0-9]*.fif") if main.suffix == ".fif" else [])
