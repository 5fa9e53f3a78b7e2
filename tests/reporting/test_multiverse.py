"""A verdict rests on every reading in which the methods work, and on data that can test it."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from eegid.cli.main import main
from eegid.config.conclusions import Conclusion
from eegid.config.loading import load_project
from eegid.config.readings import Reading
from eegid.errors import UserError
from eegid.evaluation.intervals import Jackknife, Rate
from eegid.reporting.conclusions.effects import Leads
from eegid.reporting.conclusions.gains import Gains, gain
from eegid.reporting.conclusions.multiverse import Multiverse, Universe
from eegid.reporting.conclusions.outcomes import outcomes_on
from eegid.reporting.conclusions.spec import Outcome, size_of
from eegid.reporting.conclusions.wording import Findings
from eegid.reporting.leakage import leaks_on
from eegid.reporting.spec import COLUMNS
from eegid.reporting.text.tables import tsv
from runners import ROOT, ingested, run_study

PEOPLE = [str(number) for number in range(12)]
BEATS = Conclusion(says="It is so", form="beats", a="a", b="b", published=0.1)


def universe(by_person, not_working="", **levels):
    rate = Rate(Jackknife(PEOPLE).share(np.arange(12), by_person), 0, 10**9)
    return Universe(Reading(levels=levels), [Leads([rate], PEOPLE)], not_working)


def test_the_mean_over_readings_has_the_t_interval_of_each_persons_mean():
    leads = np.random.default_rng(0).normal(0.05, 0.05, (3, 12))
    broken = universe(np.full(12, -0.9), "it does not work")
    effect = Multiverse([*map(universe, leads), broken], 0).leads.effect
    assert effect.interval == pytest.approx(tuple(stats.ttest_1samp(leads.mean(axis=0), 0).confidence_interval()))


@pytest.mark.parametrize(("other", "not_working", "choices"), [(-0.1, "", ["k"]), (-0.1, "no", []), (0.3, "", [])])
def test_a_conclusion_depends_on_a_choice_that_clearly_turns_its_sign(other, not_working, choices):
    noise = np.random.default_rng(0).normal(0, 0.02, (3, 12))
    universes = [
        universe(0.1 + noise[0], k="3", scaling="none"),
        universe(0.1 + noise[1], k="3", scaling="z"),
        universe(other + noise[2], not_working, k="1", scaling="none"),
    ]
    assert Multiverse(universes, 0).deciding_choices() == choices


@pytest.mark.parametrize(("by_seed", "probes", "margin"), [([0.1], 50, 0.02), ([0.1, 0.07, 0.12], 50, 0.05)])
def test_the_margin_is_one_probe_or_the_range_over_the_seeds(by_seed, probes, margin):
    leads = [Leads([Rate(np.full(13, lead), 0, probes)], PEOPLE) for lead in by_seed]
    assert Multiverse([Universe(Reading(), leads, "")], 0).margin == pytest.approx(margin)


def test_signs_that_differ_by_noise_decide_nothing():
    noise = np.tile([0.1, -0.1], 6)
    assert Multiverse([universe(0.01 + noise, k="3"), universe(-0.01 - noise, k="1")], 0).deciding_choices() == []


@pytest.mark.parametrize(
    ("low", "high", "size"), [(0.01, 0.05, "smaller"), (0.05, 0.2, "compatible"), (0.2, 0.3, "larger")]
)
def test_the_size_is_judged_apart(low, high, size):
    assert size_of(BEATS, low, high).startswith(size)


def test_the_size_of_a_speed_is_not_judged():
    faster = Conclusion(says="It is so", form="faster", a="a", b="b", published=2.3)
    assert size_of(faster, 1.85, 1.95) == ""


def test_the_first_screen_goes_by_the_papers_protocol_and_names_other_data():
    rows = [
        ("one", "paper", "not testable here"),
        ("one", "later", "reversed"),
        ("two", "paper", "holds"),
        ("three", "paper", "holds"),
        ("four", "paper", "reversed"),
    ]
    outcomes = [Outcome(conclusion=BEATS.name, dataset=d, protocol=p, verdict=v) for d, p, v in rows]
    findings = Findings([BEATS], outcomes)
    assert findings.leading(BEATS) is outcomes[2]
    assert findings.on_other_data(BEATS) == "three agrees; on four: reversed"


def test_the_gain_runs_from_chance_to_a_perfect_rate():
    assert [gain(0.9, 0.8), gain(0.05, 0.05), gain(0.1, 0.5, "eer")] == pytest.approx([0.5, 0, 0.8])


def test_every_combination_is_a_reading_and_a_method_is_fitted_once_for_each_that_changes_it(folder):
    options = {
        "datasets": {"simulated": {"all_readings": True}},
        "sweeps": {"soft": {"classifiers": {"svm": {"options": {"C": 0.1}}}}},
    }
    planner = ingested({"protocols": "paper", "options": {"phung2014": options}}, "simulated")
    plan = planner.plan("phung2014", "simulated")
    assert len(planner.project.readings["phung2014", "simulated"]) == 2**4 + 1
    assert len([run for run in plan.runs if run.method == "ar16-alpha"]) == 2**3 + 1
    assert plan.runs_as["range=epoch,yule-walker,z-scored"]["ar16-alpha"] == "yule-walker,z-scored"


def test_a_setting_that_no_level_has_is_not_given_a_levels_name(folder):
    options = {"abdulrahman2019": {"classifiers": {"knn": {"options": {"n_neighbors": 7}}}}}
    readings = load_project(ROOT, [], {"options": options}).readings["abdulrahman2019", "uci-eeg"]
    assert [reading.levels["k"] for reading in readings[:4]] == ["k=default", "k=3", "k=1", "k=5"]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"levels": [1, 2]}, "give the `key`"),
        ({"key": "split.fold", "levels": [3, 4]}, "Did you mean 'folds'"),
        ({"key": "split.folds", "levels": {"seed=3": 3, "four": 4}}, "already means something else"),
    ],
)
def test_a_mistaken_choice_is_refused(folder, choice, message):
    with pytest.raises(UserError, match=message):
        load_project(ROOT, [], {"options": {"mu2016": {"choices": {"mine": choice}}}})


@pytest.fixture(scope="module")
def on_real_data(real_data, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("real"))
        patch.setenv("EEGID_DATA", str(real_data))

        @cache
        def results(study, dataset, *methods):
            left_out = dict.fromkeys(set(load_project(ROOT).studies[study].methods) - set(methods))
            options = {"methods": left_out, "seeds": 1, "choices": dict.fromkeys(["split", "estimator", "r", "k"])}
            config = {"protocols": ["paper", "unseen-people", "cross-session"], "options": {study: options}}
            return run_study(study, dataset, config | {"evaluation": {"permutations": 19}})

        yield results


def test_permuted_groups_score_as_well_as_the_true_ones_where_people_are_on_both_sides(on_real_data):
    results = on_real_data("abdulrahman2019", "uci-eeg", "hvg-all")
    permuted = results.get("hvg-all", target="group", variant="permuted-labels")
    assert permuted.value == pytest.approx(results.get("hvg-all", target="group").value, abs=0.015)
    assert results.get("hvg-all", "p_value", "group", variant="permuted-labels").value > 0.1
    costs = {leak.kind: leak.cost.value for leak in leaks_on(results)}
    assert costs == pytest.approx({"people": 0.35, "duplicates": 0}, abs=0.02)


def test_a_stand_in_on_which_the_method_does_not_work_gives_no_verdict(on_real_data):
    results = on_real_data("abdulrahman2019", "bci-iv-2b", "sampen-all", "hvg-all")
    assert "under half of its published gain" in Gains(results).why_not_working("hvg-all", "person")
    measured = [outcome for outcome in outcomes_on(results) if outcome.estimate is not None]
    assert len(measured) == 4
    assert {outcome.verdict for outcome in measured} == {"not testable here"}


def test_a_larger_stand_in_is_split_into_cohorts_of_the_papers_size(on_real_data):
    results = on_real_data("zeynali2019", "eegmmidb-109", "svm")
    accuracy = results.get("svm")
    assert (accuracy.people, accuracy.chance, results.get("svm", "f_score").chance) == pytest.approx(
        (105, 1 / 7, 1 / 7)
    )

    table = results.scores("svm")
    scores = table.filter(like="score:")
    assert set(scores.notna().sum(axis=1)) == {7}
    is_right = scores.idxmax(axis=1) == "score:" + table["truth"]
    by_cohort = is_right.groupby((table["person"].str[1:].astype(int) - 1) // 7).mean()
    interval = stats.ttest_1samp(by_cohort, 0).confidence_interval()
    assert (accuracy.low, accuracy.high) == pytest.approx(tuple(interval), abs=0.015)


def test_compare_takes_a_papers_methods_in_its_own_metric(on_real_data, capsys):
    results = on_real_data("abdulrahman2019", "uci-eeg", "hvg-13", "sampen-13")
    rows = [row | {"study": "abdulrahman2019", "dataset": "uci-eeg", "kind": "original"} for row in results.rows]
    Path("results/abdulrahman2019/metrics.tsv").write_text(tsv(COLUMNS, rows))
    assert main(["compare", "hvg-13", "sampen-13"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "hvg-13 is better than sampen-13: the accuracy is 94.2 % against 88.2 %" in printed
    assert "+6.0 (+1.1 to +10.9) points" in printed
