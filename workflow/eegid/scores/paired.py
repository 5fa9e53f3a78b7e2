"""Comparing two methods on the same probes, and averaging scores over longer probes."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from eegid.errors import UserError
from eegid.evaluation.intervals import Rate, difference_ci
from eegid.evaluation.people import own_errors
from eegid.scores.comparisons import Comparisons, comparisons_in

_PAIR = ["person", "claim"]
# Columns that keep probes apart, so that a longer probe never spans two of their values.
BLOCKS = ("fold", "session", "task")


def compare(
    a: pd.DataFrame, b: pd.DataFrame, lower_is_better: bool | None = None, only_matched: bool = False
) -> pd.DataFrame:
    """Return the differences between two methods' error rates, with 95 % intervals that are paired over people.

    Parameters
    ----------
    a, b
        Tables of scores on the same probes, as `error_rates` takes them. Rows are matched by `person`, `claim` and
        `probe`. Without a column `probe`, both tables must have equally many rows for each person and claim.
    lower_is_better
        Whether the scores of both are distances, as for `error_rates`.
    only_matched
        Whether to leave out the rows that have no match. Otherwise they are refused.

    Returns
    -------
    pandas.DataFrame
        The columns `metric`, `value`, `low` and `high`, as fractions. `value` is a's rate less b's, so a negative
        `eer` favours a. With fewer than five people, `low` and `high` are NaN.

    Raises
    ------
    ValueError
        If a table cannot be used, or the two are not of the same probes.

    Examples
    --------
    >>> import pandas as pd
    >>> pairs = pd.DataFrame({"person": ["ann", "ann", "bob", "bob"], "claim": ["ann", "bob", "ann", "bob"]})
    >>> compare(pairs.assign(score=[0.9, 0.2, 0.4, 0.7]), pairs.assign(score=[0.9, 0.8, 0.4, 0.7]))
      metric  value  low  high
    0    eer   -0.5  NaN   NaN
    """
    tables = [comparisons_in(table, lower_is_better, f"Table {name}").table() for name, table in (("a", a), ("b", b))]
    pair = Pair.of(*tables, only_matched=only_matched)
    rows = []
    for metric, difference in pair.differences().items():
        low, high = difference_ci(difference, pair.people) or (np.nan, np.nan)
        rows.append((metric, float(difference.values[0]), low, high))
    return pd.DataFrame(rows, columns=["metric", "value", "low", "high"])


def average_probes(table: pd.DataFrame, length: int) -> pd.DataFrame:
    """Return the scores of longer probes, each the mean over `length` consecutive probes of one person.

    Parameters
    ----------
    table
        A row for each comparison, with the columns `person`, `claim` and `score`. Probes are taken in the order of a
        column `time` if there is one, and otherwise in that of the rows. A longer probe never spans two values of
        `session`, `task` or `fold`, and the probes that are left over at the end are dropped.
    length
        How many probes make one.

    Returns
    -------
    pandas.DataFrame
        A table for `error_rates` or `compare`, with the columns `person`, `claim`, `probe` and `score`.

    Examples
    --------
    >>> import pandas as pd
    >>> average_probes(pd.DataFrame({"person": "ann", "claim": "ann", "score": [1, 3, 5, 9, 4]}), 2)
      person claim  probe  score
    0    ann   ann      0    2.0
    1    ann   ann      1    7.0
    """
    if lacking := [name for name in (*_PAIR, "score") if name not in table]:
        raise UserError(f"The table of scores has no column {lacking[0]!r}.")
    if length < 1 or length != int(length):
        raise UserError(f"A longer probe is a whole number of probes, and not {length}.")
    if "time" in table:
        table = table.sort_values("time", kind="stable")
    table = table.reset_index(drop=True)
    blocks = [name for name in BLOCKS if name in table]
    series = table.groupby([*blocks, *_PAIR], observed=True, dropna=False)
    chunk = series.cumcount() // length
    is_whole = (chunk + 1) * length <= series["score"].transform("size")
    table = table.assign(chunk=chunk)[is_whole]
    table = table.assign(probe=table.groupby([*blocks, "person", "chunk"], observed=True, dropna=False).ngroup())
    return table.groupby([*_PAIR, "probe"], observed=True)["score"].mean(skipna=False).reset_index()


@dataclass(frozen=True)
class Pair:
    """Two methods' tables of scores with the same rows in the same order, and how many rows had no match."""

    a: pd.DataFrame
    b: pd.DataFrame
    left_out: int = 0

    @classmethod
    def of(cls, a: pd.DataFrame, b: pd.DataFrame, *, only_matched: bool) -> Self:
        """Match the rows of two checked tables, in which a higher score is better."""
        keys = [*_PAIR, "probe"] if "probe" in a and "probe" in b else _PAIR
        numbered = [table.assign(turn=table.groupby(keys, observed=True).cumcount()) for table in (a, b)]
        joined = numbered[0].merge(numbered[1][[*keys, "turn", "score"]], on=[*keys, "turn"], suffixes=("", "_b"))
        left_out = len(a) + len(b) - 2 * len(joined)
        if left_out and "probe" not in keys:
            raise UserError(
                f"The two tables are not of the same probes: {left_out:,} rows have no match by person and claim. "
                "Give both a column `probe` that names each probe."
            )
        if 2 * len(joined) < min(len(a), len(b)):
            raise UserError(
                f"The two tables are not of the same probes: only {len(joined):,} rows of {len(a):,} and {len(b):,} "
                "match. Score both methods on the same people, epochs and splits."
            )
        if left_out and not only_matched:
            raise UserError(
                f"{left_out:,} scores have no match on the other side, and leaving out the probes that a method failed "
                "on would flatter it. Score both on the same probes, or add --only-matched "
                "(in Python, only_matched=True)."
            )
        first = joined.drop(columns=["turn", "score_b"])
        return cls(first, first.assign(score=joined["score_b"]), left_out)

    def averaged(self, length: int) -> Self:
        return replace(self, a=average_probes(self.a, length), b=average_probes(self.b, length))

    @property
    def comparisons(self) -> tuple[Comparisons, Comparisons]:
        return comparisons_in(self.a), comparisons_in(self.b)

    @property
    def genuine_counts(self) -> pd.Series:
        """The number of genuine scores of each person who has any."""
        person = self.a["person"].astype(str)
        return person[person == self.a["claim"].astype(str)].value_counts()

    @property
    def people(self) -> int:
        return len(self.genuine_counts)

    def rates(self) -> tuple[dict[str, Rate], dict[str, Rate]]:
        first, second = self.comparisons
        return first.with_replicates(), second.with_replicates()

    def differences(self) -> dict[str, Rate]:
        """Return a's rates less b's, with the jackknife replicates of each difference."""
        first, second = self.rates()
        return {name: rate.less(second[name]) for name, rate in first.items()}

    def wins(self) -> tuple[int, int, int]:
        """Count the people whose own EER is lower with a, lower with b, and the same with both."""
        first, second = (own_errors(side.person, side.claim, side.scores) for side in self.comparisons)
        gaps = np.round([first[person] - second[person] for person in first], 9)
        return int((gaps < 0).sum()), int((gaps > 0).sum()), int((gaps == 0).sum())
