"""The metrics of one cell, each for the people as they are and for every resample of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from eegid.evaluation.scores import Scores
from eegid.evaluation.verification import area, crossing, error_curve, fnmr_at

FMR_LIMITS = {"fnmr_at_fmr_1": 0.01, "fnmr_at_fmr_0.1": 0.001}
FPIR_LIMITS = {"dir_at_fpir_1": 0.01, "dir_at_fpir_10": 0.1}
FEWEST_FALSE_MATCHES = 3  # the rule of three: with fewer than 3 / FMR impostor scores, a rate that low cannot be shown
RANKS = (2, 3, 5, 10)
POSITIVE = "self"


@dataclass(frozen=True)
class Rate:
    """`values[0]` is the rate, and the rest are its resamples. `n` counts what it is a share of."""

    values: np.ndarray
    chance: float
    n: int


@dataclass(frozen=True)
class People:
    """`weights` is (resamples, people): how often each person is drawn. `of` gives each probe's person."""

    weights: np.ndarray
    of: np.ndarray

    def count(self, column: np.ndarray, n_columns: int, amount: np.ndarray | None = None) -> np.ndarray:
        """(resamples, columns): the total `amount` of the probes that fall in each column."""
        n = self.weights.shape[1]
        return self.weights @ np.bincount(self.of * n_columns + column, amount, n * n_columns).reshape(n, n_columns)

    def share(self, part: np.ndarray, whole: np.ndarray) -> np.ndarray:
        n = self.weights.shape[1]
        return (self.weights @ np.bincount(self.of, part, n)) / (self.weights @ np.bincount(self.of, whole, n))


def rates(scores: Scores, people: People, target: str) -> dict[str, Rate]:
    with np.errstate(divide="ignore", invalid="ignore"):  # a resample that lacks a class gives NaN, and is passed over
        is_closed = bool(scores.is_genuine.any(axis=1).all())
        found = _identification(scores, people, target) if is_closed else _detection(scores, people)
        if target == "person":
            found |= _verification(scores.values, scores.is_genuine, scores.is_impostor, people)
            if not np.isnan(scores.threshold).any():
                accepted = scores.values >= scores.threshold[:, None]
                found |= _at_threshold(accepted, scores.is_genuine, scores.is_impostor, people)
        elif len(scores.classes) == 2:
            positive = scores.classes.index(POSITIVE) if POSITIVE in scores.classes else 0
            is_positive, accepted = scores.is_own[:, [positive]], (scores.predicted == positive)[:, None]
            found |= _verification(scores.values[:, [positive]], is_positive, ~is_positive, people)
            found |= _at_threshold(accepted, is_positive, ~is_positive, people)
    return {name: rate for name, rate in found.items() if np.isfinite(rate.values[0])}


def _identification(scores: Scores, people: People, target: str) -> dict[str, Rate]:
    n, n_classes, correct = len(scores.truth), len(scores.classes), scores.predicted == scores.truth
    probes, claims = people.count(scores.truth, n_classes), people.count(scores.predicted, n_classes)
    hits = people.count(scores.truth, n_classes, correct)
    # Where the classes are the people, one who is drawn twice counts twice in a mean over classes.
    counts_as = np.nan_to_num(probes / probes[0]) if target == "person" else (probes > 0) * 1.0

    def over_classes(values: np.ndarray) -> np.ndarray:
        return (np.nan_to_num(values) * counts_as).sum(axis=1) / counts_as.sum(axis=1)

    enrolled, shares = scores.enrolled.sum(axis=1), probes[0][probes[0] > 0] / n
    guess, every = float(np.mean(1 / enrolled)), np.ones(n)
    chance = guess if target == "person" else float(shares.max())
    found = {
        "accuracy": Rate(people.share(correct, every), chance, n),
        "balanced_accuracy": Rate(over_classes(hits / probes), guess, n),
        "f_score": Rate(
            over_classes(2 * hits / (probes + claims)), float(np.mean(2 * shares * guess / (shares + guess))), n
        ),
    }
    if target != "person":
        found = found if len(shares) > 1 else {"accuracy": found["accuracy"]}  # one class cannot be balanced
        return found | {"majority_rate": Rate(probes.max(axis=1) / probes.sum(axis=1), chance, n)}
    by_guessing = float(np.mean(1 - 2 * (1 - 1 / enrolled) / enrolled))
    found["one_vs_rest_accuracy"] = Rate(people.share(1 - 2 * ~correct / enrolled, every), by_guessing, n)
    aucs = np.array([_auc(scores.values[:, c], scores.truth == c) for c in range(n_classes)])
    found["one_vs_rest_auc"] = Rate(
        over_classes(aucs) if np.isfinite(aucs[probes[0] > 0]).all() else aucs * np.nan, 0.5, n
    )
    for k in (k for k in RANKS if k < enrolled.min()):
        found[f"rank{k}_accuracy"] = Rate(people.share(scores.ranks <= k, every), k * guess, n)
    return found


def _auc(values: np.ndarray, is_own: np.ndarray) -> float:
    own, rest = values[is_own & ~np.isnan(values)], values[~is_own & ~np.isnan(values)]
    return float(area(*error_curve(own, rest)[1:])) if len(own) and len(rest) else np.nan


def _verification(
    values: np.ndarray, is_genuine: np.ndarray, is_impostor: np.ndarray, people: People
) -> dict[str, Rate]:
    if not is_genuine.any() or not is_impostor.any():
        return {}
    curves, n = _Curves.of(values, is_genuine, is_impostor, people), int(is_genuine.sum())
    found = {"eer": Rate(curves.each(crossing), 0.5, n), "auc": Rate(curves.each(area), 0.5, n)}
    for name, limit in FMR_LIMITS.items():
        if is_impostor.sum() * limit >= FEWEST_FALSE_MATCHES:
            found[name] = Rate(curves.each(partial(fnmr_at, limit=limit)), 1 - limit, n)
    return found


def _detection(scores: Scores, people: People) -> dict[str, Rate]:
    """How many of the enrolled are both accepted and named rightly, while few strangers are taken for anyone."""
    is_known = np.asarray(scores.is_genuine.any(axis=1))
    if not is_known.any():
        return {}
    is_misnamed = is_known & (scores.predicted != scores.truth)
    best = np.where(is_misnamed, -np.inf, np.nanmax(scores.values, axis=1))
    curves = _Curves.of(best[:, None], is_known[:, None], ~is_known[:, None], people)
    guess = float(np.mean(1 / scores.enrolled[is_known].sum(axis=1)))
    return {
        name: Rate(1 - curves.each(partial(fnmr_at, limit=limit)), limit * guess, int(is_known.sum()))
        for name, limit in FPIR_LIMITS.items()
        if (~is_known).sum() * limit >= FEWEST_FALSE_MATCHES
    }


@dataclass(frozen=True)
class _Curves:
    """The false match and false non-match rates along rising thresholds, and the same for each resample."""

    exact: tuple[np.ndarray, np.ndarray]
    resampled: tuple[np.ndarray, np.ndarray]

    @classmethod
    def of(cls, values: np.ndarray, is_genuine: np.ndarray, is_impostor: np.ndarray, people: People) -> Self:
        """The resamples use at most 200 of the thresholds, closest among the lowest scores."""
        thresholds, fmr, fnmr = error_curve(values[is_genuine], values[is_impostor])
        if len(thresholds) > 200:
            steps = np.r_[np.linspace(0, len(thresholds) - 1, 130), np.geomspace(1, len(thresholds) - 1, 70)]
            thresholds = thresholds[np.unique(steps.round().astype(int))]

        def below(mask: np.ndarray) -> np.ndarray:
            each_alone = People(np.eye(people.weights.shape[1]), people.of[np.nonzero(mask)[0]])
            places = np.searchsorted(thresholds, values[mask], "right")
            passed = people.weights[1:] @ each_alone.count(places, len(thresholds) + 1).cumsum(axis=1)
            return passed[:, :-1] / passed[:, -1:]

        return cls((fmr, fnmr), (1 - below(is_impostor), below(is_genuine)))

    def each(self, rate: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> np.ndarray:
        return np.r_[rate(*self.exact), rate(*self.resampled)]


def _at_threshold(
    accepted: np.ndarray, is_genuine: np.ndarray, is_impostor: np.ndarray, people: People
) -> dict[str, Rate]:
    """Chance for each error is that of guessing with the same rate of the other."""
    far = people.share((accepted & is_impostor).sum(axis=1), is_impostor.sum(axis=1))
    frr = people.share((~accepted & is_genuine).sum(axis=1), is_genuine.sum(axis=1))
    return {"far": Rate(far, 1 - frr[0], int(is_impostor.sum())), "frr": Rate(frr, 1 - far[0], int(is_genuine.sum()))}
