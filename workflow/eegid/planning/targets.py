"""What the targets on the command line ask for."""

import os
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from eegid.base.paths import (
    ANSWER,
    ANSWER_PAGE,
    BENCHMARK,
    MANUSCRIPT_PDF,
    OVERVIEW,
    REFERENCE,
    REPORT,
    REPORT_ITEMS,
    RESULTS,
    STUDY_ON_DATA,
    STUDY_OVERVIEW,
    STUDY_PAGE,
    stamp_path,
)
from eegid.config.project import Project
from eegid.errors import UserError, unknown_name
from eegid.planning.methods_text import methods_spec
from eegid.planning.outdated import other_results
from eegid.planning.planner import Planner
from eegid.planning.settings import JobSettings
from eegid.reporting.methods.spec import MethodsSpec
from eegid.stamps.planned import PlannedJob
from eegid.stamps.stale import Stamps

AFTER_ALL = ("reference", "manual", "manuscript", MANUSCRIPT_PDF)  # the targets that need the default run
PAPERS_ONLY = "EEGID_PAPERS_ONLY"  # tells a job on a cluster, which is not told the targets


class Targets:
    """The targets of a run, with the planner and the stamps that go with them.

    `names` is a function, because Snakemake knows the targets only once it has read the Snakefile.
    """

    def __init__(self, project: Project, names: Callable[[], Iterable[str]], is_planning: bool) -> None:
        self._project = project
        self._names = names
        self._is_planning = is_planning
        self.full_planner = Planner(project)  # a job on one data set is the same under any target
        self._papers_planner = Planner(project, papers_only=True)
        self.full_stamps = Stamps(JobSettings(self.full_planner))
        self._papers_stamps = Stamps(JobSettings(self._papers_planner))

    @property
    def names(self) -> list[str]:
        return list(self._names())

    @property
    def names_for_a_cold_run(self) -> list[str]:
        """The targets that give this run's results in an empty folder. The default target is left out if it is alone.

        `papers` stands for `all` when it keeps a full report.
        """
        names = {"all" if name in AFTER_ALL else name for name in self.names}
        if "papers" in names and not self._is_for_papers_only:
            names = (names - {"papers"}) | {"all"}
        return [] if names == {"all"} else sorted(names)

    @property
    def stamps(self) -> Stamps:
        """The stamps, compared with what these targets ask for."""
        return self._papers_stamps if self._is_for_papers_only else self.full_stamps

    @property
    def planner(self) -> Planner:
        """The planner that knows which studies and data sets these targets cover."""
        return self._papers_planner if self._is_for_papers_only else self.full_planner

    @property
    def want_the_report(self) -> bool:
        """Whether the targets include the report. The default target does."""
        return not self.names or bool({"all", "papers", *AFTER_ALL} & set(self.names))

    @property
    def studies(self) -> list[str]:
        """The studies that are named as targets, and those of the report if it is wanted."""
        studies = [name for name in self.names if name in self._project.studies]
        if self.want_the_report:
            studies += self.planner.chosen
        return list(dict.fromkeys(studies))

    def methods_text(self) -> MethodsSpec:
        """Return the settings of the methods text, which covers what these targets ask for."""
        return methods_spec(self.planner, self.studies, with_answer="answer" in self.names)

    def methods_job(self) -> PlannedJob:
        """Plan the job that writes the methods text, and records the run for `eegid bundle`."""
        project = self._project
        run = {"config": project.users_settings, "arguments": project.arguments, "targets": self.names_for_a_cold_run}
        return PlannedJob("methods_text", {}, {"methods": self.methods_text().plain(), "run": run})

    def changes_job(self) -> PlannedJob:
        """Plan the job that says what has changed in the results of these targets."""
        project = self._project
        compared = {study: (study, OVERVIEW.format(study=study)) for study in self.studies}
        if "answer" in self.names:
            compared["answer"] = BENCHMARK, ANSWER
        parts = [
            {
                "name": name,
                "contents": contents,
                "settings": project.settings_of(study),
                "seeded": project.seeded(study),
            }
            for name, (study, contents) in compared.items()
        ]
        if self.want_the_report:
            parts.append({"name": "overview", "contents": REPORT_ITEMS, "settings": {}, "seeded": []})
        return PlannedJob("changes", {}, {"parts": parts})

    def other_results(self) -> list[dict[str, Any]]:
        """List the results that these targets do not make again."""
        renewed = []
        if self.want_the_report:
            renewed.append(REPORT)
        if "answer" in self.names:
            renewed.append(ANSWER_PAGE)
        for study in self.studies:
            renewed += [STUDY_OVERVIEW.format(study=study), STUDY_PAGE.format(study=study)]
            renewed += [STUDY_ON_DATA.format(study=study, dataset=name) for name in self.planner.runnable(study)]
        return other_results([self.full_stamps, self._papers_stamps], self._project.studies, renewed)

    @cached_property
    def _is_for_papers_only(self) -> bool:
        """Whether to plan the papers alone. The target `papers` leaves a full report as it is while that is current."""
        if not self._is_planning:
            return os.environ.get(PAPERS_ONLY) == "1"
        is_asked = "papers" in self.names and not {"all", *AFTER_ALL} & set(self.names)
        papers_only = is_asked and self.full_stamps.is_stale(stamp_path(REPORT))
        os.environ[PAPERS_ONLY] = "1" if papers_only else "0"
        return papers_only


def folder_of(target: str) -> str:
    """Return the output that holds a figure or table, which is its folder. Any other target is returned as it is."""
    parts = Path(os.path.relpath(target)).parts if target else ()
    depth = 2 if parts[1:2] in [("overview",), ("answer",)] else 3
    is_in_a_folder = parts[:1] == (RESULTS.name,) and len(parts) > depth and parts[1] != REFERENCE.name
    return str(Path(*parts[:depth])) if is_in_a_folder else target


def check_written(files: Iterable[Path]) -> None:
    """Raise a `UserError` if a run has not written one of these figures or tables."""
    for path in files:
        if not path.exists():
            written = sorted(other.name for other in path.parent.glob(f"*{path.suffix}"))
            raise UserError(f"{path.parent}: {unknown_name('file', path.name, written)}")
