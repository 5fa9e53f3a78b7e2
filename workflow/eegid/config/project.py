"""All that a run is configured to do: the config's layers, and each study as it applies to each data set."""

from dataclasses import dataclass
from typing import Any

from eegid.base.paths import BENCHMARK
from eegid.config.methods import classifier_of
from eegid.config.readings import Reading
from eegid.config.schema import Config, Study, Use

LOCAL = "local"
ONLY_WORDS = {"title", "citation", "cite", "claim", "departures", "names", "readings", "showcase"}  # of a study
SHARED_SETTINGS = {"seed", "evaluation", "preprocessing", "events"}

Variants = dict[tuple[str, str], dict[str, Study]]


@dataclass(frozen=True)
class Project:
    """The validated config with all of its studies.

    Attributes
    ----------
    config
        The settings of the whole run.
    studies
        Each study by its name, before it is adapted to any data set.
    variants
        For each study and data set that it runs on: the adapted study under "default", and under each other reading.
    readings
        The description of those readings, in the same order.
    references
        The BibTeX entries, by their keys.
    users_settings
        What the user's own layers of the config set, merged.
    arguments
        The `files` and the `command_line` with which `load_project` gives this again.
    depends_on
        The files and folders that the config's `depends_on` matches, or None if that is not set.
    """

    config: Config
    studies: dict[str, Study]
    variants: Variants
    readings: dict[tuple[str, str], list[Reading]]
    references: dict[str, str]
    users_settings: dict[str, Any]
    arguments: tuple[list[str], dict[str, Any]]
    depends_on: list[str] | None

    @property
    def chosen(self) -> list[str]:
        """The studies of the default target."""
        by_default = [BENCHMARK] if self.config.only else list(self.studies)
        return [name for name in self.config.studies or by_default if self.datasets_of(name)]

    def datasets_of(self, study: str) -> list[str]:
        """List the data sets that a study runs on."""
        return [dataset for name, dataset in self.variants if name == study]

    def has_own_models(self, studies: list[str]) -> bool:
        """Say whether any method of these studies has an estimator that is not built in."""
        used = [variants["default"] for (name, _), variants in self.variants.items() if name in studies]
        return not all(classifier_of(study, method).is_built_in for study in used for method in study.methods.values())

    def answers_with_our_method(self, study: str) -> bool:
        """Say whether a study's `compare_with` is `recommended`, with the recipe that eegid fixed beforehand."""
        changes = self.config.options.get(study, {})
        changed = [*self.config.methods, *(changes.get("methods") or {})]
        if {"features", "classifiers", "bands"} & set(changes) or "recommended" in changed:
            return False
        return study == BENCHMARK and self.studies[study].compare_with == "recommended"

    def settings_of(self, study: str) -> dict[str, Any]:
        """Return all settings that a study's numbers may depend on. Those of its own file stand under its name."""
        shared = self.config.model_dump(mode="json", by_alias=True, include=SHARED_SETTINGS)
        return shared | {study: self.studies[study].model_dump(mode="json", by_alias=True, exclude=ONLY_WORDS)}

    def seeded(self, study: str) -> list[str]:
        """List a study's methods whose fits depend on the seed, and so on the processor's rounding."""
        adapted = [variants["default"] for (name, _), variants in self.variants.items() if name == study]
        return sorted({name for one in adapted for name, m in one.methods.items() if classifier_of(one, m).is_seeded})

    def use(self, study: str, dataset: str) -> Use:
        """Return how a study uses a data set."""
        return self.studies[study].datasets.get(dataset, Use())
