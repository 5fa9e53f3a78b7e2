"""What the config and the data decide for a rule: which files it takes, and with which settings."""

from collections.abc import Iterable
from pathlib import Path

from eegid.base.paths import BENCHMARK, METRICS, RECORDINGS, SCORES
from eegid.config.methods import Step, steps_of
from eegid.config.project import Project
from eegid.config.published import Kind
from eegid.config.schema import Study
from eegid.datasets.spec import USERS_READERS
from eegid.errors import UserError
from eegid.evaluation.protocols import ANOTHER_SESSION, SAME_SESSION
from eegid.evaluation.spec import Evaluation, Run
from eegid.planning import wildcards
from eegid.planning.dry_run import dry_run_summary
from eegid.planning.plan import ABLATION, ANSWER, OWN, Plan, folders_of
from eegid.planning.timed_runs import Phase, timed_runs
from eegid.recordings.summary import SUMMARY, Summary

BUILT_IN = "built-in"  # the `metrics` job of all methods that are not the user's


class Planner:
    """The answers to the rules' questions about studies, data sets and batches.

    It plans from a data set's summary, or from what the config expects of the data set until it has been read.
    With `papers_only` it leaves out the benchmark.
    """

    def __init__(self, project: Project, papers_only: bool = False) -> None:
        self._papers_only = papers_only
        self.project = project
        self.config = project.config
        self.settings = wildcards.Settings(project, self._ablation_steps)
        self._summaries: dict[str, Summary] = {}
        self._summary_times: dict[str, int | None] = {}
        self._plans: dict[tuple[str, str], Plan] = {}

    @property
    def chosen(self) -> list[str]:
        """The studies of the report."""
        return [study for study in self.project.chosen if study != BENCHMARK or not self._papers_only]

    def datasets_of(self, study: str) -> list[str]:
        """List the data sets that a study is to run on, whether or not they support it.

        Simulated ones are among them only if the config names them, or if no real one can test the study.
        """
        datasets = self.project.datasets_of(study)
        real = [dataset for dataset in datasets if self.kind(study, dataset) != "simulated"]
        if not any(self._can_test(study, dataset) for dataset in real):
            return datasets
        asked_for = [*self.config.datasets, *self.project.users_settings.get("data", {})]
        return [dataset for dataset in datasets if dataset in real or dataset in asked_for]

    def _can_test(self, study: str, dataset: str) -> bool:
        """Say whether a study runs on a data set, in a way that can test any of its conclusions if it has some."""
        ran = {(run.method, run.target) for run in self.plan(study, dataset).runs}
        testable = [
            dataset not in conclusion.not_on
            and any((conclusion.a.method, target) in ran for target in conclusion.targets)
            for conclusion in self.study(study, dataset).conclusions
        ]
        return any(testable) if testable else bool(ran)

    def runnable(self, study: str) -> list[str]:
        """List the data sets on which a study has at least one run."""
        return [dataset for dataset in self.datasets_of(study) if self.plan(study, dataset).runs]

    def is_own(self, dataset: str) -> bool:
        """Say whether a data set holds the user's own data."""
        return self.config.data[dataset].reader in USERS_READERS

    def kind(self, study: str, dataset: str) -> Kind:
        """Say whether a data set is the study's original data, a stand-in for it, or simulated."""
        spec = self.config.data[dataset]
        is_moabb_fake = str(spec.options.get("dataset")).startswith("Fake")
        if spec.reader == "simulated" or is_moabb_fake:
            return "simulated"
        return self.project.use(study, dataset).kind

    def data(self, dataset: str) -> Summary:
        """Return a data set's summary. It is the same object until the summary's file changes."""
        path = Path(RECORDINGS.format(dataset=dataset), SUMMARY)
        modified = path.stat().st_mtime_ns if path.exists() else None
        if dataset not in self._summaries or self._summary_times[dataset] != modified:
            if modified:
                self._summaries[dataset] = Summary.of(path.parent)
            else:
                self._summaries[dataset] = dry_run_summary(self.project, dataset)
            self._summary_times[dataset] = modified
        return self._summaries[dataset]

    def study(self, study: str, dataset: str) -> Study:
        """Return a study's settings as they apply to a data set, under the default reading."""
        return self._variants(study, dataset)["default"]

    def plan(self, study: str, dataset: str) -> Plan:
        """Return a study's plan on a data set. It is made again when the data set's summary changes."""
        variants = self._variants(study, dataset)
        data = self.data(dataset)
        cached = self._plans.get((study, dataset))
        if cached is None or cached.data is not data:
            kind = self.kind(study, dataset)
            plan = Plan(dataset, data, self.config, is_original=kind == "original").add(variants)
            if kind != "simulated" and self.project.use(study, dataset).all_readings:
                plan.add_seeds(variants["default"])
            self._plans[study, dataset] = plan.add_ablations(variants["default"])
        return self._plans[study, dataset]

    def _ablation_steps(self) -> list[Step]:
        ablated = [pair for pair in self.project.variants if self.study(*pair).ablations]
        return [step for pair in ablated for step in self.plan(*pair).ablation_steps]

    def _variants(self, study: str, dataset: str) -> dict[str, Study]:
        if (study, dataset) not in self.project.variants:
            raise UserError(f"The study {study} is not set to run on {dataset}.")
        return self.project.variants[study, dataset]

    def runs(self, study: str, dataset: str, batch: str = "") -> list[Run]:
        """List all runs, or those of one batch. A batch that was only expected before the data was read has none."""
        plan = self.plan(study, dataset)
        return plan.batches.get(batch, []) if batch else plan.runs

    def evaluation(self, runs: list[Run]) -> Evaluation:
        """Return the settings of a job that evaluates these runs."""
        return Evaluation(runs=runs, settings=self.config.evaluation, seed=self.config.seed)

    def scores(self, study: str, dataset: str, methods: str = "") -> list[str]:
        """List the folders of scores: all of them, or those of one `metrics` job."""
        batches = list(self.plan(study, dataset).batches)
        if methods:
            batches = [batch for batch in batches if _metrics_job_of(batch) == methods]
        return [SCORES.format(study=study, dataset=dataset, batch=batch) for batch in batches]

    def metrics(self, study: str, dataset: str, batch: str = "") -> list[str]:
        """List the files of metrics: all of them, or that of the answer."""
        if batch:
            return [METRICS.format(study=study, dataset=dataset, methods=batch)]
        jobs = dict.fromkeys(map(_metrics_job_of, self.plan(study, dataset).batches))
        return [METRICS.format(study=study, dataset=dataset, methods=job) for job in jobs]

    def run_for_electrodes(self, study: str, dataset: str) -> list[Run]:
        """Return the run by which the electrodes are ranked, as a list of at most one.

        Only the user's recordings get a ranking. It uses the run of the study's `compare_with` in another session, or
        else on later epochs of the same session.
        """
        if not (self.is_own(dataset) and self.config.figures and self.bands_for_electrodes(study, dataset)):
            return []
        method = self.study(study, dataset).compare_with
        runs = [
            run
            for run in self.plan(study, dataset).runs
            if run.method == method and run.variant == "default" and not run.classifier.is_deep
        ]
        for protocol in (ANOTHER_SESSION, SAME_SESSION):
            for run in runs:
                if run.protocol == protocol:
                    return [run]
        return []

    def steps_for_electrodes(self, study: str, dataset: str) -> list[Step]:
        """List the features of the method by which the electrodes are ranked."""
        spec = self.study(study, dataset)
        if not spec.compare_with:
            return []
        return steps_of(spec, spec.methods[spec.compare_with])

    def bands_for_electrodes(self, study: str, dataset: str) -> list[str]:
        """List the folder of filtered signals for each of the `steps_for_electrodes`."""
        return self.plan(study, dataset).source.bands_of(self.steps_for_electrodes(study, dataset))

    def timed_runs(self, study: str, dataset: str) -> list[tuple[Run, Phase]]:
        """List the runs that the study's conclusions about speed compare. Simulated data tests no conclusion."""
        if self.kind(study, dataset) == "simulated":
            return []
        return timed_runs(self.study(study, dataset).conclusions, self.plan(study, dataset).runs)

    def asked_about(self) -> list[str]:
        """List the data sets that the answer is about: the user's own if there are any, or else all."""
        datasets = self.project.datasets_of(BENCHMARK)
        users_datasets = [
            dataset
            for dataset in datasets
            if self.is_own(dataset) and dataset not in self.project.studies[BENCHMARK].datasets
        ]
        return users_datasets or datasets

    def answered(self) -> list[str]:
        """List the data sets that the answer is about, and that support its runs."""
        return [dataset for dataset in self.asked_about() if self.runs(BENCHMARK, dataset, ANSWER)]


def _metrics_job_of(batch: str) -> str:
    """Name the `metrics` job that measures a batch.

    Each of the user's methods has a job of its own, so that an edit to it measures no other method again.
    """
    return batch if batch.startswith((OWN, ABLATION)) else BUILT_IN


def shard_folders(runs: Iterable[Run]) -> list[str]:
    """List the folders of shards that these runs read, each followed by the file that says it is complete."""
    folders: set[str] = set()
    for run in runs:
        folders.update(folders_of(run))
    paths = []
    for folder in sorted(folders):
        paths += [folder, f"{folder}.json"]
    return paths
