"""An estimator with all that is fitted around it."""

import random
import sys
from collections.abc import Callable, Mapping
from copy import copy, deepcopy
from functools import partial
from typing import Any, Self

import numpy as np
import sklearn
from sklearn.multiclass import OneVsRestClassifier

from eegid.base.imports import load, parameter_names
from eegid.classifiers.class_scores import SCORERS, class_scores
from eegid.classifiers.discriminant import Templates
from eegid.classifiers.registry import PASSED_PARAMETERS
from eegid.classifiers.scaling import Scaling
from eegid.classifiers.spec import Classifier
from eegid.errors import UserError


class Model:
    """An estimator with the imputation and scaling that are fitted around it.

    In a table of features, gaps are filled with the training median, and columns are scaled if the spec asks for it.
    Epochs, as (epochs, channels, samples), reach the estimator as they are. `facts` are the `sfreq`, `n_channels` and
    `n_samples`, which are passed to an estimator that has such parameters.
    """

    def __init__(self, spec: Classifier, seed: int, facts: Mapping[str, Any] | None = None) -> None:
        self.spec = spec
        self._facts = {"seed": seed, **(facts or {})}
        self._scaling: Scaling | None = None
        self._templates: Templates | None = None

    @property
    def can_enrol(self) -> bool:
        """Whether new people can be added without fitting the estimator again."""
        estimator = self._build(n_classes=2)
        return (hasattr(estimator, "enrol") or self._embeds(estimator)) and not self.spec.one_vs_rest

    def fit(self, x: np.ndarray, y: np.ndarray, days: np.ndarray | None = None) -> Self:
        """Fit a new estimator to the epochs `x` of the classes `y`.

        `days` says on which of its person's days each epoch lies. It is passed to each `fit` that takes it.
        """
        if not self.spec.is_built_in:
            _seed_global_generators(self._facts["seed"])
        self._training = x
        self.classes = np.unique(y)
        self.estimator = self._build(2 if self.spec.one_vs_rest else len(self.classes))
        if self.spec.one_vs_rest and len(self.classes) > 2:
            self.estimator = OneVsRestClassifier(self.estimator)
        self._scaling = None
        prepared = self._prepare(x)
        if self.spec.scale and x.ndim == 2:
            self._scaling = Scaling.learn(prepared, to_range=self.spec.scale == "range")
            prepared = self._scaling(prepared)
        _fit(self.estimator, prepared, np.searchsorted(self.classes, y), days)
        if self._embeds(self.estimator):
            self._templates = Templates().fit(self._embed(x), y)
        return self

    def enrolling(self, x: np.ndarray, y: np.ndarray) -> Self:
        """Return a copy that has these classes in place of its own, and has learnt nothing else from them."""
        other = copy(self)
        other.classes = np.unique(y)
        if self._templates is not None:
            other._templates = copy(self._templates).enrol(self._embed(x), y)
        else:
            other.estimator = copy(self.estimator) if self.spec.is_built_in else deepcopy(self.estimator)
            other.estimator.enrol(self._prepare(x), y)
        return other

    def scores(self, x: np.ndarray) -> np.ndarray:
        """Return (epochs, classes) scores, higher for a better match.

        Posteriors are given as log-odds, which do not saturate.
        """
        if self._templates is not None:
            return self._templates.similarities(self._embed(x))
        scores = np.asarray(class_scores(self.estimator, self._prepare(x), len(self.classes), self.spec.is_built_in))
        if scores.shape != (len(x), len(self.classes)):
            raise ValueError(
                f"its scores have the shape {scores.shape}, for {len(x)} epochs of {len(self.classes)} classes"
            )
        n_undefined = int(np.isnan(scores).any(axis=1).sum())
        if n_undefined:
            raise ValueError(f"its scores are NaN for {n_undefined} of {len(x)} epochs")
        return scores

    def _build(self, n_classes: int) -> Any:
        """Return a new estimator, with the seed in each `random_state` that was left unset.

        An SVM is set to score each class, and not each pair of classes. That changes neither its fit nor its answers.
        """
        factory = load(self.spec.estimator)
        facts = self._facts | {"n_classes": n_classes}
        passed = {name: facts[name] for name in parameter_names(factory) if name in PASSED_PARAMETERS and name in facts}
        build = partial(factory, **(passed | self.spec.options))
        estimator = build() if self.spec.is_built_in else _build_unshared(build)
        if not hasattr(estimator, "fit"):
            raise UserError(
                f"{self.spec.estimator} gives {type(estimator).__name__}, which is no scikit-learn estimator"
            )
        for name, value in _parameters_of(estimator).items():
            if name.endswith("random_state") and value is None:
                estimator.set_params(**{name: self._facts["seed"]})
            elif name.endswith("decision_function_shape"):
                estimator.set_params(**{name: "ovr"})
        return estimator

    def _embeds(self, estimator: Any) -> bool:
        """Say whether the estimator's `transform` gives vectors that `Templates` is to score."""
        can_score = any(hasattr(estimator, name) for name in SCORERS)
        return self.spec.templates or (hasattr(estimator, "transform") and not can_score)

    def _embed(self, x: np.ndarray) -> np.ndarray:
        vectors = np.asarray(self.estimator.transform(self._prepare(x)))
        if vectors.ndim != 2 or len(vectors) != len(x):
            raise ValueError(
                f"its `transform` gives the shape {vectors.shape}, and not a row for each of {len(x)} epochs"
            )
        if not np.isfinite(vectors).all():
            raise ValueError("its `transform` gives NaN or infinite values")
        return vectors

    def _prepare(self, x: np.ndarray) -> np.ndarray:
        if x.ndim > 2:
            return x.astype(float)
        x = self._impute(x)
        return self._scaling(x) if self._scaling else x

    def _impute(self, x: np.ndarray) -> np.ndarray:
        """Replace each NaN with its column's training median, which is taken only of the few columns that need it."""
        undefined = np.isnan(x)
        columns = np.flatnonzero(undefined.any(axis=0))
        if not len(columns):
            return x
        medians = _column_medians(self._training[:, columns])
        x = x.copy()
        x[:, columns] = np.where(undefined[:, columns], medians, x[:, columns])
        return x


def _column_medians(x: np.ndarray) -> np.ndarray:
    """Return each column's median without its NaNs, or 0 if all are NaN. `nanmedian` takes ten times as long."""
    ordered = np.sort(x, axis=0)  # NaN sorts last
    n_defined = (~np.isnan(ordered)).sum(axis=0)
    middle_rows = np.array([(n_defined - 1) // 2, n_defined // 2])
    return np.nan_to_num(np.take_along_axis(ordered, middle_rows, axis=0).mean(axis=0))


def _build_unshared(build: Callable[[], Any]) -> Any:
    """Call a user's function, and return a copy of the estimator that it gives.

    The function may hand out one object, or one part, again and again, which would remember the other folds. The
    estimator is copied and not cloned, so that weights which were trained beforehand come along.
    """
    estimator = build()
    try:
        return deepcopy(estimator)
    except Exception as error:  # it may hold anything, such as a lock or an open file
        if build() is estimator:
            raise ValueError(
                f"it gives the same object each time, which cannot be copied ({error}); build a new one in each call"
            ) from error
        return estimator


def _seed_global_generators(seed: int) -> None:
    """Seed what draws random numbers without a `random_state` that can be reached, such as a shuffled splitter."""
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    if "torch" in sys.modules:
        sys.modules["torch"].manual_seed(seed)


def _fit(estimator: Any, x: np.ndarray, y: np.ndarray, days: np.ndarray | None) -> None:
    """Fit an estimator, and pass `days` to its `fit`, or route it to the steps inside it whose `fit` takes that."""
    steps = [part for part in _parameters_of(estimator).values() if _takes_days(part)]
    if _takes_days(estimator):
        estimator.fit(x, y, days=days)
    elif steps:
        with sklearn.config_context(enable_metadata_routing=True):
            for step in steps:
                step.set_fit_request(days=True)
            estimator.fit(x, y, days=days)
    else:
        estimator.fit(x, y)


def _takes_days(estimator: Any) -> bool:
    return hasattr(estimator, "fit") and "days" in parameter_names(estimator.fit)


def _parameters_of(estimator: Any) -> dict[str, Any]:
    """Return an estimator's parameters, with its steps and all of theirs."""
    return estimator.get_params() if hasattr(estimator, "get_params") else {}
