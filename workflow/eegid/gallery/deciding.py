"""Whether a probe is accepted: by its score, and only if it is a live recording like the person's own."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from eegid.features.coherency import N_BINS
from eegid.gallery import replay
from eegid.gallery.archive import Archive
from eegid.gallery.expecting import caveats
from eegid.gallery.matcher import Matcher
from eegid.gallery.samples import Sample

MOST_CANDIDATES = 5
MOST_RAILED = 0.05
MOST_GAIN, MOST_GAIN_OF_ONE = 5, 30  # against the person's enrolment: of the typical channel, and of any one


@dataclass(frozen=True)
class Decision:
    """`person` is None for no one. `score` is the claimed or the best person's, from `seconds` of usable signal.

    `candidates` are the best few, each with a `person` and a `score`.
    """

    accepted: bool
    person: str | None
    score: float
    threshold: float
    seconds: float
    candidates: list[dict[str, Any]]
    warnings: list[str]

    def __bool__(self) -> bool:
        return self.accepted


def decide(archive: Archive, sample: Sample, claim: str | None) -> Decision:
    manifest, matcher, people = archive.manifest, Matcher.load(archive), archive.manifest.people
    white = matcher.whitener(sample.features)
    scores = matcher.people.scores(white).mean(axis=0)
    best = np.argsort(-scores)[:MOST_CANDIDATES]
    chosen = int(best[0]) if claim is None else people.index(claim)
    limits = [each for each in manifest.limits if each.epochs <= len(white)][-1]
    threshold = limits.identify if claim is None else limits.verify

    objections = _unlike_eeg(sample, matcher.centres[chosen], len(manifest.channels))
    distance = matcher.distances(white.mean(axis=0, keepdims=True))[0, chosen]
    if distance > limits.distance and not objections:
        objections.append(f"it is further from {people[chosen]} than nine in ten strangers are")
    objections += _replays(archive, sample, {people[i] for i in (chosen, *best)})
    accepted = bool(scores[chosen] >= threshold) and not objections
    return Decision(
        accepted,
        people[chosen] if accepted else None,
        float(scores[chosen]),
        threshold,
        len(white) * manifest.method.seconds,
        [{"person": people[i], "score": float(scores[i])} for i in best],
        [*(f"Not accepted: {reason}." for reason in objections), *sample.warnings, *caveats(manifest)],
    )


def _unlike_eeg(sample: Sample, centre: np.ndarray, n: int) -> list[str]:
    """A row of features begins with each of the `n` channels' log power, and goes on with their spectra."""
    probe, reasons = np.median(sample.features, axis=0), []
    log_gains = (probe[:n] - centre[:n]) / 2
    typical, largest = np.median(log_gains), log_gains[np.abs(log_gains).argmax()]
    if abs(typical) > np.log(MOST_GAIN) or abs(largest) > np.log(MOST_GAIN_OF_ONE):
        reasons.append(f"its amplitude is {np.exp(largest):.3g} times that enrolled; if the unit is wrong, give --unit")
    if sample.railed > MOST_RAILED:
        reasons.append(f"a channel is at its limits for {sample.railed:.0%} of the time")
    relief, enrolled_relief = (_relief(row[n : n + n * N_BINS].reshape(n, N_BINS)) for row in (probe, centre))
    if relief < enrolled_relief / 3:
        reasons.append("its spectrum is as flat as that of white noise")
    return reasons


def _relief(spectra: np.ndarray) -> float:
    """The SD of the mean log spectrum, away from the filter's edges."""
    return float(spectra.mean(axis=0)[1:-4].std())


def _replays(archive: Archive, sample: Sample, people: set[str]) -> list[str]:
    for each in archive.manifest.recordings:
        is_same = each.digest == sample.digest
        if is_same or (each.person in people and replay.share_found(sample.envelope, archive[f"power/{each.digest}"])):
            return [f"it is a replay of a recording that {each.person} enrolled ({each.day})"]
    return []
