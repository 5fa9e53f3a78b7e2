"""Each job's settings: all that the config and the data decide for it, and nothing else.

A job reads its settings from a file and has no other view of the config, so it cannot use one that is not tracked.
"""

import os
from pathlib import Path

from eegid.base.paths import BENCHMARK
from eegid.changes.record import Record
from eegid.config.import_paths import is_users_own, module_of, source_of
from eegid.datasets.changes import has_changed, is_worth_downloading
from eegid.evaluation.spec import Run
from eegid.planning.pages import overview_spec, render_spec
from eegid.planning.plan import ANSWER
from eegid.planning.planner import Planner
from eegid.recordings.summary import Summary
from eegid.stamps.planned import Plain, PlannedJob


class JobSettings:
    """The settings of every job.

    Each rule has a method of the same name, which takes the rule's wildcards and returns the job's settings.
    """

    def __init__(self, planner: Planner) -> None:
        self.planner = planner
        self._config = planner.config
        self._jobs: dict[tuple, tuple[Summary, PlannedJob]] = {}

    def job(self, rule: str, wildcards: dict[str, str]) -> PlannedJob:
        """Plan a job. One on a single data set is planned again only once that has been read anew."""
        if "dataset" not in wildcards:
            return self._plan(rule, wildcards)
        key = rule, *sorted(wildcards.items())
        data = self.planner.data(wildcards["dataset"])
        if key not in self._jobs or self._jobs[key][0] is not data:
            self._jobs[key] = data, self._plan(rule, wildcards)
        return self._jobs[key][1]

    def has_other_data(self, dataset: str) -> bool:
        """Say whether a data set's files have changed since it was fetched."""
        return has_changed(dataset, self._config.data[dataset])

    def is_worth_downloading(self, dataset: str) -> bool:
        """Say whether a data set that was missing may be found by another try."""
        return is_worth_downloading(dataset, self._config.data[dataset])

    def changed_settings(self, wildcards: dict[str, str]) -> list[str]:
        """Describe the settings that differ from those of the last finished run, of a job's study or else of all."""
        project = self.planner.project
        studies = [wildcards["study"]] if "study" in wildcards else list(project.studies)
        records = {study: Record.kept(study) for study in studies if study in project.studies}
        changes = [record.changed_settings(project.settings_of(name)) for name, record in records.items() if record]
        return list(dict.fromkeys(change for of_a_study in changes for change in of_a_study))

    def _plan(self, rule: str, wildcards: dict[str, str]) -> PlannedJob:
        settings = getattr(self, rule)(**wildcards)
        functions = {path: _location_of(path) for path in _functions_in(rule, settings) if is_users_own(path)}
        return PlannedJob(rule, wildcards, settings, functions, self.planner.project.depends_on if functions else None)

    def fetch(self, dataset: str) -> Plain:
        spec = self._config.data[dataset]
        return {"dataset": spec.model_dump(mode="json", include={"reader", "path", "options", "supply"})}

    def ingest(self, dataset: str) -> Plain:
        spec = self._config.data[dataset]
        keep = self._config.preprocessing.keep if self.planner.is_own(dataset) else "every-recording"
        return {
            "dataset": spec.model_dump(mode="json", include={"reader", "options"}),
            "keep": keep,
            "is_rereferenced": self.planner.is_own(dataset) and bool(self._config.preprocessing.reference),
        }

    def filter(self, dataset: str, signals: str, band: str) -> Plain:
        return {"filtering": self.planner.settings.filtering(signals, band).plain()}

    def epochs(self, dataset: str, signals: str, cut: str) -> Plain:
        return {"cutting": self.planner.settings.cutting(cut).plain()}

    def shard(self, feature: str, **_: str) -> Plain:
        return {"feature": vars(self.planner.settings.feature(feature))}

    def shards(self, feature: str, **_: str) -> Plain:
        return self.shard(feature) | {"channels_per_job": self._config.channels_per_job}

    def rows(self, dataset: str) -> Plain:
        return {}

    def evaluate(self, study: str, dataset: str, batch: str) -> Plain:
        return self._evaluation(self.planner.runs(study, dataset, batch))

    def electrodes(self, study: str, dataset: str) -> Plain:
        features = [vars(step.shards) for step in self.planner.steps_for_electrodes(study, dataset)]
        evaluation = self._evaluation(self.planner.run_for_electrodes(study, dataset))
        return evaluation | {"features": features, "bands": self.planner.bands_for_electrodes(study, dataset)}

    def time_fits(self, study: str, dataset: str) -> Plain:
        timed = self.planner.timed_runs(study, dataset)
        return self._evaluation([run for run, _ in timed]) | {"phases": [phase for _, phase in timed]}

    def metrics(self, study: str, dataset: str, methods: str) -> Plain:
        return {"scores": self.planner.scores(study, dataset, methods)}

    def answer_metrics(self, study: str, dataset: str) -> Plain:
        return {}

    def render(self, study: str, dataset: str) -> Plain:
        return {"page": render_spec(self.planner, study, dataset).plain()}

    def overview(self, study: str) -> Plain:
        return {"study": overview_spec(self.planner, study, self.planner.datasets_of(study)).plain()}

    def study_page(self, study: str) -> Plain:
        return {"config": self._config.plain()}

    def report_page(self) -> Plain:
        return {"studies": self.planner.chosen, "config": self._config.plain()}

    def answer_page(self) -> Plain:
        datasets = self.planner.answered()
        pages = [render_spec(self.planner, BENCHMARK, dataset, ANSWER).plain() for dataset in datasets]
        shown = self._config.preprocessing.plain() | self._config.evaluation.plain() | {"seed": self._config.seed}
        settings = {name: "not set" if value is None else str(value) for name, value in shown.items()}
        return {"study": overview_spec(self.planner, BENCHMARK, datasets).plain(), "pages": pages, "settings": settings}

    def _evaluation(self, runs: list[Run]) -> Plain:
        return self.planner.evaluation(runs).plain()


def _functions_in(rule: str, settings: Plain) -> list[str]:
    """List the import paths of the filters, features, splitters, estimators or `outputs` that a job calls."""
    if "filtering" in settings:
        return list(filter(None, [settings["filtering"]["function"]]))
    if "feature" in settings:
        return [settings["feature"]["function"]]
    if "runs" in settings:
        estimators = {run["classifier"]["estimator"] for run in settings["runs"]}
        estimators |= {run["split"]["splitter"] for run in settings["runs"] if run["split"]["splitter"]}
        return sorted(estimators | {feature["function"] for feature in settings.get("features", [])})
    if rule == "render" and settings["page"]["outputs"]:
        return [settings["page"]["outputs"]]
    return []


def _location_of(function: str) -> str:
    """Name the place of a function's module, so that moving the working directory changes nothing."""
    module = source_of(module_of(function))
    if module and module.is_relative_to(Path.cwd()):
        return os.path.relpath(module)
    return str(module)
