"""One feature with its options, for a block of channels."""

from pathlib import Path
from typing import Any

from eegid.base.spec import Spec
from eegid.preprocessing.spec import Epoching

KEY = "key"  # a file in each folder of epochs or shards: a digest of the data, settings and code that made it
JOINT = "joint"  # the name of the one shard of a joint feature


class Shards(Spec):
    """`function` is an import path. A `joint` feature gives one shard for all of the channels together."""

    function: str
    options: dict[str, Any] = {}
    joint: bool = False
    channels: list[str]


class Wanted(Spec):
    """Folders of epochs and of shards, each with the folder that it is made from and the key that it has to have."""

    epochs: dict[str, Epoching] = {}
    shards: dict[str, Shards] = {}
    sources: dict[str, str] = {}
    keys: dict[str, str] = {}


def key_of(folder: Path) -> str | None:
    try:
        return (folder / KEY).read_text()
    except OSError:
        return None
