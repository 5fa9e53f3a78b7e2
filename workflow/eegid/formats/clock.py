"""What a column of time stamps tells. Samples are counted and not timed, as headsets stamp them irregularly."""

import re
from datetime import UTC, datetime

import numpy as np

from eegid.base.quality import Finding
from eegid.formats.contents import Contents
from eegid.formats.limits import check_rate

USUAL_RATES = np.array([100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 2000, 2048, 4000])


def use_clock(times: np.ndarray, name: str, contents: Contents, device_rates: tuple[int, ...] = ()) -> None:
    """Set the rate, the pauses and the start."""
    if (seconds := _in_seconds(times, name)) is None:
        return
    steps = np.diff(seconds)
    paused = np.abs(steps) > max(1.0, 10 * np.nanmedian(steps))
    running = steps[~paused & np.isfinite(steps)]
    contents.pauses += [int(at) + 1 for at in np.flatnonzero(paused)]
    if 1e8 < (first := np.nanmin(seconds)) < 1e10:
        contents.started = datetime.fromtimestamp(first, UTC).replace(tzinfo=None)
    if not len(running) or not running.mean() > 0:
        return
    timed = 1 / running.mean()
    if contents.sfreq and abs(contents.sfreq / timed - 1) > 0.05:
        differs = f"files read at their header's {contents.sfreq:g} Hz, whose time stamps give {timed:.4g} Hz"
        contents.findings.append(Finding(differs, warning=True))
    elif not contents.sfreq:
        check_rate(timed)
        contents.sfreq = _rate(timed, _settled_rate(running), device_rates, contents.findings)


def _in_seconds(times: np.ndarray, name: str) -> np.ndarray | None:
    """None if they could be seconds, milliseconds or a counter, so that the sheet has to say."""
    steps = np.diff(times)
    if not np.isfinite(steps).any() or not np.nanmax(steps) > 0:
        return None
    typical = np.nanmedian(times)
    if 1e11 < typical < 1e13 or re.search(r"ms\W*$", name):
        return times / 1000
    is_named_seconds = re.search(r"\Ws\W*$|_s$|sec", name, re.IGNORECASE)
    return times if 1e8 < typical < 1e10 or is_named_seconds or np.nanmean(steps) < 0.05 else None


def _settled_rate(steps: np.ndarray) -> float:
    """From long spans in the later two thirds: a wireless link begins with a burst of samples that had queued."""
    later = np.cumsum(steps[len(steps) // 3 :])
    span = max(len(later) // 2, 1)
    seconds = np.median(later[span:] - later[:-span]) if len(later) > span else 0
    return span / seconds if seconds > 0 else 1 / steps.mean()


def _rate(timed: float, settled: float, device_rates: tuple[int, ...], findings: list[Finding]) -> float:
    if device_rates:
        nearest = min(device_rates, key=lambda rate: abs(np.log(rate / settled)))
        differs = f"files read at their device's {nearest} Hz, whose time stamps give {settled:.4g} Hz"
        findings.append(Finding(differs, abs(nearest / settled - 1) > 0.1, warning=True))
        return float(nearest)
    for estimate in (timed, settled):
        usual = float(USUAL_RATES[np.abs(USUAL_RATES / estimate - 1).argmin()])
        if abs(usual / estimate - 1) < 0.01:
            return usual
    unusual = f"files whose time stamps give an unusual {round(timed, 1):g} Hz, which 'sfreq' can overrule"
    findings.append(Finding(unusual, warning=True))
    return round(timed, 1)
