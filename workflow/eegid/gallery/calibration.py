"""Thresholds for each length of probe, from people and days that were held out of the fit."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from eegid.classifiers.fusion import rows_of_each
from eegid.gallery.manifest import Limits, Manifest
from eegid.gallery.matcher import Matcher

FEWEST_PEOPLE = 3  # two to fit on, and a stranger
PROBE_EPOCHS = (3, 5, 10, 20, 30)
FEWEST_ERRORS = 3  # the rule of three: with fewer than 3 / rate trials, a rate that low cannot be shown
MOST_CHANCES = 10  # `identify` gives a stranger a chance with each person, but in a large gallery no more than this
MOST_PARTS, MOST_EPOCHS = 8, 4000  # of strangers and of the enrolled, in each part


def calibrate(x: np.ndarray, y: np.ndarray, day: np.ndarray, manifest: Manifest) -> list[Limits]:
    """Each part of the people in turn are strangers. The others enrol without their last day, or their last third.

    Rows are epochs in the order of recording, with a person's number in `y` and the number of their `day`.
    """
    members = rows_of_each(y)
    is_held = np.zeros(len(y), dtype=bool)
    for rows in members:
        is_held[rows] = day[rows] == day[rows].max() if day[rows].any() else np.arange(len(rows)) >= len(rows) * 2 / 3
    found: dict[tuple[str, int], list[np.ndarray]] = defaultdict(list)
    parts = min(len(members), MOST_PARTS)
    for part in range(parts):
        is_stranger = np.arange(len(members)) % parts == part
        number = np.cumsum(~is_stranger) - 1
        train = ~is_stranger[y] & ~is_held
        matcher = Matcher.fit(x[train], number[y[train]], manifest.method.shrinkage)
        strangers = [members[person] for person in np.flatnonzero(is_stranger)]
        for _, epochs, scores, distances in _probes(matcher, x, strangers):
            found["impostor", epochs].append(scores.astype("f4"))
            found["distance", epochs].append(distances.astype("f4").ravel())
        enrolled = [members[person][is_held[members[person]]] for person in np.flatnonzero(~is_stranger)]
        for person, epochs, scores, _ in _probes(matcher, x, enrolled):
            found["own", epochs].append(scores[:, person])
    enough = [epochs for epochs in PROBE_EPOCHS if len(found["impostor", epochs]) >= FEWEST_PEOPLE]
    return [_limits(epochs, found, manifest, parts - 1) for epochs in enough]


def _probes(
    matcher: Matcher, x: np.ndarray, people: list[np.ndarray]
) -> Iterator[tuple[int, int, np.ndarray, np.ndarray]]:
    """For each person and length of probe, the scores and the distances, as (probes, enrolled)."""
    most = max(MOST_EPOCHS // len(people), 2 * PROBE_EPOCHS[-1])
    people = [rows[-most:] for rows in people[: MOST_EPOCHS // PROBE_EPOCHS[-1]]]
    white = matcher.whitener(x[np.concatenate(people)])
    ends = np.cumsum([len(rows) for rows in people])[:-1]
    each_person = zip(np.split(white, ends), np.split(matcher.people.scores(white), ends), strict=True)
    for person, (own, scores) in enumerate(each_person):
        for epochs in (epochs for epochs in PROBE_EPOCHS if epochs <= len(own)):
            yield person, epochs, _pooled(scores, epochs), matcher.distances(_pooled(own, epochs))


def _pooled(rows: np.ndarray, epochs: int) -> np.ndarray:
    count = len(rows) // epochs
    return rows[: count * epochs].reshape(count, epochs, -1).mean(axis=1)


def _limits(epochs: int, found: dict[tuple[str, int], list[np.ndarray]], manifest: Manifest, repeats: int) -> Limits:
    """Each enrolled person's probes were scored in `repeats` fits, and count once."""
    impostor = np.concatenate([scores.ravel() for scores in found["impostor", epochs]])
    best = np.concatenate([scores.max(axis=1) for scores in found["impostor", epochs]])
    own = np.concatenate([np.empty(0), *found["own", epochs]])
    verify, chances = _exceeded_by(manifest.fmr, impostor), min(len(manifest.people), MOST_CHANCES)
    return Limits(
        epochs=epochs,
        verify=verify,
        identify=_exceeded_by(min(chances * manifest.fmr, 0.5), best),
        distance=float(np.quantile(np.concatenate(found["distance", epochs]), 0.9)),
        comparisons=len(impostor),
        false_matches=int((impostor >= verify).sum()),
        own_probes=len(own) // repeats,
        own_rejected=round((own < verify).sum() / repeats),
    )


def _exceeded_by(share: float, scores: np.ndarray) -> float:
    """Where there are too few scores to show so small a share, a normal tail is assumed if that is the stricter."""
    seen = float(np.quantile(scores, 1 - share))
    if len(scores) * share >= FEWEST_ERRORS:
        return seen
    return max(seen, float(scores.mean() + NormalDist().inv_cdf(1 - share) * scores.std()))
