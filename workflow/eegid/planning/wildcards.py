"""The wildcards of filtered signals, epochs and shards. Each is named after its settings, so studies share them."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from eegid.base.fingerprints import digest_of
from eegid.base.paths import EPOCHS
from eegid.config.methods import Step, steps_of
from eegid.config.project import Project
from eegid.errors import UserError, unknown_name
from eegid.features.spec import Shards
from eegid.preprocessing.spec import Epoching

UNFILTERED = "unfiltered"
AS_RECORDED = "as-recorded"
_WILDCARDS_BY_EPOCHING: dict[str, dict[str, str]] = {}  # planning asks for them thousands of times


def of_epochs(epoching: Epoching) -> dict[str, str]:
    """Return the wildcards `signals`, `cut` and `band`.

    `signals` stands for the choice of tasks, channels, reference and notch, and `cut` for where the epochs lie.
    """
    key = repr(vars(epoching))
    if key not in _WILDCARDS_BY_EPOCHING:
        cutting = epoching.for_cutting()
        _WILDCARDS_BY_EPOCHING[key] = {
            "signals": f"signals-{_short_hash(cutting.for_filtering().plain())}",
            "cut": f"{cutting.seconds:g}s-{_short_hash(cutting.plain())}",
            "band": _band_name(epoching),
        }
    return _WILDCARDS_BY_EPOCHING[key]


def _short_hash(settings: dict[str, Any]) -> str:
    return digest_of(settings)[:8]


def _band_name(epoching: Epoching) -> str:
    if epoching.band:
        low, high = epoching.band
        return f"{low:.9g}-{high:.9g}Hz"
    return AS_RECORDED if epoching.as_recorded else UNFILTERED


def _band_edges(name: str) -> list[str] | None:
    """Return the two edges in a band's name, as text, or None if it stands for no filter."""
    if name in (UNFILTERED, AS_RECORDED):
        return None
    return re.split(r"(?<!e)-", name.removesuffix("Hz"))  # not at the minus of an exponent, as in 1e-05


def epochs_folder(dataset: str, epoching: Epoching) -> str:
    """Return the folder of a data set's epochs."""
    return EPOCHS.format(dataset=dataset, **of_epochs(epoching))


def of_step(step: Step) -> dict[str, str]:
    """Return the wildcards of a feature's shards: those of its epochs, and `feature`."""
    function = re.split(r"[.:]", step.entry.path)[-1]
    name = re.sub(r"\W", "_", function, flags=re.ASCII)
    return of_epochs(step.epoching) | {"feature": f"{name}-{_short_hash(vars(step.shards))}"}


class Settings:
    """The settings that each value of a wildcard stands for, as the config gives them.

    `more_steps` gives the features that depend on the data too. It is called only for a value that the config lacks.
    """

    def __init__(self, project: Project, more_steps: Callable[[], list[Step]]) -> None:
        self._project = project
        self._more_steps = more_steps

    def filtering(self, signals: str, band: str) -> Epoching:
        """Return the settings of a `filter` job."""
        band = re.sub(r"(?<=[a-z])\.\d+$", "", band)  # a temporary band may go by several names, such as 8-13Hz.2
        settings = self._step("signals", signals).epoching.for_filtering().plain()
        return Epoching.model_validate(settings | {"band": _band_edges(band), "as_recorded": band == AS_RECORDED})

    def cutting(self, cut: str) -> Epoching:
        """Return the settings of an `epochs` job."""
        return self._step("cut", cut).epoching.for_cutting()

    def feature(self, feature: str) -> Shards:
        """Return the settings of a `shards` job."""
        return self._step("feature", feature).shards

    @cached_property
    def kept_bands(self) -> list[str]:
        """The bands that stay on disk, because figures read them.

        They are each study's own band, and the bands of the method that the others are compared with.
        """
        bands = {UNFILTERED}
        for variants in self._project.variants.values():
            study = variants["default"]
            bands.add(of_epochs(study.epochs)["band"])
            if study.compare_with:
                steps = steps_of(study, study.methods[study.compare_with])
                bands.update(of_epochs(step.epoching)["band"] for step in steps)
        return sorted(bands)

    @cached_property
    def _steps(self) -> dict[str, dict[str, Step]]:
        """For each wildcard and each of its values, a step that has that value."""
        steps: dict[str, dict[str, Step]] = {"signals": {}, "cut": {}, "band": {}, "feature": {}}
        for step in _all_steps(self._project):
            for wildcard, value in of_step(step).items():
                steps[wildcard][value] = step
        return steps

    def _step(self, wildcard: str, value: str) -> Step:
        if value not in self._steps[wildcard]:
            self._steps[wildcard] |= {of_step(step)[wildcard]: step for step in self._more_steps()}
        if value not in self._steps[wildcard]:
            raise UserError(f"No study asks for that file: {unknown_name(wildcard, value, self._steps[wildcard])}")
        return self._steps[wildcard][value]


def _all_steps(project: Project) -> Iterator[Step]:
    """Yield the steps of every method, in every study and sweep, on every data set."""
    for variants in project.variants.values():
        for study in variants.values():
            for method in study.methods.values():
                yield from steps_of(study, method)
