"""The jobs of one study on one data set, planned from the data set's summary."""

import re
from dataclasses import dataclass, field
from itertools import product

from eegid.evaluation.spec import ACROSS_DAYS, Evaluation, Part, Run
from eegid.features.spec import JOINT, Shards
from eegid.planning.config import Config, Study
from eegid.planning.recipes import Step, Unfit, channels_of, check_epochs, check_step, classifier_of, steps_of
from eegid.preprocessing.spec import Epoching
from eegid.recordings.summary import Summary

# A job takes seconds to start. So a small data set is evaluated in one job, a larger one in a job for each protocol,
# and the largest in one for each method too. Sizes are channels x seconds.
SMALL, LARGE = 100_000, 500_000
TRAINED = "deep."  # how the name of a job begins that trains a deep network


@dataclass
class Plan:
    """`epochs` and `shards` are by folder. `skipped` gives, for each reason, what it keeps from running."""

    dataset: str
    data: Summary
    config: Config
    epochs: dict[str, Epoching] = field(default_factory=dict)
    shards: dict[str, Shards] = field(default_factory=dict)
    runs: list[Run] = field(default_factory=list)
    skipped: dict[str, list[str]] = field(default_factory=dict)
    unfit: dict[str, str] = field(default_factory=dict)

    def add(self, variants: dict[str, Study]) -> "Plan":
        """The study's methods under each protocol, and under `paper` the methods that each sweep changes."""
        default = variants["default"]
        if self.data.missing:
            self._skip("the study", self.data.missing)
            return self
        for variant, study in variants.items():
            try:
                check_epochs(study.epochs, self.data)
            except Unfit as why:
                self._skip("the study" if study is default else f"the sweep {variant}", str(why))
                self.unfit |= dict.fromkeys(study.methods if study is default else [], str(why))
                if study is default:
                    break
                continue
            for name in study.methods:
                self._add_method(name, variant, study)
        return self

    def evaluations(self) -> dict[str, Evaluation]:
        size, jobs = len(self.data.channels) * self.data.seconds, dict[str, list[Run]]()
        for run in self.runs:
            job: str = run.protocol if run.variant == "default" else "sweeps"
            job = "all" if size < SMALL else job if size < LARGE else f"{job}.{run.same_as or run.method}"
            if not run.classifier.is_built_in or run.classifier.is_deep:  # an edit to it, or a fault, stays its own
                job = f"{TRAINED if run.classifier.is_deep else 'own.'}{run.same_as or run.method}"
            jobs.setdefault(job, []).append(run)
        return {
            job: Evaluation(runs=runs, settings=self.config.evaluation, seed=self.config.seed)
            for job, runs in jobs.items()
        }

    def _add_method(self, name: str, variant: str, study: Study) -> None:
        method, steps = study.methods[name], steps_of(study, study.methods[name])
        try:
            channels = channels_of(study, method, self.data)
            for step in steps:
                check_step(step, self.data)
        except Unfit as why:
            self._skip(name, str(why))
            self.unfit |= {name: str(why)} if variant == "default" else {}
            return
        parts = [self._part(step, channels) for step in steps]
        allowed = ["paper"] if variant != "default" else study.protocols
        protocols = [p for p in study.protocols if p in allowed and p in (self.config.protocols or [p])]
        for target, protocol in product([t for t in study.targets if t in (method.targets or [t])], protocols):
            if protocol == "open-set" and target != "person":
                continue  # only a person can be a stranger
            if obstacle := self._cannot(target, protocol, study):
                self._skip(*obstacle)
                continue
            run = Run(
                method=name,
                variant="default",
                target=target,
                protocol=protocol,
                epochs=self._epochs(steps[0].epoching),
                parts=parts,
                classifier=classifier_of(study, method),
                per=[dimension for dimension in method.per if dimension != target],
                select=method.select,
                split=method.split or study.split,
            )
            if (
                self._with_twin(run) not in self.runs and run not in self.runs
            ):  # a sweep that leaves this method as it was
                self.runs.append(self._with_twin(run.model_copy(update={"variant": variant})))

    def _with_twin(self, run: Run) -> Run:
        twins = (other.method for other in self.runs if other.model_copy(update={"method": run.method}) == run)
        return run.model_copy(update={"same_as": next(twins, "")})

    def _cannot(self, target: str, protocol: str, study: Study) -> tuple[str, str] | None:
        """What the summary already rules out. The splitters find the rest."""
        if target == "group" and (len(self.data.groups) < 2 or "" in self.data.groups):
            return (
                "the target group",
                "its people are not all in one of two or more groups (the sheet's column `group`)",
            )
        if target == "stimulus" and not study.epochs.events:
            return "the target stimulus", "the study's epochs have no events"
        if protocol in ACROSS_DAYS and self.data.sessions < 2:
            return protocol, "nobody was recorded in more than one session"
        if protocol == "cross-task" and len(study.epochs.tasks or self.data.seconds_by_task) < 2:
            return protocol, "there is only one task"
        return None

    def _skip(self, what: str, why: str) -> None:
        if what not in self.skipped.setdefault(why, []):
            self.skipped[why].append(what)

    def _epochs(self, spec: Epoching) -> str:
        """Folders are named after their content alone, so that studies which need the same one share it."""
        band = "{:g}-{:g}Hz".format(*spec.band) if spec.band else "unfiltered"
        folder = f"work/epochs/{self.dataset}/{band}-{spec.short_hash()}"
        self.epochs[folder] = spec
        return folder

    def _part(self, step: Step, channels: list[str]) -> Part:
        """The blocks of channels are fixed by the data set, and a method asks for those that hold its own."""
        everything, size = (
            self.data.epoched(step.epoching.channels, step.epoching.reference),
            self.config.channels_per_job,
        )
        blocks = [channels] if step.entry.joint else [everything[i : i + size] for i in range(0, len(everything), size)]
        feature = Shards(function=step.entry.path, options=step.feature.options, joint=step.entry.joint, channels=[])
        base = self._epochs(step.epoching).replace("work/epochs/", "work/shards/", 1)
        name = re.sub(r"\W", "_", re.split(r"[.:]", step.entry.path)[-1], flags=re.ASCII)
        folders = []
        for number, block in enumerate(blocks):
            if set(block) & set(channels):
                spec = feature.model_copy(update={"channels": block})
                folders.append(f"{base}/{name}-{(spec if spec.joint else feature).short_hash()}/block{number}")
                self.shards[folders[-1]] = spec
        shards = [JOINT] if step.entry.joint else channels
        return Part(folders=folders, shards=shards, n_channels=len(channels), keeps_shape=step.entry.keeps_shape)
