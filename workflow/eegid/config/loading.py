"""Reading the config and the studies, and checking them before any job starts."""

from collections.abc import Sequence
from glob import glob
from pathlib import Path
from typing import Any

from eegid.base.paths import BENCHMARK, BUNDLE, MAIN_OUTPUTS
from eegid.config.declared import check_known
from eegid.config.import_paths import check_call, source_of
from eegid.config.layers import Layer, merged, read_layer, validated
from eegid.config.project import LOCAL, Project, Variants
from eegid.config.references import read_references
from eegid.config.schema import Config, Study, without_nulls
from eegid.config.study_layers import StudyLayers, read_studies
from eegid.errors import UserError, join_names
from eegid.io.kinds_of_table import holds_features

OWN_CONFIG = Path("eegid.yaml")
SHIPPED_LAYERS = 2  # the workflow's own datasets.yaml and config.yaml
RESERVED = {  # the names of rules, which no study may have
    *MAIN_OUTPUTS,
    *("all", "answer", "papers", "reference", "manual", "check_models", "filter_temp", "train"),
}


def load_project(root: Path, files: Sequence[str | Path] = (), command_line: dict[str, Any] | None = None) -> Project:
    """Read and check the config and the studies.

    Later layers win: the workflow's `config/` under `root`, the working directory's `config/`, `eegid.yaml`, the
    `files` of `--configfile`, and the `command_line` of `--config`.
    """
    folders = list(dict.fromkeys([(root / "config").resolve(), Path("config").resolve()]))
    layers = _read_config_layers(folders, files, command_line or {})
    config = _with_local_dataset(validated(Config, layers))
    study_layers = read_studies(folders, layers)
    _check_choices(config, list(study_layers))

    studies = {name: layers_of_one.checked() for name, layers_of_one in study_layers.items()}
    users_datasets = _users_datasets(config, layers[0], study_layers)
    variants = {}
    readings = {}
    for name, study in studies.items():
        for dataset in _datasets_of(name, study, config, users_datasets):
            by_reading = study_layers[name].on_data(study, dataset, config)
            variants[name, dataset] = {reading.name: read for reading, read in by_reading}
            readings[name, dataset] = [reading for reading, _ in by_reading]
    if config.only:
        variants = _with_only([*config.only, *studies[BENCHMARK].ablations], studies[BENCHMARK], variants)

    project = Project(
        config=config,
        studies=studies,
        variants=variants,
        readings=readings,
        references=read_references(folders),
        users_settings=merged({}, *(settings for _, settings in layers[SHIPPED_LAYERS:])),
        arguments=(list(map(str, files)), command_line or {}),
        depends_on=_expanded(config.depends_on),
    )
    _check_whole(project)
    return project


def _check_whole(project: Project) -> None:
    """Refuse a citation, a name or a focus that matches nothing, and a run in which no study has any data set."""
    config = project.config
    for citing in (project.studies, config.data):
        for name, entry in citing.items():
            check_known(f"{name}: cite (in config/references.bib)", "entry", entry.cite, project.references)
    adapted = [by_reading["default"] for by_reading in project.variants.values()]
    methods = [method for study in [*adapted, *project.studies.values()] for method in study.methods]
    check_known("names", "method or data set", list(config.names), [*methods, *config.data])
    check_known("focus", "method", [config.focus] if config.focus else [], methods)
    if not project.chosen:
        studies = join_names(config.studies or project.studies)
        raise UserError(
            f"None of the studies {studies} runs on {join_names(config.datasets)}. "
            "Leave out `studies` or `datasets`, or give `recordings=PATH` for local."
        )


def _users_datasets(config: Config, shipped: Layer, studies: dict[str, StudyLayers]) -> list[str]:
    """List the user's data sets, which join the benchmark unless it names them itself.

    `shipped` is the workflow's own `datasets.yaml`.
    """

    def named_in(layers: list[Layer]) -> set[str]:
        return {name for _, settings in layers for name in settings.get("datasets") or {}}

    _, shipped_settings = shipped
    in_any_study = named_in([layer for study in studies.values() for layer in study.files])
    built_in = in_any_study & set(shipped_settings.get("data", {}))
    in_benchmark = named_in(studies[BENCHMARK].files + studies[BENCHMARK].patches) if BENCHMARK in studies else set()
    return [name for name in config.data if name not in {LOCAL, *built_in, *in_benchmark}]


def _datasets_of(name: str, study: Study, config: Config, users_datasets: list[str]) -> list[str]:
    """List the data sets that a study is set to run on, as far as the config chooses them and they are of its kind."""
    check_known(f"study {name}: datasets", "data set", list(study.datasets), config.data)
    datasets = [*study.datasets, *(users_datasets if name == BENCHMARK else [])]
    if config.recordings or config.features:
        datasets.append(LOCAL)
    return [
        dataset
        for dataset in dict.fromkeys(datasets)
        if dataset in (config.datasets or config.data)
        and (study.on_tables is not None or not config.data[dataset].is_table)
        and (dataset != LOCAL or config.data[LOCAL].path)
    ]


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


def _with_only(names: list[str], benchmark: Study, variants: Variants) -> Variants:
    """Leave the benchmark just these methods, and those that the answer needs."""
    check_known("only", "method", names, [*benchmark.methods, *(benchmark.on_tables or {}).get("methods", {})])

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
    layers = [read_layer(path) for path in paths]
    layers.append(("--config", command_line))
    return [(source, without_nulls(settings)) for source, settings in layers]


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
