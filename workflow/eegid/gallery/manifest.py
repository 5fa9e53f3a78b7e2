"""All that a gallery holds besides its arrays."""

from typing import Literal

from eegid.base.spec import Spec

FORMAT, VERSION = "eegid gallery", 1


class Method(Spec):
    """`recommended`, under its fixed name. A gallery keeps the settings that it was made with."""

    name: Literal["coherence-fusion"] = "coherence-fusion"
    seconds: float = 1.0
    band: tuple[float, float] = (1.0, 40.0)
    order: int = 4
    floor: float = 0.003
    coherency_shrinkage: float = 0.1
    shrinkage: float = 0.1


class Enrolled(Spec):
    """One recording. The `digest` of its samples also names its arrays."""

    person: str
    day: str
    digest: str
    epochs: int


class Limits(Spec):
    """For probes of at least `epochs`: the lowest score to `verify` and to `identify`, and the largest `distance`.

    The counts are of the held-out probes and comparisons that they were set on.
    """

    epochs: int
    verify: float
    identify: float
    distance: float
    comparisons: int
    false_matches: int
    own_probes: int
    own_rejected: int


class Manifest(Spec):
    format: str = FORMAT
    version: int = VERSION
    method: Method = Method()
    channels: list[str]
    sfreq: float
    fmr: float = 0.01
    recordings: list[Enrolled] = []
    limits: list[Limits] = []

    @property
    def people(self) -> list[str]:
        """In the order of the model's rows."""
        return list(self.days)

    @property
    def days(self) -> dict[str, list[str]]:
        found: dict[str, dict[str, None]] = {}
        for each in self.recordings:
            found.setdefault(each.person, {})[each.day] = None
        return {person: list(days) for person, days in found.items()}
