"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches

FAILED = "eegid: "  # how the line that gives the cause of a failure begins
NOT_AT_HAND = "Not at hand"  # and how the reason for a missing data set does


class UserError(ValueError):
    """A mistake that the user can mend. The message names the file, the cause and what to do."""


class NotAtHand(UserError):
    """A data set could not be had. The run goes on without it."""


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not a known `what`, and offer the nearest one that is."""
    by_case = {str(candidate).casefold(): str(candidate) for candidate in known}
    if nearest := get_close_matches(name.casefold(), by_case, n=1):
        return f"unknown {what} '{name}'. Did you mean '{by_case[nearest[0]]}'?"
    return f"unknown {what} '{name}'. Choose from: {listed(by_case.values(), most=20) or 'none'}."


def listed(names: Iterable[object], most: int = 8) -> str:
    """Join names for a message, cutting a long list short."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest
