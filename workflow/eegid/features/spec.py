"""One feature with its options, for a block of channels."""

from typing import Any

from eegid.base.spec import Spec

JOINT = "joint"  # the name of the one shard of a joint feature


class Shards(Spec):
    """`function` is an import path. A `joint` feature gives one shard for all of the channels together."""

    function: str
    options: dict[str, Any] = {}
    joint: bool = False
    channels: list[str]
