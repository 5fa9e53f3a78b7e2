"""The outcome of testing a conclusion."""

from eegid.base.spec import Spec
from eegid.config.conclusions import Conclusion

HOLDS = "holds"
REVERSED = "reversed"
DOES_NOT_HOLD = "does not hold"
DEPENDS = "depends on the reading"
CANNOT_TELL = "these data cannot tell"
NOT_TESTABLE = "not testable here"

COLUMNS = (  # of conclusions.tsv
    *("study", "conclusion", "dataset", "protocol", "estimate", "low", "high", "verdict"),
    *("reason", "form", "published", "target", "kind"),
)
READING_COLUMNS = (  # of readings.tsv
    *("study", "conclusion", "dataset", "reading", "choices", "estimate", "low", "high"),
    *("agrees", "seed_spread", "not_working", "published", "target", "kind"),
)


class UnderReading(Spec):
    """A conclusion's effect under one reading.

    Attributes
    ----------
    levels
        The reading's level of each choice.
    agrees
        Whether the effect points the paper's way.
    seed_spread
        The range of the effect over the seeds, where there are several.
    not_working
        Why the reading does not count, if a method does not work under it.
    """

    reading: str
    levels: dict[str, str]
    estimate: float
    low: float | None
    high: float | None
    agrees: bool
    seed_spread: float | None = None
    not_working: str = ""


class Outcome(Spec):
    """One conclusion on one data set under one protocol. The larger the `estimate`, the better for the conclusion.

    `remarks` hold all that a reader must know beside the verdict. `size` sets the effect against the published one.
    """

    conclusion: str
    dataset: str
    verdict: str
    protocol: str = ""
    target: str = ""
    estimate: float | None = None
    low: float | None = None
    high: float | None = None
    remarks: list[str] = []
    size: str = ""
    readings: list[UnderReading] = []

    @property
    def agreement(self) -> str:
        """In how many of the readings that count the effect points the paper's way, if there are several."""
        counted = [reading for reading in self.readings if not reading.not_working]
        if len(self.readings) < 2 or self.verdict == NOT_TESTABLE:
            return ""
        text = f"the paper's way in {sum(reading.agrees for reading in counted)} of {len(counted)} readings"
        if left_out := len(self.readings) - len(counted):
            text += f", with {left_out} more in which a method does not work"
        return text

    @property
    def reason(self) -> str:
        return "; ".join(filter(None, [*self.remarks, self.size, self.agreement]))


def verdict_on(conclusion: Conclusion, low: float, high: float) -> str:
    """Judge a conclusion by the interval of its effect."""
    if low > conclusion.boundary:
        return HOLDS
    if high < conclusion.boundary:
        return REVERSED
    if conclusion.published is not None and high < conclusion.published:
        return DOES_NOT_HOLD
    return CANNOT_TELL


def size_of(conclusion: Conclusion, low: float, high: float) -> str:
    """Say whether an effect's interval covers the published effect, or return "" if none was published.

    Nothing is said of a speed: its range is that of one run on one machine, and the next run may lie outside it.
    """
    if conclusion.published is None or conclusion.form == "faster":
        return ""
    if high < conclusion.published:
        return "smaller than published"
    return "larger than published" if low > conclusion.published else "compatible with the published size"
