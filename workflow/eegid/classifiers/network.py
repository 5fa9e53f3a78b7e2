"""A network with one hidden layer. scikit-learn's has no arctan unit, and no early stopping under L-BFGS."""

from typing import Any, Self

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from eegid.classifiers.arctan import arctan

# Each unit, and its slope in terms of its input z and output h.
ACTIVATIONS: dict[str, Any] = {
    "tanh": (np.tanh, lambda z, h: 1 - h * h),
    "arctan": (arctan, lambda z, h: 1 / (1 + z * z)),
}


class Network(ClassifierMixin, BaseEstimator):
    """Softmax outputs and cross-entropy, minimised on the whole batch by L-BFGS; an epoch is one of its steps.

    Training ends after `epochs`, at a gradient under `gradient_tolerance`, or at a step that gains less than
    `loss_tolerance`. If a share of each class is held out for `validation`, it also ends after `patience` epochs
    without a better loss on that share, and the best weights are kept.
    """

    def __init__(
        self,
        hidden: int = 10,
        activation: str = "tanh",
        epochs: int = 1000,
        gradient_tolerance: float = 1e-6,
        loss_tolerance: float = 0.0,
        validation: float = 0.0,
        patience: int = 100,
        random_state: int | None = None,
    ) -> None:
        self.hidden = hidden
        self.activation = activation
        self.epochs = epochs
        self.gradient_tolerance = gradient_tolerance
        self.loss_tolerance = loss_tolerance
        self.validation = validation
        self.patience = patience
        self.random_state = random_state

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        if self.activation not in ACTIVATIONS:
            raise ValueError(f"activation must be {' or '.join(ACTIVATIONS)}, not {self.activation!r}")
        X, y = validate_data(self, X, y, dtype=[np.float64, np.float32])
        check_classification_targets(y)
        self.classes_, y = np.unique(y, return_inverse=True)
        rng = np.random.default_rng(self.random_state)
        held = self._held_out(y, rng)
        x_held, y_held = X[held], y[held]
        sizes = [(X.shape[1] + 1, self.hidden), (self.hidden + 1, len(self.classes_))]
        start = np.concatenate([rng.uniform(-1, 1, a * b) * np.sqrt(6 / (a + b)) for a, b in sizes])  # Glorot
        best: dict[str, Any] = {"loss": np.inf, "weights": start, "since": 0}

        def watch(weights: np.ndarray) -> None:
            loss = _cross_entropy(self._forward(weights, x_held)[-1], y_held)[0]
            if loss < best["loss"]:
                best.update(loss=loss, weights=weights.copy(), since=-1)
            best["since"] += 1
            if best["since"] >= self.patience:
                raise StopIteration

        options = {"maxiter": self.epochs, "gtol": self.gradient_tolerance, "ftol": self.loss_tolerance}
        arguments, callback = (X[~held], y[~held]), watch if held.any() else None
        result = minimize(
            self.loss_and_gradient, start, arguments, "L-BFGS-B", True, callback=callback, options=options
        )
        self.weights_, self.n_iter_ = best["weights"] if held.any() else result.x, result.nit
        return self

    def loss_and_gradient(self, weights: np.ndarray, x: np.ndarray, y: np.ndarray) -> tuple[float, np.ndarray]:
        """The mean cross-entropy for class numbers `y`, and its gradient by back-propagation."""
        z, h, logits = self._forward(weights, x)
        loss, error = _cross_entropy(logits, y)
        error = error.astype(x.dtype)
        inner = (self._layers(weights)[1][:-1].astype(x.dtype) @ error) * ACTIVATIONS[self.activation][1](z, h)
        parts = [(inner @ x).T, inner.sum(axis=1), h @ error.T, error.sum(axis=1)]
        return loss, np.concatenate([part.ravel() for part in parts], dtype=float)

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        logits = self._logits(X)
        return logits[:, 1] - logits[:, 0] if len(self.classes_) == 2 else logits

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        return softmax(self._logits(X), axis=1)

    def predict(self, X: np.ndarray) -> np.ndarray:
        best = self._logits(X).argmax(axis=1)
        return self.classes_[best]

    def _logits(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self)
        return self._forward(self.weights_, validate_data(self, X, reset=False, dtype=float))[-1].T

    def _layers(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Two matrices, each with its biases as the last row."""
        split = (self.n_features_in_ + 1) * self.hidden
        return weights[:split].reshape(-1, self.hidden), weights[split:].reshape(self.hidden + 1, -1)

    def _forward(self, weights: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """With a column for each epoch, as NumPy is slow along a short last axis, and in the precision of `x`."""
        first, second = self._layers(weights.astype(x.dtype))
        z = first[:-1].T @ x.T
        z += first[-1][:, None]
        h = ACTIVATIONS[self.activation][0](z)
        return z, h, second[:-1].T @ h + second[-1][:, None]

    def _held_out(self, y: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """At least one of each class that has three or more."""
        held = np.zeros(len(y), dtype=bool)
        for members in (np.flatnonzero(y == label) for label in range(len(self.classes_))):
            if self.validation and len(members) > 2:
                held[rng.choice(members, max(1, round(self.validation * len(members))), replace=False)] = True
        return held


def _cross_entropy(logits: np.ndarray, y: np.ndarray) -> tuple[float, np.ndarray]:
    """The mean loss, and its gradient with respect to the (classes, epochs) logits."""
    own = y * len(y) + np.arange(len(y))
    shifted = np.subtract(logits, logits.max(axis=0), dtype=float, order="C")
    error = np.exp(shifted)
    total = error.sum(axis=0)
    error /= total * len(y)
    error.ravel()[own] -= 1 / len(y)
    return float((np.log(total).sum() - shifted.ravel()[own].sum()) / len(y)), error
