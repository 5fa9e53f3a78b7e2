import pytest

from eegid.reporting.numbers import Numbers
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
