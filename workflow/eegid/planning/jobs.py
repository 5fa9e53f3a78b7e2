"""For each rule, what its job reads, is told and needs, given the wildcards."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from eegid.base.files import sha256_of
from eegid.datasets.spec import OF_USERS, Status
from eegid.errors import UserError, listed, unknown
from eegid.formats.known import FORMATS
from eegid.planning import resources
from eegid.planning.plan import Plan
from eegid.planning.project import Project
from eegid.planning.resources import Needs
from eegid.planning.sources import LIBRARY, code_hash
from eegid.planning.staleness import fetch_token
from eegid.recordings.summary import SUMMARY, Summary
from eegid.reporting.provenance import versions
from eegid.reporting.spec import NotRun, Overview, Page

FETCHED = "work/fetched/{dataset}.json"
RECORDINGS = "work/recordings/{dataset}"
EPOCHS = "work/epochs/{dataset}/{epochs}"
SHARDS = "work/shards/{dataset}/{epochs}/{feature}/{block}"
SCORES = "work/scores/{study}/{dataset}/{part}"
METRICS = "work/metrics/{study}/{dataset}.json"
PAGE = "work/pages/{study}/{dataset}.json"
OVERVIEW = "work/overviews/{study}.json"


@dataclass(frozen=True)
class Job:
    """A change in `told` or `code` reruns the job. One in `aside` does not."""

    inputs: list[str]
    told: dict[str, Any]
    code: str
    needs: Callable[[], Needs]
    aside: dict[str, Any] = field(default_factory=dict)


class Jobs:
    """`ingested(dataset)` gives the folder of its store, or raises whatever makes the caller wait until it exists."""

    def __init__(self, project: Project, root: Path, ingested: Callable[[str], str]) -> None:
        self.project, self.config, self.root, self._ingested = project, project.config, root, ingested
        self._plans: dict[tuple, Plan] = {}
        self._jobs: dict[tuple, Job] = {}

    def job(self, rule: str, **wildcards: str) -> Job:
        """Snakemake asks many times over, so a job is planned again only after its data was ingested again."""
        if rule == "overview":
            datasets = self.project.datasets_of(wildcards["study"])
        else:
            datasets = [] if rule in ("fetch", "ingest", "report") else [wildcards["dataset"]]
        if (key := (rule, *wildcards.values(), *map(self._stamp, datasets))) not in self._jobs:
            self._jobs[key] = getattr(self, rule)(**wildcards)
        return self._jobs[key]

    def results(self, studies: list[str]) -> list[str]:
        """Everything that is asked for by name, so that it is made again if it was deleted."""
        own = [path.format(study=study) for study in studies for path in (OVERVIEW, "results/{study}/metrics.tsv")]
        return own + [path for study in studies for path in self.job("overview", study=study).inputs]

    def fetch(self, dataset: str) -> Job:
        if dataset not in self.config.data:
            raise UserError(unknown("data set", dataset, self.config.data))
        spec = self.config.data[dataset]
        token = fetch_token(dataset, spec, Path(FETCHED.format(dataset=dataset)))
        told = spec.model_dump(include={"reader", "path", "options"}) | {"token": token}
        aside = {"dataset": spec.plain(), "download": self.config.download.plain(), "strict": self.config.strict}
        return Job([], told, code_hash("eegid.datasets.fetch", spec.module), lambda: Needs(1000, 120), aside)

    def ingest(self, dataset: str) -> Job:
        spec, fetched = self.config.data[dataset], Path(FETCHED.format(dataset=dataset))

        def needs() -> Needs:
            return resources.reading(Status.read(fetched).megabytes if fetched.exists() else 0)

        keep = self.config.preprocessing.keep if spec.reader in OF_USERS else "every-recording"
        told = {"dataset": spec.model_dump(include={"reader", "options"}), "keep": keep}
        code = code_hash("eegid.datasets.ingest", spec.module, *(each.module for each in FORMATS))
        return Job([str(fetched)], told, code, needs)

    def epochs(self, dataset: str, epochs: str) -> Job:
        folder = EPOCHS.format(dataset=dataset, epochs=epochs)
        plan = self._plan_with(dataset, folder)
        code = code_hash("eegid.preprocessing.cutting")
        return Job([self._ingested(dataset)], plan.epochs[folder].plain(), code, lambda: resources.cutting(plan.data))

    def shards(self, dataset: str, epochs: str, feature: str, block: str) -> Job:
        folder = SHARDS.format(dataset=dataset, epochs=epochs, feature=feature, block=block)
        plan, source = self._plan_with(dataset, folder), EPOCHS.format(dataset=dataset, epochs=epochs)
        spec = plan.shards[folder]
        code = code_hash("eegid.features.shards", spec.function)
        return Job([source], spec.plain(), code, lambda: resources.computing(plan.data, plan.epochs[source], spec))

    def evaluate(self, study: str, dataset: str, part: str) -> Job:
        plan = self.plan(study, dataset)
        spec = plan.evaluations()[part]
        inputs = {run.epochs for run in spec.runs} | {
            f for run in spec.runs for part in run.parts for f in part.folders
        }
        code = code_hash("eegid.evaluation.evaluate", *(run.classifier.estimator for run in spec.runs))
        return Job(sorted(inputs), spec.plain(), code, lambda: resources.evaluating(plan.data, spec))

    def metrics(self, study: str, dataset: str) -> Job:
        plan = self.plan(study, dataset)
        inputs = [SCORES.format(study=study, dataset=dataset, part=part) for part in plan.evaluations()]
        told = {
            "compare_with": self.project.variants[study, dataset]["default"].compare_with,
            "order": list(dict.fromkeys(run.method for run in plan.runs)),
            "seed": self.config.seed,
        }
        return Job(inputs, told, code_hash("eegid.evaluation.metrics"), lambda: resources.summing_up(plan.data))

    def render(self, study: str, dataset: str) -> Job:
        plan, spec = self.plan(study, dataset), self.project.variants[study, dataset]["default"]
        page = Page(
            study=study,
            dataset=dataset,
            kind=self._kind(study, dataset),
            outputs=spec.outputs,
            figures=self.config.figures,
            published=spec.published,
            recordings=self._ingested(dataset),
            epochs=plan.runs[0].epochs,
            parts={run.method: run.parts for run in plan.runs if run.variant == "default"},
            channel_sets=spec.channel_sets,
        )
        shards = sorted({folder for parts in page.parts.values() for part in parts for folder in part.folders})
        inputs = [METRICS.format(study=study, dataset=dataset), page.recordings, page.epochs, *shards]
        code = code_hash("eegid.reporting.render", *filter(None, [spec.outputs]))
        inputs += self.job("metrics", study=study, dataset=dataset).inputs
        return Job(inputs, page.plain(), code, lambda: resources.summing_up(plan.data))

    def overview(self, study: str) -> Job:
        spec, plans = self.project.studies[study], {d: self.plan(study, d) for d in self.project.datasets_of(study)}
        self._refuse_what_runs_nowhere(study, plans)
        ran = [dataset for dataset, plan in plans.items() if plan.runs]
        overview = Overview(
            study=study,
            title=spec.title,
            citation=spec.citation,
            figures=self.config.figures,
            published=spec.published,
            sweeps=list(spec.sweeps),
            kinds={dataset: self._kind(study, dataset) for dataset in ran},
            notes={dataset: self.project.use(study, dataset).note for dataset in ran},
            own=[dataset for dataset in ran if self.config.data[dataset].reader in OF_USERS],
            not_run=[
                NotRun(dataset=dataset, what=listed(what, most=20), why=why)
                for dataset, plan in plans.items()
                for why, what in plan.skipped.items()
            ],
        )
        inputs = [PAGE.format(study=study, dataset=dataset) for dataset in ran]
        code = code_hash("eegid.reporting.overview")
        folders = [f"results/{study}/{dataset}" for dataset in ran]
        return Job(inputs + folders, overview.plain(), code, lambda: resources.joining(inputs))

    def report(self) -> Job:
        overviews = [OVERVIEW.format(study=study) for study in self.project.chosen]
        folders = [self.root / "results/reference", Path("results/reference")]
        reference = next((files for folder in folders[::-1] if (files := sorted(folder.glob("*/*.tsv")))), [])
        told = {
            "overviews": overviews,
            "config": self.config.plain(),
            "reference": {str(path): sha256_of(path) for path in reference},
        }
        code = code_hash("eegid.reporting.report") + "".join(
            map(sha256_of, sorted(LIBRARY.glob("reporting/templates/*")))
        )
        aside = {"root": str(self.root), "versions": versions()}
        return Job(overviews, told, code, lambda: resources.joining(overviews), aside)

    def plan(self, study: str, dataset: str) -> Plan:
        if (study, dataset) not in self.project.variants:
            raise UserError(f"The study {study} is not set to run on {dataset}.")
        if (key := (study, dataset, self._stamp(dataset))) not in self._plans:
            data = Summary.of(Path(self._ingested(dataset)))
            self._plans[key] = Plan(dataset, data, self.config).add(self.project.variants[study, dataset])
        return self._plans[key]

    def _stamp(self, dataset: str) -> int:
        return Path(self._ingested(dataset), SUMMARY).stat().st_mtime_ns

    def _plan_with(self, dataset: str, folder: str) -> Plan:
        for plan in (self.plan(study, name) for study, name in self.project.variants if name == dataset):
            if folder in plan.epochs or folder in plan.shards:
                return plan
        raise UserError(f"No study asks for {folder}.")

    def _kind(self, study: str, dataset: str) -> Any:
        spec = self.config.data[dataset]
        is_made_up = spec.reader == "simulated" or str(spec.options.get("dataset")).startswith("Fake")
        return "simulated" if is_made_up else self.project.use(study, dataset).kind

    def _refuse_what_runs_nowhere(self, study: str, plans: dict[str, Plan]) -> None:
        """The user's own data may well lack what a method needs. But if the built-in data does too, it is a mistake."""
        for dataset, plan in plans.items():
            for method, why in plan.unfit.items() if self.config.data[dataset].reader not in OF_USERS else ():
                if not any(run.method == method for other in plans.values() for run in other.runs):
                    raise UserError(f"{study}: {method} cannot run on {dataset}: {why}. Mend the study's options.")
