# The bridge to the library: it plans each job, and these functions hand the plan to a rule.
import atexit
import gc
import os
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import IncompleteCheckpointException

gc.set_threshold(100_000)  # planning makes many objects and frees few
ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).resolve().parents[1]
LIBRARY = ROOT / "workflow/eegid" if (ROOT / "workflow/eegid").is_dir() else ROOT.parent  # a checkout, or installed
os.environ.update(EEGID_LIBRARY=str(LIBRARY), EEGID_MAIN_PREFIX=sys.prefix)
sys.executable = shlex.quote(sys.executable)  # Snakemake puts it into shell commands as it is
if "eegid" not in sys.modules:
    sys.path.insert(0, str(LIBRARY.parent))

from eegid.errors import UserError
from eegid.planning.closing import Ending, stored_captions
from eegid.planning.extras import check_extras
from eegid.planning.jobs import EPOCHS, FETCHED, METRICS, OVERVIEW, PAGE, RECORDINGS, SCORES, SHARDS, Jobs
from eegid.planning.project import load_project
from eegid.planning.staleness import forget_incomplete_folders


def plainly(function, *arguments, **keywords):
    """Snakemake would wrap a user's mistake in a traceback."""
    try:
        return function(*arguments, **keywords)
    except UserError as error:
        print(f"eegid: {error}", file=sys.stderr)
        raise SystemExit(1) from None


def ingested(dataset):
    return str(checkpoints.ingest.get(dataset=dataset).output[0])


def job(rule, wildcards):
    return plainly(jobs.job, rule, **dict(wildcards.items()))


def inputs(rule):
    return lambda wildcards: job(rule, wildcards).inputs


def told(rule):
    return lambda wildcards: job(rule, wildcards).told


def code(rule):
    return lambda wildcards: job(rule, wildcards).code


def aside(rule):
    """Snakemake does not compare between runs a parameter whose function takes `input`."""
    return lambda wildcards, input: job(rule, wildcards).aside


def needs(rule, resource):
    def amount(wildcards, input, attempt):
        try:
            return job(rule, wildcards).needs().at(attempt, resource)
        except IncompleteCheckpointException:  # in a dry run, which Snakemake 9.27 would end with an AttributeError
            return 1

    return amount


def cores(rule):
    """On one machine, a job that wanted all the cores would leave them idle while it waited for the last."""

    def count(wildcards):
        wanted = job(rule, wildcards).needs().threads
        return min(wanted, max(1, workflow.cores // 2)) if workflow.local_exec else wanted

    return count


def fetch_environment(wildcards):
    return str(ROOT / "envs" / ("moabb.yaml" if project.config.data[wildcards.dataset].reader == "moabb" else "data.yaml"))


def stores(studies):
    """Named outright, so that all data sets are fetched and read side by side."""
    return [RECORDINGS.format(dataset=dataset) for study in studies for dataset in project.datasets_of(study)]


def results(studies, with_report=False):
    def files(wildcards):
        ending.expect([Path(OVERVIEW.format(study=study)) for study in studies], with_report)
        return plainly(jobs.results, studies)

    return files


def end():
    """Snakemake's `onsuccess` does not run when there was nothing to do, and its own last words would bury ours."""
    is_run = workflow.dag is not None and workflow.execution_settings is not None and not workflow.dryrun
    if ending.failed:
        ending.explain()
    elif is_run and ending.overviews and not any(workflow.dag.needrun_jobs()):
        ending.summarise()


def captions(wildcards, input, output):
    """For `snakemake --report`, which reads them after the run."""
    return stored_captions(Path(output.contents))


project = plainly(load_project, ROOT, workflow.config_settings.configfiles, workflow.config_settings.config)
jobs, ending = Jobs(project, ROOT, ingested), Ending()
if workflow.is_main_process:
    if not workflow.deployment_settings.deployment_method:
        plainly(check_extras, project)
    forget_incomplete_folders()
    atexit.register(end)


wildcard_constraints:
    study="|".join(project.studies),
    dataset="(?!overview)[^/]+",
    epochs="[^/]+",
    feature="[^/]+",
    block="[^/]+",
    part=r"(?!deep\.)[^/]+",
