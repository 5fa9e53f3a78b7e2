"""Stopping a run that cannot give what was asked for, once its data has been read."""

from collections.abc import Callable, Iterable

from eegid.config.declared import check_known
from eegid.errors import UserError
from eegid.evaluation.variant import Variant
from eegid.features.spec import pairs_of
from eegid.planning.planner import Planner


def refuse_an_empty_run(
    planner: Planner, asked: Iterable[tuple[str, str]], wait_for: Callable[[str], object], batch: str = ""
) -> None:
    """Raise a `UserError` if nothing that was asked for can run, before any job replaces earlier results.

    `asked` holds pairs of a study and a data set. `wait_for` returns only once a data set has been read.
    """
    reasons = []
    for study, dataset in asked:
        wait_for(dataset)
        if planner.runs(study, dataset, batch):
            return
        causes = list(planner.plan(study, dataset).skipped) or ["no chosen protocol applies"]
        reasons += [f"{dataset}: {why}" for why in causes]
    if not reasons:
        reasons = ["The study is not set to run on the chosen data sets."]
    heading = "Nothing that was asked for can run, so earlier results are left as they are."
    raise UserError("\n  ".join([heading, *dict.fromkeys(reasons)]))


def refuse_what_names_nothing(planner: Planner, study: str) -> None:
    """Raise a `UserError` if the paper's own data lacks a channel or task that a published number names."""
    for dataset in planner.project.datasets_of(study):
        data = planner.data(dataset)
        if planner.kind(study, dataset) != "original" or data.missing or planner.is_own(dataset):
            continue
        names = [*data.channels, *pairs_of(data.channels), *pairs_of(data.channels[::-1])]
        for claim in planner.study(study, dataset).published:
            variant = Variant.of(claim.variant)
            check_known(f"{study}: published, on {dataset}", "channel", [variant.channel], ["", *names])
            check_known(f"{study}: published, on {dataset}", "task", [variant.task], ["", *data.seconds_by_task])


def refuse_what_runs_nowhere(planner: Planner, study: str) -> None:
    """Raise a `UserError` if a method runs on no data set, and a built-in one is among those that reject it.

    The user's own data may well lack what a method needs. If the built-in data does too, the options are wrong.
    """
    plans = {dataset: planner.plan(study, dataset) for dataset in planner.project.datasets_of(study)}
    running = {run.method for plan in plans.values() for run in plan.runs}
    for dataset, plan in plans.items():
        for method, why in plan.unfit.items():
            if method not in running and not planner.is_own(dataset):
                raise UserError(f"{study}: {method} cannot run on {dataset}: {why}. Fix the study's options.")
