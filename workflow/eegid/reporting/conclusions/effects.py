"""The effect that a conclusion is about, with its interval, from one study's results on one data set."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import Self

import numpy as np

from eegid.classifiers.selection import fisher_distance
from eegid.config.conclusions import FISHER_DISTANCE, Conclusion, Side
from eegid.config.readings import Reading
from eegid.evaluation.intervals import Jackknife, Probed, Rate, difference_ci, proportion_ci
from eegid.evaluation.metrics import metric_of
from eegid.evaluation.protocols import PAPER
from eegid.evaluation.variant import Variant
from eegid.recordings.channels import key
from eegid.reporting.results import Results


class NotMeasured(Exception):
    """The results lack what an effect needs. The message says what."""


@dataclass(frozen=True)
class Effect:
    """By how much the first side is better. `interval` is None if there are too few people for one."""

    estimate: float
    interval: tuple[float, float] | None


@dataclass(frozen=True)
class Leads:
    """The first side's lead over each of its rivals.

    Attributes
    ----------
    rates
        The leads, with their jackknife replicates.
    people
        Those whom the replicates leave out.
    room
        The largest lead that a perfect first side would have.
    is_over_chance
        Whether the one rival is chance.
    """

    rates: list[Rate]
    people: list[str]
    room: float = 1.0
    is_over_chance: bool = False

    @classmethod
    def mean(cls, several: Sequence[Self]) -> Self:
        """Average the leads of the same people over readings or seeds."""
        by_rival = zip(*(leads.rates for leads in several), strict=True)
        rates = [
            replace(rates[0], values=np.mean([rate.values for rate in rates], axis=0), n=min(rate.n for rate in rates))
            for rates in by_rival
        ]
        return replace(several[0], rates=rates, room=float(np.mean([leads.room for leads in several])))

    @property
    def nearest(self) -> Rate:
        """The lead over the nearest rival."""
        return min(self.rates, key=lambda rate: rate.values[0])

    @property
    def n_people(self) -> int:
        return self.rates[0].people or len(self.people)

    @property
    def effect(self) -> Effect:
        if not self.is_over_chance:
            return smallest_difference(self.rates, self.n_people)
        [lead] = self.rates
        interval = proportion_ci(replace(lead, values=lead.values + lead.chance), self.n_people)
        return Effect(float(lead.values[0]), interval and (interval[0] - lead.chance, interval[1] - lead.chance))

    def pairs_with(self, other: Self) -> bool:
        """Say whether two sets of leads are of the same people and rivals."""
        shapes = [[len(rate.values) for rate in leads.rates] for leads in (self, other)]
        return self.people == other.people and shapes[0] == shapes[1]

    def differs_from(self, other: Self) -> bool:
        """Say whether the interval of the paired difference between two effects excludes zero."""
        low, high = difference_ci(self.nearest.less(other.nearest), self.n_people) or (0, 0)
        return low > 0 or high < 0


def smallest_difference(differences: list[Rate], people: int) -> Effect:
    """Return the lead over the nearest rival.

    To be the best, a method must beat every rival, so the lower end needs no correction. One better rival is enough
    to refute it, so the upper end allows for their number.
    """
    estimate = min(float(difference.values[0]) for difference in differences)
    lows = []
    highs = []
    for difference in differences:
        plain = difference_ci(difference, people)
        corrected = difference_ci(difference, people, comparisons=len(differences))
        if plain is None or corrected is None:
            return Effect(estimate, None)
        lows.append(plain[0])
        highs.append(corrected[1])
    return Effect(estimate, (min(lows), min(highs)))


@dataclass(frozen=True)
class Comparison:
    """A conclusion on one data set, for one target and under one protocol."""

    conclusion: Conclusion
    results: Results
    target: str
    protocol: str

    def leads(self, reading: Reading, seed: str = "") -> Leads:
        """Measure the leads under a reading, or raise `NotMeasured`. A method without that `seed` keeps its own."""
        if self.conclusion.metric == FISHER_DISTANCE:
            return self._leads_in_fisher_distance(reading)
        first, people = self._rate_of(self.conclusion.a, reading, seed)
        if self.conclusion.form == "above-chance":
            return Leads([replace(first, values=first.values - first.chance)], people, 1 - first.chance, True)

        leads = []
        room = 1.0
        for side in self._rivals():
            second, their_people = self._rate_of(side, reading, seed)
            if their_people != people or len(second.values) != len(first.values):
                raise NotMeasured(f"{self.conclusion.a.method} and {side.method} were not tested on the same people")
            leads.append(first.less(second))
            room = min(room, 1 - float(second.values[0]))
        return Leads(leads, people, room)

    def speed_up(self) -> Effect:
        """Return how many times faster the first side is: the median over the repeated fits, and their range."""
        phase = self.conclusion.phase
        first, second = (
            self.results.fit_times(name, phase, self.protocol, self.target) for name in self.conclusion.methods
        )
        if not first or not second or min(first) <= 0:
            raise NotMeasured("the two methods were not timed on these data")
        ratios = [slow / fast for fast, slow in zip(first, second, strict=True)]
        return Effect(median(ratios), (min(ratios), max(ratios)))

    def _rate_of(self, side: Side, reading: Reading, seed: str) -> Probed:
        """Return a side's rate, turned so that 1 is perfect, and the people who were probed."""
        variant = variant_under(reading, side)
        where = side.method, self.conclusion.metric, self.target, self.protocol
        found = variant and (self.results.rate(*where, variant.but(seed=seed)) or self.results.rate(*where, variant))
        if not found:
            what = "" if side.variant == "default" else f" with {side.variant}"
            raise NotMeasured(f"“{self.results.words(side.method)}”{what} has no result on these data")
        rate, people = found
        if metric_of(self.conclusion.metric).is_error:
            rate = replace(rate, values=1 - rate.values, chance=1 - rate.chance)
        return rate, people

    def _rivals(self) -> list[Side]:
        among = self.conclusion.among
        if not among:
            return self.conclusion.b
        first = self.conclusion.a
        variants = [Variant(**{among: cell}) for cell in self.results.cells(first.method, among, self.target)]
        rivals = [Side(method=first.method, variant=str(other)) for other in variants if str(other) != first.variant]
        if not rivals:
            raise NotMeasured(f"{first.method} has no result for another {among}")
        return rivals

    def _leads_in_fisher_distance(self, reading: Reading) -> Leads:
        """Compare the named channels' mean share of each person's Fisher distance with each other channel's share."""
        method = self.conclusion.a.method
        if self.protocol != PAPER or method not in reading.runs_as:
            raise NotMeasured(f"{method} has no result on these data")
        features = self.results.features(method, reading.runs_as[method])
        named = set(map(key, self.results.channel_set(self.conclusion.channels)))
        is_named = np.array([key(channel) in named for channel in features])
        if is_named.all() or not is_named.any():
            raise NotMeasured(f"these data do not have both the {self.conclusion.channels} channels and others")

        x = np.column_stack([values[:, 0] for values in features.values()])
        shares = _fisher_shares(x, self.results.labels, self.target)
        if not shares:
            raise NotMeasured("nobody has epochs of two classes")
        jackknife = Jackknife(shares)
        groups = jackknife.groups(shares)
        by_person = np.array(list(shares.values()))
        leads = by_person[:, is_named].mean(axis=1, keepdims=True) - by_person[:, ~is_named]
        return Leads([Rate(jackknife.share(groups, lead), 0.0, len(x)) for lead in leads.T], list(shares))


def variant_under(reading: Reading, side: Side) -> Variant | None:
    """Return the variant that holds a side's result under a reading, or None if its method did not run under that."""
    if side.method not in reading.runs_as:
        return None
    return Variant.of(reading.runs_as[side.method]).but(**Variant.of(side.variant).parts)


def _fisher_shares(x: np.ndarray, labels: dict[str, np.ndarray], target: str) -> dict[str, np.ndarray]:
    """Return each channel's share of the total Fisher distance, for each person who has two classes."""
    shares = {}
    for person in dict.fromkeys(labels["person"]):
        is_theirs = labels["person"] == person
        classes = np.unique(labels[target][is_theirs])
        if len(classes) != 2:
            continue
        distances = fisher_distance(*(x[is_theirs & (labels[target] == name)] for name in classes))
        if distances.sum() > 0:
            shares[person] = distances / distances.sum()
    return shares
