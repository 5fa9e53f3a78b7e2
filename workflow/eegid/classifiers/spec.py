"""A classifier as a study describes it."""

from typing import Any

from eegid.base.spec import Spec
from eegid.classifiers.registry import ESTIMATORS


class Classifier(Spec):
    """`estimator` is a name in the registry or an import path. `scale` z-scores the features on the training data.

    `one_vs_rest` fits a copy for each class. `threshold` fixes the score at which a claim is accepted.
    `templates` scores what its `transform` gives against each class's mean.
    """

    estimator: str
    options: dict[str, Any] = {}
    scale: bool = True
    one_vs_rest: bool = False
    threshold: float | None = None
    templates: bool = False

    @property
    def is_built_in(self) -> bool:
        return self.estimator in ESTIMATORS.values()

    @property
    def is_deep(self) -> bool:
        return self.estimator.startswith("eegid.classifiers.deep.")
