from pathlib import Path

import pandas as pd
import pytest

from eegid.config.loading import load_project
from eegid.errors import UserError
from eegid.planning.planner import shard_folders
from runners import ROOT, ingested, only, run_study
from writers import eeg, eeg_of, write_edf

MINE = {"mine": {"features": ["spectrum"], "classifier": "shrinkage_lda"}}


@pytest.fixture
def config(folder):
    """Only O1 tells these people apart."""
    for person in range(5):
        for day in (1, 2, 3):
            signals = eeg(2, 128 * 16, seed=50 + 10 * person + day)
            signals[1] = eeg_of(person, 1, 128 * 16, 10 * person + day)[0]
            write_edf(Path(f"lab/p{person}/2024-03-0{day**2}/a.edf"), signals, ["Fp1", "O1"], 128)
    return {"recordings": "lab", "methods": only("recommended") | MINE, "protocols": ["cross-session", "last-session"]}


def table(name):
    rows = pd.read_csv(f"results/benchmark/local/{name}.tsv", sep="\t", index_col=0, dtype=str)
    return rows.filter(regex="^EER").iloc[:, 0].str.split().str[0].astype(float).to_dict()


def test_each_kind_of_ablation_finds_what_was_planted(config):
    ablations = {
        "mine": ["channels", "days"],
        "recommended": {"channels": [["O1"], "Fp1", "Pz"], "seconds": 4, "probe": 4},
    }
    sweeps = {"knn": {"methods": {"mine": {"classifier": "knn"}}}}
    results = run_study(
        "benchmark", "local", config | {"ablations": ablations, "options": {"benchmark": {"sweeps": sweeps}}}
    )
    for method in ablations:
        errors = table(f"ablation-{method}-channels")
        assert errors["O1"] + 15 < errors["Fp1"]
    one_day = results.get("mine", "eer", protocol="last-session", variant="enrolled-days=1")
    assert one_day == results.get("mine", "eer", protocol="last-session", variant="days=1")
    assert list(table("ablation-mine-days")) == ["the whole method", "1"]
    assert list(table("ablation-mine-sweeps")) == ["the whole method", "knn"]
    assert list(table("ablation-recommended-probe")) == ["1 s", "4 s"]
    assert list(table("days-between")) == ["3", "8"]
    fewer = results.scores("recommended", protocol="cross-session", variant="enrolled-seconds=4")
    assert not fewer.equals(results.scores("recommended", protocol="cross-session"))
    assert results.each("variant", metric="rank") == ["default"]


def test_an_ablation_by_channel_needs_no_new_shard(config):
    plain, ablated = (
        ingested(config | more, "local").plan("benchmark", "local")
        for more in ({}, {"ablations": {"mine": "channels"}})
    )
    assert len(ablated.runs) == len(plain.runs) + 2
    assert shard_folders(ablated.runs) == shard_folders(plain.runs)


@pytest.mark.parametrize(
    ("ablations", "message"),
    [
        ({"recomended": ["bands"]}, "Did you mean 'recommended'"),
        ({"recommended": ["band"]}, "Did you mean 'bands'"),
        ({"recommended": {"bands": ["alfa"]}}, "unknown band 'alfa'"),
    ],
)
def test_a_mistaken_ablation_is_refused(folder, ablations, message):
    with pytest.raises(UserError, match=message):
        load_project(ROOT, [], {"ablations": ablations})
