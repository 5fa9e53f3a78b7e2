"""Reading a folder of results: which methods it has scores of, and those scores."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from eegid.base.files import file_name
from eegid.base.paths import BENCHMARK
from eegid.errors import UserError, join_names, unknown_name
from eegid.evaluation.protocols import PROTOCOLS, strictest_first
from eegid.scores.files import comparisons_of_a_run

_NAMES = ["dataset", "method", "variant", "target", "protocol", "metric"]


@dataclass(frozen=True)
class FinishedRun:
    """The benchmark's results in a folder such as `results`, or in a copy of it."""

    folder: Path

    @classmethod
    def at(cls, path: Path) -> "FinishedRun":
        """Open a folder of results, or the working directory that holds one."""
        for folder in (path, path / "results"):
            if (folder / BENCHMARK / "metrics.tsv").is_file():
                return cls(folder)
        raise UserError(
            f"{path}: holds no results of the benchmark. Run `eegid run benchmark` first, or name a score file."
        )

    @cached_property
    def errors(self) -> pd.DataFrame:
        """The rows of the equal error rate."""
        path = self.folder / BENCHMARK / "metrics.tsv"
        try:
            rows = pd.read_csv(path, sep="\t", dtype=dict.fromkeys(_NAMES, str), keep_default_na=False, na_values=[""])
            return rows[(rows["metric"] == "eer") & (rows["target"] == "person")]
        except (ValueError, KeyError) as error:
            raise UserError(f"{path}: not a table of metrics ({error}). Run `eegid run benchmark` again.") from None

    def dataset(self, wanted: str) -> str:
        """Return the data set that is wanted, or else the user's own, or else the only one."""
        datasets = list(dict.fromkeys(self.errors["dataset"]))
        if wanted and wanted not in datasets:
            raise UserError(f"{self.folder}: {unknown_name('data set', wanted, datasets)}")
        if wanted or "local" in datasets:
            return wanted or "local"
        if len(datasets) != 1:
            raise UserError(
                f"{self.folder}: has the data sets {join_names(datasets) or 'none'}. Name one with --dataset."
            )
        return datasets[0]

    def methods(self, dataset: str) -> list[str]:
        return list(dict.fromkeys(self.errors.loc[self.errors["dataset"] == dataset, "method"]))

    def protocols(self, dataset: str, method: str) -> list[str]:
        """List the protocols under which a method has scores, the strictest first."""
        if method not in self.methods(dataset):
            raise UserError(f"{self.folder}: {unknown_name('method', method, self.methods(dataset))}")
        rows = self.errors[(self.errors["dataset"] == dataset) & (self.errors["method"] == method)]
        names = [name for name in dict.fromkeys(rows["protocol"]) if name in PROTOCOLS]
        return list(dict.fromkeys([*strictest_first(names), *names]))

    def variants(self, dataset: str, method: str, protocol: str) -> list[str]:
        where = self.errors[["dataset", "method", "protocol"]] == [dataset, method, protocol]
        return list(self.errors.loc[where.all(axis=1), "variant"])

    def unit(self, dataset: str) -> str:
        """The unit of a probe's length: seconds, or the rows of a table of features."""
        variants = self.errors.loc[self.errors["dataset"] == dataset, "variant"]
        return "rows" if variants.str.endswith("rows").any() else "s"

    def scores(self, dataset: str, method: str, protocol: str, variant: str = "default") -> pd.DataFrame:
        """Read a method's scores, as a table with a row for each comparison."""
        name = file_name("_".join([method, variant, "person", protocol]))
        return comparisons_of_a_run(self.folder / BENCHMARK / dataset / "scores" / f"{name}.parquet")


def protocol_for(candidates: list[list[str]], wanted: str) -> str:
    """Return the protocol that is wanted, or else the strictest that all the lists of `candidates` have."""
    shared = [name for name in candidates[0] if all(name in others for others in candidates)]
    if wanted and wanted not in shared:
        raise UserError(
            f"There are no scores under the protocol {wanted}, but only under {join_names(shared) or 'none'}."
        )
    if not shared:
        raise UserError("The two were not run under the same protocol. Run both with the same `protocols`.")
    return wanted or shared[0]
