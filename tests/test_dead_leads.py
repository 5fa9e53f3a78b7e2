from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from eegid.datasets.keeping import kept
from eegid.recordings.recording import Labels
from eegid.recordings.summary import Summary
from runners import ingested
from writers import eeg, write_edf

NAMES = ["Fp1", "Fp2", "C3", "C4", "O1", "O2"]


def summary(dead, **preprocessing):
    for person, channels in enumerate(dead):
        signals = eeg(6, 512, person) * ~np.isin(range(6), channels)[:, None]
        write_edf(Path(f"lab/p{person}.edf"), signals, NAMES, 128)
    ingested({"recordings": "lab", "preprocessing": preprocessing}, "local")
    return Summary.of(Path("work/recordings/local"))


def test_a_dead_lead_in_each_person_does_not_end_the_run(folder):
    data = summary([[i] for i in range(6)])
    assert (len(data.channels), len(data.people)) == (3, 3)
    assert "keeps the most data: 3" in " ".join(data.warnings)


def test_by_default_every_recording_stays_and_the_gain_is_stated(folder):
    data = summary([[0, 1, 2], [], [], []])
    assert (len(data.channels), len(data.people)) == (3, 4)
    assert "to keep 6 channels and 50% more data: 1 (p0.edf)" in " ".join(data.warnings)


def test_most_data_gives_up_the_recording(folder):
    data = summary([[0, 1, 2], [], [], []], keep="most-data")
    assert (len(data.channels), data.people) == (6, ["p1", "p2", "p3"])


@given(st.lists(st.tuples(st.sets(st.sampled_from(NAMES[1:])), st.integers(1, 9)), min_size=2, max_size=7))
def test_the_search_finds_as_much_as_trying_every_set(rows):
    recordings = [
        SimpleNamespace(channels=[NAMES[0], *sorted(alive)], seconds=seconds, labels=Labels(str(i), str(i)))
        for i, (alive, seconds) in enumerate(rows)
    ]
    subsets = [set(some) for n in range(1, 7) for some in combinations(NAMES, n)]
    having = [(some, [r.seconds for r in recordings if some <= set(r.channels)]) for some in subsets]
    staying, channels = kept(recordings, "most-data", "", [])
    best = max(len(some) * sum(seconds) for some, seconds in having if len(seconds) > 1)
    assert len(channels) * sum(each.seconds for each in staying) == best
