"""The question that a run is for, answered in a verdict, a few numbers and sentences.

None says more than its evidence shows. Whether these people differ is one question, which a permutation test answers.
What other people would score is another, which the interval answers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import isnan
from typing import Any

from eegid.errors import join_names
from eegid.evaluation.grades import CHANCE, verdict
from eegid.evaluation.people import SIGNIFICANCE
from eegid.evaluation.probe_lengths import probe_length
from eegid.evaluation.protocols import ACROSS_DAYS, ANOTHER_SESSION
from eegid.evaluation.ranking import paired_variant
from eegid.recordings.kinds import FEATURE_TABLE, KINDS, DataKind
from eegid.reporting.answer.evidence import PeopleEvidence, variant_to_judge
from eegid.reporting.estimates import Estimate, Estimates, in_unit, percent, points
from eegid.reporting.spec import Overview
from eegid.reporting.text.gaps import gap_in, setting_of
from eegid.reporting.text.verdicts import strictest

FEW_PEOPLE = 20
EER_MARGIN = 0.05  # a control that is no further behind the method explains as much
MAINS_CONTROL = "no-brain-mains"
HIGH_CONTROL = "no-brain-high"


def of_a_data_set(study: Overview, dataset: str, numbers: Estimates, data: dict[str, Any]) -> dict[str, Any] | None:
    """Answer whether these people can be told apart, how sure that is, and whether it need be by their brains.

    Returns
    -------
    None if the method has no equal error rate. Otherwise the `sentences`, of which the first is the verdict; the key
    `figures`, each with its label; the `advice`; whether the data is the user's (`is_own`); and how many people were
    probed in another session (`n_people_retested`).
    """
    method = study.compare_with or ""
    _, protocol = strictest(numbers, method, "eer", "person")
    if not protocol:
        return None
    answer = _Answer(study, numbers, data, method, protocol, PeopleEvidence(**data["people_evidence"]))
    is_own = dataset in study.own
    sentences = [
        answer.verdict("simulated people" if study.kinds[dataset] == "simulated" else "people"),
        *answer.who_was_tested(),
        *answer.on_these_people(),
        answer.on_other_people(),
        *answer.on_the_threshold(),
        *answer.on_the_controls(),
        answer.on_the_method(),
        *answer.on_other_days(is_own),
    ]
    return {
        "sentences": sentences,
        "figures": list(answer.figures()),
        "advice": data.get("advice", []),
        "is_own": is_own,
        "n_people_retested": numbers.get(method, "eer", protocol=ANOTHER_SESSION).people,
    }


@dataclass(frozen=True)
class _Answer:
    """The sentences about one method under one protocol. `data` is what the `render` job says of the data set."""

    study: Overview
    estimates: Estimates
    data: dict[str, Any]
    method: str
    protocol: str
    people: PeopleEvidence

    @property
    def kind(self) -> DataKind:
        return KINDS[self.data["noun"]]

    @cached_property
    def variant(self) -> str:
        """The length of probe that the verdict rests on."""
        return variant_to_judge(self.estimates, self.method, self.protocol, self.data["epoch_seconds"])

    def _length(self, variant: str) -> str:
        return in_unit(probe_length(variant) or self.data["epoch_seconds"], self.kind.unit)

    def _eer(self, method: str, variant: str = "") -> Estimate:
        return self.estimates.get(method, "eer", "person", self.protocol, variant or self.variant)

    def _rates(self, method: str) -> str:
        """Write a method's errors from one epoch and from the verdict's probe."""
        errors = {variant: self._eer(method, variant) for variant in ("default", self.variant)}
        return " and ".join(f"{percent(eer.value)} % from {self._length(name)}" for name, eer in errors.items() if eer)

    def _named(self, method: str) -> str:
        return f"“{self.study.names.get(method, method)}” ({method})"

    def verdict(self, people: str) -> str:
        """Say what the method shows of these people."""
        if self.data.get("withheld"):
            return f"No verdict, as {self.data['withheld']}."
        setting = setting_of(self.protocol, gap_in(self.data, self.protocol))
        these = f"{len(self.people.own_errors)} {'files' if self.people.are_files else people}"
        return f"{verdict(these, setting, self.people.p_value, self._eer(self.method).high, self.people.n_reliable)}."

    def figures(self) -> Iterator[tuple[str, str]]:
        """Yield the three or four numbers that stand under the verdict, each with its label."""
        eer = self._eer(self.method)
        interval = "" if isnan(eer.low) else f"{percent(eer.low)} to {percent(eer.high)} % for others like them; "
        yield (
            f"{percent(eer.value)} %",
            f"equal error rate from {self._length(self.variant)} ({interval}chance is 50 %)",
        )
        yield f"{self.people.n_reliable} of {len(self.people.own_errors)}", "verified reliably"
        refused, promised = self._refused_and_promised()
        if refused and promised:
            label = (
                f"of genuine epochs refused at the threshold fixed beforehand ({percent(promised.value)} % promised)"
            )
            yield f"{percent(refused.value)} %", label
        for name in self.study.controls[:1]:
            if control := self._eer(name):
                yield f"{percent(control.value)} %", "equal error rate of the control, which sees no EEG band"

    def who_was_tested(self) -> Iterator[str]:
        people = self.people
        if people.are_files:
            yield (
                "Each file counts as a person of its own, as it is named after the file. If anyone has several files, "
                "these numbers are wrong: say who is who in the sample sheet."
            )
        sentence = f"{people.enrolled} people were enrolled, and {len(people.own_errors)} of them probed"
        if people.not_probed:
            sentence += f"; {len(people.not_probed)} had no probe ({join_names(people.not_probed, 12)})"
        if people.left_out:
            sentence += f"; {len(people.left_out)} more could not be enrolled ({join_names(people.left_out, 12)})"
        if "dropped" in self.data:
            sentence += f". {100 * self.data['dropped']:.0f} % of the signal could not be used"
        yield f"{sentence}."

    def on_these_people(self) -> Iterator[str]:
        yield f"The equal error rate is {self._rates(self.method)} of {self.kind.measured}, where chance is 50 %."
        p_value = self.people.p_value
        if p_value is not None and not self.data.get("withheld"):
            finding = "shows" if p_value < SIGNIFICANCE else "does not show"
            p_in_words = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"
            yield f"A permutation test over people {finding} that probes fit their own person best ({p_in_words})."
        if unreliable := self.people.unreliable:
            names = join_names([f"{name} ({percent(self.people.own_errors[name])} %)" for name in unreliable], 12)
            yield f"Not verified reliably, as their own equal error rate is 10 % or more: {names}."

    def on_other_people(self) -> str:
        eer = self._eer(self.method)
        if isnan(eer.low):
            return "There is no interval, as fewer than five people were probed, so take this as a first look."
        sentence = (
            f"For other people like these, the 95 % interval is {percent(eer.low)} to {percent(eer.high)} % from "
            f"{self._length(self.variant)}"
        )
        if eer.high >= CHANCE:
            return f"{sentence}, which does not rule out chance."
        if eer.people < FEW_PEOPLE:
            return f"{sentence}; with so few people, others may well do worse."
        return f"{sentence}."

    def _refused_and_promised(self) -> tuple[Estimate, Estimate]:
        refused = self.estimates.get(self.method, "frr", protocol=self.protocol)
        return refused, self.estimates.get(self.method, "promised_frr", protocol=self.protocol)

    def on_the_threshold(self) -> Iterator[str]:
        refused, promised = self._refused_and_promised()
        accepted, allowed = (
            self.estimates.get(self.method, name, protocol=self.protocol) for name in ("far", "promised_far")
        )
        if refused and promised:
            yield (
                f"At the threshold fixed beforehand, {percent(refused.value)} % of genuine probes of "
                f"{self._length('default')} were refused where {percent(promised.value)} % was promised, and "
                f"{percent(accepted.value)} % of impostors' were accepted where {percent(allowed.value)} % was."
            )

    def on_the_controls(self) -> Iterator[str]:
        """Say whether anything but the EEG bands could explain the result, and what."""
        if self.kind is FEATURE_TABLE:
            yield "Without the recordings, no control can tell whether the features show the brain or the set-up."
        controls = [name for name in self.study.controls if self._eer(name)]
        for name in controls:
            if name not in (MAINS_CONTROL, HIGH_CONTROL):
                sentence = f"The control ({name}), which sees no EEG band, gets {self._rates(name)}"
                if self._explains_as_much(name):
                    sentence += ", which is about as good, so this need not be the brain"
                elif self.data.get("control_lacks"):
                    sentence += f", but it had little to see: {self.data['control_lacks']}"
                yield f"{sentence}."
        if MAINS_CONTROL in controls and HIGH_CONTROL in controls:
            mains, high = (percent(self._eer(name).value) for name in (MAINS_CONTROL, HIGH_CONTROL))
            sentence = f"Mains, offsets and stuck channels alone give {mains} %, and the power above 48 Hz {high} %"
            if self._explains_as_much(MAINS_CONTROL):
                sentence += ": the recording set-up alone explains as much"
            elif self._explains_as_much(HIGH_CONTROL):
                sentence += ": that power explains as much, and may be the person's muscles rather than the set-up"
            yield f"{sentence}."

    def _explains_as_much(self, name: str) -> bool:
        """Say whether a control is clear of chance, by its interval if it has one, and about as good as the method."""
        control = self._eer(name)
        at_worst = control.value + 2 * EER_MARGIN if isnan(control.high) else control.high
        return at_worst < CHANCE and control.value <= self._eer(self.method).value + EER_MARGIN

    def on_the_method(self) -> str:
        """Name the method, and say whether another did better by more than luck."""
        sentence = f"The method is {self._named(self.method)}"
        if self.study.is_our_method:
            sentence += ", chosen beforehand."
        else:
            sentence += ", which the config names. If it was tuned or picked on these data, the result flatters it."
        methods = [name for name in self.estimates.each("method") if name not in self.study.controls]
        errors = {name: self._eer(name).value for name in methods if self._eer(name)}
        better = sorted((name for name in errors if errors[name] < errors[self.method]), key=lambda name: errors[name])
        length = self._length(self.variant)
        if not better:
            had_rivals = len(set(errors.values())) > 1
            return f"{sentence} No other did better from {length}." if had_rivals else sentence
        for name in better:
            if self._lead_of(name).high < 0:
                return (
                    f"{sentence} {self._named(name)} does better, with {percent(errors[name])} % from {length}. Its "
                    f"lead is real, also allowing for the number of methods ({self._lead_in_words(name)})."
                )
        best = better[0]
        return (
            f"{sentence} {self._named(best)} did better here, with {percent(errors[best])} % from {length}, but among "
            f"this many methods that may be luck ({self._lead_in_words(best)})."
        )

    def _lead_of(self, rival: str) -> Estimate:
        variant = paired_variant(self.method, self.variant)
        return self.estimates.get(rival, "eer_difference", "person", self.protocol, variant)

    def _lead_in_words(self, rival: str) -> str:
        lead = self._lead_of(rival)
        return "too few people to test it" if isnan(lead.low) else f"{points(lead.low)} to {points(lead.high)} points"

    def on_other_days(self, is_own: bool) -> Iterator[str]:
        """Say what the result means for another day."""
        if self.protocol not in ACROSS_DAYS:
            why = "nobody has a second session" if self.data["sessions"] < 2 else "no test across sessions was run"
            yield f"This says nothing about another day, as {why}."
            return
        accuracy = self.estimates.get(self.method, protocol=ANOTHER_SESSION)
        if accuracy:
            yield (
                f"With no strangers about, one epoch of a later session identifies the person "
                f"{percent(accuracy.value)} % of the time; chance is {percent(accuracy.chance)} %."
            )
        gap = gap_in(self.data, self.protocol)
        if gap.kind == "unknown" and is_own:
            yield (
                "The time between the sessions is not known, so they may lie minutes apart. To have it stated, give "
                f"{self.kind.where_dates_go}, as in 2024-03-01."
            )
        elif gap.kind in ("same-day", "mixed"):
            yield "Sessions of one day may share one placing of the electrodes, so expect worse after a night."
