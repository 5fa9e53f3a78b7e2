"""What users stored with a release opens in every later one. The files in `stored` are never rewritten."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from eegid.bundle.checking import check_bundle
from eegid.changes.numbers import changes
from eegid.config.loading import load_project
from eegid.evaluation.measure import measure
from eegid.io.samples.by_checksum import find_recordings
from eegid.io.samples.listing import list_recordings
from eegid.reporting import reference
from eegid.reporting.conclusions import spec as conclusions
from eegid.reporting.spec import COLUMNS
from runners import ROOT
from writers import write_lab

STORED = ROOT / "tests/stored/version-1"


def test_a_config_and_a_sheet_of_format_1(folder):
    shutil.copytree(STORED, folder, dirs_exist_ok=True)
    for path in pd.read_csv("recordings.tsv", sep="\t")["path"]:
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).touch()
    project = load_project(ROOT)
    assert (project.config.recordings, project.datasets_of("benchmark")) == ("recordings.tsv", ["local"])
    files = list_recordings(Path("recordings.tsv"), [])
    assert (len(files), files[1].labels.person, files[1].labels.session) == (10, "ann", "day2")


def test_metrics_scores_and_a_reference_of_format_1():
    rows = reference.read_metrics([STORED / "metrics.tsv"])
    assert tuple(rows[0]) == COLUMNS[: len(rows[0])]
    assert changes(rows, reference.read_metrics([STORED / "reference.tsv"])) == ([], len(rows))
    run = {"variant": "default", "target": "person", "protocol": "cross-session", "phase": "test"}
    rates, _ = dict(measure(pd.read_parquet(STORED / "scores.parquet"), run))["default"]
    stored = {row["metric"]: row["value"] for row in rows if row["variant"] == "default" and row["metric"] != "rank"}
    assert {name: rates[name].values[0] for name in stored} == pytest.approx(stored, abs=1e-5)


def test_a_bundle_and_conclusions_of_format_1(folder):
    """The bundle is of `write_lab`, under the names that `--anonymise` gave."""
    shutil.unpack_archive(ROOT / "tests/stored/version-1.bundle.zip", folder)
    project = load_project(ROOT, [], {"recordings": str(write_lab(Path("lab")))})
    files = find_recordings(Path("bundle.json"), Path("lab")).files
    assert (len(files), files[3].labels.person, files[3].labels.session) == (10, "P2", "day2")
    originals = sorted(Path("original").glob("*/metrics.tsv"))
    check_bundle({"versions": {}, "files": {}}, project.config.data["local"], originals, Path("check.tsv"))
    assert list(pd.read_csv("check.tsv", sep="\t")["verdict"]) == ["match", "differ", "match"]
    stored = pd.read_csv("original/conclusions.tsv", sep="\t")
    assert len(stored) > 0
    assert tuple(stored.columns) == conclusions.COLUMNS
