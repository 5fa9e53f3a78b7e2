"""A network with one hidden layer. scikit-learn's has no arctan unit, and no early stopping under L-BFGS."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np
from scipy.linalg import qr
from scipy.optimize import minimize
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from eegid.features.kernel import kernel

ACTIVATIONS: dict[str, Any] = {"tanh": np.tanh, "arctan": np.arctan}
WIDE = 4  # features for each row, from which training in the rows' span repays finding its basis
NEGLIGIBLE_LOGIT = -40  # this far behind the top class, a share is lost in the sum's rounding


class Network(ClassifierMixin, BaseEstimator):
    """A classifier with softmax outputs, whose cross-entropy is minimised on the whole batch by L-BFGS.

    An epoch of training is one step of L-BFGS. Training ends after `epochs`, at a gradient under `gradient_tolerance`,
    or at a step that gains less than `loss_tolerance`. If a share of each class is held out for `validation`, it also
    ends after `patience` epochs without a better loss on that share, and the best weights are kept.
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
        """Train the network from random weights."""
        if self.activation not in ACTIVATIONS:
            raise ValueError(f"activation must be {' or '.join(ACTIVATIONS)}, not {self.activation!r}")
        X, y = validate_data(self, X, y, dtype=[np.float64, np.float32])
        check_classification_targets(y)
        self.classes_, y = np.unique(y, return_inverse=True)
        rng = np.random.default_rng(self.random_state)
        is_held = self._validation_mask(y, rng)
        first_layer = _glorot_weights(rng, X.shape[1] + 1, self.hidden)
        second_layer = _glorot_weights(rng, self.hidden + 1, len(self.classes_))
        start = np.concatenate([first_layer, second_layer])
        is_wide = X.shape[1] >= WIDE * len(X)
        train = self._train_in_span if is_wide else self._train
        self.weights_ = train(start, X, y, is_held)
        return self

    def _train(self, start: np.ndarray, x: np.ndarray, y: np.ndarray, is_held: np.ndarray) -> np.ndarray:
        """Return the weights that L-BFGS reaches from `start`, or the best ones on the held-out rows."""
        stopping = _EarlyStopping(partial(self._loss, x=x[is_held], y=y[is_held]), self.patience, start)
        objective = _Objective(partial(self.loss_and_gradient, x=x[~is_held], y=y[~is_held]))
        result = minimize(
            objective.loss,
            start,
            method="L-BFGS-B",
            jac=objective.gradient,
            callback=stopping if is_held.any() else None,
            options={"maxiter": self.epochs, "gtol": self.gradient_tolerance, "ftol": self.loss_tolerance},
        )
        self.n_iter_ = result.nit
        return stopping.best_weights if is_held.any() else result.x

    def _train_in_span(self, start: np.ndarray, x: np.ndarray, y: np.ndarray, is_held: np.ndarray) -> np.ndarray:
        """Take the steps of `_train` with fewer weights, in an orthonormal basis of the rows of `x`.

        The first layer's gradient is a sum of those rows, so its weights never move outside their span. The gradient's
        largest entry differs between bases, so `gradient_tolerance` may end the training at another step.
        """
        basis, coordinates = qr(x.T, mode="economic", check_finite=False)
        first, others = np.split(start, [x.shape[1] * self.hidden])
        first = first.reshape(-1, self.hidden)
        in_span = basis.T @ first
        trained = self._train(np.concatenate([in_span.ravel(), others]), coordinates.T, y, is_held)
        moved, others = np.split(trained, [in_span.size])
        first = first + basis @ (moved.reshape(in_span.shape) - in_span)
        return np.concatenate([first.ravel(), others])

    def _loss(self, weights: np.ndarray, x: np.ndarray, y: np.ndarray) -> float:
        _, _, logits = self._forward(weights, x)
        return _cross_entropy(logits, y)

    def loss_and_gradient(self, weights: np.ndarray, x: np.ndarray, y: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the mean cross-entropy for class numbers `y`, and its gradient by back-propagation."""
        z, h, error = self._forward(weights, x)
        loss = _cross_entropy(error, y)  # turns the logits in `error` into their gradient
        gradient = np.empty(len(weights))
        first_gradient, second_gradient = self._layers(gradient)
        _, second_weights = self._layers(weights)
        is_tanh = self.activation == "tanh"
        _back_propagate(z, h, error, second_weights, is_tanh, first_gradient[-1], second_gradient)
        first_gradient[:-1] = (z @ x).T  # `z` now holds its own gradient
        return loss, gradient

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        """Return (epochs, classes) logits. For two classes, return their difference, as scikit-learn does."""
        logits = self._logits(X)
        return logits[:, 1] - logits[:, 0] if len(self.classes_) == 2 else logits

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Return the (epochs, classes) posteriors."""
        return softmax(self._logits(X), axis=1)

    def predict(self, X: np.ndarray) -> np.ndarray:
        """Return the likeliest class of each epoch."""
        best = self._logits(X).argmax(axis=1)
        return self.classes_[best]

    def _logits(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self)
        X = validate_data(self, X, reset=False, dtype=float)
        _, _, logits = self._forward(self.weights_, X)
        return logits.T

    def _layers(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return views of the flat `weights` as the two layers' matrices, each with its biases as the last row."""
        split = len(weights) - (self.hidden + 1) * len(self.classes_)
        return weights[:split].reshape(-1, self.hidden), weights[split:].reshape(self.hidden + 1, -1)

    def _forward(self, weights: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the hidden units' inputs `z` and outputs `h`, and the logits, in the precision of `x`.

        Each has a column for each row of `x`, as NumPy is slow along a short last axis.
        """
        first, second = self._layers(weights.astype(x.dtype))
        z = first[:-1].T @ x.T
        z += first[-1][:, None]
        h = ACTIVATIONS[self.activation](z)
        logits = second[:-1].T @ h
        logits += second[-1][:, None]
        return z, h, logits

    def _validation_mask(self, y: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Draw the rows to hold out: the `validation` share, and at least one, of each class that has three or more."""
        is_held = np.zeros(len(y), dtype=bool)
        if not self.validation:
            return is_held
        for label in range(len(self.classes_)):
            rows = np.flatnonzero(y == label)
            if len(rows) > 2:
                n_held = max(1, round(self.validation * len(rows)))
                is_held[rng.choice(rows, n_held, replace=False)] = True
        return is_held


@dataclass
class _Objective:
    """A loss that keeps its gradient, for which L-BFGS-B asks next. `jac=True` compares all weights at each call."""

    loss_and_gradient: Callable[[np.ndarray], tuple[float, np.ndarray]]

    def loss(self, weights: np.ndarray) -> float:
        loss, self._gradient = self.loss_and_gradient(weights)
        return loss

    def gradient(self, weights: np.ndarray) -> np.ndarray:
        return self._gradient


@dataclass
class _EarlyStopping:
    """A callback that keeps the weights with the lowest held-out loss, and stops `patience` steps after them."""

    held_out_loss: Callable[[np.ndarray], float]
    patience: int
    best_weights: np.ndarray
    lowest_loss: float = np.inf
    steps_since_best: int = 0

    def __call__(self, weights: np.ndarray) -> None:
        loss = self.held_out_loss(weights)
        self.steps_since_best += 1
        if loss < self.lowest_loss:
            self.lowest_loss = loss
            self.best_weights = weights.copy()
            self.steps_since_best = 0
        if self.steps_since_best >= self.patience:
            raise StopIteration


def _glorot_weights(rng: np.random.Generator, n_inputs: int, n_outputs: int) -> np.ndarray:
    """Draw one layer's starting weights, as a flat array, from Glorot's uniform distribution."""
    return rng.uniform(-1, 1, n_inputs * n_outputs) * np.sqrt(6 / (n_inputs + n_outputs))


@kernel()
def _cross_entropy(logits: np.ndarray, y: np.ndarray) -> float:
    """Return the mean loss, and overwrite the (classes, epochs) logits with its gradient."""
    n_classes, n_epochs = logits.shape
    shares = np.empty(n_classes)
    loss = 0.0
    for epoch in range(n_epochs):
        top = logits[0, epoch]
        for label in range(1, n_classes):
            top = max(top, logits[label, epoch])
        total = 0.0
        for label in range(n_classes):
            behind = logits[label, epoch] - top
            shares[label] = 1.0 if behind == 0 else np.exp(behind) if behind > NEGLIGIBLE_LOGIT else 0.0
            total += shares[label]
        loss += np.log(total) + (top - logits[y[epoch], epoch])
        shares[y[epoch]] -= total
        scale = 1 / (total * n_epochs)
        for label in range(n_classes):
            logits[label, epoch] = shares[label] * scale
    return loss / n_epochs


@kernel(fastmath={"reassoc", "contract"})
def _back_propagate(
    z: np.ndarray,
    h: np.ndarray,
    error: np.ndarray,
    second: np.ndarray,
    is_tanh: bool,
    of_first_biases: np.ndarray,
    of_second: np.ndarray,
) -> None:
    """Fill in the gradient of all but the first layer's weights, and overwrite `z` with the gradient of `z`."""
    n_classes, n_epochs = error.shape
    one = z.dtype.type(1)
    incoming = np.empty(n_epochs, z.dtype)
    for unit in range(len(z)):
        for epoch in range(n_epochs):
            incoming[epoch] = 0
        for label in range(n_classes):
            weight = z.dtype.type(second[unit, label])
            total = z.dtype.type(0)
            for epoch in range(n_epochs):
                incoming[epoch] += weight * error[label, epoch]
                total += h[unit, epoch] * error[label, epoch]
            of_second[unit, label] = total
        total = z.dtype.type(0)
        for epoch in range(n_epochs):
            slope = one - h[unit, epoch] * h[unit, epoch] if is_tanh else one / (one + z[unit, epoch] * z[unit, epoch])
            z[unit, epoch] = slope * incoming[epoch]
            total += z[unit, epoch]
        of_first_biases[unit] = total
    for label in range(n_classes):
        total = z.dtype.type(0)
        for epoch in range(n_epochs):
            total += error[label, epoch]
        of_second[len(z), label] = total
