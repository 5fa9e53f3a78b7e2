"""95 % intervals over people.

A person is in a comparison both as the probe and as the template, so resampling probes alone gives intervals that are
too narrow. As in Fogliato, Patil and Perona (2024, arXiv 2306.01198), ours is Wilson's, for as many independent trials
as the rate's variance is worth. That variance comes from a jackknife that leaves a person out on both sides at once.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from eegid.base.ordering import natural_key

FEWEST_FOR_AN_INTERVAL = 5
MOST_GROUPS = 100  # more people than this are left out in groups, so that the work stays linear

# A few people may look alike by luck, above all when they made few errors. So a person is assumed to be worth this many
# independent trials, and that assumption gives way to what was seen as the people and the errors outnumber these.
ASSUMED_TRIALS = 10
WEIGHT_IN_PEOPLE = 1
WEIGHT_IN_ERRORS = 3
ASSUMED_GENUINE_TRIALS = 5  # for a rate of genuine trials alone, which one hard person can double


@dataclass(frozen=True)
class Rate:
    """A rate with its jackknife replicates.

    Attributes
    ----------
    values
        `values[0]` is the rate. The rest are its replicates: the rate without each group of people in turn.
    chance
        What guessing would give.
    n
        The number of trials that it is a share of.
    people
        How many people it rests on, where that is fewer than were probed.
    assumed_trials
        How many independent trials a person is assumed to be worth, before the data are seen.
    """

    values: np.ndarray
    chance: float
    n: int
    people: int | None = None
    assumed_trials: int = ASSUMED_TRIALS

    def less(self, other: "Rate") -> "Rate":
        """Return the paired difference from another rate of the same people, replicate by replicate."""
        return replace(self, values=self.values - other.values, chance=0.0)


Probed = tuple[Rate, list[str]]  # a rate, and the people who were probed for it


class Jackknife:
    """People in `size` groups, each of which is left out in turn. Up to `MOST_GROUPS` people, a group is one person.

    `scipy.stats.bootstrap` resamples observations, and cannot drop a person as the probe and as the template at once.
    """

    def __init__(self, people: Iterable[str]) -> None:
        import pandas as pd  # late, as `eegid verify` imports this module and would wait a third of a second for it

        self.people = pd.Index(sorted(set(people), key=natural_key))
        self.size = min(len(self.people), MOST_GROUPS)

    def groups(self, names: Iterable[str]) -> np.ndarray:
        """Return the group of each of these people."""
        return np.fromiter(map(self._group_of.__getitem__, names), dtype=int)

    @cached_property
    def _group_of(self) -> dict[str, int]:
        return {name: place % self.size for place, name in enumerate(self.people)}

    @cached_property
    def weights(self) -> np.ndarray:
        """A (1 + replicates, groups) array: 1 for a group that stays in, and 0 for the one that is left out."""
        return np.vstack([np.ones(self.size), 1 - np.eye(self.size)])

    def count(
        self,
        probed: np.ndarray,
        column: np.ndarray,
        n_columns: int,
        amount: np.ndarray | None = None,
        claimed: np.ndarray | None = None,
    ) -> np.ndarray:
        """Sum the `amount` of the trials in each column, for all people and then without each group in turn.

        A trial is left out with the group that was `probed`, and with the one that was `claimed`. Without an `amount`,
        each trial counts as 1. The result is (1 + replicates, columns).
        """

        def by_group(group: np.ndarray, amount: np.ndarray | None) -> np.ndarray:
            return np.bincount(group * n_columns + column, amount, self.size * n_columns).reshape(self.size, n_columns)

        lost = by_group(probed, amount)
        total = lost.sum(axis=0)
        if claimed is not None:
            weight = 1.0 if amount is None else amount
            lost = lost + by_group(claimed, (claimed != probed) * weight)  # a trial within one group is lost only once
        return np.vstack([total, total - lost]).astype(float)

    def share(self, probed: np.ndarray, part: np.ndarray, claimed: np.ndarray | None = None) -> np.ndarray:
        """Return the mean of `part` over the trials, for all people and then without each group in turn."""
        one_column = np.zeros(len(probed), dtype=int)
        parts = self.count(probed, one_column, 1, part, claimed)
        wholes = self.count(probed, one_column, 1, None, claimed)
        return (parts / wholes)[:, 0]


def row_of(metric: str, rate: Rate, people: int, comparisons: int = 1) -> dict[str, Any]:
    """Return a rate with its interval, as the cells of a row of `metrics.tsv`. `people` is how many were probed."""
    rate = replace(rate, values=np.round(rate.values, 12) + 0.0)  # or rounding could leave a zero just below it
    if metric.endswith("_difference"):
        interval = difference_ci(rate, rate.people or people, comparisons)
    else:
        interval = proportion_ci(rate, rate.people or people)
    low, high = interval or (None, None)
    return {
        "metric": metric,
        "value": float(rate.values[0]),
        "low": low,
        "high": high,
        "chance": rate.chance,
        "n": rate.n,
        "people": people,
    }


def proportion_ci(rate: Rate, people: int) -> tuple[float, float] | None:
    """Return the 95 % interval of a proportion, or None with too few people or for a rate that no probe is in."""
    if people < FEWEST_FOR_AN_INTERVAL:
        return None
    variance = jackknife_variance(rate)
    if variance is None:
        return None
    share = float(np.clip(rate.values[0], 0, 1))
    return share_ci(share, variance, rate.n, people, rate.assumed_trials)


def share_ci(
    share: float, variance: float, n: int, people: int, assumed_trials: int = ASSUMED_TRIALS
) -> tuple[float, float]:
    """Return the 95 % interval of a share of `n` trials, from its variance over these people."""
    trials = min(n, people / _dispersion(share, variance, n, people, assumed_trials))
    return wilson(share, trials, _t_quantile(people))


def difference_ci(difference: Rate, people: int, comparisons: int = 1) -> tuple[float, float] | None:
    """Return the 95 % interval of the difference between two rates on the same probes, or None as `proportion_ci` does.

    The variance of one probe is added, so that the interval is never empty. For several `comparisons` it is widened by
    Bonferroni's rule, so that all of them hold together.
    """
    if people < FEWEST_FOR_AN_INTERVAL:
        return None
    variance = jackknife_variance(difference)
    if variance is None:
        return None
    half_width = _t_quantile(people, comparisons) * np.sqrt(variance + difference.n**-2)
    value = difference.values[0]
    return max(-1.0, float(value - half_width)), min(1.0, float(value + half_width))


def paired_difference(first: Probed, second: Probed) -> dict[str, Any] | None:
    """Return the first rate less the second as the cells of a row, or None unless both are of the same people."""
    (rate, people), (other, their_people) = first, second
    if people != their_people or len(rate.values) != len(other.values):
        return None
    difference = replace(rate.less(other), n=min(rate.n, other.n))
    return row_of("paired_difference", difference, len(people))


def jackknife_variance(rate: Rate) -> float | None:
    """Return the jackknife variance, or None with fewer than two finite replicates."""
    replicates = rate.values[1:][np.isfinite(rate.values[1:])]
    if len(replicates) < 2:
        return None
    return float((len(replicates) - 1) * replicates.var())


def _dispersion(share: float, variance: float, n: int, people: int, assumed_trials: int) -> float:
    """Return one over the number of independent trials that a person is worth.

    What was observed is shrunk towards `assumed_trials`. That may widen an interval, but never narrows it.
    """
    errors = n * min(share, 1 - share)
    observed = 0.0
    if errors > 1e-6:
        observed = variance * people / (share * (1 - share))
    weight = (people - 1) / (people - 1 + WEIGHT_IN_PEOPLE) * errors / (errors + WEIGHT_IN_ERRORS)
    return max(observed, weight * observed + (1 - weight) / assumed_trials)


def _t_quantile(people: int, comparisons: int = 1) -> float:
    from scipy.special import stdtrit  # slow to import, and most jobs that draw intervals compute none

    return float(stdtrit(people - 1, 1 - 0.025 / comparisons))


def wilson(share: float, trials: float, quantile: float) -> tuple[float, float]:
    """Return Wilson's score interval for a share.

    SciPy's `binomtest(...).proportion_ci` takes neither a fractional number of trials nor Student's quantile.
    """
    pull = quantile**2 / trials
    centre = (share + pull / 2) / (1 + pull)
    half_width = float(np.sqrt(pull * share * (1 - share) + pull**2 / 4)) / (1 + pull)
    return min(share, max(0.0, centre - half_width)), max(share, min(1.0, centre + half_width))
