"""The last run of the working directory, if its results still follow from its code, config and data."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from eegid.base.files import read_json
from eegid.base.paths import ANSWER, OVERVIEW, REPORT, RESULTS, ROOT, RUN_RECORD, stamp_path
from eegid.base.written import Written
from eegid.config.loading import load_project
from eegid.errors import UserError, join_names
from eegid.planning.planner import Planner
from eegid.planning.targets import Targets
from eegid.stamps.stamp import stamps_behind


@dataclass(frozen=True)
class LastRun:
    """A finished run: what its `methods_text` job recorded, its planner, and the files that it wrote to `results`."""

    record: dict[str, Any]
    planner: Planner
    results: list[Path]

    @classmethod
    def here(cls) -> Self:
        """Find the run, and raise a `UserError` if a result was edited or is out of date."""
        record = read_json(Path(RUN_RECORD)) if Path(RUN_RECORD).is_file() else {}
        if "arguments" not in record:
            raise UserError("This folder has no finished run. Run `eegid run` here first.")
        project = load_project(ROOT, *record["arguments"])
        targets = Targets(project, lambda: record["targets"], is_planning=True)
        last_outputs = [OVERVIEW.format(study=study) for study in targets.studies]
        if targets.want_the_report:
            last_outputs.append(REPORT)
        if "answer" in targets.names:
            last_outputs.append(ANSWER)
        stamps = list(map(stamp_path, last_outputs))
        methods = targets.methods_job()

        written = Written(RESULTS)
        behind = stamps_behind([*stamps, methods.stamp]).values()
        outputs = [Path(output) for stamp in behind for output in stamp.outputs if output.startswith("results/")]
        results = sorted(path for output in outputs for path in written.checksums(output))
        foreign = {path for output in outputs for path in written.foreign(output)}
        if edited := [path for path in results if path in foreign]:
            raise UserError(f"{join_names(edited)}: edited since the last run. Run again, and then bundle.")
        if targets.stamps.is_stale(methods.stamp, methods) or any(map(targets.stamps.is_stale, stamps)):
            raise UserError(
                "The results are out of date: the code, the config, the data or a package has changed since the last "
                "run, or that run failed. Run again, and then bundle."
            )
        return cls(record, targets.planner, results)
