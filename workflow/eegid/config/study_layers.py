"""A study's layers, and the study that they give on each data set and under each reading."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eegid.base.paths import BENCHMARK
from eegid.config.declared import check_declared
from eegid.config.layers import Layer, read_layer, validated
from eegid.config.methods import check_names
from eegid.config.readings import Patch, Reading, readings_of
from eegid.config.schema import Config, Study, Use
from eegid.datasets.spec import USERS_READERS
from eegid.errors import UserError
from eegid.evaluation.protocols import PAPER, PROTOCOLS
from eegid.evaluation.variant import Variant


@dataclass(frozen=True)
class StudyLayers:
    """A study's `files`, one from each folder that has any, and the `patches` that the config makes to them."""

    name: str
    files: list[Layer]
    patches: list[Layer]

    def checked(self) -> Study:
        """Return the study before it is adapted to any data set, once all that it declares has been checked."""
        layers = self.files + self.patches
        study = _validated(layers)
        check_declared(study, layers)
        _check_each_level(study, layers)
        return study

    def on_data(self, study: Study, dataset: str, config: Config) -> list[tuple[Reading, Study]]:
        """Return the study as it applies to one data set, under each of its readings and the default first."""
        use = study.datasets.get(dataset, Use())
        if config.data[dataset].is_table:
            layers: list[Layer] = [(source, settings | {"methods": {}}) for source, settings in self.files]
            layers.append(("on_tables", study.on_tables or {}))
        else:
            layers = list(self.files)
            if config.data[dataset].reader in USERS_READERS:
                layers.append(("preprocessing", {"epochs": self._users_epoching(study, config)}))
        layers.append((f"datasets.{dataset}.options", use.options))
        layers += self.patches  # after the adaptation, so that the user has the last word
        for source, patch in self.patches:
            patched_use = patch.get("datasets", {}).get(dataset) or {}
            layers.append((source, patched_use.get("options", {})))
        return _under_each_reading(layers, use.all_readings)

    def _users_epoching(self, study: Study, config: Config) -> dict[str, Any]:
        """Return what the config's `preprocessing` and `events` change in the study's `epochs`."""
        not_for_epochs = {"keep"} if self.name == BENCHMARK else {"keep", "seconds"}
        changes = config.preprocessing.model_dump(exclude_none=True, exclude=not_for_epochs)
        if study.epochs.events:
            changes["events"] = config.events.plain()
        return changes


def read_studies(folders: list[Path], config_layers: list[Layer]) -> dict[str, StudyLayers]:
    """Read the layers of each study in these folders. The benchmark comes last."""
    files: dict[str, list[Layer]] = {}
    for folder in folders:
        for path in sorted(folder.glob("studies/*.yaml")):
            files.setdefault(path.stem, []).append(read_layer(path))
    if BENCHMARK in files:  # it has no paper, and runs under every other protocol
        (source, settings), *later = files.pop(BENCHMARK)
        protocols = [name for name in PROTOCOLS if name != PAPER]
        files[BENCHMARK] = [(source, {"protocols": protocols} | settings), *later]
    return {name: StudyLayers(name, layers, _patches_of(name, config_layers)) for name, layers in files.items()}


def _patches_of(study: str, layers: list[Layer]) -> list[Layer]:
    """Return what the layers change in a study: `names`, its `options`, and the benchmark's own keys."""
    keys = ["methods", "ablations", "names"] if study == BENCHMARK else ["names"]
    patches: list[Layer] = []
    for source, settings in layers:
        patches += [(f"{source}: {key}", {key: settings[key]}) for key in keys if key in settings]
        if study in settings.get("options", {}):
            patches.append((f"{source}: options.{study}", settings["options"][study]))
    return patches


def _validated(layers: list[Layer]) -> Study:
    study = validated(Study, layers)
    try:
        check_names(study)
    except UserError as error:
        sources = " with ".join(source for source, _ in layers)
        raise UserError(f"{sources}: {error}") from error
    return study


def _check_each_level(study: Study, layers: list[Layer]) -> None:
    """Check the study's choices, also if they are crossed on none of this run's data sets."""
    for name, choice in study.choices.items():
        for level, patch in choice.patches(name).items():
            _validated([*layers, (f"choices.{name}", _for_methods_of(study, patch))])
            if Variant.of(level).reading != level:
                raise UserError(f"{layers[0][0]}: choices.{name}: '{level}' already means something else. Rename it.")


def _under_each_reading(layers: list[Layer], is_crossed: bool) -> list[tuple[Reading, Study]]:
    default = _validated(layers)

    def changed(patches: list[Patch]) -> Study:
        if not patches:
            return default
        return _validated([*layers, *(("choices or sweeps", _for_methods_of(default, patch)) for patch in patches)])

    choices = default.choices if is_crossed else {}
    readings = list(readings_of(choices, default.sweeps, lambda patch: changed([patch]) == default))
    names = [reading.name for reading, _ in readings]
    for name in names[1:]:
        if names.count(name) > 1:
            raise UserError(f"{layers[0][0]}: choices: two of them have a level '{name}'. Rename one.")
    return [(reading, changed(patches)) for reading, patches in readings]


def _for_methods_of(study: Study, patch: Patch) -> Patch:
    """Drop a reading's changes to methods that were taken out of the study."""
    methods = patch.get("methods")
    if not isinstance(methods, dict):
        return patch
    kept = {name: change for name, change in methods.items() if name in study.methods or "features" in (change or {})}
    return patch | {"methods": kept}
