"""Two ways to run the pipeline in a test: through Snakemake, or its jobs one by one in this process."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import yaml

from eegid.base.paths import METRICS, RECORDINGS
from eegid.base.process import perform
from eegid.planning.jobs import Jobs
from eegid.planning.project import load_project
from eegid.reporting.results import Results
from eegid.reporting.spec import Page

ROOT = Path(__file__).parents[1]
SMALL = {
    "studies": ["abdulrahman2019"],
    "datasets": ["simulated"],
    "protocols": ["paper"],
    "figures": False,
    "data": {"simulated": {"options": {"people": 5, "days": 1, "tasks": ["rest"], "seconds": 12, "photos": 0}}},
}


def environment(**changes):
    """Offline, with no data unless it is named, and with one compile cache for all tests."""
    kept = {name: value for name, value in os.environ.items() if name != "EEGID_DATA" and not name.startswith("PYTEST")}
    fixed = {"EEGID_OFFLINE": "1", "EEGID_CACHE": str(ROOT / "work/compiled")}
    return kept | fixed | {name: str(value) for name, value in changes.items()}


def command(*options, root=ROOT):
    return [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(root / "Snakefile"),
        "--cores",
        "2",
        *map(str, options),
    ]


def call(arguments, folder, fails=False, **env):
    """All that the command printed."""
    done = subprocess.run(arguments, cwd=folder, env=environment(**env), capture_output=True, text=True, check=False)
    assert bool(done.returncode) == fails, done.stdout + done.stderr[-6000:]
    return done.stdout + done.stderr


def snakemake(folder, *options, root=ROOT, fails=False, **env):
    return call(command(*options, root=root), folder, fails, **env)


def only(*kept):
    """For the config's `methods`: the benchmark without its other methods."""
    methods = yaml.safe_load((ROOT / "config/studies/benchmark.yaml").read_text())["methods"]
    return dict.fromkeys(name for name in methods if name not in kept)


def configure(folder, config):
    (folder / "eegid.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")


def jobs_in(output):
    """The jobs that a run or a dry run lists, by their logs."""
    return set(re.findall(r"^\s+log: work/logs/(\S+)\.log$", output, flags=re.MULTILINE))


def read_metrics(path):
    return pd.read_csv(path, sep="\t", keep_default_na=False, na_values=[""])


def do(job):
    perform(job.function, job.told | job.aside)


def ingested(config, dataset):
    """The planner, once this data set is in the working directory's store."""
    jobs = Jobs(load_project(ROOT, [], config), ROOT, lambda name: RECORDINGS.format(dataset=name))
    if not Path(RECORDINGS.format(dataset=dataset)).exists():
        do(jobs.fetch(dataset))
        do(jobs.ingest(dataset))
    return jobs


def run_study(study, dataset, config=None, figures=False):
    """The study's results on one data set, with its tables written."""
    jobs = ingested({"datasets": [dataset], "figures": figures} | (config or {}), dataset)
    plan, where = jobs.plan(study, dataset), {"study": study, "dataset": dataset}
    assert plan.runs, plan.skipped
    for part in plan.parts:
        do(jobs.evaluate(part=part, **where))
    do(jobs.metrics(**where))
    do(render := jobs.render(**where))
    return Results(Page(**render.told["page"]), Path(METRICS.format(**where)))
