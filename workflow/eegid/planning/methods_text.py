"""The settings of the methods text: how each study that a run asks for is set up on each data set."""

from eegid.base.paths import ADDITIONS, ANSWER, BENCHMARK, PAGE
from eegid.config.methods import classifier_of, steps_of
from eegid.config.project import LOCAL
from eegid.config.schema import Study
from eegid.io.tables.encoding import read_text
from eegid.planning.planner import Planner
from eegid.reporting.methods.spec import FeatureUse, MethodsSpec, Recipe, Source, StudyOnData


def methods_spec(planner: Planner, studies: list[str], with_answer: bool) -> MethodsSpec:
    """Describe these studies, and the answer if that is asked for without the benchmark."""
    pages = {
        (study, dataset): PAGE.format(study=study, dataset=dataset)
        for study in studies
        for dataset in planner.runnable(study)
    }
    if with_answer and BENCHMARK not in studies:
        pages |= {(BENCHMARK, dataset): ANSWER for dataset in planner.answered()}
    parts = [_part(planner, study, dataset, page) for (study, dataset), page in pages.items()]
    return MethodsSpec(
        parts=parts,
        evaluation=planner.config.evaluation,
        seed=planner.config.seed,
        references=planner.project.references,
        additions=read_text(ADDITIONS, largest_mb=1) if ADDITIONS.is_file() else "",
    )


def _part(planner: Planner, name: str, dataset: str, page: str) -> StudyOnData:
    study = planner.study(name, dataset)
    data = planner.config.data[dataset]
    return StudyOnData(
        study=name,
        citation=study.citation,
        cite=study.cite,
        dataset=dataset,
        source=Source(
            title=planner.config.names.get(dataset, "" if dataset == LOCAL else dataset),
            credit=data.credit,
            cite=data.cite,
            is_simulated=planner.kind(name, dataset) == "simulated",
            is_ready_made=data.is_ready_made,
            is_own=planner.is_own(dataset),
        ),
        cohort_size=max(run.cohort_size for run in planner.plan(name, dataset).runs),
        readings=planner.project.readings[name, dataset],
        is_ranked=bool(study.compare_with),
        page=page,
        epochs=study.epochs,
        split=study.split,
        methods={method_name: _recipe(study, method_name) for method_name in study.methods},
    )


def _recipe(study: Study, name: str) -> Recipe:
    method = study.methods[name]
    features = [
        FeatureUse(
            function=step.feature.function,
            options=step.feature.options,
            band=step.epoching.band,
            pairs=step.feature.pairs,
        )
        for step in steps_of(study, method)
    ]
    return Recipe(
        features=features,
        words=study.names.get(name, ""),
        channels=[] if method.channels == "scalp" else study.channel_sets.get(method.channels, []),
        classifier=classifier_of(study, method),
        per=list(method.per),
        fuse=method.fuse,
        select=method.select,
        select_on=method.select_on,
        split=method.split,
        is_control=method.control,
    )
