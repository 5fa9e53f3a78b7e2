"""Where a data set's features come from: from its signals, or from the columns of a table.

Only this module of the planner tells the two apart. Each says what the data lacks by raising `DataLacks`.
"""

from dataclasses import dataclass

from eegid.base.paths import FILTERED, ROW_EPOCHS, ROW_SHARDS, SHARDS
from eegid.config.methods import Step
from eegid.config.schema import Method, Study
from eegid.errors import UserError, join_names
from eegid.evaluation.spec import FeatureSource
from eegid.features.spec import JOINT, pairs_of
from eegid.planning import wildcards
from eegid.preprocessing.spec import Epoching
from eegid.recordings.channels import spelled_as
from eegid.recordings.events import label_matches
from eegid.recordings.summary import TABLE, Summary


class DataLacks(Exception):
    """The data set lacks something. The message names it."""


@dataclass(frozen=True)
class Signals:
    """A data set of recordings, which is filtered and cut into epochs."""

    dataset: str
    data: Summary
    channels_per_job: int = 1

    def epochs(self, epoching: Epoching) -> str:
        """Return the folder of the epochs."""
        return wildcards.epochs_folder(self.dataset, epoching)

    def band(self, epoching: Epoching) -> str:
        """Return the folder of the filtered signals."""
        return FILTERED.format(dataset=self.dataset, **wildcards.of_epochs(epoching))

    def bands_of(self, steps: list[Step]) -> list[str]:
        """List the folders of signals from which a method's features can be computed again."""
        return [self.band(step.epoching) for step in steps]

    def check_cutting(self, epoching: Epoching) -> None:
        """Check that the data set has the channels, tasks, events, length and rate that these epochs need."""
        data = self.data
        sfreq = epoching.resample or data.sfreq
        references = epoching.reference if isinstance(epoching.reference, list) else []
        if absent := data.lacks(epoching.channels + references):
            raise DataLacks(f"it lacks the channels {join_names(absent)}; it has {join_names(data.channels)}")
        if absent := [task for task in epoching.tasks if task not in data.seconds_by_task]:
            raise DataLacks(f"it lacks the tasks {join_names(absent)}")
        if epoching.events:
            self._check_events(epoching.events.own)
            self._check_events(epoching.events.other)
        if epoching.seconds > data.longest + 0.5 / data.sfreq:
            raise DataLacks(
                f"epochs of {epoching.seconds:g} s are longer than its longest clean stretch, {data.longest:.3g} s"
            )
        if epoching.notch and epoching.notch >= sfreq / 2:
            raise DataLacks(f"the notch at {epoching.notch:g} Hz is not below its Nyquist frequency, {sfreq / 2:g} Hz")
        if (edge := max(epoching.low_pass or 0, epoching.high_pass or 0)) >= data.sfreq / 2:
            raise DataLacks(f"the filter at {edge:g} Hz is not below its Nyquist frequency, {data.sfreq / 2:g} Hz")

    def check_band(self, band: tuple[float, float] | None, name: str | None = None, sfreq: float = 0) -> None:
        """Check that a band lies below the Nyquist frequency of `sfreq`, or else of the data."""
        nyquist = (sfreq or self.data.sfreq) / 2
        if band and band[1] >= nyquist:
            named = " ".join(filter(None, [name, f"{band[0]:g}-{band[1]:g} Hz"]))
            raise DataLacks(f"the band {named} is not below its Nyquist frequency, {nyquist:g} Hz")

    def parts(self, study: Study, method: Method, steps: list[Step]) -> list[FeatureSource]:
        """Return where each of a method's features lies."""
        channels = self._channels_of(study, method)
        for step in steps:
            self._check_step(step)
        return [self._part(step, channels) for step in steps]

    def _check_events(self, labels: list[str]) -> None:
        events = self.data.events
        available = [*events, *self.data.aliases]
        if any(label_matches(label, wanted) for label in available for wanted in labels):
            return
        hint = f"it has {join_names(events)}; say which are which under `events`" if events else "it has none"
        raise DataLacks(f"it lacks events called {join_names(labels)} ({hint})")

    def _channels_of(self, study: Study, method: Method) -> list[str]:
        """List a method's channels, as the data set spells them."""
        epoched = self.data.epoched(study.epochs.channels, study.epochs.reference)
        cut = self.data.model_copy(update={"channels": epoched})
        wanted = {"all": epoched, "scalp": cut.scalp, **study.channel_sets}[method.channels]
        absent = cut.lacks(wanted)
        if absent or not wanted:
            raise DataLacks(f"it lacks the channels {join_names(absent) or 'other than the reference'}")
        return spelled_as(epoched, wanted)

    def _check_step(self, step: Step) -> None:
        sfreq = step.epoching.resample or self.data.sfreq
        options = step.feature.options
        name = step.feature.function
        if name == TABLE:
            raise DataLacks("it holds recordings, and no table of features")
        self.check_band(step.epoching.band, step.feature.band, sfreq)
        try:
            highest = float(step.entry.highest(options))
            shortest = step.entry.shortest(options, sfreq)
        except (TypeError, ValueError, ZeroDivisionError) as error:
            raise UserError(
                f"The options {options} of {name} are not all usable numbers. Fix them in the config."
            ) from error
        if highest > sfreq / 2:
            raise DataLacks(f"{name} reaches {highest:g} Hz, above its Nyquist frequency, {sfreq / 2:g} Hz")
        samples = round(step.epoching.seconds * sfreq)
        if samples < shortest:
            raise DataLacks(f"an epoch of {samples} samples is too short for {name}, which needs {shortest}")

    def _part(self, step: Step, channels: list[str]) -> FeatureSource:
        """Return where one feature of these channels lies.

        The data set fixes the blocks of channels, and a method asks for the blocks that hold its channels.
        """
        if step.entry.joint:
            blocks = {0}
            shards = [JOINT]
        elif step.shards.pairs:
            blocks = {0}
            shards = list(pairs_of(channels))
            if not shards:
                raise DataLacks("a feature of pairs needs two channels")
        else:
            epoched = self.data.epoched(step.epoching.channels, step.epoching.reference)
            blocks = {epoched.index(channel) // self.channels_per_job for channel in channels}
            shards = channels
        where = wildcards.of_step(step) | {"dataset": self.dataset}
        folders = [SHARDS.format(block=f"block{number}", **where) for number in sorted(blocks)]
        signals = [self.band(step.epoching), self.band(step.epoching.for_cutting())]
        return FeatureSource(
            folders=folders,
            shards=shards,
            function=step.feature.function,
            signals=signals,
            channels=channels,
            n_channels=len(channels),
            keeps_shape=step.entry.keeps_shape,
        )


@dataclass(frozen=True)
class Rows:
    """A table of features, whose rows are the epochs and whose columns are one shard."""

    dataset: str

    def epochs(self, epoching: Epoching) -> str:
        """Return the folder of the rows' labels, which stands in for that of the epochs."""
        return ROW_EPOCHS.format(dataset=self.dataset)

    def band(self, epoching: Epoching) -> str:
        """Return the folder of the epochs, as a table has no filtered signals."""
        return self.epochs(epoching)

    def bands_of(self, steps: list[Step]) -> list[str]:
        """List no folders, as a table's features cannot be computed again."""
        return []

    def check_cutting(self, epoching: Epoching) -> None:
        """Accept any settings, as nothing is cut."""

    def parts(self, study: Study, method: Method, steps: list[Step]) -> list[FeatureSource]:
        """Return where each of a method's features lies. Each must be the table itself."""
        if any(step.feature.function != TABLE for step in steps):
            raise DataLacks(f"it is a table of features, with no signals; a method for it has `features: [{TABLE}]`")
        return [
            FeatureSource(
                folders=[ROW_SHARDS.format(dataset=self.dataset)], shards=[JOINT], function=TABLE, n_channels=1
            )
            for _ in steps
        ]


def source_of(dataset: str, data: Summary, channels_per_job: int) -> Signals | Rows:
    """Return the source that suits a data set."""
    return Signals(dataset, data, channels_per_job) if data.has_signals else Rows(dataset)
