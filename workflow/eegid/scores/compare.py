"""`eegid compare`: whether one method is really better than another, on the same probes."""

from pathlib import Path
from textwrap import fill

from eegid.base.paths import BENCHMARK, RESULTS
from eegid.errors import UserError, unknown_name
from eegid.evaluation.intervals import difference_ci, paired_difference
from eegid.evaluation.metrics import metric_of
from eegid.reporting.estimates import percent, points
from eegid.scores.paired import Pair
from eegid.scores.sources import DEFAULT_METHOD, Choice, read_sources
from eegid.scores.study_methods import StudyResults, shared_row

LINE_WIDTH = 110
FEW_PEOPLE = 20


def compare(a: str, b: str, choice: Choice) -> str:
    """Return the verdict, the difference in EER at each length of probe, and for how many people each is better."""
    if sides := _methods_of_a_study([a, b], choice):
        return _compare_in_a_study([a, b], sides, choice)
    sources = read_sources([a, b], choice)
    first, second = sources.names
    whole = Pair.of(*sources.tables, only_matched=choice.only_matched)
    pairs = sources.by_length(whole)
    judged = sources.judged_length(pairs)

    rows = [f"  {'probe':<10}{'A':>6}{'B':>7}   A less B, with its 95 % interval"]
    verdict = ""
    for length, pair in pairs.items():
        rate_a, rate_b = (rates["eer"] for rates in pair.rates())
        difference = rate_a.less(rate_b)
        interval = difference_ci(difference, pair.people)
        effect = points(difference.values[0])
        if interval:
            effect += f" ({points(interval[0])} to {points(interval[1])})"
        words = sources.length_in_words(length)
        rows.append(f"  {words:<10}{percent(rate_a.values[0]):>6}{percent(rate_b.values[0]):>7}   {effect}")
        if length == judged:
            verdict = (
                f"{_finding(first, second, interval)}: the equal error rates from {words} differ by {effect} points, "
                f"for {pair.people} people{sources.setting}."
            )

    wins, losses, ties = pairs[judged].wins()
    notes = [
        f"By each person's own equal error rate, A is better for {wins} people and B for {losses}; for {ties} they "
        "are the same."
    ]
    if whole.left_out:
        notes.append(f"{whole.left_out:,} scores have no match on the other side, and were left out.")
    if len(pairs) > 1 and not sources.epoch_length:
        notes.append("A longer probe is the mean of a person's consecutive scores, in the order of the first file.")
    if whole.people < FEW_PEOPLE:
        notes.append(
            "So few people may well hold nobody for whom one method always fails, and the interval cannot know."
        )
    heading = f"Equal error rate in per cent. A is {first}, and B is {second}."
    return "\n".join([fill(verdict, LINE_WIDTH), "", heading, *rows, "", *(fill(note, LINE_WIDTH) for note in notes)])


def _methods_of_a_study(words: list[str], choice: Choice) -> list[tuple[StudyResults, str]]:
    """Return each side's results and method, unless they are score files or the benchmark's equal error rates."""
    methods = [word for word in words if not Path(word).exists()]
    in_folders = choice.method or next(iter(methods), DEFAULT_METHOD)
    if any(Path(word).is_file() for word in words):
        return []
    sides = [
        (StudyResults.in_results(RESULTS), word)
        if word in methods
        else (StudyResults.in_results(Path(word)), in_folders)
        for word in words
    ]
    shared = [name for name in sides[0][0] if all(name in studies for studies, _ in sides)]
    if choice.study and choice.study not in shared:
        raise UserError(f"--study: {unknown_name('study', choice.study, shared)}")
    with_both = [name for name in shared if all(method in studies[name].methods for studies, method in sides)]
    candidates = with_both or shared
    study = choice.study or (BENCHMARK if BENCHMARK in candidates else next(iter(candidates), BENCHMARK))
    if study == BENCHMARK and not (choice.metric or choice.target):
        return []
    if study not in shared:
        raise UserError(f"{RESULTS}: holds no results of a study. Run `eegid run` first.")
    return [(studies[study], method) for studies, method in sides]


def _compare_in_a_study(words: list[str], sides: list[tuple[StudyResults, str]], choice: Choice) -> str:
    wanted = {"dataset": choice.dataset, "target": choice.target, "protocol": choice.protocol, "metric": choice.metric}
    row = shared_row(sides, wanted)
    first, second = (
        word if word == method else f"{method} in {word}" for word, (_, method) in zip(words, sides, strict=True)
    )
    rates = [results.rate(row | {"method": method}) for results, method in sides]
    difference = paired_difference(*rates)
    if difference is None:
        raise UserError(f"{first} and {second} were not tested on the same people, so they cannot be paired.")

    metric = metric_of(row["metric"])
    effect = points(difference["value"])
    interval = None  # of the difference in errors
    if difference["low"] is not None:
        effect += f" ({points(difference['low'])} to {points(difference['high'])})"
        interval = (
            (difference["low"], difference["high"]) if metric.is_error else (-difference["high"], -difference["low"])
        )
    values = " against ".join(f"{percent(rate.values[0])} %" for rate, _ in rates)
    return fill(
        f"{_finding(first, second, interval)}: the {metric.title} is {values}, a difference of {effect} points. "
        f"That is for the target {row['target']} and {difference['people']} people, in {row['study']} on "
        f"{row['dataset']} ({row['kind']}) under {row['protocol']}.",
        LINE_WIDTH,
    )


def _finding(first: str, second: str, interval: tuple[float, float] | None) -> str:
    if interval is None:
        return f"Fewer than five people are too few to compare {first} with {second}"
    if interval[1] < 0:
        return f"{first} is better than {second}"
    if interval[0] > 0:
        return f"{first} is worse than {second}"
    return f"These data cannot tell {first} from {second}"
