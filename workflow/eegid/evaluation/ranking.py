"""Joining the metrics of one study on one data set, with each method's rank and its paired differences."""

from collections.abc import Container, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from eegid.base.files import read_json
from eegid.evaluation.intervals import Rate, row_of
from eegid.evaluation.probe_lengths import LONG_PROBE_SECONDS, judged_variant
from eegid.evaluation.protocols import PROTOCOLS
from eegid.evaluation.variant import Variant

Row = dict[str, Any]


def join_metrics(
    files: list[Path], order: list[str], compare_with: str | None, controls: list[str], epoch_length: float = 1
) -> tuple[list[Row], list[Row]]:
    """Return the rows of numbers and the runs, by protocol and then in the methods' `order`."""
    runs = [run for path in files for run in read_json(path)]
    runs.sort(key=lambda run: (list(PROTOCOLS).index(run["protocol"]), order.index(run["method"])))
    rows = [row for run in runs for row in run.pop("rows", [])]
    rivals: dict[tuple[str, str], dict[str, Row]] = {}
    for run in runs:
        if "replicates" in run and (run["variant"], run["phase"]) == ("default", "test"):
            rivals.setdefault((run["target"], run["protocol"]), {})[run["method"]] = run
    if compare_with:
        for (target, protocol), methods in rivals.items():
            twins = {run["method"] for run in runs if run.get("same_as") in methods}
            compared = list(_compare(methods, compare_with, twins, controls))
            compared += _adjusted_differences(methods, compare_with, controls, epoch_length)
            rows += [{"target": target, "protocol": protocol} | row for row in compared]
    return rows, runs


def rate_in(run: Row, metric: str, variant: str = "default") -> Rate | None:
    """Return a run's rate with its jackknife replicates, if it has that metric."""
    stored = run.get("replicates", {}).get(variant, {}).get(metric)
    if not stored:
        return None
    return Rate(**stored | {"values": np.array(stored["values"], dtype=float)})


def _compare(methods: dict[str, Row], reference: str, twins: Container[str], controls: Container[str]) -> Iterator[Row]:
    """Yield each method's rank, and its difference from the reference on the same people.

    `twins` are second names for a recipe, and take no place of their own. `controls` have no rank at all.
    """
    has_accuracy = all(rate_in(run, "accuracy") for run in methods.values())
    metric = "accuracy" if has_accuracy else "eer"
    rates = {}
    for name, run in methods.items():
        rate = rate_in(run, metric)
        if rate:
            rates[name] = rate
    sign = -1 if has_accuracy else 1
    errors = {name: round(sign * rate.values[0], 9) for name, rate in rates.items()}
    ranked = [error for name, error in errors.items() if name not in twins and name not in controls]
    for name, rate in rates.items():
        people = methods[name]["people"]
        if name not in controls:
            place = 1 + sum(other < errors[name] for other in ranked)
            rank = Rate(np.array([place]), (len(ranked) + 1) / 2, rate.n)
            yield {"method": name, "variant": "default"} | row_of("rank", rank, len(people))
        if name != reference and reference in rates and methods[reference]["people"] == people:
            difference = rate.less(rates[reference])
            key = {"method": name, "variant": str(Variant(against=reference))}
            yield key | row_of(f"{metric}_difference", difference, len(people))


def paired_variant(reference: str, variant: str) -> str:
    """Name the rows that hold each method's difference in EER from the reference, at a length of probe."""
    return str(Variant(against=reference, probe=Variant.of(variant).probe or "1epoch"))


def _adjusted_differences(
    methods: dict[str, Row], reference: str, controls: Container[str], epoch_length: float
) -> Iterator[Row]:
    """Yield each method's difference in EER from the reference: from one epoch, 10 s, and the verdict's probe.

    The intervals allow for the number of methods. An alias and the method that it names count as one.
    """
    if reference not in methods:
        return
    ours = methods[reference]
    people = ours["people"]
    rivals = {
        name: run
        for name, run in methods.items()
        if name not in controls and run["people"] == people and _recipe(run) != _recipe(ours)
    }
    n_rivals = len(set(map(_recipe, rivals.values())))
    rates = {variant: rate for variant in ours["replicates"] if (rate := rate_in(ours, "eer", variant))}
    probes_each = {variant: rate.n / len(people) for variant, rate in rates.items()}
    long_probe = str(Variant(probe=f"{LONG_PROBE_SECONDS}s"))
    variants = dict.fromkeys(["default", judged_variant(probes_each, epoch_length), long_probe])
    for name, run in rivals.items():
        for variant in variants:
            theirs = rate_in(run, "eer", variant)
            if theirs and variant in rates:
                difference = theirs.less(rates[variant])
                key = {"method": name, "variant": paired_variant(reference, variant)}
                yield key | row_of("eer_difference", difference, len(people), comparisons=n_rivals)


def _recipe(run: Row) -> str:
    return str(run.get("same_as", run["method"]))
