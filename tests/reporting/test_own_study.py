"""What a user's study can state: its filters, splitter, pairs, fusion, outputs and published numbers."""

import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy import signal

from eegid.base.files import read_json
from eegid.classifiers.selection import forward_selection
from eegid.config.loading import load_project
from eegid.errors import UserError
from eegid.planning.pages import overview_spec
from eegid.preprocessing.filtering import Filter
from eegid.preprocessing.spec import Epoching
from eegid.recordings.store import Store
from eegid.recordings.summary import Summary
from eegid.reporting.jobs.overview import write_overview
from runners import ROOT, ingested, read_metrics, run_study
from writers import write_lab

CODE = """
import numpy as np

def doubled(x, channels, sfreq):
    assert (channels, sfreq) == (["Fp1", "Cz", "O1"], 64)
    return 2 * x

def ratio(x, channels):
    assert len(channels) == 2
    return np.log(x[:, 0].std(axis=-1) / x[:, 1].std(axis=-1))
"""
PAIRS = {"features": [{"function": "lab_code.ratio", "pairs": True}], "classifier": "naive_bayes"}
STUDY = {
    "title": "Mine",
    "epochs": {"low_pass": 20, "high_pass": 2, "resample": 64, "function": "lab_code.doubled"},
    "bands": {"alpha": [8, 13]},
    "methods": {
        "pair": PAIRS | {"per": "channel"},
        "fused": PAIRS | {"fuse": True},
        "forward": PAIRS | {"fuse": True, "select": "forward"},
        "entropy": {"features": "shannon_entropy@alpha", "classifier": "naive_bayes"},
    },
    "split": {"splitter": "sklearn.model_selection.LeaveOneGroupOut", "groups": "session"},
    "protocols": ["paper", "later"],
    "ablations": {"entropy": ["channels"]},
    "published": [{"method": "pair", "metric": "eer", "variant": "channel=Fp1-Cz", "value": 0.044, "headline": True}],
    "show": {
        "pairs": {"by": "channel", "metrics": "eer"},
        "people": {"by": "person", "methods": "fused", "protocols": "later"},
        "bands": {"by": "band", "kind": "bars"},
        "head": {"kind": "scalp", "metrics": "eer"},
    },
}
CONFIG = {"recordings": "lab"}


def save(study):
    Path("config/studies").mkdir(parents=True, exist_ok=True)
    Path("config/studies/mine.yaml").write_text(yaml.safe_dump(study))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("study"))
        patch.syspath_prepend(folder)
        write_lab(Path("lab"))
        Path("lab_code.py").write_text(CODE)
        save(STUDY)
        yield run_study("mine", "local", CONFIG, figures=True)
        del sys.modules["lab_code"]


def test_the_signals_are_filtered_resampled_and_given_to_the_users_function(results):
    store = Store.open(Path("work/recordings/local"))
    stored = store.recordings[0]
    [(_, raw)] = store.read(stored)
    expected = raw - raw.astype(float).mean(axis=1, keepdims=True)
    for kind, hz in (("highpass", 2), ("lowpass", 20)):
        expected = signal.sosfiltfilt(signal.butter(4, hz, kind, fs=stored.sfreq, output="sos"), expected)
    expected = 2 * signal.resample_poly(expected, 64, int(stored.sfreq), axis=1, padtype="line")
    ours = Filter(Epoching(**STUDY["epochs"]), Summary.of(Path("work/recordings/local")))(stored, raw)
    assert ours == pytest.approx(expected, abs=1e-6)
    assert (results.epochs.sfreq, results.epochs.n_samples) == (64, 64)


def test_the_splitter_has_its_groups_and_the_other_protocols_keep_their_own_folds(results):
    assert results.scores("fused").groupby("fold")["session"].unique().map(list).tolist() == [["day1"], ["day2"]]
    assert set(results.scores("fused", protocol="later")["fold"]) == {0}


def test_fused_scores_are_the_sum_over_the_pairs(results):
    assert results.cells("pair", "channel") == ["Fp1-Cz", "Fp1-O1", "Cz-O1"]
    summed = results.scores("pair").set_index("epoch").filter(like="score:").groupby("epoch").sum()
    fused = results.scores("fused").set_index("epoch").filter(like="score:").sort_index()
    assert fused.to_numpy() == pytest.approx(summed.to_numpy(), rel=1e-4, abs=1e-3)


def test_forward_selection_on_the_test_scores_is_no_worse_than_any_pair(results):
    best = max(results.get("pair", variant=f"channel={pair}").value for pair in results.cells("pair", "channel"))
    assert results.get("forward").value >= best
    assert results.get("forward", variant="picked-in-training")


def test_forward_selection_adds_only_what_helps():
    right, wrong, unsure = [1, 0], [0, 3], [0, 0.5]
    scores = np.array([[wrong, wrong, right], [right, right, unsure], [unsure, unsure, right]], dtype=float)
    assert forward_selection(scores, np.zeros(3, dtype=int)) == [1, 2]


def test_the_declared_outputs_and_the_ablation_are_written(results):
    folder = Path("results/mine/local")
    assert {"bands.pdf", "head.pdf", "ablation-entropy-channels.tsv"} < {path.name for path in folder.iterdir()}
    pairs = read_metrics(folder / "pairs.tsv").set_index("channel")
    assert list(pairs["pair, EER, published"]) == ["4.4", "–", "–"]
    assert pairs["pair, EER"]["Cz-O1"] == str(results.get("pair", "eer", variant="channel=Cz-O1"))
    by_person = read_metrics(folder / "people.tsv")["fused, accuracy"]
    assert by_person.mean() == pytest.approx(100 * results.get("fused", protocol="later").value, abs=0.1)


def test_a_published_error_rate_stands_beside_ours_for_the_same_channel(results):
    overview = overview_spec(ingested(CONFIG | {"figures": False}, "local"), "mine", ["local"])
    write_overview(overview, [Path("work/pages/mine/local.json")], *map(Path, ("m.tsv", "overview", "o.json")))
    ours = 100 * results.get("pair", "eer", variant="channel=Fp1-Cz").value
    written = read_json(Path("o.json"))
    assert f"pair, person, EER, channel=Fp1-Cz: {ours:.1f} % paper, chance 50.0 %" in written["summary"][0]
    assert f"pair, EER, channel=Fp1-Cz: {ours:.1f} % against the published 4.4 %" in written["numbers"][1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"published": [{"method": "pair", "value": 97.4}]}, "for 97.4 %, write 0.974"),
        ({"published": [{"method": "pairs", "value": 0.9}]}, "Did you mean 'pair'"),
        ({"published": [{"method": "pair", "metric": "EER", "value": 0.9}]}, "unknown metric 'EER'"),
        ({"published": [{"method": "pair", "variant": "chanel=Cz", "value": 0.9}]}, "unknown variant 'chanel=Cz'"),
        ({"published": [{"method": "pair", "variant": "task=rest", "value": 0.9}]}, "Give it `per: task`"),
        ({"published": [{"method": "pair", "target": "group", "value": 0.9}]}, "unknown target 'group'"),
        ({"epochs": {"channels": ["Fp1", "Fz"]}}, "unknown channel 'Fp1-Cz'"),
        ({"paper": {"people": 9}, "published": [{"method": "pair", "value": 0.08}]}, "Is its `metric` eer"),
        (
            {"conclusions": [{"says": "x", "form": "beats", "a": "pair", "b": "fused", "published": -0.05}]},
            "not negative",
        ),
        ({"show": {"table": {"by": "task"}}}, "show.table: .* no model for each task"),
        ({"split": {"splitter": "sklearn.model_selection.KFold", "options": {"n_split": 3}}}, "mean 'n_splits'"),
        ({"methods": STUDY["methods"] | {"m": PAIRS | {"select": "forward"}}}, "needs `fuse: true`"),
    ],
)
def test_what_matches_nothing_is_refused_before_any_job(results, change, message):
    with pytest.raises(UserError, match=message):
        load_project(ROOT, [], {"options": {"mine": change}})
