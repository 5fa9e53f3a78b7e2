"""Making those epochs and shards that are not there yet with the right key."""

import sys
from pathlib import Path

from eegid.base.files import locked, write_text
from eegid.features.shards import write_shards
from eegid.features.spec import KEY, Wanted, key_of
from eegid.preprocessing.cutting import write_epochs


def make(wanted: Wanted, threads: int = 1) -> None:
    """Jobs that want the same folder take turns, and the second finds it made."""
    for name in [*wanted.epochs, *wanted.shards]:
        folder, source = Path(name), Path(wanted.sources[name])
        with locked(folder):
            if key_of(folder) == wanted.keys[name]:
                continue
            if name in wanted.epochs:
                write_epochs(source, wanted.epochs[name], folder)
            else:
                write_shards(source, wanted.shards[name], threads, folder)
            write_text(folder / KEY, wanted.keys[name])
        print(f"made {name}", file=sys.stderr)
