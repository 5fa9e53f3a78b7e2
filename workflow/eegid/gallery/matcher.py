"""The benchmark's matcher, with each person's centre beside it, as arrays."""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from eegid.classifiers.fusion import People, Whitener, rows_of_each


@dataclass(frozen=True)
class Matcher:
    """`centres` is (people, features): each person's mean."""

    whitener: Whitener
    people: People
    centres: np.ndarray
    white_centres: np.ndarray

    @classmethod
    def fit(cls, x: np.ndarray, y: np.ndarray, shrinkage: float) -> Self:
        whitener = Whitener.learn(x, y, shrinkage)
        centres = np.stack([x[rows].mean(axis=0, dtype=float) for rows in rows_of_each(y)])
        return cls(whitener, People.enrol(whitener(x), y), centres, whitener(centres))

    @classmethod
    def load(cls, arrays: Any) -> Self:
        whitener, people = ([arrays[f"model/{each.name}"] for each in fields(part)] for part in (Whitener, People))
        return cls(Whitener(*whitener), People(*people), arrays["model/centres"], arrays["model/white_centres"])

    def arrays(self) -> dict[str, np.ndarray]:
        own = {"centres": self.centres, "white_centres": self.white_centres}
        return {f"model/{name}": values for name, values in (vars(self.whitener) | vars(self.people) | own).items()}

    def distances(self, means: np.ndarray) -> np.ndarray:
        """(probes, people), from each probe's mean of whitened features."""
        squares = (means**2).sum(axis=1)[:, None] + (self.white_centres**2).sum(axis=1)
        return np.sqrt(np.maximum(squares - 2 * means @ self.white_centres.T, 0))
