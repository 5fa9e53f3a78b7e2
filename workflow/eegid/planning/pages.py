"""What the `render` and `overview` jobs are told of a study."""

from eegid.base.paths import ELECTRODES, RECORDINGS, TIMINGS
from eegid.config.ablations import probe_lengths_of
from eegid.config.conclusions import FISHER_DISTANCE
from eegid.config.methods import steps_of
from eegid.config.readings import Reading
from eegid.config.schema import Study
from eegid.evaluation.spec import FeatureSource, Run
from eegid.planning.planner import Planner
from eegid.reporting.spec import NotRun, Overview, RenderSpec


def render_spec(planner: Planner, study: str, dataset: str, batch: str = "") -> RenderSpec:
    """Return the settings of the tables and figures: for all of the study's runs, or for those of one batch."""
    spec = planner.study(study, dataset)
    plan = planner.plan(study, dataset)
    runs = planner.runs(study, dataset, batch)
    electrodes = None
    if not batch and planner.run_for_electrodes(study, dataset):
        electrodes = ELECTRODES.format(study=study, dataset=dataset)
    timings = None
    if not batch and planner.timed_runs(study, dataset):
        timings = TIMINGS.format(study=study, dataset=dataset)
    running = {run.method for run in runs}
    return RenderSpec(
        study=study,
        dataset=dataset,
        kind=planner.kind(study, dataset),
        outputs=spec.outputs,
        figures=planner.config.figures,
        published=spec.published,
        metrics=planner.metrics(study, dataset, batch),
        methods=[method for method in spec.methods if method in running],
        compare_with=spec.compare_with,
        recordings=RECORDINGS.format(dataset=dataset),
        epochs=plan.source.epochs(spec.epochs),
        band=plan.source.band(spec.epochs),
        parts={run.method: run.parts for run in runs if run.variant == "default"},
        channel_sets=spec.channel_sets,
        names=spec.names,
        controls=spec.controls,
        is_own=planner.is_own(dataset),
        electrodes=electrodes,
        timings=timings,
        probe_ablations={} if batch else _probe_ablations(planner, study, dataset),
        conclusions=spec.conclusions,
        show=spec.show,
        bands=_bands_of(spec),
        paper=spec.paper,
        readings=_readings(planner, study, dataset),
        parts_by_reading=_parts_by_reading(spec, runs),
        words=planner.project.use(study, dataset).words,
        focus=planner.config.focus,
        users_methods=[method for method in planner.config.methods if method in running],
        channels_of={run.method: run.channels for run in runs if run.variant == "default"},
    )


def _readings(planner: Planner, study: str, dataset: str) -> list[Reading]:
    runs_as = planner.plan(study, dataset).runs_as
    readings = planner.project.readings[study, dataset]
    return [reading.model_copy(update={"runs_as": runs_as.get(reading.name, {})}) for reading in readings]


def overview_spec(planner: Planner, study: str, datasets: list[str]) -> Overview:
    """Return the settings of a study's overview across these data sets."""
    spec = planner.project.studies[study]
    plans = {dataset: planner.plan(study, dataset) for dataset in datasets}
    runnable = [dataset for dataset, plan in plans.items() if plan.runs]
    other_readings = [reading for dataset in runnable for reading in planner.project.readings[study, dataset][1:]]
    not_run = []
    for dataset, plan in plans.items():
        not_run += [NotRun(dataset=dataset, what=what, why=why) for why, what in plan.skipped.items()]
    return Overview(
        study=study,
        title=spec.title,
        citation=spec.citation,
        figures=planner.config.figures,
        published=spec.published,
        sweeps=list(dict.fromkeys(reading.name for reading in other_readings)),
        kinds={dataset: planner.kind(study, dataset) for dataset in runnable},
        notes={dataset: planner.project.use(study, dataset).note for dataset in runnable},
        own=[dataset for dataset in runnable if planner.is_own(dataset)],
        simulated={
            name: planner.config.data[name].options for name in runnable if planner.kind(study, name) == "simulated"
        },
        nouns={dataset: plans[dataset].data.kind.noun for dataset in runnable},
        names=spec.names | _method_names(planner, study, runnable),
        compare_with=spec.compare_with,
        controls=spec.controls,
        not_run=not_run,
        claim=spec.claim,
        paper=spec.paper,
        conclusions=spec.conclusions,
        departures=spec.departures,
        readings=spec.readings,
        showcase=spec.showcase,
        is_our_method=planner.project.answers_with_our_method(study),
        words={dataset: planner.project.use(study, dataset).words for dataset in runnable},
    )


def _method_names(planner: Planner, study: str, datasets: list[str]) -> dict[str, str]:
    """Return each method's name in words, or its identifier if the data sets disagree on the words.

    They disagree where `recommended` is one method on tables of features and another on signals.
    """
    names: dict[str, str] = {}
    for dataset in datasets:
        for method, words in planner.study(study, dataset).names.items():
            if names.setdefault(method, words) != words:
                names[method] = method
    return names


def _probe_ablations(planner: Planner, study: str, dataset: str) -> dict[str, tuple[str, list[float]]]:
    ablations = {}
    for method, ablation in planner.study(study, dataset).ablations.items():
        run = planner.plan(study, dataset).run_to_vary(method)
        if run and probe_lengths_of(ablation):
            ablations[method] = run.protocol, probe_lengths_of(ablation)
    return ablations


def _bands_of(study: Study) -> dict[str, str]:
    """Name the band or bands of each method's features."""
    by_method = {
        name: [step.feature.band or "whole" for step in steps_of(study, one)] for name, one in study.methods.items()
    }
    return {name: "+".join(dict.fromkeys(bands)) for name, bands in by_method.items()}


def _parts_by_reading(study: Study, runs: list[Run]) -> dict[str, dict[str, list[FeatureSource]]]:
    """Say where the features lie, under each reading, of the methods whose features a conclusion is about."""
    methods = [conclusion.a.method for conclusion in study.conclusions if conclusion.metric == FISHER_DISTANCE]
    return {method: {run.variant: run.parts for run in runs if run.method == method} for method in methods}
