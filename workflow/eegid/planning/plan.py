"""The runs of one study on one data set, and how they are shared among `evaluate` jobs."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from eegid.classifiers.registry import ESTIMATORS
from eegid.config.ablations import Ablated, variants_of
from eegid.config.import_paths import is_users_own
from eegid.config.methods import Step, classifier_of, steps_of
from eegid.config.schema import Config, Study
from eegid.evaluation.protocols import ANOTHER_SESSION, PAPER, PROTOCOLS, SAME_SESSION, protocols_with, strictest_first
from eegid.evaluation.spec import Run
from eegid.evaluation.variant import DEFAULT, Variant
from eegid.planning.sources import DataLacks, Rows, Signals, source_of
from eegid.recordings.summary import Summary
from eegid.reporting.spec import Omission

# An evaluation takes seconds to start, so the less work a data set is, the fewer jobs it gets. Below SMALL a study has
# one, and below LARGE one more for each of the slow FAMILIES. From there on each method has one under each protocol.
SMALL = 12_000
LARGE = 100_000
FAMILIES = {ESTIMATORS[name]: name for name in ("forest", "network")}
ANSWER = "answer"  # the batch with the runs that the answer rests on
ABLATION = "ablation."  # begins the name of a batch that holds a method's ablations
OWN = "own."  # begins the name of a batch that runs a user's code


@dataclass
class Plan:
    """What can run, and what cannot.

    Attributes
    ----------
    runs
        Each method on each target under each protocol.
    skipped
        For each reason, what it keeps from running.
    unfit
        For each method that the data cannot support, the reason.
    runs_as
        For each reading and method, the first reading that is the same for that method.
    answering
        The methods that the answer speaks of.
    ablation_steps
        The features of the ablations, which may depend on the data set's channels.
    """

    dataset: str
    data: Summary
    config: Config
    is_original: bool = False
    runs: list[Run] = field(default_factory=list)
    skipped: dict[str, list[Omission]] = field(default_factory=dict)
    unfit: dict[str, str] = field(default_factory=dict)
    runs_as: dict[str, dict[str, str]] = field(default_factory=dict)
    answering: list[str] = field(default_factory=list)
    ablation_steps: list[Step] = field(default_factory=list)
    _ablated: set[tuple[str, str]] = field(default_factory=set)
    _runs_by_input: dict[tuple[str, ...], list[Run]] = field(default_factory=dict)
    _users_own: set[str] = field(default_factory=set)

    @cached_property
    def source(self) -> Signals | Rows:
        """Where the features come from."""
        return source_of(self.dataset, self.data, self.config.channels_per_job)

    @property
    def work(self) -> float:
        """A measure of a method's cost, part of which comes with each epoch, and part with each of its channels."""
        return self.data.seconds * (1 + len(self.data.channels) / 8)

    def add(self, variants: dict[str, Study]) -> "Plan":
        """Plan the study's methods under each protocol, and under `paper` the methods that each reading changes."""
        default = variants["default"]
        self.answering = [default.compare_with, *default.controls] if default.compare_with else []
        if self.data.missing:
            self._skip(Omission(kind="data"), self.data.missing)
            return self
        for variant, study in variants.items():
            try:
                self._check_epochs(study)
            except DataLacks as why:
                if study is default:
                    self._skip(Omission(kind="study"), str(why))
                    self.unfit |= dict.fromkeys(study.methods, str(why))
                    break
                self._skip(Omission(kind="sweep", name=variant), str(why))
                continue
            for name in study.methods:
                self._add_method(name, variant, study)
        return self

    def add_seeds(self, study: Study) -> "Plan":
        """Plan the default reading under further seeds, for each method of a conclusion whose result has one."""
        judged = {
            (method, target)
            for conclusion in study.conclusions
            if conclusion.form != "faster" and self.dataset not in conclusion.not_on
            for method, target in product(conclusion.methods, conclusion.targets)
        }
        runs = [run for run in self.runs if (run.method, run.target) in judged and run.variant == DEFAULT]
        for offset, run in product(range(1, study.seeds), runs):
            if run.protocol == PAPER and (run.classifier.is_seeded or run.split.is_random):
                variant = str(Variant(seed=str(self.config.seed + offset)))
                self._add_run(run.model_copy(update={"variant": variant, "seed_offset": offset, "same_as": ""}))
        return self

    def add_ablations(self, study: Study) -> "Plan":
        """Plan the variants that a study's `ablations` ask for, of each method that runs."""
        for method, ablation in study.ablations.items():
            if self.run_to_vary(method):
                channels = self.data.epoched(study.epochs.channels, study.epochs.reference)
                scalp = [name for name in channels if name not in self.data.off_scalp]
                for ablated in variants_of(study, method, ablation, scalp):
                    try:
                        self._add_ablated(method, ablated)
                    except DataLacks as why:
                        self._skip(Omission(kind="ablation", name=f"{method} with {ablated.variant}"), str(why))
        return self

    def run_to_vary(self, method: str) -> Run | None:
        """Return the run that a method's ablations vary: in another session, else later in one, else its first."""
        runs = self._runs_of(method)
        return runs.get(ANOTHER_SESSION) or runs.get(SAME_SESSION) or next(iter(runs.values()), None)

    def _runs_of(self, method: str) -> dict[str, Run]:
        return {
            run.protocol: run
            for run in self.runs
            if (run.method, run.variant, run.target) == (method, "default", "person")
        }

    def _add_ablated(self, method: str, ablated: Ablated) -> None:
        whole = self.run_to_vary(method)
        if days := ablated.changes.get("enrolled_days"):
            [many_days, *_] = protocols_with(enrols_many_days=True)
            whole = self._runs_of(method).get(many_days)
            if whole is None or days >= self.data.sessions - 1:
                raise DataLacks(f"it takes two more sessions than are enrolled, and the protocol {many_days}")
        elif not ablated.changes and not self.data.has_signals:
            raise DataLacks("a table of features has no channels or bands")
        assert whole
        steps = steps_of(ablated.study, ablated.study.methods[method])
        parts = self.source.parts(ablated.study, ablated.study.methods[method], steps)
        if (method, str(ablated.variant)) not in self._ablated:
            self._ablated.add((method, str(ablated.variant)))
            self.ablation_steps += steps
            self.runs.append(
                whole.model_copy(
                    update={"variant": str(ablated.variant), "parts": parts, "same_as": ""} | ablated.changes
                )
            )

    @cached_property
    def batches(self) -> dict[str, list[Run]]:
        """The runs of each `evaluate` job."""
        answering = [run for run in self.runs if run.method in self.answering and run.classifier.is_built_in]
        protocols = _protocols_of_the_answer({run.protocol for run in answering})
        recipes = {run.recipe for run in answering if not run.classifier.is_deep}
        batches: dict[str, list[Run]] = {}
        for run in self.runs:
            is_for_the_answer = run.protocol in protocols and run.recipe in recipes and run.variant == "default"
            batches.setdefault(ANSWER if is_for_the_answer else self._batch_of(run), []).append(run)
        return batches

    def _batch_of(self, run: Run) -> str:
        """Name a run's batch. The protocols that probe another day without strangers share fits, and so a batch."""
        protocol = PROTOCOLS[run.protocol]
        protocols = "days" if protocol.crosses_days and not protocol.has_strangers else run.protocol
        if run.classifier.is_deep:
            return f"deep.{run.recipe}.{protocols}"
        if (run.method, run.variant) in self._ablated:
            return ABLATION + run.method
        prefix = OWN if run.recipe in self._users_own else ""  # an edit to the user's code, or a fault, stays its own
        if self.work >= LARGE:
            return f"{prefix}{run.recipe}.{protocols}"
        if prefix:
            return prefix + run.recipe
        if self.work < SMALL:
            return "all"
        return FAMILIES.get(run.classifier.estimator, "others")

    def _check_epochs(self, study: Study) -> None:
        if len(self.data.people) < 2:
            raise DataLacks("it has the recordings of only one person")
        self.source.check_cutting(study.epochs)

    def _add_method(self, name: str, variant: str, study: Study) -> None:
        method = study.methods[name]
        steps = steps_of(study, method)
        classifier = classifier_of(study, method)
        try:
            parts = self.source.parts(study, method, steps)
        except DataLacks as why:
            self._skip(Omission(kind="method", name=name), str(why))
            if variant == "default":
                self.unfit[name] = str(why)
            return
        if not classifier.is_built_in or any(is_users_own(step.entry.path) for step in steps):
            self._users_own.add(name)
        targets = [target for target in study.targets if not method.targets or target in method.targets]
        for target, protocol in product(targets, self._protocols_of(variant, study)):
            if self._can_run(target, protocol, study):
                run = Run(
                    method=name,
                    variant=variant,
                    target=target,
                    protocol=protocol,
                    epochs=self.source.epochs(study.epochs),
                    parts=parts,
                    classifier=classifier,
                    per=[dimension for dimension in method.per if dimension != target],
                    select=method.select,
                    fuse=method.fuse,
                    select_on=method.select_on,
                    split=method.split or study.split,
                    unit=self.data.kind.unit,
                    cohort_size=study.paper.people if target == "person" and not self.is_original else 0,
                )
                self.runs_as.setdefault(variant, {})[name] = self._add_run(run)

    def _protocols_of(self, variant: str, study: Study) -> list[str]:
        chosen = [name for name in study.protocols if not self.config.protocols or name in self.config.protocols]
        if variant == "default":
            return chosen
        if PAPER in study.protocols:
            return [name for name in chosen if name == PAPER]
        runs = filter(None, map(self.run_to_vary, study.methods))  # a study with no paper sweeps as it ablates
        return [run.protocol for run in runs][:1]

    def _add_run(self, run: Run) -> str:
        """Add a run, unless an earlier reading has the same. Return the name of the reading that has it.

        If an earlier method has the same recipe, the run shares its scores.
        """
        with_its_input = self._runs_by_input.setdefault((run.protocol, run.target, *folders_of(run)), [])
        names = {"method": run.method, "variant": run.variant, "same_as": ""}
        alike = [other for other in with_its_input if other.model_copy(update=names) == run]
        for other in alike:
            if other.method == run.method:
                return other.variant
        twin = next((other.method for other in alike if other.variant == run.variant), "")
        with_its_input.append(run.model_copy(update={"same_as": twin}))
        self.runs.append(with_its_input[-1])
        return run.variant

    def _can_run(self, target: str, protocol: str, study: Study) -> bool:
        """Check what the summary of the data already rules out. The splitters find the rest."""
        if PROTOCOLS[protocol].targets and target not in PROTOCOLS[protocol].targets:
            return False
        if why := self._lacks_for_target(target, study):
            self._skip(Omission(kind="target", name=target), why)
        elif why := self._lacks_for_protocol(protocol, study):
            self._skip(Omission(kind="protocol", name=protocol), why)
        return not why

    def _lacks_for_target(self, target: str, study: Study) -> str:
        if target == "group" and (len(self.data.groups) < 2 or "" in self.data.groups):
            return "its people are not all in one of two or more groups (the sheet's column `group`)"
        if target == "stimulus" and not study.epochs.events:
            return "the study's epochs have no events"
        return ""

    def _lacks_for_protocol(self, protocol: str, study: Study) -> str:
        needs = PROTOCOLS[protocol].needs
        if "sessions" in needs and self.data.sessions < 2:
            return "nobody was recorded in more than one session"
        if "order" in needs and not self.data.is_timed:
            return "no column `time` or `trial` gives the order of its rows"
        if "tasks" in needs and len(study.epochs.tasks or self.data.seconds_by_task) < 2:
            return "there is only one task"
        return ""

    def _skip(self, what: Omission, why: str) -> None:
        if what not in self.skipped.setdefault(why, []):
            self.skipped[why].append(what)


def folders_of(run: Run) -> list[str]:
    """List the folders of shards that a run reads."""
    return [folder for part in run.parts for folder in part.folders]


def _protocols_of_the_answer(available: set[str]) -> list[str]:
    """List the strictest protocol, and those that enrol and probe the same sessions as it does."""

    def sessions(name: str) -> tuple[bool, bool]:
        return PROTOCOLS[name].crosses_days, PROTOCOLS[name].enrols_many_days

    ranked = strictest_first(available)
    return [name for name in ranked if sessions(name) == sessions(ranked[0])]
