"""What each kind of leakage in a paper's protocol is worth: the accuracy with it, less the accuracy without."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from eegid.base.plain import Storable
from eegid.evaluation.intervals import paired_difference, row_of
from eegid.evaluation.protocols import ANOTHER_SESSION, PAPER, SAME_SESSION, protocols_with
from eegid.evaluation.variant import PICKED_IN_TRAINING, WITHOUT_DUPLICATES, Variant
from eegid.reporting.conclusions.gains import Gains
from eegid.reporting.estimates import Estimate
from eegid.reporting.results import Results


@dataclass(frozen=True)
class Kind:
    """A kind of leakage: the protocol that has it, and the protocol and variant that are the same without it.

    `target` is the one target that it concerns, if it does not concern the headline's.
    """

    words: str
    protocol: str
    clean_protocol: str
    clean_variant: Variant = Variant()
    target: str = ""


[_UNSEEN_PEOPLE] = protocols_with(has_strangers=True, crosses_days=False)
ONE_SITTING = "sitting"
KINDS = {
    "people": Kind("People on both sides", PAPER, _UNSEEN_PEOPLE, target="group"),
    "channels": Kind("Channels picked on test scores", PAPER, PAPER, Variant(scoring=PICKED_IN_TRAINING)),
    "duplicates": Kind("Duplicate trials", PAPER, PAPER, Variant(scoring=WITHOUT_DUPLICATES)),
    ONE_SITTING: Kind("One sitting", SAME_SESSION, ANOTHER_SESSION, target="person"),
}


@dataclass(frozen=True)
class Leak(Storable):
    """One kind of leakage, for one method on one data set. It has no numbers if `why_not` gives a reason."""

    kind: str
    dataset: str = ""
    method: str = ""
    leaking: Estimate = Estimate()
    clean: Estimate = Estimate()
    cost: Estimate = Estimate()
    why_not: str = ""


def leaks_on(results: Results) -> Iterator[Leak]:
    """Yield each kind of leakage that one data set shows, for each headline method, the last first."""
    headlines = [claim for claim in reversed(results.page.published) if claim.headline]
    for name, kind in KINDS.items():
        for claim in headlines:
            if leak := _measured(results, name, claim.method, kind.target or claim.target):
                yield leak


def _measured(results: Results, name: str, method: str, target: str) -> Leak | None:
    kind = KINDS[name]
    leaking = results.rate(method, "accuracy", target, kind.protocol, Variant())
    clean = results.rate(method, "accuracy", target, kind.clean_protocol, kind.clean_variant)
    is_of_other_data = name == "duplicates" and results.page.kind != "original"  # and so says nothing of the paper
    if not leaking or not clean or is_of_other_data:
        return None
    leak = Leak(name, results.page.dataset, method, why_not=Gains(results).why_not_working(method, target))
    if leak.why_not:
        return leak
    cost = paired_difference(leaking, clean)
    if cost is None:
        return replace(leak, why_not="other people were probed with it and without it")
    with_it, without = (Estimate.of(row_of("accuracy", rate, len(people))) for rate, people in (leaking, clean))
    return replace(leak, leaking=with_it, clean=without, cost=Estimate.of(cost))


def best_of_each_kind(leaks: list[Leak]) -> list[Leak]:
    """Keep the first leak of each kind that has numbers, or else the first. Every paper's protocol is one sitting."""
    leaks = [
        *leaks,
        Leak(ONE_SITTING, why_not="it takes real data under both of the protocols later and cross-session"),
    ]
    best = []
    for name in KINDS:
        of_this_kind = [leak for leak in leaks if leak.kind == name]
        best += sorted(of_this_kind, key=lambda leak: bool(leak.why_not))[:1]
    return best
