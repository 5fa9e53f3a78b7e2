"""Looking up the features, bands and classifier that a method names, and checking that they go together."""

from dataclasses import dataclass

from eegid.classifiers.registry import ESTIMATORS, PASSED_PARAMETERS
from eegid.classifiers.spec import Classifier
from eegid.config.import_paths import check_call
from eegid.config.schema import Feature, Method, Study
from eegid.errors import UserError, unknown_name
from eegid.features import registry
from eegid.features.spec import Shards
from eegid.preprocessing.spec import Epoching


@dataclass(frozen=True)
class Step:
    """One feature on one kind of epochs.

    Attributes
    ----------
    feature
        The feature as the study describes it.
    entry
        Its function's entry in the registry. One is made up for a user's own function.
    epoching
        How its epochs are filtered and cut.
    shards
        What the job that computes it is told.
    """

    feature: Feature
    entry: registry.Feature
    epoching: Epoching
    shards: Shards


def steps_of(study: Study, method: Method) -> list[Step]:
    """Return a step for each of a method's features."""
    return [_step(study, method, _feature(study, feature)) for feature in method.features]


def _feature(study: Study, feature: str | Feature) -> Feature:
    """Look up a feature that is named as `feature` or `feature@band`. One that is spelt out is returned as it is."""
    if not isinstance(feature, str):
        return feature
    name, _, band = feature.partition("@")
    if name not in study.features and name not in registry.FEATURES and not _is_import_path(name):
        raise UserError(unknown_name("feature", name, [*study.features, *registry.FEATURES]))
    described = study.features.get(name, Feature(function=name))
    return described.model_copy(update={"band": band or described.band})


def _step(study: Study, method: Method, feature: Feature) -> Step:
    if feature.function not in registry.FEATURES and not _is_import_path(feature.function):
        raise UserError(unknown_name("function", feature.function, registry.FEATURES))
    if feature.band and feature.band not in study.bands:
        raise UserError(unknown_name("band", feature.band, study.bands))
    entry = registry.FEATURES.get(feature.function, registry.Feature(feature.function, joint=feature.joint))

    if entry.as_recorded:
        epoching = study.epochs.model_copy(update={"band": None, "as_recorded": True})
    else:
        edges = study.bands[feature.band] if feature.band else study.epochs.band
        epoching = study.epochs.model_copy(update={"band": edges})
    channels = study.channel_sets.get(method.channels, method.channels) if entry.joint or feature.pairs else "all"
    shards = Shards(entry.path, feature.options, entry.joint, feature.pairs, channels)
    return Step(feature, entry, epoching, shards)


def classifier_of(study: Study, method: Method) -> Classifier:
    """Return a method's classifier, with its estimator as an import path."""
    classifier = method.classifier
    if isinstance(classifier, str):
        classifier = study.classifiers.get(classifier, Classifier(estimator=classifier))
    if classifier.estimator not in ESTIMATORS and not _is_import_path(classifier.estimator):
        raise UserError(unknown_name("classifier", classifier.estimator, [*study.classifiers, *ESTIMATORS]))
    return classifier.model_copy(update={"estimator": ESTIMATORS.get(classifier.estimator, classifier.estimator)})


def check_names(study: Study) -> None:
    """Check a study's names and options, as far as that can be done without data."""
    for name, method in study.methods.items():
        try:
            _check_method(study, method)
        except UserError as error:
            raise UserError(f"methods.{name}: {error}") from error
    if study.compare_with and study.compare_with not in study.methods:
        raise UserError(
            f"compare_with: {unknown_name('method', study.compare_with, study.methods)} Name one, or set it to null."
        )
    if study.outputs:
        check_call(study.outputs, {}, n_positional=1)
    if study.epochs.function:
        check_call(study.epochs.function, study.epochs.options, n_positional=1, passed=["channels"])
    for split in [study.split, *(method.split for method in study.methods.values())]:
        if split and split.splitter:
            check_call(split.splitter, split.options)


def _check_method(study: Study, method: Method) -> None:
    steps = steps_of(study, method)
    classifier = classifier_of(study, method)
    for step in steps:
        check_call(step.entry.path, step.feature.options, n_positional=1, passed=["channels"])
    check_call(classifier.estimator, classifier.options, passed=PASSED_PARAMETERS)
    _check_shapes(steps, classifier)
    channel_sets = ["all", "scalp", *study.channel_sets]
    if method.channels not in channel_sets:
        raise UserError(unknown_name("channel set", method.channels, channel_sets))
    if any(step.entry.joint for step in steps) and (method.select or method.fuse or "channel" in method.per):
        raise UserError(
            "a joint feature has no single channels, so it cannot go with `select`, `fuse` or `per: channel`."
        )
    if len({step.feature.pairs for step in steps}) > 1 and (method.select or method.fuse or "channel" in method.per):
        raise UserError("features of pairs and of single channels cannot share a model for each. Make two methods.")
    if method.fuse and "channel" in method.per:
        raise UserError("`fuse` has a model for each channel already, and adds their scores. Leave out `per: channel`.")
    if method.select == "forward" and not method.fuse:
        raise UserError("`select: forward` chooses the scores to add, so it needs `fuse: true`.")


def _check_shapes(steps: list[Step], classifier: Classifier) -> None:
    """Refuse to mix whole epochs with flat features, or to give either to a built-in estimator that takes the other."""
    keeps_shape = [step.entry.keeps_shape for step in steps]
    if any(keeps_shape) and not all(keeps_shape):
        raise UserError("`epochs` cannot go with other features, which are a flat table. Make two methods of it.")
    if classifier.is_built_in and classifier.is_deep != any(keeps_shape):
        raise UserError("of eegid's estimators, `eegnet` and `embedding` take `epochs`, and all others take features.")


def _is_import_path(name: str) -> bool:
    return "." in name or ":" in name
