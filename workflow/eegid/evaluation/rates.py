"""The metrics of one cell, each for all people and without each of them in turn."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from eegid.evaluation.curves import FEWEST_FALSE_MATCHES, Curves, Trials, verification_rates
from eegid.evaluation.intervals import ASSUMED_GENUINE_TRIALS, Jackknife, Rate
from eegid.evaluation.metrics import CMC_RANKS
from eegid.evaluation.scores import Scores

FPIR_LIMITS = {"dir_at_fpir_1": 0.01, "dir_at_fpir_10": 0.1}
POSITIVE = "self"


@dataclass(frozen=True)
class _People:
    """The jackknife's group of each probe, and of each class if the classes are people."""

    jackknife: Jackknife
    probed: np.ndarray
    owners: np.ndarray | None

    @classmethod
    def of(cls, scores: Scores, jackknife: Jackknife, target: str) -> Self:
        owners = jackknife.groups(scores.classes) if target == "person" else None
        return cls(jackknife, jackknife.groups(scores.person), owners)

    def count(self, column: np.ndarray, n_columns: int, amount: np.ndarray | None = None) -> np.ndarray:
        return self.jackknife.count(self.probed, column, n_columns, amount)

    def share(self, part: np.ndarray) -> np.ndarray:
        return self.jackknife.share(self.probed, part)

    def trials(self, values: np.ndarray, mask: np.ndarray) -> Trials:
        """Return the trials that the mask picks from these (probes, classes) values."""
        rows, columns = np.nonzero(mask)
        claimed = None
        if self.owners is not None and values.shape[1] == len(self.owners):
            claimed = self.owners[columns]
        return Trials(values[mask], self.probed[rows], claimed)


def rates(scores: Scores, jackknife: Jackknife, target: str) -> dict[str, Rate]:
    """Return every metric that these scores allow, by its name."""
    people = _People.of(scores, jackknife, target)
    with np.errstate(divide="ignore", invalid="ignore"):  # a replicate that lacks a class gives NaN, and is passed over
        is_closed_set = scores.is_genuine.any(axis=1).all()
        if is_closed_set:
            metrics = _identification(scores, people, target)
        else:
            metrics = _open_set_identification(scores, people)
        if target == "person":
            metrics |= _person_verification(scores, people)
        elif len(scores.classes) == 2:
            metrics |= _two_class_verification(scores, people)
    return {name: rate for name, rate in metrics.items() if np.isfinite(rate.values[0])}


def accuracy_among_people(
    jackknife: Jackknife, probed: np.ndarray, ranks: np.ndarray, taken_for: np.ndarray
) -> np.ndarray:
    """Return rank-1 accuracy and its replicates, where the classes are people.

    Someone who is left out takes their template along, so a probe whose own person came second to it is then right.
    `probed` and `taken_for` are the groups of each probe's person and of its best match.
    """
    probes = jackknife.count(probed, np.zeros(len(probed), dtype=int), 1)[:, 0]
    freed = np.bincount(taken_for, (ranks == 2) & (taken_for != probed), jackknife.size)
    return jackknife.share(probed, ranks == 1) + np.r_[0, freed] / probes


def _identification(scores: Scores, people: _People, target: str) -> dict[str, Rate]:
    """Return the closed-set metrics, for probes whose classes were all enrolled."""
    n = len(scores.truth)
    n_classes = len(scores.classes)
    is_correct = scores.predicted == scores.truth
    # These counts are (1 + replicates, classes).
    probes = people.count(scores.truth, n_classes)
    predictions = people.count(scores.predicted, n_classes)
    hits = people.count(scores.truth, n_classes, is_correct)
    is_probed = probes > 0

    def mean_over_classes(values: np.ndarray) -> np.ndarray:
        return (np.nan_to_num(values) * is_probed).sum(axis=1) / is_probed.sum(axis=1)

    n_enrolled = scores.enrolled.sum(axis=1)
    class_shares = probes[0][is_probed[0]] / n
    guess_rate = float(np.mean(1 / n_enrolled))
    chance = guess_rate if target == "person" else float(class_shares.max())
    guessed_shares = (scores.enrolled / n_enrolled[:, None]).mean(axis=0)[is_probed[0]]
    f_score_chance = float(np.mean(2 * class_shares * guess_rate / (class_shares + guessed_shares)))
    if people.owners is None:
        accuracy = people.share(is_correct)
    else:
        accuracy = accuracy_among_people(people.jackknife, people.probed, scores.ranks, people.owners[scores.predicted])
    metrics = {
        "accuracy": Rate(accuracy, chance, n),
        "balanced_accuracy": Rate(mean_over_classes(hits / probes), guess_rate, n),
        "f_score": Rate(mean_over_classes(2 * hits / (probes + predictions)), f_score_chance, n),
    }
    if target != "person":
        if len(class_shares) <= 1:  # one class cannot be balanced
            metrics = {"accuracy": metrics["accuracy"]}
        metrics["majority_rate"] = Rate(probes.max(axis=1) / probes.sum(axis=1), chance, n)
        return metrics

    # A misnamed probe gets two of its one-vs-rest decisions wrong: a false rejection and a false match.
    wrong_decisions = np.where(is_correct, 0, 2)
    one_vs_rest_chance = float(np.mean(1 - 2 * (1 - 1 / n_enrolled) / n_enrolled))
    metrics["one_vs_rest_accuracy"] = Rate(people.share(1 - wrong_decisions / n_enrolled), one_vs_rest_chance, n)
    aucs = np.array([_auc(scores.values[:, number], scores.truth == number) for number in range(n_classes)])
    if np.isfinite(aucs[is_probed[0]]).all():
        metrics["one_vs_rest_auc"] = Rate(mean_over_classes(aucs), 0.5, n)
    for rank in CMC_RANKS:
        if rank < n_enrolled.min():
            metrics[f"rank{rank}_accuracy"] = Rate(people.share(scores.ranks <= rank), rank * guess_rate, n)
    return metrics


def _auc(values: np.ndarray, is_own: np.ndarray) -> float:
    """Return the AUC of one class's scores against the rest, or NaN if either side has none."""
    genuine = values[is_own & ~np.isnan(values)]
    impostor = np.sort(values[~is_own & ~np.isnan(values)])
    if not len(genuine) or not len(impostor):
        return np.nan
    n_beaten = (impostor.searchsorted(genuine, "left") + impostor.searchsorted(genuine, "right")) / 2  # a tie is half
    return float(n_beaten.sum()) / (len(genuine) * len(impostor))


def _person_verification(scores: Scores, people: _People) -> dict[str, Rate]:
    """Return the verification rates, with each score of a probe against an enrolled person as one claim."""
    genuine = scores.is_genuine
    impostor = scores.is_impostor
    n_genuine_people = len(set(scores.person[genuine.any(axis=1)]))
    metrics = _verification(scores.values, genuine, impostor, people, n_genuine_people)
    if not np.isnan(scores.threshold).any():
        accepted = scores.values >= scores.threshold[:, None]
        metrics |= _at_threshold(accepted, genuine, impostor, people, n_genuine_people)
    return metrics


def _two_class_verification(scores: Scores, people: _People) -> dict[str, Rate]:
    """Return the verification rates, with one class as genuine: `POSITIVE` if there is one, and otherwise the first."""
    positive = scores.classes.index(POSITIVE) if POSITIVE in scores.classes else 0
    is_positive = scores.is_own[:, [positive]]
    accepted = (scores.predicted == positive)[:, None]
    metrics = _verification(scores.values[:, [positive]], is_positive, ~is_positive, people)
    return metrics | _at_threshold(accepted, is_positive, ~is_positive, people)


def _verification(
    values: np.ndarray,
    is_genuine: np.ndarray,
    is_impostor: np.ndarray,
    people: _People,
    n_genuine_people: int | None = None,
) -> dict[str, Rate]:
    if not is_genuine.any() or not is_impostor.any():
        return {}
    genuine = people.trials(values, is_genuine)
    impostor = people.trials(values, is_impostor)
    return verification_rates(genuine, impostor, people.jackknife, n_genuine_people)


def _open_set_identification(scores: Scores, people: _People) -> dict[str, Rate]:
    """Return the detection and identification rate (DIR) at each false-positive identification rate (FPIR).

    The DIR is the share of enrolled people's probes that are both accepted and named rightly. The FPIR is the share of
    strangers' probes that are taken for anyone.
    """
    is_known = np.asarray(scores.is_genuine.any(axis=1))
    if not is_known.any():
        return {}
    is_misnamed = is_known & (scores.predicted != scores.truth)
    best = np.where(is_misnamed, -np.inf, np.nanmax(scores.values, axis=1))
    known = Trials(best[is_known], people.probed[is_known])
    strangers = Trials(best[~is_known], people.probed[~is_known])
    curves = Curves.of(known, strangers, people.jackknife)
    guess_rate = float(np.mean(1 / scores.enrolled[is_known].sum(axis=1)))
    n_genuine_people = len(set(scores.person[is_known]))
    return {
        name: Rate(1 - curves.fnmr_at(limit), limit * guess_rate, len(known.scores), n_genuine_people)
        for name, limit in FPIR_LIMITS.items()
        if len(strangers.scores) * limit >= FEWEST_FALSE_MATCHES
    }


def _at_threshold(
    accepted: np.ndarray,
    is_genuine: np.ndarray,
    is_impostor: np.ndarray,
    people: _People,
    n_genuine_people: int | None = None,
) -> dict[str, Rate]:
    """Return the FAR and FRR of these decisions. Chance for each is that of guessing at the other's rate."""
    false_matches = people.trials(accepted, is_impostor)
    false_rejections = people.trials(~accepted, is_genuine)
    far = people.jackknife.share(false_matches.probed, false_matches.scores, false_matches.claimed)
    frr = people.jackknife.share(false_rejections.probed, false_rejections.scores, false_rejections.claimed)
    return {
        "far": Rate(far, 1 - frr[0], len(false_matches.scores)),
        "frr": Rate(frr, 1 - far[0], len(false_rejections.scores), n_genuine_people, ASSUMED_GENUINE_TRIALS),
    }
