"""The order in which jobs start: the papers' first, and among equals those that lead to the longest evaluation."""

from eegid.base.paths import BENCHMARK
from eegid.classifiers.registry import ESTIMATORS
from eegid.evaluation.spec import Run
from eegid.planning.planner import Planner
from eegid.recordings.summary import Summary

OF_THE_PAPERS = 10**9  # above any amount of work
READING = 2 * OF_THE_PAPERS  # all else waits for `fetch` and `ingest`
# How many times as long as the others these take to fit.
SLOW_ESTIMATORS = {ESTIMATORS["forest"]: 20, ESTIMATORS["network"]: 10, ESTIMATORS["linear_svm"]: 5}


class Priorities:
    """The jobs' priorities. Of the jobs that are ready, Snakemake starts those with the highest first."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._by_dataset: dict[str, tuple[Summary, dict[str, int]]] = {}

    def of_results(self, study: str, dataset: str = "") -> int:
        """Return the priority of a study's metrics, tables and figures."""
        is_real = not dataset or self._planner.kind(study, dataset) != "simulated"
        return OF_THE_PAPERS if study != BENCHMARK and is_real else 0

    def of_evaluation(self, study: str, dataset: str, runs: list[Run]) -> int:
        """Return the priority of an `evaluate` job, which grows with its expected time."""
        fits = sum(SLOW_ESTIMATORS.get(run.classifier.estimator, 1) for run in runs)
        return self.of_results(study, dataset) + int(fits * self._planner.plan(study, dataset).work)

    def of_folder(self, dataset: str, folder: str) -> int:
        """Return the highest priority among the evaluations that need these signals, epochs or shards."""
        data = self._planner.data(dataset)
        if dataset not in self._by_dataset or self._by_dataset[dataset][0] is not data:
            self._by_dataset[dataset] = data, self._of_folders(dataset)
        return self._by_dataset[dataset][1].get(folder, 0)

    def _of_folders(self, dataset: str) -> dict[str, int]:
        priorities: dict[str, int] = {}
        studies = [study for study, name in self._planner.project.variants if name == dataset]
        for study in studies:
            for runs in self._planner.plan(study, dataset).batches.values():
                priority = self.of_evaluation(study, dataset, runs)
                folders = {folder for run in runs for folder in _folders_behind(run)}
                for folder in folders:
                    priorities[folder] = max(priority, priorities.get(folder, 0))
        return priorities


def _folders_behind(run: Run) -> list[str]:
    """List the folders of the epochs, shards and filtered signals that a run needs."""
    return [run.epochs, *(folder for part in run.parts for folder in part.folders + part.signals)]
