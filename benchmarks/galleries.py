"""The gallery: its errors on bci-iv-2b, end to end, and its speed and memory."""

import os
import subprocess
import sys
import time
from collections import Counter
from itertools import combinations
from pathlib import Path

import mne
import numpy as np
from edfio import Edf, EdfSignal
from scipy.io import loadmat

from eegid.datasets.simulation import CHANNELS, Cohort, simulate
from eegid.gallery import Gallery
from runs import Rows

PEOPLE = [f"B{number:02}" for number in range(1, 10)]
THIRDS = [PEOPLE[:3], PEOPLE[3:6], PEOPLE[6:]]


def session(data: Path, person: str, number: int) -> mne.io.RawArray:
    """Its trials, end to end."""
    [path] = (data / "bci-iv-2b").glob(f"{person}{number:02}?.mat")
    signals = np.hstack(list(loadmat(path)["data"].T))
    return mne.io.RawArray(signals * 1e-6, mne.create_info(["C3", "Cz", "C4"], 250, "eeg"), verbose="error")


def gallery_errors(data: Path, scratch: Path) -> Rows:
    """Six enrol, and all nine probe with 20 s cuts of session 3. Each third of the people in turn are the strangers."""
    probes = []
    for person in PEOPLE:
        raw = session(data, person, 3)
        probes += [(person, raw.copy().crop(at, at + 19.996)) for at in range(0, raw.n_times // 250 - 19, 20)]
    for days in ([1], [1, 2]):
        total = Counter[str]()
        for first, second in combinations(THIRDS, 2):
            gallery, enrolled = Gallery(scratch / f"{len(days)}{first[0]}{second[0]}"), first + second
            for person in enrolled:
                for day in days:
                    gallery.enrol(session(data, person, day), person)
            counts = sum((outcome(gallery, enrolled, *probe) for probe in probes), Counter[str]())
            yield {"sessions": str(days), "enrolled": " ".join(enrolled)} | shares(counts)
            total += counts
        yield {"sessions": str(days), "enrolled": "all three"} | shares(total)


def outcome(gallery: Gallery, enrolled: list[str], person: str, probe: mne.io.RawArray) -> Counter[str]:
    """A stranger's claim is not tried where its score is already known to be under the threshold."""
    decision = gallery.identify(probe)
    counts = Counter(probes=1, mistaken=int(decision.person not in (None, person)))
    own = gallery.verify(probe, person if person in enrolled else decision.candidates[0]["person"])
    if person in enrolled:
        return counts + Counter(known=1, identified=int(decision.person == person), rejected=int(not own))
    below = {each["person"] for each in decision.candidates if each["score"] < own.threshold}
    claims = [name for name in enrolled if name not in below and own.score >= own.threshold]
    return counts + Counter(claims=len(enrolled), matched=sum(bool(gallery.verify(probe, name)) for name in claims))


def shares(counts: Counter[str]) -> dict[str, str]:
    pairs = {
        "known identified": ("identified", "known"),
        "taken for another": ("mistaken", "probes"),
        "false matches": ("matched", "claims"),
        "false rejections": ("rejected", "known"),
    }
    return {
        title: f"{100 * counts[part] / counts[whole]:.1f} % of {counts[whole]}"
        for title, (part, whole) in pairs.items()
    }


def gallery_speed(_: Path, scratch: Path) -> Rows:
    """Simulated people with 8 channels; each enrols from 60 s, and the probe has 30 s."""
    cohort = Cohort(people=1000, days=1, tasks=["rest"], photos=0, seconds=90, channels=CHANNELS[:8])
    for number, (labels, signals, _events) in enumerate(simulate(cohort)):
        for folder in ("1000", "10")[: 1 + (number < 10)]:
            write(scratch / folder / labels.person / "a.edf", signals[:8, : 60 * 160])
        if number == 0:
            write(probe := scratch / "probe.edf", signals[:8, 60 * 160 :])
    for size in ("10", "1000"):
        seconds, megabytes = eegid("enrol", scratch / f"{size}.gallery", scratch / size)
        yield {"what": f"enrol {size} people", "result": f"{seconds:.0f} s, {megabytes} MB"}
    commands = {
        "inspect": ("inspect", probe),
        "verify": ("verify", scratch / "10.gallery", probe, "--as", "p01"),
        "few": ("identify", scratch / "10.gallery", probe),
        "many": ("identify", scratch / "1000.gallery", probe),
    }
    rounds = [{name: eegid(*command)[0] for name, command in commands.items()} for _ in range(5)]
    best = {name: min(each[name] for each in rounds) for name in commands}
    yield {"what": "verify against inspect", "result": f"{best['verify'] / best['inspect']:.2f}"}
    yield {"what": "identify among 1,000 against among 10", "result": f"{best['many'] / best['few']:.2f}"}


def write(path: Path, signals: np.ndarray) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    named = zip(CHANNELS, signals, strict=False)
    Edf([EdfSignal(x, 160, label=name, physical_dimension="uV") for name, x in named]).write(path)


def eegid(*arguments: object) -> tuple[float, int]:
    """Seconds, and peak memory in MB."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [Path(sys.executable).with_name("eegid"), *map(str, arguments)], stdout=subprocess.DEVNULL
    )
    _, status, used = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 3):
        sys.exit(f"eegid {arguments[0]} failed")
    return time.perf_counter() - started, used.ru_maxrss // 1024
