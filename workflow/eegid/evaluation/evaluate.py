"""The evaluation job: fit and score the folds of every run, and write a table of scores for each."""

import errno
import logging
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import sklearn
from sklearn.exceptions import ConvergenceWarning

from eegid.base.files import atomic_folder, write_json
from eegid.base.ordering import natural_key
from eegid.base.progress import progress
from eegid.classifiers.model import Model
from eegid.errors import UserError
from eegid.evaluation import inputs, splitters
from eegid.evaluation.chronology import day_numbers, first_seconds
from eegid.evaluation.fits import Fits
from eegid.evaluation.protocols import PAPER, PROTOCOLS
from eegid.evaluation.scores import SCORE, Scores
from eegid.evaluation.scoring import Cell, Scored
from eegid.evaluation.spec import RUNS, Evaluation, Run
from eegid.evaluation.variant import (
    DEFAULT,
    NEW_PEOPLE,
    PERMUTED_LABELS,
    PICKED_IN_TRAINING,
    WITHOUT_DUPLICATES,
    Variant,
)

FEWER_DAYS = (1, 2, 3, 5, 10)  # numbers of enrolment days to try, where the data have more
WORKING_MEMORY_MB = 128
MOST_CAUSE_CHARACTERS = 300

RowCell = tuple[dict[str, str], np.ndarray]  # the labels that a model is for, and its rows
ScoredCell = tuple[dict[str, str], list[Scored]]  # the labels that a model is for, and its folds


@dataclass(frozen=True)
class ScoringVariant:
    """One way to score a run.

    Attributes
    ----------
    variant
        Its name in the tables of metrics.
    phase
        "test", or "cv" for a paper's cross-validation within its training part.
    pick_on
        The epochs on which a method that selects channels chooses them.
    new_people
        Whether the model learns on some people, and then enrols others.
    is_distinct
        Whether duplicate epochs are dropped, although the paper's split keeps them.
    days
        The most sessions that enrol each person. None is for all that the protocol allows.
    """

    variant: str
    phase: Literal["test", "cv"] = "test"
    pick_on: Literal["test", "training"] = "training"
    new_people: bool = False
    is_distinct: bool = False
    days: int | None = None


def evaluate(spec: Evaluation, out: Path) -> bool:
    """Write the scores of each run to the folder `out`. Return False if a user's model failed."""
    warnings.simplefilter("ignore", ConvergenceWarning)
    index = list[dict[str, Any]]()
    fits = Fits()
    with atomic_folder(out) as folder, sklearn.config_context(working_memory=WORKING_MEMORY_MB, assume_finite=True):
        for run in progress(spec.runs, f"{'/'.join(out.parts[-3:])}: runs", len(spec.runs)):
            logging.getLogger("eegid").info("%s (%s) on %s under %s", run.method, run.variant, run.target, run.protocol)
            if run.same_as:
                index += _shared_entries(run, index)
                continue
            try:
                index += _write_scores(run, spec, fits, folder, len(index))
            except MemoryError:
                raise
            except (Exception, SystemExit) as error:  # a user's model may raise anything
                index.append(_failure(run, error))
        write_json(folder / RUNS, index)
    return not any("failed" in entry for entry in index)


def _write_scores(run: Run, spec: Evaluation, fits: Fits, folder: Path, first: int) -> list[dict[str, Any]]:
    """Write a file for each scoring variant of a run, numbered from `first`. Return their entries for the index."""
    entries = []
    for number, scoring in enumerate(_scoring_variants(run, spec.seed), start=first):
        entry = _entry(run, scoring)
        try:
            table, seconds = score_run(run, scoring, spec, fits)
        except splitters.Unsupported as reason:
            entries.append(entry | {"unsupported": str(reason)})
            continue
        table.to_parquet(folder / f"{number}.parquet", index=False)
        entries.append(entry | {"file": f"{number}.parquet", "seconds": seconds})
    is_of_a_trait = run.target == "group" and (run.protocol, run.variant) == (PAPER, DEFAULT)
    if is_of_a_trait and "file" in entries[0] and spec.settings.permutations:
        accuracies = _accuracies_with_permuted_labels(run, spec)
        entries.append(_entry(run, ScoringVariant(PERMUTED_LABELS)) | {"accuracies": accuracies})
    return entries


def _accuracies_with_permuted_labels(run: Run, spec: Evaluation) -> list[float]:
    """Return a run's accuracy, and then its accuracy each time that the classes are dealt out anew among the people."""
    labels = inputs.labels(run.epochs)
    class_of = labels.groupby("person")[run.target].first()
    rng = np.random.default_rng(spec.seed)
    draws = [pd.Series(rng.permutation(class_of.tolist()), class_of.index) for _ in range(spec.settings.permutations)]
    accuracies = []
    for classes in [labels[run.target], *(labels["person"].map(draw) for draw in draws)]:
        dealt = labels.assign(**{run.target: classes})
        with suppress(splitters.Unsupported):  # the draw left the training part one class
            table, _ = score_run(run, ScoringVariant(DEFAULT, pick_on=run.select_on), spec, labels=dealt)
            scores = Scores.of(table)
            accuracies.append(float(np.mean(scores.predicted == scores.truth)))
    return accuracies


def _entry(run: Run, scoring: ScoringVariant) -> dict[str, Any]:
    entry = run.model_dump(include={"method", "target", "protocol", "unit"})
    return entry | {"variant": scoring.variant, "phase": scoring.phase, "reading_of": run.variant}


def _failure(run: Run, error: BaseException) -> dict[str, Any]:
    """Return the index entry for a user's estimator that failed, so that the other methods can go on.

    A full disk ends the job. So does a built-in estimator, which can fail only by its options.
    """
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        raise error
    if run.classifier.is_built_in:
        if isinstance(error, ValueError | TypeError):
            raise UserError(
                f"The method {run.method} failed under {run.protocol}: {error} Check its classifier."
            ) from error
        raise error
    logging.getLogger("eegid").error("%s failed under %s", run.method, run.protocol, exc_info=error)
    cause = " ".join(f"{type(error).__name__}: {error}".split())[:MOST_CAUSE_CHARACTERS]
    return _entry(run, ScoringVariant(run.variant)) | {"failed": cause}


def _shared_entries(run: Run, index: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the entries of the earlier method with the same recipe, under this run's name."""
    twin = {"method": run.same_as, "target": run.target, "protocol": run.protocol, "reading_of": run.variant}
    twin_entries = [entry for entry in index if twin.items() <= entry.items()]
    return [entry | {"method": run.method, "same_as": run.same_as} for entry in twin_entries]


def splitter_for(run: Run, spec: Evaluation, scoring: ScoringVariant) -> splitters.Splitter:
    """Return the splitter that makes the folds of a run in this scoring variant."""
    is_inside = scoring.phase == "cv"
    days = scoring.days or run.enrolled_days
    split = run.split.model_copy(update={"distinct": True}) if scoring.is_distinct else run.split
    context = splitters.SplitContext(spec.settings, spec.seed_of(run), run.target, split, is_inside, days)
    return splitters.named(run.protocol, context)


def score_run(
    run: Run, scoring: ScoringVariant, spec: Evaluation, fits: Fits | None = None, labels: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, float]:
    """Return a table with a row for each probe, and the processor seconds that fitting and scoring took.

    Each cell, which is one value of every dimension in `run.per`, gets its own model. If the data support no cell,
    this raises `Unsupported`. `labels` take the place of the epochs' own.
    """
    if labels is None:
        labels = inputs.labels(run.epochs)
    if labels.empty:
        raise splitters.Unsupported("no epochs are left; if `preprocessing.reject` is set, raise it")
    codes, names = pd.factorize(labels[run.target])
    classes = sorted(names, key=natural_key)
    y = np.array([classes.index(name) for name in names])[codes]
    x, channel_of, channels = inputs.features(run)
    dimensions = [dimension for dimension in run.per if dimension != PROTOCOLS[run.protocol].varies]
    row_dimensions = [dimension for dimension in dimensions if dimension != "channel"]
    splitter = splitter_for(run, spec, scoring)
    whole = Cell(run, spec.seed_of(run), labels, x, y, channel_of, len(classes), inputs.facts(run), fits or Fits())

    scored_cells = []
    reason = splitters.Unsupported("too few epochs to train on two classes and test")
    for row_key, rows in _in_cohorts(_row_cells(labels, row_dimensions), labels, run.cohort_size):
        try:
            folds = _folds_within(rows, splitter, whole)
        except splitters.Unsupported as error:
            reason = error
            continue
        if not folds or (scoring.new_people and len(folds) < 2):
            continue
        for channel_key, cell in _channel_cells(whole, channels, "channel" in dimensions):
            if scoring.new_people:
                scored = cell.score_new_people(folds)
            else:
                scored = cell.score(folds, scoring.pick_on)
            scored_cells.append((channel_key | row_key, scored))
    if not scored_cells:
        raise reason
    seconds = sum(fold.seconds for _, scored in scored_cells for fold in scored)
    return _table(scored_cells, labels, run.target, classes, channels), seconds


def _folds_within(rows: np.ndarray, splitter: splitters.Splitter, cell: Cell) -> list[splitters.Fold]:
    """Split these rows, and return the usable folds as positions in the whole table."""
    local_folds = splitter.split(None, cell.y[rows], cell.labels.iloc[rows])
    folds = ((rows[train], rows[test]) for train, test in local_folds)
    if seconds := cell.run.enrolled_seconds:
        folds = ((first_seconds(cell.labels, train, seconds), test) for train, test in folds)
    return splitters.usable(folds, cell.y, cell.run.protocol, cell.run.target)


def _channel_cells(whole: Cell, channels: list[str], per_channel: bool) -> Iterator[tuple[dict[str, str], Cell]]:
    """Yield the key and the cell of each channel, or else the whole under an empty key."""
    if not per_channel:
        yield {}, whole
        return
    for number, name in enumerate(channels):
        columns = whole.channel_of == number
        yield {"channel": name}, replace(whole, x=whole.x[:, columns], channel_of=whole.channel_of[columns])


def _scoring_variants(run: Run, seed: int) -> Iterator[ScoringVariant]:
    """Yield the ways in which a run is scored, its own first."""
    is_paper = run.protocol == PAPER
    yield ScoringVariant(run.variant, pick_on=run.select_on if is_paper else "training")
    if is_paper and run.split.cv and run.variant == "default":
        yield ScoringVariant(run.variant, phase="cv")
    if is_paper and run.select and run.select_on == "test":
        yield ScoringVariant(str(Variant.of(run.variant).but(scoring=PICKED_IN_TRAINING)))
    labels = inputs.labels(run.epochs)
    keeps_duplicates = is_paper and not run.split.distinct and not labels.empty and labels["digest"].duplicated().any()
    if keeps_duplicates and run.variant == DEFAULT:
        yield ScoringVariant(WITHOUT_DUPLICATES, pick_on=run.select_on, is_distinct=True)
    if run.target != "person" or run.variant != "default":
        return
    protocol = PROTOCOLS[run.protocol]
    if protocol.varies == "person" and not run.fuse and Model(run.classifier, seed, inputs.facts(run)).can_enrol:
        yield ScoringVariant(NEW_PEOPLE, new_people=True)
    if protocol.enrols_many_days and not labels.empty:
        most_enrolled_days = day_numbers(labels).max()
        for days in FEWER_DAYS:
            if days < most_enrolled_days:
                yield ScoringVariant(str(Variant(days=str(days))), days=days)


def _row_cells(labels: pd.DataFrame, per: list[Any]) -> Iterator[RowCell]:
    """Yield the key and the rows of each combination of these labels. A label that is empty throughout is ignored."""
    per = [dimension for dimension in per if labels[dimension].any()]
    if not per:
        yield {}, np.arange(len(labels))
        return
    for values, cell in labels.groupby(per, sort=False):
        yield dict(zip(per, values, strict=True)), cell.index.to_numpy()


def _in_cohorts(cells: Iterator[RowCell], labels: pd.DataFrame, size: int) -> Iterator[RowCell]:
    """Split each cell into cohorts of `size` people, in the order of their names. Those left over are not used."""
    people = sorted(labels["person"].unique(), key=natural_key)
    if not 0 < size < len(people):
        yield from cells
        return
    cohort_of = labels["person"].map({name: place // size for place, name in enumerate(people)}).to_numpy()
    for key, rows in cells:
        for cohort in range(len(people) // size):
            if len(in_cohort := rows[cohort_of[rows] == cohort]):
                yield key, in_cohort


def _table(
    scored_cells: list[ScoredCell], labels: pd.DataFrame, target: str, classes: list[str], channels: list[str]
) -> pd.DataFrame:
    """Return the table of scores, with a row for each probe of each cell's folds."""
    folds = [fold for _, scored in scored_cells for fold in scored]
    sizes = [len(fold.test) for fold in folds]
    test = np.concatenate([fold.test for fold in folds])
    keys = [key for key, scored in scored_cells for _ in scored]
    columns: dict[str, Any] = {f"cell_{name}": np.repeat([key[name] for key in keys], sizes) for name in keys[0]}
    columns["fold"] = np.repeat([number for _, scored in scored_cells for number in range(len(scored))], sizes)
    columns["epoch"] = test
    columns |= {name: labels[name].array[test] for name in ("person", "session", "task", "onset", "end")}
    columns["truth"] = labels[target].array[test]
    columns["threshold"] = np.repeat([fold.threshold.value for fold in folds], sizes)
    columns["promised_far"] = np.repeat([fold.threshold.far for fold in folds], sizes)
    columns["promised_frr"] = np.repeat([fold.threshold.frr for fold in folds], sizes)
    columns["picked"] = np.repeat([" ".join(channels[i] for i in fold.picked) for fold in folds], sizes)
    scores = pd.DataFrame(np.vstack([fold.scores for fold in folds]), columns=[SCORE + name for name in classes])
    return pd.concat([pd.DataFrame(columns), scores], axis=1)
