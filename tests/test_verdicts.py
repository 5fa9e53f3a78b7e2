import pytest

from eegid.reporting.answers import of_a_data_set
from eegid.reporting.numbers import Numbers
from eegid.reporting.spec import Overview
from eegid.reporting.verdicts import strictest


@pytest.mark.parametrize(
    ("target", "ran", "expected"),
    [
        ("person", ["unseen-people", "cross-session", "open-set"], "open-set"),
        ("person", ["later", "unseen-people", "last-session", "cross-session"], "cross-session"),
        ("person", ["later", "cross-task", "unseen-people"], "unseen-people"),
        ("group", ["cross-session", "unseen-people"], "unseen-people"),
    ],
)
def test_the_strictest_protocol(target, ran, expected):
    row = {"method": "m", "metric": "eer", "target": target, "variant": "default", "value": 0.1}
    assert strictest(Numbers(row | {"protocol": protocol} for protocol in ran), "m", "eer", target)[1] == expected


def answer(protocol, value, high, sessions, kind="original", recorded=9):
    row = {"method": "m", "metric": "eer", "target": "person", "variant": "default", "protocol": protocol, "people": 9}
    study = Overview.model_construct(compare_with="m", names={}, own=[], kinds={"d": kind})
    numbers = Numbers([row | {"value": value, "low": value - 0.05, "high": high}])
    data = {"people": recorded, "sessions": sessions, "epoch_seconds": 1}
    return " ".join(of_a_data_set(study, "d", numbers, data)["sentences"])


def test_the_answer_claims_no_more_than_was_shown():
    assert "can be told apart on another day and among strangers" in answer("open-set", 0.2, 0.3, 2)
    assert "could not be told apart" in answer("open-set", 0.4, 0.55, 2)
    assert "says nothing about another day" in answer("unseen-people", 0.1, 0.2, 1)


def test_without_an_interval_the_answer_leaves_the_question_open():
    assert "too few to settle" in answer("cross-session", 0.444, float("nan"), 2)
    assert "could not be told apart" in answer("cross-session", 0.49, float("nan"), 2)


def test_an_answer_on_simulated_data_says_so():
    assert answer("open-set", 0.2, 0.3, 2, "simulated").startswith("These 9 simulated people can")
    assert "simulated" not in answer("open-set", 0.2, 0.3, 2)


def test_the_answer_counts_only_the_people_who_were_probed():
    assert answer("cross-session", 0.2, 0.3, 2, recorded=20).startswith("These 9 people")
