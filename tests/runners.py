"""Two ways to run the pipeline in a test: through Snakemake, or its jobs one by one in this process."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import yaml

from eegid.base.paths import FETCHED, FILTERED, RECORDINGS, ROW_EPOCHS, ROW_SHARDS, SHARDS
from eegid.config.loading import load_project
from eegid.datasets.fetch import fetch
from eegid.datasets.ingest import ingest
from eegid.evaluation.evaluate import evaluate
from eegid.evaluation.measure import write_metrics
from eegid.evaluation.timing import Timing, write_timings
from eegid.features.rows import write_rows
from eegid.features.shards import write_block
from eegid.planning.pages import render_spec
from eegid.planning.planner import Planner
from eegid.preprocessing.cutting import write_epochs
from eegid.preprocessing.epochs import Epochs
from eegid.preprocessing.filtering import write_filtered
from eegid.reporting.jobs.render import render
from eegid.reporting.results import Results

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


def copy_of_the_workflow(folder):
    """For a test that edits the code."""
    for name in ("workflow", "config", "envs"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", folder)
    (folder / "profiles").symlink_to("workflow/profiles")
    return folder


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def jobs_in(output):
    """The jobs that a run or a dry run lists, by their logs."""
    return set(re.findall(r"^\s+log: work/logs/(\S+)\.log$", output, flags=re.MULTILINE))


def read_metrics(path):
    return pd.read_csv(path, sep="\t", keep_default_na=False, na_values=[""])


def ingested(config, dataset):
    """The planner, once this data set is in the working directory's store."""
    planner = Planner(load_project(ROOT, [], config))
    settings, (status, store) = planner.config, (Path(path.format(dataset=dataset)) for path in (FETCHED, RECORDINGS))
    if not store.exists():
        fetch(dataset, settings.data[dataset], settings.download, settings.strict, status)
        keep = settings.preprocessing.keep if planner.is_own(dataset) else "every-recording"
        ingest(dataset, settings.data[dataset], status, store, keep, bool(settings.preprocessing.reference))
    return planner


def epochs_of(store, spec, folder=Path("cut")):
    write_filtered(store, spec.for_cutting(), folder / "unfiltered")
    write_filtered(store, spec, folder / "band")
    write_epochs(store, folder / "unfiltered", spec, folder / "epochs")
    return Epochs.open(folder / "epochs", folder / "band")


def _filtered(planner, dataset, signals, band):
    if not (folder := Path(FILTERED.format(dataset=dataset, signals=signals, band=band))).exists():
        write_filtered(Path(RECORDINGS.format(dataset=dataset)), planner.settings.filtering(signals, band), folder)
    return folder


def _rows(dataset):
    store, epochs, shards = (Path(path.format(dataset=dataset)) for path in (RECORDINGS, ROW_EPOCHS, ROW_SHARDS))
    write_rows(store, epochs, shards, Path(f"{shards}.json"))


def _shards(planner, folder):
    dataset, signals, cut, band, feature, block = Path(folder).parts[-SHARDS.count("{") :]
    if not (epochs := Path("work/epochs", dataset, signals, cut)).exists():
        unfiltered = _filtered(planner, dataset, signals, "unfiltered")
        write_epochs(Path(RECORDINGS.format(dataset=dataset)), unfiltered, planner.settings.cutting(cut), epochs)
    if not Path(folder).exists():
        opened = Epochs.open(epochs, _filtered(planner, dataset, signals, band))
        place = int(block.removeprefix("block")), planner.config.channels_per_job
        write_block(opened, planner.settings.feature(feature), *place, 1, Path(folder), Path(f"{folder}.json"))


def run_study(study, dataset, config=None, figures=False):
    """The study's results on one data set, with its tables written."""
    planner = ingested({"datasets": [dataset], "figures": figures} | (config or {}), dataset)
    plan = planner.plan(study, dataset)
    scores = planner.scores(study, dataset)
    assert plan.runs, plan.skipped
    for folder in {folder for run in plan.runs for part in run.parts for folder in part.folders}:
        _shards(planner, folder) if plan.data.has_signals else _rows(dataset)
    for folder, runs in zip(scores, plan.batches.values(), strict=True):
        evaluate(planner.evaluation(runs), Path(folder))
    page = render_spec(planner, study, dataset)
    for metrics in map(Path, page.metrics):
        write_metrics([Path(folder) for folder in planner.scores(study, dataset, metrics.stem)], metrics)
    if page.timings:
        timed, phases = zip(*planner.timed_runs(study, dataset), strict=True)
        write_timings(Timing(**dict(planner.evaluation(list(timed))), phases=phases), Path(page.timings))
    render(page, Path("results", study, dataset), Path("work/pages", study, f"{dataset}.json"))
    return Results(page)
