"""Each published number beside ours: the gap, the verdict, and what a reader must know about our number."""

from dataclasses import dataclass, field
from functools import partial

from eegid.base.plain import Storable
from eegid.config.published import PublishedResult
from eegid.evaluation.metrics import metric_of
from eegid.evaluation.people import SIGNIFICANCE
from eegid.evaluation.protocols import PAPER, strictest_first
from eegid.evaluation.variant import PERMUTED_LABELS
from eegid.reporting.estimates import Estimate, Estimates, percent
from eegid.reporting.spec import Overview

MARGIN = 0.02
REPRODUCED = "reproduced"
RULE = (
    "A number is reproduced if ours, under our default reading of the paper, is within 2 points of it. Otherwise ours "
    "is higher or lower. Only the paper's original data, with all of its people and channels, gets this verdict."
)


@dataclass(frozen=True)
class ClaimVerdict(Storable):
    """One published number, and ours on the best available data.

    Attributes
    ----------
    words
        The name of the claim's method, in words.
    strictest, protocol, setting
        What is left under the strictest protocol, that protocol's name, and the same in words.
    readings
        Our result under each other reading of the paper, by its name.
    remarks
        What must stand beside our number, such as that it is at chance.
    chance
        What guessing would have scored in the paper, if that is known.
    permuted, p_value
        The accuracy with the classes dealt out at random among the people, and how often that is as high as ours.
    seeds
        Our result under each further seed.
    control
        What the benchmark's control scores under the strictest protocol, if it had the same channels and people.
    """

    claim: PublishedResult
    words: str
    verdict: str = "not run"
    dataset: str = ""
    kind: str = ""
    ours: Estimate = Estimate()
    strictest: Estimate = Estimate()
    protocol: str = ""
    setting: str = ""
    readings: dict[str, float] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    chance: float | None = None
    permuted: Estimate = Estimate()
    p_value: float | None = None
    seeds: list[float] = field(default_factory=list)
    control: Estimate = Estimate()

    @property
    def gap(self) -> float:
        return self.ours.value - self.claim.value

    @property
    def is_judged(self) -> bool:
        return self.verdict in (REPRODUCED, "higher", "lower")

    @property
    def other_readings(self) -> str:
        """For a number that was not reproduced: whether another reading of the paper comes within the margin."""
        if not self.is_judged or self.verdict == REPRODUCED or not self.readings:
            return ""
        nearest = min(self.readings, key=lambda name: abs(self.readings[name] - self.claim.value))
        if _is_within_margin(self.readings[nearest], self.claim.value):
            return f"the reading {nearest} is within 2 points, at {percent(self.readings[nearest])} %"
        return "no other reading is within 2 points"

    @property
    def on_permuted_labels(self) -> str:
        """A sentence on what the method scores when the classes mean nothing, if that was run."""
        if self.p_value is None:
            return ""
        text = (
            f"With the groups dealt out at random among the people, it scores {percent(self.permuted.value)} % "
            f"(p = {self.p_value:.2g})"
        )
        return (
            f"{text}." if self.p_value < SIGNIFICANCE else f"{text}, so its accuracy is no evidence about the groups."
        )

    @property
    def over_seeds(self) -> str:
        """The range of our result over the seeds, if there are several."""
        values = [self.ours.value, *self.seeds]
        return f"{percent(min(values))}–{percent(max(values))}" if self.seeds else ""


def judge(
    claim: PublishedResult, study: Overview, numbers: dict[str, Estimates], channels: dict[str, int]
) -> ClaimVerdict:
    """Judge a number on the original data, or else show it on the first stand-in. Simulated data is never used.

    `numbers` and the count of `channels` are by data set.
    """
    words = study.names.get(claim.method, claim.method) + qualifier(claim.metric, claim.variant)
    for dataset in study.real_data():
        estimates = numbers[dataset]
        ours = estimates.get(claim.method, claim.metric, claim.target, PAPER, claim.variant)
        if not ours:
            continue
        left, protocol = strictest(estimates, claim.method, claim.metric, claim.target, claim.variant)
        is_whole = claim.variant == "default"
        get = partial(estimates.get, claim.method, target=claim.target)
        seeds = [variant for variant in estimates.variants(method=claim.method) if is_whole and variant.only("seed")]
        permuted = get(claim.metric, variant=PERMUTED_LABELS) if is_whole else Estimate()
        return ClaimVerdict(
            claim=claim,
            words=words,
            verdict=_verdict(claim, study, dataset, ours, channels[dataset]),
            dataset=dataset,
            kind=study.kinds[dataset],
            ours=ours,
            strictest=left,
            protocol=protocol,
            readings=_readings(study, estimates, claim.method, claim.metric, claim.target) if is_whole else {},
            remarks=remarks_on(study, dataset, estimates, claim.method, claim.target, claim.metric, claim.variant)
            if claim.headline
            else [],
            chance=study.paper.chance_of(claim),
            permuted=permuted,
            p_value=get("p_value", variant=PERMUTED_LABELS).value if permuted else None,
            seeds=[estimate.value for seed in seeds if (estimate := get(claim.metric, variant=seed))],
        )
    return ClaimVerdict(claim, words)


def qualifier(metric: str, variant: str) -> str:
    """Return the words that follow a method's name for any number but its plain accuracy, such as ", EER"."""
    words = [metric_of(metric).title if metric != "accuracy" else "", variant if variant != "default" else ""]
    return "".join(f", {word}" for word in words if word)


def _verdict(claim: PublishedResult, study: Overview, dataset: str, ours: Estimate, channels: int) -> str:
    if study.kinds[dataset] != "original":
        return "not comparable: stand-in"
    if ours.people < study.paper.people:
        return f"not comparable: {ours.people} of the paper's {study.paper.people} people"
    if channels < study.paper.channels:
        return f"not comparable: {channels} of the paper's {study.paper.channels} channels"
    if _is_within_margin(ours.value, claim.value):
        return REPRODUCED
    return "higher" if ours.value > claim.value else "lower"


def _is_within_margin(ours: float, published: float) -> bool:
    return round(abs(ours - published), 9) <= MARGIN


def _readings(study: Overview, numbers: Estimates, method: str, metric: str, target: str) -> dict[str, float]:
    by_sweep = {sweep: numbers.get(method, metric, target, PAPER, sweep) for sweep in study.sweeps}
    return {sweep: estimate.value for sweep, estimate in by_sweep.items() if estimate}


def remarks_on(
    study: Overview,
    dataset: str,
    numbers: Estimates,
    method: str,
    target: str,
    metric: str = "accuracy",
    variant: str = "default",
) -> list[str]:
    """List what must stand beside a method's result under the paper's protocol.

    That is what it separates, if not people; whether it is at chance; and another reading that changes it most, if by
    more than the margin.
    """
    accuracy = numbers.get(method, "accuracy", target)
    is_at_chance = numbers.is_at_chance(method, target, PAPER)
    remarks = ["a lower rate is the better"] if metric_of(metric).is_error else []
    if classes := study.words_for(dataset).classes_of(target):
        verb = "tries to separate" if is_at_chance else "separates"
        remarks.append(f"{verb} {classes[0]} from {classes[1]}")
    if is_at_chance:
        balanced = numbers.get(method, "balanced_accuracy", target)
        remarks.append(f"at chance, with a balanced accuracy of {percent(balanced.value)} %")
    if target != "person" and accuracy.value < accuracy.chance:
        remarks.append(f"under the majority rate of {percent(accuracy.chance)} %")
    ours = numbers.get(method, metric, target)
    readings = _readings(study, numbers, method, metric, target) if variant == "default" else {}
    readings = {name: value for name, value in readings.items() if "," not in name}  # one choice at a time
    if readings and not is_at_chance:
        furthest = max(readings, key=lambda sweep: abs(readings[sweep] - ours.value))
        if not _is_within_margin(readings[furthest], ours.value):
            remarks.append(f"{percent(readings[furthest])} % {study.reading_in_words(furthest)}")
    return remarks


def strictest(
    numbers: Estimates, method: str, metric: str, target: str, variant: str = "default"
) -> tuple[Estimate, str]:
    """Return a metric under the strictest protocol that gives it, and that protocol's name."""
    for protocol in strictest_first(target=target):
        if estimate := numbers.get(method, metric, target, protocol, variant):
            return estimate, protocol
    return Estimate(), ""
