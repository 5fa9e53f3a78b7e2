"""What a data set holds, in a few lines: enough to plan its jobs without opening it."""

from datetime import datetime
from pathlib import Path

from eegid.base.files import read_json
from eegid.base.spec import Spec
from eegid.recordings.channels import key, spelled_as
from eegid.recordings.kinds import FEATURE_TABLE, RECORDINGS, DataKind

SUMMARY = "summary.json"
QUALITY = "quality.json"
RECORDING_RECORDS = "accounts.json"
# For a table of features: the name of its one channel, and its files.
TABLE = "table"
ROW_LABELS = "rows.json"
ROW_VALUES = "rows.npy"


class Order(Spec):
    """The order in time of one person's sessions.

    Attributes
    ----------
    sessions
        Their names, the earliest first.
    basis
        What that order rests on.
    dates
        Their dates, if those are known.
    times
        Their starts, if those can be believed.
    described
        With no dates, each pair of sessions that the data set's publishers put on separate days.
    """

    person: str
    sessions: list[str]
    basis: str
    dates: list[str] = []
    times: list[datetime] = []
    described: list[tuple[str, str]] = []


class RecordingRecord(Spec):
    """What a recording held. `dead` and `filled` are channels, and `is_used` says whether any of it is in the store."""

    source: str
    person: str
    session: str
    seconds: float
    channels: list[str]
    dead: list[str]
    reference: str = ""
    filters: str = ""
    filled: list[str] = []
    is_used: bool = True


class Summary(Spec):
    """What a data set holds.

    Attributes
    ----------
    missing
        Why the data set is not available. If it is set, all else is empty.
    channels, sfreq
        The channels and the rate that every recording can offer.
    off_scalp
        Channels that are not EEG, but that a paper used.
    sessions
        The most sessions that one person has.
    longest
        The longest stretch, in seconds.
    columns
        The features, if the data set is a table of them. Each row then counts as a recording of one second.
    is_timed
        Whether the order in time of those rows is known.
    withheld
        Why no verdict on its people can be given, if that is so.
    """

    missing: str = ""
    channels: list[str] = []
    off_scalp: list[str] = []
    eog: bool = False
    sfreq: float = 0
    people: list[str] = []
    groups: list[str] = []
    sessions: int = 0
    order: list[Order] = []
    seconds_by_task: dict[str, float] = {}
    events: dict[str, int] = {}
    aliases: list[str] = []
    recordings: int = 0
    longest: float = 0
    digest: str = ""
    credit: str = ""
    warnings: list[str] = []
    columns: list[str] = []
    is_timed: bool = True
    withheld: str = ""

    @classmethod
    def of(cls, store: Path) -> "Summary":
        """Read the summary in a store's folder."""
        return cls.model_validate(read_json(store / SUMMARY))

    @property
    def has_signals(self) -> bool:
        return not self.columns

    @property
    def kind(self) -> DataKind:
        return RECORDINGS if self.has_signals else FEATURE_TABLE

    @property
    def seconds(self) -> float:
        return sum(self.seconds_by_task.values())

    @property
    def scalp(self) -> list[str]:
        return [name for name in self.channels if name not in self.off_scalp]

    def size_in_words(self) -> str:
        if self.has_signals:
            channels = "one channel" if len(self.channels) == 1 else f"{len(self.channels)} channels"
            return f"{self.recordings:,} recordings, {channels} at {self.sfreq:g} Hz"
        return f"{self.recordings} rows of {len(self.columns)} features"

    def lacks(self, names: list[str]) -> list[str]:
        """Return those of the channels that the data set does not have, in any spelling."""
        keys = set(map(key, self.channels))
        return [name for name in names if key(name) not in keys]

    def epoched(self, wanted: list[str], reference: str | list[str] | None) -> list[str]:
        """Return the epochs' channels: the `wanted` ones, or all, without those that serve as the reference."""
        references = []
        if isinstance(reference, list):
            references = spelled_as(self.channels, reference)
        channels = spelled_as(self.channels, wanted) or self.channels
        return [name for name in channels if name not in references]
