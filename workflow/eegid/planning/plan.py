"""The jobs of one study on one data set, planned from the data set's summary."""

import hashlib
import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from pathlib import Path

from eegid.base.paths import EPOCHS, RECORDINGS, SHARDS
from eegid.classifiers.registry import ESTIMATORS
from eegid.evaluation.spec import ACROSS_DAYS, Part, Run
from eegid.features.spec import JOINT, Shards, Wanted
from eegid.planning.config import Config, Study
from eegid.planning.recipes import Step, Unfit, channels_of, check_epochs, check_step, classifier_of, steps_of
from eegid.planning.sources import code_hash
from eegid.preprocessing.spec import Epoching
from eegid.recordings.summary import Summary

# A job takes seconds to start, so the less work a data set is, the fewer jobs it gets. Below SMALL a study has one,
# and below LARGE one for each family of estimators; these make their own epochs and shards. From LARGE on, those have
# jobs of their own, and so has each method under each protocol, with those that share fits together.
SMALL, LARGE = 10_000, 100_000
FAMILIES = {ESTIMATORS[name]: name for name in ("forest", "linear_svm", "network")}


@dataclass
class Plan:
    """`epochs`, `shards` and their `sources` are by folder. `skipped` gives what each reason keeps from running."""

    dataset: str
    data: Summary
    config: Config
    epochs: dict[str, Epoching] = field(default_factory=dict)
    shards: dict[str, Shards] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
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

    @property
    def work(self) -> float:
        """Part of a method's cost comes with each epoch, and part with each of its channels."""
        return self.data.seconds * (1 + len(self.data.channels) / 8)

    @property
    def has_shard_jobs(self) -> bool:
        return self.work >= LARGE or len(self.data.channels) > self.config.channels_per_job

    @cached_property
    def parts(self) -> dict[str, list[Run]]:
        """The runs of each evaluation job."""
        jobs: dict[str, list[Run]] = {}
        for run in self.runs:
            jobs.setdefault(self._part_of(run), []).append(run)
        return jobs

    def wanted(self, folders: list[str]) -> Wanted:
        return Wanted(
            epochs={folder: self.epochs[folder] for folder in folders if folder in self.epochs},
            shards={folder: self.shards[folder] for folder in folders if folder in self.shards},
            sources={folder: self.sources[folder] for folder in folders},
            keys={folder: self._key(folder) for folder in folders},
        )

    def _key(self, folder: str) -> str:
        if folder in self.epochs:
            made_of = [self.data.digest, self.epochs[folder].short_hash(), code_hash("eegid.preprocessing.cutting")]
        else:
            spec = self.shards[folder]
            code = code_hash("eegid.features.shards", spec.function)
            made_of = [self._key(self.sources[folder]), spec.short_hash(), code]
        return hashlib.sha256(" ".join(made_of).encode()).hexdigest()[:16]

    def _part_of(self, run: Run) -> str:
        classifier, name = run.classifier, run.same_as or run.method
        protocols = "days" if run.protocol in ("cross-session", "last-session") else run.protocol
        if classifier.is_deep:
            return f"deep.{name}.{protocols}"
        prefix = "" if classifier.is_built_in else "own."  # an edit to the user's model, or a fault, stays its own
        if self.work >= LARGE:
            return f"{prefix}{name}.{protocols}"
        if prefix:
            return prefix + name
        return "all" if self.work < SMALL else FAMILIES.get(classifier.estimator, "others")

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
        folder = EPOCHS.format(dataset=self.dataset, epochs=f"{band}-{spec.short_hash()}")
        self.epochs[folder], self.sources[folder] = spec, RECORDINGS.format(dataset=self.dataset)
        return folder

    def _part(self, step: Step, channels: list[str]) -> Part:
        """The blocks of channels are fixed by the data set, and a method asks for those that hold its own."""
        everything, size = (
            self.data.epoched(step.epoching.channels, step.epoching.reference),
            self.config.channels_per_job,
        )
        blocks = [channels] if step.entry.joint else [everything[i : i + size] for i in range(0, len(everything), size)]
        feature = Shards(function=step.entry.path, options=step.feature.options, joint=step.entry.joint, channels=[])
        source = self._epochs(step.epoching)
        where = {"dataset": self.dataset, "epochs": Path(source).name}
        name = re.sub(r"\W", "_", re.split(r"[.:]", step.entry.path)[-1], flags=re.ASCII)
        folders = []
        for number, block in enumerate(blocks):
            if set(block) & set(channels):
                spec = feature.model_copy(update={"channels": block})
                digest = (spec if spec.joint else feature).short_hash()
                folders.append(SHARDS.format(feature=f"{name}-{digest}", block=f"block{number}", **where))
                self.shards[folders[-1]], self.sources[folders[-1]] = spec, source
        shards = [JOINT] if step.entry.joint else channels
        return Part(folders=folders, shards=shards, n_channels=len(channels), keeps_shape=step.entry.keeps_shape)
