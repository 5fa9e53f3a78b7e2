# Input functions. docs/architecture.md says how `settings_of` and `stamp_of` decide what is run again.
import re

from eegid.base import paths
from eegid.base.events import send_event
from eegid.base.paths import BENCHMARK, BUNDLE, LOGS, stamp_of
from eegid.base.set_aside import set_aside_unrecorded_results, warn_of_what_was_set_aside
from eegid.errors import UserError
from eegid.planning import refusals
from eegid.planning.pages import render_spec
from eegid.planning.resources import JobNeeds, with_retries
from eegid.reporting.jobs.manuscript import check_can_be_built
from eegid.reporting.text import terminal
from eegid.planning.planner import shard_folders
from eegid.planning.priorities import READING, Priorities
from eegid.stamps.planned import PlannedJob
from eegid.planning.triggers import Triggers

IS_REPORTING = any(option.startswith("--report") for option in sys.argv)
KEPT_BANDS = "|".join(map(re.escape, planner.settings.kept_bands))
triggers = Triggers(targets, is_planning=workflow.is_main_process)
priorities = Priorities(planner)
needs = JobNeeds(planner)


wildcard_constraints:
    study="|".join(project.studies),
    dataset="(?:" + "|".join(map(re.escape, settings.data)) + ")",
    signals="[^/]+",
    cut="[^/]+",
    band=r"unfiltered|as-recorded|[\d.e+-]+Hz",
    feature="[^/]+",
    block=r"block\d+",
    channel="[^/]+",
    methods=r"built-in|(?:own|ablation)\.[^/]+",
    batch=r"(?!deep\.)[^/]+",


# Settings


def settings_input(job):
    path, must_run = triggers.settings_file(job)
    return str(path) if must_run else ancient(str(path))


def settings_of(rule):
    """The file of a job's settings. It is newer than the job's outputs if they are stale."""

    @exit_on_user_error
    def settings_file(wildcards):
        return settings_input(triggers.job(rule, wildcards))

    return settings_file


@exit_on_user_error
def outdated_settings(wildcards):
    return settings_input(PlannedJob("list_outdated", {}, {"results": targets.other_results()}))


@exit_on_user_error
def methods_settings(wildcards):
    return settings_input(targets.methods_job())


@exit_on_user_error
def changes_settings(wildcards):
    return settings_input(targets.changes_job())


@exit_on_user_error
def numbers_settings(wildcards):
    return settings_input(PlannedJob("numbers", {}, {"contents": contents_with_numbers(wildcards)}))


@exit_on_user_error
def manuscript_settings(wildcards):
    check_can_be_built()
    return settings_input(PlannedJob("manuscript", {}, {}, depends_on=[str(paths.MANUSCRIPT.parent)]))


@exit_on_user_error
def bundle_settings(wildcards):
    return settings_input(PlannedJob("check_bundle", {}, {"dataset": settings.data["local"].plain()}))


# Parameters that are not compared between runs. Snakemake leaves out those whose function takes `input`.


def urls(wildcards, input):
    return settings.data[wildcards.dataset].urls


def untracked(value):
    return lambda wildcards, input: value


# Data and features


def ingested_recordings(dataset):
    """A job that takes this is planned again once the data set has been read."""
    return checkpoints.ingest.get(dataset=dataset).output.recordings


def recordings(wildcards):
    return ingested_recordings(wildcards.dataset)


def fetch_environment(wildcards):
    name = "moabb" if settings.data[wildcards.dataset].reader == "moabb" else "data"
    return str(ROOT / "envs" / f"{name}.yaml")


def band_of(rule):
    """The filtered signals that a feature is computed on."""

    @exit_on_user_error
    def band(wildcards):
        return triggers.band_of(triggers.job(rule, wildcards))

    return band


@exit_on_user_error
def shards_threads(wildcards):
    """On one machine, a job that wanted all the cores would leave them idle while it waited for the last."""
    shares_a_machine = workflow.is_main_process and workflow.local_exec
    wanted = needs.shards(wildcards).threads
    return min(wanted, max(1, workflow.cores // 2)) if shares_a_machine else wanted


# Evaluation


@exit_on_user_error
def runs(wildcards):
    return planner.runs(wildcards.study, wildcards.dataset, wildcards.batch)


def epochs_of_runs(wildcards):
    return sorted({run.epochs for run in runs(wildcards)})


def shards_of_runs(wildcards):
    return shard_folders(runs(wildcards))


@exit_on_user_error
def scores(wildcards):
    return planner.scores(wildcards.study, wildcards.dataset, wildcards.get("methods", ""))


def bands_for_electrodes(wildcards):
    return planner.bands_for_electrodes(wildcards.study, wildcards.dataset)


def timed_runs(wildcards):
    return [run for run, _ in planner.timed_runs(wildcards.study, wildcards.dataset)]


def epochs_of_timed_runs(wildcards):
    return sorted({run.epochs for run in timed_runs(wildcards)})


def shards_of_timed_runs(wildcards):
    return shard_folders(timed_runs(wildcards))


def scores_are_required(wildcards, input):
    """Snakemake does not compare between runs a parameter whose function takes `input`."""
    if wildcards.get("methods", "").startswith(("own.", "ablation.")):
        return False
    is_all_that_runs = targets.studies == [wildcards.study] and len(project.datasets_of(wildcards.study)) == 1
    return is_all_that_runs or (wildcards.study, wildcards.dataset) == (BENCHMARK, "local")


# Tables, figures and pages


@exit_on_user_error
def page(wildcards):
    return render_spec(planner, wildcards.study, wildcards.dataset)


def metrics_of_study(wildcards):
    return page(wildcards).metrics


def epochs_of_study(wildcards):
    return page(wildcards).epochs


def band_of_study(wildcards):
    return page(wildcards).band


def shards_of_study(wildcards):
    return shard_folders(planner.plan(wildcards.study, wildcards.dataset).runs)


def electrode_ranking(wildcards):
    return page(wildcards).electrodes or []


def fit_times(wildcards):
    return page(wildcards).timings or []


def captions(wildcards, input, output):
    """For `snakemake --report`."""
    return terminal.stored_captions(Path(output.contents)) if IS_REPORTING else {}


def recordings_of_study(wildcards):
    return expand(paths.RECORDINGS, dataset=targets.planner.datasets_of(wildcards.study))


def pages_of_study(wildcards):
    datasets = targets.planner.runnable(wildcards.study)
    return expand(paths.PAGE, study=wildcards.study, dataset=datasets)


def overviews(wildcards):
    return expand(paths.OVERVIEW, study=targets.planner.chosen)


@exit_on_user_error
def study_can_run(wildcards):
    """Wait for the ingest checkpoints, and stop if what was asked for cannot be done. Return no inputs."""
    for dataset in targets.planner.datasets_of(wildcards.study):
        ingested_recordings(dataset)
    refusals.refuse_what_runs_nowhere(planner, wildcards.study)
    refusals.refuse_what_names_nothing(planner, wildcards.study)
    studies = [wildcards.study, *targets.studies]
    asked = [(study, dataset) for study in studies for dataset in targets.planner.datasets_of(study)]
    refusals.refuse_an_empty_run(planner, asked, ingested_recordings)
    return []


@exit_on_user_error
def asked_folder_can_run(wildcards):
    """Stop if a figure or table was asked for by name, and its study cannot run on that data. Return no inputs."""
    if paths.STUDY_ON_DATA.format(**wildcards) in targets.names:
        refusals.refuse_an_empty_run(planner, [(wildcards.study, wildcards.dataset)], ingested_recordings)
    return []


@exit_on_user_error
def answer_can_run(wildcards):
    asked = [(BENCHMARK, dataset) for dataset in planner.asked_about()]
    refusals.refuse_an_empty_run(planner, asked, ingested_recordings, batch="answer")
    return []


def metrics_of_answer(wildcards):
    return expand(paths.ANSWER_METRICS, study=BENCHMARK, dataset=planner.answered())


def shards_of_answer(wildcards):
    return shard_folders(run for dataset in planner.answered() for run in planner.runs(BENCHMARK, dataset, "answer"))


def epochs_of_answer(wildcards):
    return [render_spec(planner, BENCHMARK, dataset).epochs for dataset in planner.answered()]


def band_of_answer(wildcards):
    return [render_spec(planner, BENCHMARK, dataset).band for dataset in planner.answered()]


def recordings_of_targets(wildcards):
    return sorted(
        {ingested_recordings(dataset) for study in targets.studies for dataset in targets.planner.datasets_of(study)}
    )


def all_data_is_read(wildcards):
    """Wait for the ingest checkpoints. Return no inputs."""
    recordings_of_targets(wildcards)
    if "answer" in targets.names:
        for dataset in planner.asked_about():
            ingested_recordings(dataset)
    return []


@exit_on_user_error
def pages_of_targets(wildcards):
    return sorted({part.page for part in targets.methods_text().parts})


def contents_of_targets(wildcards):
    return [part["contents"] for part in targets.changes_job().settings["parts"]]


def contents_with_numbers(wildcards):
    return [path for path in contents_of_targets(wildcards) if path != paths.REPORT_ITEMS]


def metrics_of_targets(wildcards):
    files = [paths.STUDY_METRICS.format(study=study) for study in targets.studies]
    return files + ([paths.ANSWER_FOLDER] if "answer" in targets.names else [])


# Targets


def announced(files):
    """A target's files. This tells `eegid run` what to sum up, which it also does when there is nothing to be done."""
    send_event(asked={"studies": targets.studies, "with_report": targets.want_the_report, "targets": targets.names})
    checks = rules.check_bundle.output if BUNDLE.is_file() else []
    return [*files, *rules.methods_text.output, paths.NUMBERS, paths.CHANGES, *checks, paths.OUTDATED]


def results_of(study):
    """All that a study writes. Its overview depends on the rest."""
    files = [
        paths.OVERVIEW.format(study=study),
        paths.STUDY_METRICS.format(study=study),
        paths.STUDY_OVERVIEW.format(study=study),
    ]
    files.append(paths.STUDY_PAGE.format(study=study))
    files += [paths.STUDY_ON_DATA.format(study=study, dataset=dataset) for dataset in targets.planner.runnable(study)]
    return files + [paths.RECORDINGS.format(dataset=dataset) for dataset in targets.planner.datasets_of(study)]


def models_checked(target, studies):
    return [paths.CHECKED.format(target=target)] if project.has_own_models(studies) else []


def one_study(study):
    return lambda wildcards: announced(results_of(study) + models_checked(study, [study]))


@exit_on_user_error
def studies_and_report(wildcards):
    studies = targets.planner.chosen
    if not studies:
        raise UserError("papers: none of the chosen studies is a paper. Leave out `studies` in the config.")
    files = [file for study in studies for file in results_of(study)]
    return announced([*dict.fromkeys(files), *rules.report_page.output, *models_checked("all", studies)])


def the_answer(wildcards):
    return announced(rules.answer_page.output)


def checked_overviews(wildcards):
    if wildcards.target == "all":
        return overviews(wildcards)
    return [paths.OVERVIEW.format(study=wildcards.target)]


def checked_report(wildcards):
    return rules.report_page.output.page if wildcards.target == "all" else []


# The order of jobs. A band's shards come before the next band, so that few temporary bands are on disk at once.


def filter_priority(wildcards):
    band = re.sub(r"(?<=[a-z])\.\d+$", "", wildcards.band)
    return priorities.of_folder(wildcards.dataset, paths.FILTERED.format(**dict(wildcards, band=band)))


def epochs_priority(wildcards):
    return priorities.of_folder(wildcards.dataset, paths.EPOCHS.format(**wildcards))


def shards_priority(wildcards):
    return 1 + filter_priority(wildcards)


def evaluate_priority(wildcards):
    return priorities.of_evaluation(wildcards.study, wildcards.dataset, runs(wildcards))


def results_priority(wildcards):
    return priorities.of_results(wildcards.study, wildcards.get("dataset", ""))
