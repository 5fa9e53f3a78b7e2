"""What the config and the data decide for a rule: which files it takes, and with which settings."""

from collections.abc import Callable, Iterable
from pathlib import Path

from eegid.base.paths import BENCHMARK, ELECTRODES, METRICS, RECORDINGS, SCORES, TIMINGS
from eegid.config.ablations import probe_lengths_of
from eegid.config.conclusions import FISHER_DISTANCE
from eegid.config.declared import check_known
from eegid.config.methods import Step, steps_of
from eegid.config.project import Project
from eegid.config.published import Kind
from eegid.config.readings import Reading
from eegid.config.schema import Study
from eegid.datasets.spec import USERS_READERS
from eegid.errors import UserError
from eegid.evaluation.protocols import ANOTHER_SESSION, SAME_SESSION
from eegid.evaluation.spec import Evaluation, FeatureSource, Run
from eegid.evaluation.variant import Variant
from eegid.features.spec import pairs_of
from eegid.planning import wildcards
from eegid.planning.dry_run import dry_run_summary
from eegid.planning.plan import ABLATION, ANSWER, OWN, Plan, folders_of
from eegid.planning.timed_runs import Phase, timed_runs
from eegid.recordings.summary import SUMMARY, Summary
from eegid.reporting.spec import NotRun, Overview, RenderSpec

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

    def _probe_ablations(self, study: str, dataset: str) -> dict[str, tuple[str, list[float]]]:
        ablations = {}
        for method, ablation in self.study(study, dataset).ablations.items():
            run = self.plan(study, dataset).run_to_vary(method)
            if run and probe_lengths_of(ablation):
                ablations[method] = run.protocol, probe_lengths_of(ablation)
        return ablations

    def _variants(self, study: str, dataset: str) -> dict[str, Study]:
        if (study, dataset) not in self.project.variants:
            raise UserError(f"The study {study} is not set to run on {dataset}.")
        return self.project.variants[study, dataset]

    def runs(self, study: str, dataset: str, batch: str) -> list[Run]:
        """List a batch's runs. There are none if the batch was only expected before the data set was read."""
        return self.plan(study, dataset).batches.get(batch, [])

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

    def _runs_in(self, study: str, dataset: str, batch: str) -> list[Run]:
        """List the runs of a batch, or all runs if `batch` is empty."""
        if batch:
            return self.runs(study, dataset, batch)
        return self.plan(study, dataset).runs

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

    def page(self, study: str, dataset: str, batch: str = "") -> RenderSpec:
        """Return the settings of the tables and figures: for all of the study's runs, or for those of one batch."""
        spec = self.study(study, dataset)
        plan = self.plan(study, dataset)
        runs = self._runs_in(study, dataset, batch)
        electrodes = None
        if not batch and self.run_for_electrodes(study, dataset):
            electrodes = ELECTRODES.format(study=study, dataset=dataset)
        timings = None
        if not batch and self.timed_runs(study, dataset):
            timings = TIMINGS.format(study=study, dataset=dataset)
        running = {run.method for run in runs}
        return RenderSpec(
            study=study,
            dataset=dataset,
            kind=self.kind(study, dataset),
            outputs=spec.outputs,
            figures=self.config.figures,
            published=spec.published,
            metrics=self.metrics(study, dataset, batch),
            methods=[method for method in spec.methods if method in running],
            compare_with=spec.compare_with,
            recordings=RECORDINGS.format(dataset=dataset),
            epochs=plan.source.epochs(spec.epochs),
            band=plan.source.band(spec.epochs),
            parts={run.method: run.parts for run in runs if run.variant == "default"},
            channel_sets=spec.channel_sets,
            names=spec.names,
            controls=spec.controls,
            is_own=self.is_own(dataset),
            electrodes=electrodes,
            timings=timings,
            probe_ablations={} if batch else self._probe_ablations(study, dataset),
            conclusions=spec.conclusions,
            show=spec.show,
            bands=_bands_of(spec),
            paper=spec.paper,
            readings=self._readings(study, dataset),
            parts_by_reading=_parts_by_reading(spec, runs),
            words=self.project.use(study, dataset).words,
            focus=self.config.focus,
            users_methods=[method for method in self.config.methods if method in running],
            channels_of={run.method: run.channels for run in runs if run.variant == "default"},
        )

    def _readings(self, study: str, dataset: str) -> list[Reading]:
        runs_as = self.plan(study, dataset).runs_as
        readings = self.project.readings[study, dataset]
        return [reading.model_copy(update={"runs_as": runs_as.get(reading.name, {})}) for reading in readings]

    def overview(self, study: str, datasets: list[str]) -> Overview:
        """Return the settings of a study's overview across these data sets."""
        spec = self.project.studies[study]
        plans = {dataset: self.plan(study, dataset) for dataset in datasets}
        runnable = [dataset for dataset, plan in plans.items() if plan.runs]
        not_run = []
        for dataset, plan in plans.items():
            not_run += [NotRun(dataset=dataset, what=what, why=why) for why, what in plan.skipped.items()]
        return Overview(
            study=study,
            title=spec.title,
            citation=spec.citation,
            figures=self.config.figures,
            published=spec.published,
            sweeps=list(dict.fromkeys(name for data in runnable for name in list(self._variants(study, data))[1:])),
            kinds={dataset: self.kind(study, dataset) for dataset in runnable},
            notes={dataset: self.project.use(study, dataset).note for dataset in runnable},
            own=[dataset for dataset in runnable if self.is_own(dataset)],
            simulated={
                name: self.config.data[name].options for name in runnable if self.kind(study, name) == "simulated"
            },
            nouns={dataset: plans[dataset].data.kind.noun for dataset in runnable},
            names=spec.names | self._method_names(study, runnable),
            compare_with=spec.compare_with,
            controls=spec.controls,
            not_run=not_run,
            claim=spec.claim,
            paper=spec.paper,
            conclusions=spec.conclusions,
            departures=spec.departures,
            readings=spec.readings,
            showcase=spec.showcase,
            is_our_method=self.project.answers_with_our_method(study),
            words={dataset: self.project.use(study, dataset).words for dataset in runnable},
        )

    def _method_names(self, study: str, datasets: list[str]) -> dict[str, str]:
        """Return each method's name in words, or its identifier if the data sets disagree on the words.

        They disagree where `recommended` is one method on tables of features and another on signals.
        """
        names: dict[str, str] = {}
        for dataset in datasets:
            for method, words in self.study(study, dataset).names.items():
                if names.setdefault(method, words) != words:
                    names[method] = method
        return names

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

    def refuse_an_empty_run(
        self, asked: Iterable[tuple[str, str]], wait_for: Callable[[str], object], batch: str = ""
    ) -> None:
        """Raise a `UserError` if nothing that was asked for can run, before any job replaces earlier results.

        `asked` holds pairs of a study and a data set. `wait_for` returns only once a data set has been read.
        """
        reasons = []
        for study, dataset in asked:
            wait_for(dataset)
            if self._runs_in(study, dataset, batch):
                return
            causes = list(self.plan(study, dataset).skipped) or ["no chosen protocol applies"]
            reasons += [f"{dataset}: {why}" for why in causes]
        if not reasons:
            reasons = ["The study is not set to run on the chosen data sets."]
        heading = "Nothing that was asked for can run, so earlier results are left as they are."
        raise UserError("\n  ".join([heading, *dict.fromkeys(reasons)]))

    def refuse_what_names_nothing(self, study: str) -> None:
        """Raise a `UserError` if the paper's own data lacks a channel or task that a published number names."""
        for dataset in self.project.datasets_of(study):
            data = self.data(dataset)
            if self.kind(study, dataset) != "original" or data.missing or self.is_own(dataset):
                continue
            names = [*data.channels, *pairs_of(data.channels), *pairs_of(data.channels[::-1])]
            for claim in self.study(study, dataset).published:
                variant = Variant.of(claim.variant)
                check_known(f"{study}: published, on {dataset}", "channel", [variant.channel], ["", *names])
                check_known(f"{study}: published, on {dataset}", "task", [variant.task], ["", *data.seconds_by_task])

    def refuse_what_runs_nowhere(self, study: str) -> None:
        """Raise a `UserError` if a method runs on no data set, and a built-in one is among those that reject it.

        The user's own data may well lack what a method needs. If the built-in data does too, the options are wrong.
        """
        plans = {dataset: self.plan(study, dataset) for dataset in self.project.datasets_of(study)}
        running = {run.method for plan in plans.values() for run in plan.runs}
        for dataset, plan in plans.items():
            for method, why in plan.unfit.items():
                if method not in running and not self.is_own(dataset):
                    raise UserError(f"{study}: {method} cannot run on {dataset}: {why}. Fix the study's options.")


def _bands_of(study: Study) -> dict[str, str]:
    """Name the band or bands of each method's features."""
    by_method = {
        name: [step.feature.band or "whole" for step in steps_of(study, one)] for name, one in study.methods.items()
    }
    return {name: "+".join(dict.fromkeys(bands)) for name, bands in by_method.items()}


def _parts_by_reading(study: Study, runs: list[Run]) -> dict[str, dict[str, list[FeatureSource]]]:
    """Say where the features lie, under each reading, of the methods whose features a conclusion is about."""
    methods = [conclusion.a.method for conclusion in study.conclusions if conclusion.metric == FISHER_DISTANCE]
    return {method: {run.variant: run.parts for run in runs if run.method == method} for method in methods}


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
