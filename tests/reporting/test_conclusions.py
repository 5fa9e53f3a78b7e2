"""A study's conclusions are tested, paired over people, and judged by their intervals."""

import numpy as np
import pytest
from scipy import stats

from eegid.config.conclusions import Conclusion
from eegid.config.loading import load_project
from eegid.errors import UserError
from eegid.evaluation.intervals import Jackknife, Rate
from eegid.reporting.conclusions.effects import smallest_difference
from eegid.reporting.conclusions.multiverse import Multiverse
from eegid.reporting.conclusions.outcomes import outcomes_on
from eegid.reporting.conclusions.spec import verdict_on
from runners import ROOT, run_study
from writers import write_lab

PAIR = {"a": "shannon-abg", "b": "ar16-normal"}
OTHERS = [f"{feature}-{band}" for feature in ("shannon", "ar16") for band in ("alpha", "beta", "gamma")]


@pytest.mark.parametrize(
    ("form", "published", "low", "high", "verdict"),
    [
        ("beats", 0.1, 0.01, 0.05, "holds"),
        ("beats", 0.1, -0.05, -0.01, "reversed"),
        ("beats", 0.1, -0.08, 0.02, "does not hold"),
        ("beats", 0.1, -0.01, 0.12, "these data cannot tell"),
        ("beats", None, -0.08, 0.02, "these data cannot tell"),
        ("within", -0.001, -0.017, 0.068, "holds"),
        ("within", -0.001, -0.2, -0.06, "reversed"),
        ("within", -0.001, -0.2, -0.02, "does not hold"),
        ("faster", 2.6, 1.1, 1.3, "holds"),
        ("faster", 2.6, 0.9, 1.3, "does not hold"),
        ("faster", 2.6, 0.5, 0.9, "reversed"),
    ],
)
def test_the_verdict_follows_the_interval(form, published, low, high, verdict):
    assert verdict_on(Conclusion(says="It is so", form=form, published=published, **PAIR), low, high) == verdict


def test_the_lead_of_the_best_is_that_of_paired_t_intervals():
    leads = np.random.default_rng(0).normal([[0.05], [0.1], [0.2]], 0.05, (3, 12))
    jackknife = Jackknife(map(str, range(12)))
    effect = smallest_difference([Rate(jackknife.share(np.arange(12), lead), 0, 10**9) for lead in leads], 12)
    test = stats.ttest_1samp(leads[0], 0)
    assert effect.estimate == pytest.approx(leads[0].mean())
    assert effect.interval == pytest.approx(
        (test.confidence_interval(0.95).low, test.confidence_interval(1 - 0.05 / 3).high)
    )


def test_the_papers_have_sixteen_conclusions(folder):
    studies = load_project(ROOT).studies.values()
    assert len({conclusion.says for study in studies for conclusion in study.conclusions}) == 16


@pytest.mark.parametrize(
    ("conclusions", "message"),
    [
        ([{"says": "x", "form": "beats", "a": "shannon-abg", "b": "ar16-norml"}], "Did you mean 'ar16-normal'"),
        ([{"says": "x", "form": "beats", "a": "shannon-abg"}], "name one under `a` and one under `b`"),
        ([{"says": "x", "form": "beats", "published": 11.1, **PAIR}], "is a fraction"),
        ([{"says": "x", "form": "beats", **PAIR}] * 2, "is duplicated"),
    ],
)
def test_a_mistaken_conclusion_is_refused(folder, conclusions, message):
    with pytest.raises(UserError, match=message):
        load_project(ROOT, [], {"options": {"phung2014": {"conclusions": conclusions}}})


def test_a_users_conclusions_on_their_recordings(folder, monkeypatch):
    conclusions = [
        {"says": "beats", "form": "beats", **PAIR},
        {"says": "chance", "form": "above-chance", "a": "ar16-normal"},
        {"says": "faster", "form": "faster", **PAIR},
        {"says": "gone", "form": "beats", "a": "shannon-abg", "b": "ar16-alpha"},
        {"says": "unfit", "form": "beats", "not_on": {"local": "no faces"}, **PAIR},
    ]
    study = {"conclusions": conclusions, "methods": dict.fromkeys(OTHERS), "split": {"cv": None}}
    study["choices"] = dict.fromkeys(["range", "estimator", "scaling", "test"])
    study["published"] = []
    config = {"recordings": str(write_lab(folder / "lab")), "protocols": ["paper", "later", "cross-session"]}
    results = run_study("phung2014", "local", config | {"options": {"phung2014": study}})
    outcomes = {(outcome.conclusion, outcome.protocol): outcome for outcome in outcomes_on(results)}

    assert {protocol for says, protocol in outcomes if says in ("beats", "faster")} == {"paper", "cross-session"}
    first, second = (results.get(method, protocol="cross-session").value for method in PAIR.values())
    assert outcomes["beats", "cross-session"].estimate == pytest.approx(first - second)
    assert outcomes["chance", "paper"].verdict == "holds"
    ratios = np.divide(*(results.fit_times(method, "test") for method in (PAIR["b"], PAIR["a"])))
    faster = outcomes["faster", "paper"]
    assert len(ratios) == 5
    assert (faster.low, faster.estimate, faster.high) == pytest.approx(np.quantile(ratios, [0, 0.5, 1]))
    assert (outcomes["gone", ""].verdict, outcomes["gone", ""].estimate) == ("not testable here", None)
    assert (outcomes["unfit", "paper"].verdict, outcomes["unfit", "paper"].reason) == ("not testable here", "no faces")

    monkeypatch.setattr(Multiverse, "margin", outcomes["chance", "paper"].low + 0.001)
    too_near = next(outcome for outcome in outcomes_on(results) if outcome.conclusion == "chance")
    assert (too_near.verdict, too_near.low) == ("these data cannot tell", outcomes["chance", "paper"].low)
    assert "so near a limit" in too_near.reason
