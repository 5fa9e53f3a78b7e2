"""One feature with its options."""

from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

JOINT = "joint"  # the name of the one shard of a joint feature


@dataclass(frozen=True)
class Shards:
    """A feature whose shards are to be computed.

    `function` is an import path. A `joint` feature gives one shard for all of its `channels` together, and a
    feature of `pairs` gives one for each pair of them. It is no `Spec`, as importing pydantic would add a tenth to most
    feature jobs.
    """

    function: str
    options: dict[str, Any] = field(default_factory=dict)
    joint: bool = False
    pairs: bool = False
    channels: str | list[str] = "all"  # or "scalp"


def pairs_of(channels: list[str]) -> dict[str, list[str]]:
    """Return each pair of these channels by its name, such as Fp1-Fp2."""
    return {"-".join(pair): list(pair) for pair in combinations(channels, 2)}
