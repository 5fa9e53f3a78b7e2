"""The questions that a run is for, answered in sentences."""

from collections import Counter
from math import isnan
from typing import Any

from eegid.evaluation.spec import ACROSS_DAYS
from eegid.reporting.numbers import Number, Numbers, percent
from eegid.reporting.spec import Overview
from eegid.reporting.verdicts import Judged, strictest

NEAR_CHANCE, FEW_PEOPLE = 0.45, 20  # an EER; people
LONG_PROBE_SECONDS = 10
_SETTINGS = {
    "open-set": "on another day and among strangers",
    "cross-session": "on another day",
    "last-session": "on their last day",
    "unseen-people": "among strangers within one sitting",
    "cross-task": "in another task",
    "later": "later in the same sitting",
}


def of_a_paper(judged: list[Judged]) -> str:
    """Its highest headline claim, and the verdicts on all of them. Empty if none was run."""
    ran = [each for each in judged if each.claim.headline and each.ours]
    if not ran:
        return ""
    top = max(ran, key=lambda each: each.claim.value)
    sentence = f"{percent(top.claim.value)} % was published, and we get {percent(top.ours.value)} % on {top.dataset}"
    if top.strictest:
        is_about_a_class = (top.protocol, top.claim.target != "person") == ("unseen-people", True)
        setting = "for unseen people" if is_about_a_class else _SETTINGS[top.protocol]
        sentence += f", or {percent(top.strictest.value)} % {setting}"
    sentence += f" ({top.words}; chance is {percent(top.ours.chance)} %)."
    if top.kind != "original":
        return f"No verdict, as its data was not at hand and ours is a stand-in: {sentence}"
    counts = Counter(each.verdict for each in ran).most_common()
    return f"Of {len(ran)} claims, {' and '.join(f'{count} {verdict}' for verdict, count in counts)}: {sentence}"


def of_a_data_set(study: Overview, dataset: str, numbers: Numbers, data: dict[str, Any]) -> dict[str, Any] | None:
    """Can these people be told apart, by which method, from how many seconds, and how sure is that?"""
    method = study.compare_with or ""
    short, protocol = strictest(numbers, method, "eer", "person")
    if not short:
        return None
    seconds, long = _longer(numbers, method, protocol)
    people = "simulated people" if study.kinds[dataset] == "simulated" else "people"
    heading = f"These {short.people} {people} {_finding(long or short)} {_SETTINGS[protocol]}"
    rate = f"{percent(short.value)} % from {data['epoch_seconds']:g} s of EEG"
    rate += f" and {percent(long.value)} % from {seconds:g} s" if long else ""
    sentences = [f"{heading}: the equal error rate is {rate}, where chance is 50 %."]
    sentences += [_by_which(study, numbers, method, protocol), _how_sure(short, long, seconds)]
    if protocol not in ACROSS_DAYS:
        why = "nobody was recorded on a second one" if data["sessions"] < 2 else "those protocols were not run"
        sentences.append(f"This says nothing about another day, as {why}.")
    elif named := numbers.get(method, protocol="cross-session"):
        sentences.append(
            f"With no strangers about, one epoch of a later day names the right person {percent(named.value)} % of the "
            f"time; chance is {percent(named.chance)} %."
        )
    came_back = numbers.get(method, protocol="cross-session").people
    return {"sentences": sentences, "is_own": dataset in study.own, "came_back": came_back}


def _finding(error: Number) -> str:
    if error.value >= NEAR_CHANCE or error.high >= 0.5:
        return "could not be told apart"
    if isnan(error.high):
        return "are too few to settle whether people can be told apart"
    return "can be told apart"


def _longer(numbers: Numbers, method: str, protocol: str) -> tuple[float, Number]:
    """The probe that is nearest to ten seconds."""
    variants = [each for each in numbers.each("variant", method=method, protocol=protocol) if each.startswith("probe=")]
    by_seconds = {float(variant.removeprefix("probe=").removesuffix("s")): variant for variant in variants}
    if not by_seconds:
        return 0, Number()
    seconds = min(by_seconds, key=lambda each: abs(each - LONG_PROBE_SECONDS))
    return seconds, numbers.get(method, "eer", "person", protocol, by_seconds[seconds])


def _by_which(study: Overview, numbers: Numbers, method: str, protocol: str) -> str:
    errors = {
        name: error.value for name in numbers.each("method") if (error := numbers.get(name, "eer", protocol=protocol))
    }
    best = min(errors, key=errors.__getitem__)
    sentence = f"The method is “{study.names.get(method, method)}” ({method})"
    if errors[best] >= errors[method]:
        return f"{sentence}, and no other did better." if len(errors) > 1 else f"{sentence}."
    return (
        f"{sentence}. “{study.names.get(best, best)}” ({best}) did better here, with {percent(errors[best])} % from "
        "one epoch, but the best of many is flattered by luck."
    )


def _how_sure(short: Number, long: Number, seconds: float) -> str:
    if isnan(short.low):
        return f"With only {short.people} people there is no interval, so take this as a first look."
    sentence = f"The 95 % interval over people is {percent(short.low)} to {percent(short.high)} %"
    sentence += f", and {percent(long.low)} to {percent(long.high)} % from {seconds:g} s" if long else ""
    return sentence + ("; with so few people, others may well do worse." if short.people < FEW_PEOPLE else ".")
