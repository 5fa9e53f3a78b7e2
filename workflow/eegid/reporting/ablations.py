"""The tables and figures of ablations: each variant of a method against the method itself, paired over people."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from eegid.evaluation.intervals import Rate, row_of
from eegid.evaluation.measure import rates_of_longer_probes
from eegid.evaluation.probe_lengths import probe_length
from eegid.evaluation.protocols import PAPER
from eegid.evaluation.ranking import rate_in
from eegid.evaluation.variant import Variant
from eegid.reporting.answer.evidence import variant_to_judge
from eegid.reporting.estimates import ABSENT, Estimate, in_unit
from eegid.reporting.figures import style
from eegid.reporting.items import Item, Plot, Table
from eegid.reporting.results import Results

# For each part of a variant that an ablation sets: the end of its files' names, and the title of its column.
KINDS = {
    "channels": ("channels", "channels"),
    "band": ("bands", "band"),
    "enrolled_seconds": ("seconds", "seconds of enrolment"),
    "enrolled_days": ("days", "sessions enrolled"),
}
_PAIRED = "In per cent, with 95 % intervals over people. Each difference is paired, and none allows for their number"


@dataclass(frozen=True)
class Line:
    """One variant's equal error rate, and its difference from the whole method's."""

    label: str
    eer: Estimate
    difference: Estimate = Estimate()


def ablation_items(results: Results) -> Iterator[Item]:
    """Yield a table and a figure for each ablation, and for the study's sweeps."""
    groups: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for run in results.runs:
        part = Variant.of(run["variant"]).ablation
        is_sweep = run["reading_of"] != "default" and run["protocol"] != PAPER  # a paper's readings have curves
        is_as_planned = run["variant"] == run["reading_of"] and "replicates" in run
        if (part or is_sweep) and is_as_planned and run["method"] in results.methods + results.controls:
            groups.setdefault((run["method"], part), []).append(run)
    for (method, part), runs in groups.items():
        ending, title = KINDS.get(part, ("sweeps", "sweep"))
        yield from _against_the_whole(results, method, runs, part, f"ablation-{method}-{ending}", title)
    for method, (protocol, lengths) in results.page.probe_ablations.items():
        if results.run(method, protocol=protocol):
            caption = (
                f"{results.words(method)} by length of probe, against one epoch: {results.setting(protocol)}. {_PAIRED}"
            )
            yield from _items(
                f"ablation-{method}-probe", caption, "probe", _by_probe(results, method, protocol, lengths)
            )


def _against_the_whole(
    results: Results, method: str, runs: list[dict[str, Any]], part: str, name: str, title: str
) -> Iterator[Item]:
    protocol = runs[0]["protocol"]
    whole = results.run(method, protocol=protocol)
    probe = variant_to_judge(results, method, protocol, results.epoch_length)
    variants = [Variant.of(run["variant"]).but(probe=Variant.of(probe).probe) for run in runs]
    if not all(rate_in(run, "eer", str(variant)) for run, variant in zip(runs, variants, strict=True)):
        probe = "default"
        variants = [variant.but(probe="") for variant in variants]
    reference = rate_in(whole, "eer", probe)
    if reference is None:
        return

    lines = [Line("the whole method", _estimate("eer", reference, whole))]
    for run, variant in zip(runs, variants, strict=True):
        if rate := rate_in(run, "eer", str(variant)):
            label = variant.parts.get(part, run["variant"])
            lines.append(_line(label, rate, reference if run["people"] == whole["people"] else None, run))
    length = in_unit(probe_length(probe) or results.epoch_length, results.unit)
    caption = f"{results.words(method)} by the {title} that it is given, from {length}: {results.setting(protocol)}."
    yield from _items(name, f"{caption} {_PAIRED}", title, lines, f", {length}")


def _by_probe(results: Results, method: str, protocol: str, lengths: list[float]) -> list[Line]:
    run = results.run(method, protocol=protocol)
    one_epoch = rate_in(run, "eer")
    if one_epoch is None:
        return []
    epochs = sorted({round(length / results.epoch_length) for length in lengths} - {0, 1})
    lines = [Line(in_unit(results.epoch_length, results.unit), _estimate("eer", one_epoch, run))]
    for count, rates in rates_of_longer_probes(results.scores(method, protocol=protocol), epochs):
        lines.append(_line(in_unit(count * results.epoch_length, results.unit), rates["eer"], one_epoch, run))
    return lines


def _line(label: str, rate: Rate, reference: Rate | None, run: dict[str, Any]) -> Line:
    """Return a variant's line. It has no difference if its people are not those of a `reference`."""
    line = Line(label, _estimate("eer", rate, run))
    if reference is None or len(reference.values) != len(rate.values):
        return line
    difference = rate.less(reference)
    return replace(line, difference=_estimate("eer_difference", difference, run))


def _estimate(metric: str, rate: Rate, run: dict[str, Any]) -> Estimate:
    return Estimate.of(row_of(metric, rate, len(run["people"])))


def _items(name: str, caption: str, title: str, lines: list[Line], length: str = "") -> Iterator[Item]:
    if len(lines) < 2:
        return
    rows = [
        {title: line.label, f"EER{length}": str(line.eer), f"difference{length}": str(line.difference) or ABSENT}
        for line in lines
    ]
    yield Table(name, caption, rows)
    yield Plot(name, caption, partial(_figure, title, lines, length))


def _figure(title: str, lines: list[Line], length: str) -> Any:
    n_rows = max(len(lines), 4)  # so that the axis has room for its title
    height = min(style.PAGE_HEIGHT, 1.1 + 0.2 * n_rows)
    fig, (errors, differences) = style.figure(style.PAGE, height, 1, 2, sharey=True)
    places = range(len(lines))
    style.points(errors, places, [line.eer for line in lines], across=True, **style.look(0))
    errors.axvline(style.CHANCE_EER_PERCENT, **style.CHANCE)
    errors.set(xlabel=f"Equal error rate{length} (%)", ylabel=title.capitalize(), ylim=(len(lines) - 0.5, -0.5))
    errors.set_xlim(left=0)
    errors.set_yticks(places, [line.label for line in lines])
    style.points(differences, places, [line.difference for line in lines], across=True, **style.look(3))
    differences.axvline(0, color="black", linewidth=0.8)
    differences.set_xlabel(f"Difference from {lines[0].label} (points)")
    for ax in (errors, differences):
        ax.grid()
    style.legend(fig)
    return fig
