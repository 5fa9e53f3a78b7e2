"""A paper in a few sentences: what we ran it on, whether we get its numbers, and what is left on another day."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from eegid.base.plain import Storable
from eegid.evaluation.protocols import ANOTHER_SESSION, PAPER, PROTOCOLS, SAME_SESSION
from eegid.reporting.estimates import Estimate, Estimates, percent, points
from eegid.reporting.spec import Overview
from eegid.reporting.text.gaps import gap_in, setting_of
from eegid.reporting.text.verdicts import REPRODUCED, ClaimVerdict, remarks_on

Facts = dict[str, dict[str, Any]]  # by data set, as `Results.described` gives them


@dataclass(frozen=True)
class AnotherDay(Storable):
    """A method's result in another session, beside its result on the same data within one session."""

    dataset: str
    method: str
    words: str
    setting: str
    within: Estimate
    across: Estimate
    kind: str = ""
    metric: str = "accuracy"
    control: Estimate = Estimate()

    def __str__(self) -> str:
        result = "has an equal error rate of {} %" if self.metric == "eer" else "identifies the person {} % of the time"
        text = f"On {self.dataset}, “{self.words}” {result.format(percent(self.across.value))}"
        text += f" {self.setting}"
        if self.within:
            text += f", against {percent(self.within.value)} % within one session"
        text += f". Chance is {percent(self.across.chance)} %"
        if self.control:
            text += f", and the control gets {percent(self.control.value)} %"
        return f"{text}."


def why_not_working(facts: dict[str, Any], method: str, target: str) -> str:
    """Say why a stand-in cannot speak for a method, or return ""."""
    return facts.get("not_working", {}).get(method, {}).get(target, "")


def _across_sessions(study: Overview, numbers: dict[str, Estimates]) -> dict[tuple[str, str], Estimate]:
    """Return the result in another session for each real data set and headline method, the last method first."""
    methods = [claim.method for claim in reversed(study.published) if claim.headline]
    if not study.published and not study.compare_with:
        methods = [method for estimates in numbers.values() for method in reversed(estimates.each("method"))]
    pairs = [(dataset, method) for dataset in study.real_data() for method in methods]
    accuracies = {
        (data, method): numbers[data].get(method, study.metric, protocol=ANOTHER_SESSION) for data, method in pairs
    }
    return {pair: accuracy for pair, accuracy in accuracies.items() if accuracy}


def without_another_day(study: Overview, numbers: dict[str, Estimates], facts: Facts) -> str:
    """Say why there is no figure for another day, for when there is none."""
    for dataset, method in _across_sessions(study, numbers):
        return f"No figure. {dataset} has a second session, but {why_not_working(facts[dataset], method, 'person')}."
    return "No real data with a second session was available."


def decisive_choices(study: Overview, pages: dict[str, dict[str, Any]]) -> list[str]:
    """Name the readings under which a headline method does not work, on the best data that shows any."""
    for dataset in study.real_data():
        if levels := pages[dataset]["decisive_levels"]:
            return [
                f"On {dataset}, “{study.names.get(level['method'], level['method'])}” does not work "
                f"{study.reading_in_words(level['reading'])}: {percent(level['value'])} %."
                for level in levels
            ]
    return []


def another_day(study: Overview, numbers: dict[str, Estimates], facts: Facts) -> AnotherDay | None:
    """Find the real data on which most people came back, and the last headline method that works on it."""
    accuracies = _across_sessions(study, numbers)
    measured = [(data, method) for data, method in accuracies if not why_not_working(facts[data], method, "person")]
    if not measured:
        return None
    dataset, method = max(measured, key=lambda pair: accuracies[pair].people)
    return AnotherDay(
        dataset=dataset,
        kind=study.kinds[dataset],
        metric=study.metric,
        method=method,
        words=study.names.get(method, method),
        setting=gap_in(facts[dataset], ANOTHER_SESSION).setting,
        within=numbers[dataset].get(method, study.metric, protocol=SAME_SESSION),
        across=accuracies[dataset, method],
    )


def strictest_setting(protocol: str, target: str, facts: dict[str, Any]) -> str:
    """Say where a protocol's probes come from, as words that can end a sentence."""
    if PROTOCOLS[protocol].has_strangers and target != "person":
        return "for unseen people"
    return setting_of(protocol, gap_in(facts, protocol))


def ran_on(study: Overview, dataset: str, numbers: Estimates, facts: dict[str, Any]) -> str:
    """Describe a data set as a study used it."""
    people = max((row["people"] for row in numbers.rows), default=0)
    size = study.paper.people
    is_split = study.kinds[dataset] != "original" and 0 < size < people and numbers.each("target") == ["person"]
    cohorts = f" in cohorts of {size}" if is_split else ""
    return f"{study.label(dataset)}, with {people} people{cohorts} and {facts['channels_used']} channels"


def of_the_numbers(study: Overview, judged: list[ClaimVerdict], numbers: dict[str, Estimates]) -> list[str]:
    """Sum up the verdicts on the headline numbers, and state the last of them beside ours."""
    headlines = [result for result in judged if result.claim.headline and result.ours]
    if not headlines:
        return ["None of its published numbers could be run on real data."]
    last = headlines[-1]
    sentences = [_tally(headlines, study), _comparison(last)]
    for dataset in study.real_data():
        if study.words_for(dataset).called and dataset != last.dataset:
            sentences += _on_other_data(study, dataset, numbers[dataset], last.claim.target)
    return sentences


def _tally(headlines: list[ClaimVerdict], study: Overview) -> str:
    last = headlines[-1]
    if last.dataset in study.own and last.kind != "original":
        return "No verdict, as this is not the paper's data."
    if last.kind != "original":
        return "No verdict, as we had only a stand-in for its data."
    others = Counter(result.verdict for result in headlines)
    tally = [f"{others.pop(REPRODUCED, 0)} of {len(headlines)} headline numbers reproduced"]
    tally += [f"{count} {verdict}" for verdict, count in others.items()]
    return f"{', '.join(tally)}."


def _comparison(result: ClaimVerdict) -> str:
    text = f"{result.words}: {percent(result.ours.value)} % against the published {percent(result.claim.value)} %"
    notes = [f"{points(result.gap)} points"] if result.is_judged else []
    notes += result.remarks
    if notes:
        text += f" ({'; '.join(notes)})"
    if result.strictest:
        text += f", and {percent(result.strictest.value)} % {result.setting}"
    return f"{text}. {result.on_permuted_labels}".strip()


def _on_other_data(study: Overview, dataset: str, numbers: Estimates, target: str) -> list[str]:
    methods = numbers.each("method", target=target, protocol=PAPER, metric="accuracy")
    if not methods:
        return []
    text = f"On {study.words_for(dataset).called}: {percent(numbers.get(methods[-1], target=target).value)} %"
    if remarks := remarks_on(study, dataset, numbers, methods[-1], target):
        text += f" ({'; '.join(remarks)})"
    return [f"{text}."]
