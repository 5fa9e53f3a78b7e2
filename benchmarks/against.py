"""Whole runs against the first release, on the same data sets, methods and protocols, one after the other."""

import os
import re
import resource
import subprocess
from pathlib import Path

import numpy as np
import yaml
from edfio import Edf, EdfSignal
from scipy.io import loadmat

from runs import ROOT, Rows, Used, timed, used

FIRST_RELEASE = "a1cf4aa"
AS_THEN = {
    "protocols": ["paper", "shuffled", "later", "cross-task", "cross-session", "unseen-people"],
    "methods": {"coherence-fusion": None, "spectra-templates": None},
}
STAGES = ("fetch", "ingest", "epochs", "shards", "evaluate", "metrics", "render", "overview", "report.log")


def first_release(scratch: Path) -> Path:
    (root := scratch / "then").mkdir()
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x", "-C", root], input=archive, check=True)
    return root


def as_then(root: Path) -> dict:
    """Today's config, cut down to what the first release ran."""
    recommended = yaml.safe_load((root / "config/studies/benchmark.yaml").read_text())["methods"]["recommended"]
    datasets = [name for name in yaml.safe_load((root / "config/datasets.yaml").read_text())["data"] if name != "local"]
    return AS_THEN | {"datasets": datasets, "methods": AS_THEN["methods"] | {"recommended": recommended}}


def cold(folder: Path, config: dict, root: Path) -> dict[str, float]:
    """With no compiled kernel. Start-up is imports, Snakemake itself, and the starting and ending of processes."""
    os.environ.update(EEGID_CACHE=str(folder / "compiled"), PYTHONPROFILEIMPORTTIME="1")
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    seconds = timed(folder, config, root=root)
    del os.environ["PYTHONPROFILEIMPORTTIME"]
    cpu, jobs = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, used(folder)
    imports = sum(map(int, re.findall(r"import time: +(\d+)", (folder / "output").read_text()))) / 1e6
    return {
        "seconds": seconds,
        "jobs": len(jobs),
        "processor seconds": cpu,
        "start-up, %": 100 * (imports + cpu - sum(job.cpu for job in jobs)) / cpu,
        "longest chain, % of processor time": 100 * longest_chain(jobs) / cpu,
        "eight largest jobs, MB": sum(sorted(job.peak_mb for job in jobs)[-8:]),
    }


def longest_chain(jobs: list[Used]) -> float:
    """At most: for one data set, the longest job of each stage. The last two stages wait for every data set."""

    def chain(dataset: str) -> float:
        own = [job for job in jobs if dataset in job.names or job.rule in STAGES[-2:]]
        return sum(max((job.cpu for job in own if job.rule == stage), default=0) for stage in STAGES)

    return max(chain(job.names[0]) for job in jobs if job.rule == "ingest")


def compared(then: dict[str, float], now: dict[str, float]) -> Rows:
    for what in then:
        yield {
            "what": what,
            "then": f"{then[what]:.0f}",
            "now": f"{now[what]:.0f}",
            "ratio": f"{now[what] / then[what]:.2f}",
        }


def default(_: Path, scratch: Path) -> Rows:
    root = first_release(scratch)
    yield from compared(cold(scratch / "a", {}, root), cold(scratch / "b", as_then(root), ROOT))


def lab(data: Path, scratch: Path) -> Rows:
    """Sessions 1 and 2 of bci-iv-2b as EDF files, with their trials end to end."""
    for path in (data / "bci-iv-2b").glob("B0?0[12]T.mat"):
        (folder := scratch / "lab" / path.name[:3] / f"day{path.name[4]}").mkdir(parents=True)
        named = zip(("C3", "Cz", "C4"), np.hstack(list(loadmat(path)["data"].T)), strict=True)
        Edf([EdfSignal(x, 250, label=name, physical_dimension="uV") for name, x in named]).write(folder / "a.edf")
    root, config = first_release(scratch), {"recordings": "../lab", "datasets": ["local"]}
    yield from compared(cold(scratch / "a", config, root), cold(scratch / "b", as_then(root) | config, ROOT))
