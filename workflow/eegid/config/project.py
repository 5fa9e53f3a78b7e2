"""All that a run is configured to do: the config's layers, and each study as it applies to each data set."""

from collections.abc import Sequence
from dataclasses import dataclass
from glob import glob
from pathlib import Path
from typing import Any

from eegid.base.paths import BUNDLE, MAIN_OUTPUTS
from eegid.config.declared import check_declared, check_known
from eegid.config.import_paths import check_call, source_of
from eegid.config.layers import Layer, merged, read_layer, validated
from eegid.config.methods import check_names, classifier_of
from eegid.config.readings import Patch, Reading, readings_of
from eegid.config.references import read_references
from eegid.config.schema import Config, Study, Use, without_nulls
from eegid.datasets.spec import USERS_READERS
from eegid.errors import UserError, join_names, unknown_name
from eegid.evaluation.protocols import PAPER, PROTOCOLS
from eegid.evaluation.variant import Variant
from eegid.io.kinds_of_table import holds_features

LOCAL = "local"
BENCHMARK = "benchmark"
OWN_CONFIG = Path("eegid.yaml")
SHIPPED_LAYERS = 2  # the workflow's own datasets.yaml and config.yaml
RESERVED = {  # the names of rules, which no study may have
    *MAIN_OUTPUTS,
    *("all", "answer", "papers", "reference", "manual", "check_models", "filter_temp", "train"),
}
ONLY_WORDS = {"title", "citation", "cite", "claim", "departures", "names", "readings", "showcase"}  # of a study
SHARED_SETTINGS = {"seed", "evaluation", "preprocessing", "events"}

Variants = dict[tuple[str, str], dict[str, Study]]


@dataclass(frozen=True)
class Project:
    """The validated config with all of its studies.

    Attributes
    ----------
    config
        The settings of the whole run.
    studies
        Each study by its name, before it is adapted to any data set.
    variants
        For each study and data set that it runs on: the adapted study under "default", and under each other reading.
    readings
        The description of those readings, in the same order.
    references
        The BibTeX entries, by their keys.
    users_settings
        What the user's own layers of the config set, merged.
    arguments
        The `files` and the `command_line` with which `load_project` gives this again.
    depends_on
        The files and folders that the config's `depends_on` matches, or None if that is not set.
    """

    config: Config
    studies: dict[str, Study]
    variants: Variants
    readings: dict[tuple[str, str], list[Reading]]
    references: dict[str, str]
    users_settings: dict[str, Any]
    arguments: tuple[list[str], dict[str, Any]]
    depends_on: list[str] | None

    @property
    def chosen(self) -> list[str]:
        """The studies of the default target."""
        by_default = [BENCHMARK] if self.config.only else list(self.studies)
        return [name for name in self.config.studies or by_default if self.datasets_of(name)]

    def datasets_of(self, study: str) -> list[str]:
        """List the data sets that a study runs on."""
        return [dataset for name, dataset in self.variants if name == study]

    def has_own_models(self, studies: list[str]) -> bool:
        """Say whether any method of these studies has an estimator that is not built in."""
        used = [variants["default"] for (name, _), variants in self.variants.items() if name in studies]
        return not all(classifier_of(study, method).is_built_in for study in used for method in study.methods.values())

    def answers_with_our_method(self, study: str) -> bool:
        """Say whether a study's `compare_with` is `recommended`, with the recipe that eegid fixed beforehand."""
        changes = self.config.options.get(study, {})
        changed = [*self.config.methods, *(changes.get("methods") or {})]
        if {"features", "classifiers", "bands"} & set(changes) or "recommended" in changed:
            return False
        return study == BENCHMARK and self.studies[study].compare_with == "recommended"

    def settings_of(self, study: str) -> dict[str, Any]:
        """Return all settings that a study's numbers may depend on. Those of its own file stand under its name."""
        shared = self.config.model_dump(mode="json", by_alias=True, include=SHARED_SETTINGS)
        return shared | {study: self.studies[study].model_dump(mode="json", by_alias=True, exclude=ONLY_WORDS)}

    def seeded(self, study: str) -> list[str]:
        """List a study's methods whose fits depend on the seed, and so on the processor's rounding."""
        adapted = [variants["default"] for (name, _), variants in self.variants.items() if name == study]
        return sorted({name for one in adapted for name, m in one.methods.items() if classifier_of(one, m).is_seeded})

    def use(self, study: str, dataset: str) -> Use:
        """Return how a study uses a data set."""
        return self.studies[study].datasets.get(dataset, Use())


def load_project(root: Path, files: Sequence[str | Path] = (), command_line: dict[str, Any] | None = None) -> Project:
    """Read and check the config and the studies.

    Later layers win: the workflow's `config/` under `root`, the working directory's `config/`, `eegid.yaml`, the
    `files` of `--configfile`, and the `command_line` of `--config`.
    """
    folders = list(dict.fromkeys([(root / "config").resolve(), Path("config").resolve()]))
    layers = _read_config_layers(folders, files, command_line or {})
    config = _with_local_dataset(validated(Config, layers))
    study_files = _read_study_files(folders)
    _check_choices(config, list(study_files))

    studies = {}
    variants = {}
    readings = {}
    for name in sorted(study_files, key=lambda name: name == BENCHMARK):  # the benchmark comes last
        patches = _patches_of(name, layers)
        study = _validated_study(study_files[name] + patches)
        check_declared(study, study_files[name] + patches)
        _check_each_level(study, study_files[name] + patches)
        studies[name] = study
        datasets = list(study.datasets)
        if name == BENCHMARK:
            datasets += _users_datasets(config, layers[0], study_files, patches)
        if config.recordings or config.features:
            datasets.append(LOCAL)
        for dataset in dict.fromkeys(datasets):
            if dataset not in config.data:
                raise UserError(f"study {name}: datasets: {unknown_name('data set', dataset, config.data)}")
            if _runs_on(study, dataset, config):
                adapted = _adapted(name, study, dataset, config, study_files[name], patches)
                by_reading = _under_each_reading(adapted, study.datasets.get(dataset, Use()).all_readings)
                variants[name, dataset] = {reading.name: read for reading, read in by_reading}
                readings[name, dataset] = [reading for reading, _ in by_reading]

    if config.only:
        variants = _with_only([*config.only, *studies[BENCHMARK].ablations], studies[BENCHMARK], variants)
    users_settings = merged({}, *(settings for _, settings in layers[SHIPPED_LAYERS:]))
    arguments = list(map(str, files)), command_line or {}
    references = read_references(folders)
    cited = {name: study.cite for name, study in studies.items()} | {name: d.cite for name, d in config.data.items()}
    for name, keys in cited.items():
        check_known(f"{name}: cite (in config/references.bib)", "entry", keys, references)
    methods = [method for by_reading in variants.values() for method in by_reading["default"].methods]
    methods += [method for study in studies.values() for method in study.methods]
    check_known("names", "method or data set", list(config.names), [*methods, *config.data])
    check_known("focus", "method", [config.focus] if config.focus else [], methods)
    project = Project(
        config, studies, variants, readings, references, users_settings, arguments, _expanded(config.depends_on)
    )
    if not project.chosen:
        raise UserError(
            f"None of the studies {join_names(config.studies or studies)} runs on {join_names(config.datasets)}. "
            "Leave out `studies` or `datasets`, or give `recordings=PATH` for local."
        )
    return project


def _expanded(depends_on: list[str] | None) -> list[str] | None:
    """List the paths that the entries of `depends_on` name or match."""
    if depends_on is None:
        return None
    paths = []
    for entry in depends_on:
        path = Path(entry).expanduser()
        matches = [str(path)] if path.exists() else sorted(glob(str(path), recursive=True))  # noqa: PTH207
        if not entry or not matches:
            raise UserError(f"depends_on: '{entry}' matches nothing in {Path.cwd()}. Correct it, or take it out.")
        paths += matches
    return paths


def _methods_of(benchmark: Study) -> list[str]:
    """List the benchmark's methods, those for tables of features included."""
    return [*benchmark.methods, *(benchmark.on_tables or {}).get("methods", {})]


def _with_only(names: list[str], benchmark: Study, variants: Variants) -> Variants:
    """Leave the benchmark just these methods, and those that the answer needs."""
    check_known("only", "method", names, _methods_of(benchmark))

    def narrowed(study: Study) -> Study:
        wanted = {*names, "recommended", study.compare_with, *study.controls}
        return study.model_copy(update={"methods": {name: m for name, m in study.methods.items() if name in wanted}})

    narrow = dict(variants)
    for (name, dataset), by_reading in variants.items():
        if name == BENCHMARK:
            narrow[name, dataset] = {sweep: narrowed(study) for sweep, study in by_reading.items()}
    return narrow


def _read_config_layers(folders: list[Path], files: Sequence[str | Path], command_line: dict[str, Any]) -> list[Layer]:
    """Read the layers of the config in order. A top-level key that is set to null counts as not set."""
    defaults = [folder / name for folder in folders for name in ("datasets.yaml", "config.yaml")]
    paths = [path for path in [*defaults, OWN_CONFIG] if path.exists()]
    paths += map(Path, files)
    layers = [read_layer(_short_path(path)) for path in paths]
    layers.append(("--config", command_line))
    return [(source, without_nulls(settings)) for source, settings in layers]


def _read_study_files(folders: list[Path]) -> dict[str, list[Layer]]:
    """Read the layers of each study, one from each folder that has a file of its name."""
    study_files: dict[str, list[Layer]] = {}
    for folder in folders:
        for path in sorted(folder.glob("studies/*.yaml")):
            study_files.setdefault(path.stem, []).append(read_layer(_short_path(path)))
    if BENCHMARK in study_files:  # it has no paper, and runs under every other protocol
        source, settings = study_files[BENCHMARK][0]
        protocols = [name for name in PROTOCOLS if name != PAPER]
        study_files[BENCHMARK][0] = (source, {"protocols": protocols} | settings)
    return study_files


def _short_path(path: Path) -> Path:
    """Return a path as messages show it: relative, if it lies in the working directory."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _with_local_dataset(config: Config) -> Config:
    """Point the data set `local` at the user's `recordings` or `features`, if either is set."""
    if config.recordings and config.features:
        raise UserError("Both `recordings` and `features` are set. Keep one, and name the other under `data`.")
    path = config.recordings or config.features
    if not path:
        return config
    if not Path(path).exists():
        path = path.replace("\\", "/")  # it may have been written on Windows
    if not Path(path).expanduser().exists():
        if config.features:
            raise UserError(f"features: there is nothing at {Path(path).absolute()}. Name a table.")
        raise UserError(f"recordings: there is nothing at {Path(path).absolute()}. Name a sample sheet or a folder.")
    changes: dict[str, Any] = {"path": path}
    if config.features or holds_features(Path(path).expanduser()):
        changes |= {"reader": "features", "title": "Your features"}
    elif BUNDLE.is_file():
        changes["options"] = {"bundle": str(BUNDLE)}
    local = config.data[LOCAL].model_copy(update=changes)
    return config.model_copy(update={"data": config.data | {LOCAL: local}})


def _check_choices(config: Config, studies: list[str]) -> None:
    """Refuse unknown studies and data sets, names that are reserved, and options that a data set's reader lacks."""
    check_known("studies", "study", config.studies, studies)
    check_known("options", "study", list(config.options), studies)
    check_known("datasets", "data set", config.datasets, list(config.data))
    for name in studies:
        if not name.isidentifier() or not name.isascii() or name in RESERVED:
            raise UserError(f"config/studies/{name}.yaml: rename it, with letters, digits and _, and not after a rule.")
    for name, dataset in config.data.items():
        if name == "overview" or source_of(dataset.module) is None:
            raise UserError(
                f"data.{name}: the name is reserved, or there is no reader '{dataset.reader}'. Yours is 'own'."
            )
        try:
            check_call(f"{dataset.module}:verify", dataset.options, n_positional=1)
        except UserError as error:
            raise UserError(f"data.{name}.options: {error}") from error


def _patches_of(study: str, layers: list[Layer]) -> list[Layer]:
    """Return what the layers change in a study: `names`, its `options`, and the benchmark's own keys."""
    patches: list[Layer] = []
    for source, settings in layers:
        for key in ("methods", "ablations"):
            if study == BENCHMARK and key in settings:
                patches.append((f"{source}: {key}", {key: settings[key]}))
        if "names" in settings:
            patches.append((f"{source}: names", {"names": settings["names"]}))
        if study in settings.get("options", {}):
            patches.append((f"{source}: options.{study}", settings["options"][study]))
    return patches


def _validated_study(layers: list[Layer]) -> Study:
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
            _validated_study([*layers, (f"choices.{name}", _for_methods_of(study, patch))])
            if Variant.of(level).reading != level:
                raise UserError(f"{layers[0][0]}: choices.{name}: '{level}' already means something else. Rename it.")


def _users_datasets(
    config: Config, shipped: Layer, study_files: dict[str, list[Layer]], benchmark_patches: list[Layer]
) -> list[str]:
    """List the user's data sets, which join the benchmark unless it names them itself.

    `shipped` is the workflow's own `datasets.yaml`.
    """

    def named_in(layers: list[Layer]) -> set[str]:
        return {name for _, settings in layers for name in settings.get("datasets") or {}}

    _, shipped_settings = shipped
    in_any_study = named_in([layer for layers in study_files.values() for layer in layers])
    built_in = in_any_study & set(shipped_settings.get("data", {}))
    in_benchmark = named_in(study_files[BENCHMARK] + benchmark_patches)
    return [name for name in config.data if name not in {LOCAL, *built_in, *in_benchmark}]


def _runs_on(study: Study, dataset: str, config: Config) -> bool:
    if config.data[dataset].is_table and study.on_tables is None:
        return False
    if config.datasets and dataset not in config.datasets:
        return False
    return dataset != LOCAL or bool(config.data[LOCAL].path)


def _adapted(
    name: str, study: Study, dataset: str, config: Config, files: list[Layer], patches: list[Layer]
) -> list[Layer]:
    """Return the layers of a study as it applies to one data set.

    The study's `files` are adapted to the data set first, so that the user's `patches` have the last word.
    """
    layers: list[Layer] = []
    if config.data[dataset].is_table:
        layers += [(source, settings | {"methods": {}}) for source, settings in files]
        layers.append(("on_tables", study.on_tables or {}))
    else:
        layers += files
        if config.data[dataset].reader in USERS_READERS:
            layers.append(("preprocessing", {"epochs": _users_epoching(name, study, config)}))
    layers.append((f"datasets.{dataset}.options", study.datasets.get(dataset, Use()).options))
    layers += patches
    for source, patch in patches:
        use = patch.get("datasets", {}).get(dataset) or {}
        layers.append((source, use.get("options", {})))

    return layers


def _under_each_reading(layers: list[Layer], is_crossed: bool) -> list[tuple[Reading, Study]]:
    """Return the study under each of its readings, the default first."""
    default = _validated_study(layers)

    def changed(patches: list[Patch]) -> Study:
        if not patches:
            return default
        return _validated_study([*layers, *(("choices or sweeps", _for_methods_of(default, p)) for p in patches)])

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


def _users_epoching(name: str, study: Study, config: Config) -> dict[str, Any]:
    """Return what the config's `preprocessing` and `events` change in a study's `epochs`."""
    not_for_epochs = {"keep"} if name == BENCHMARK else {"keep", "seconds"}
    changes = config.preprocessing.model_dump(exclude_none=True, exclude=not_for_epochs)
    if study.epochs.events:
        changes["events"] = config.events.plain()
    return changes
