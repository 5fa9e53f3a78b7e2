"""Who is in a gallery, and the error rates to expect of it, as far as its counts can tell."""

from eegid.errors import listed
from eegid.gallery.calibration import FEWEST_ERRORS, FEWEST_PEOPLE
from eegid.gallery.manifest import Limits, Manifest

FEWEST_PEOPLE_FOR_RATES, MANY_PEOPLE, FEWEST_PROBES = 5, 30, 30


def too_few(manifest: Manifest) -> str:
    count = len(manifest.people)
    return (
        f"A threshold needs at least {FEWEST_PEOPLE} people, and there are {count}: enrol {FEWEST_PEOPLE - count} more."
    )


def caveats(manifest: Manifest) -> list[str]:
    days = manifest.days
    once, found = sum(len(own) == 1 for own in days.values()), []
    if once:
        found.append(f"{once} of {len(days)} people enrolled on one day only, so the rates to expect are optimistic.")
    if len(days) < MANY_PEOPLE:
        found.append(f"With only {len(days)} people, the false-match rate among new strangers is unknown.")
    return found


def describe(manifest: Manifest) -> str:
    signal = f"{listed(manifest.channels, 20)} at {manifest.sfreq:g} Hz"
    lines = [f"{len(manifest.people)} people; {manifest.method.name} on {signal}"]
    seconds = dict.fromkeys(manifest.people, 0.0)
    for each in manifest.recordings:
        seconds[each.person] += each.epochs * manifest.method.seconds
    width = max(map(len, seconds), default=0)
    for person, days in manifest.days.items():
        lines.append(f"  {person:<{width}}  {seconds[person]:>5.0f} s  {', '.join(days)}")
    if not manifest.limits:
        return "\n".join([*lines, too_few(manifest)])
    lines += ["", f"Thresholds aim at a false-match rate of {100 * manifest.fmr:g} %. On held-out data, `verify` gave:"]
    lines.append(f"  {'probe':>5}  {'threshold':>9}  {'false matches':<28}false rejections")
    for limits in manifest.limits:
        matches, rejections = _rates(limits, manifest)
        lines.append(
            f"  {limits.epochs * manifest.method.seconds:>3g} s  {limits.verify:>9.3f}  {matches:<28}{rejections}"
        )
    return "\n".join([*lines, *caveats(manifest)])


def _rates(limits: Limits, manifest: Manifest) -> tuple[str, str]:
    if len(manifest.people) < FEWEST_PEOPLE_FOR_RATES:
        return "unknown: too few people", "unknown: too few people"
    return (
        _rate(limits.false_matches, limits.comparisons, FEWEST_ERRORS / manifest.fmr),
        _rate(limits.own_rejected, limits.own_probes, FEWEST_PROBES),
    )


def _rate(errors: int, trials: int, fewest: float) -> str:
    if trials < fewest:
        return f"unknown: only {trials} trials"
    if errors < FEWEST_ERRORS:
        return f"{errors} in {trials} trials"
    return f"{float(f'{100 * errors / trials:.2g}'):g} % of {trials} trials"
