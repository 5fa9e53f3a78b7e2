"""Adding recordings to a gallery, and fitting it anew. All that is fitted follows from the features that it keeps."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import compress, count
from typing import Self

import numpy as np

from eegid.base.ordering import natural
from eegid.base.progress import progress
from eegid.base.quality import Finding
from eegid.errors import UserError, listed
from eegid.gallery import replay
from eegid.gallery.archive import Archive
from eegid.gallery.calibration import FEWEST_PEOPLE, calibrate
from eegid.gallery.manifest import Enrolled, Manifest
from eegid.gallery.matcher import Matcher
from eegid.gallery.samples import Sample, Source, name_of, opened, sample_of
from eegid.people.sessions import Dated, order_sessions, real_start
from eegid.recordings.channels import key
from eegid.recordings.recording import Hints, Labels

FEWEST_SECONDS = 10  # of each person


@dataclass(frozen=True)
class Given:
    source: Source
    labels: Labels
    hints: Hints


@dataclass
class Roll:
    """A gallery while it is changed. `arrays` holds each recording's features and power envelope."""

    manifest: Manifest
    recordings: list[Enrolled] = field(default_factory=list)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, archive: Archive, without: str | None = None) -> Self:
        staying = [each for each in archive.manifest.recordings if each.person != without]
        names = [f"{kind}/{each.digest}" for each in staying for kind in ("features", "power")]
        return cls(archive.manifest, staying, {name: archive[name] for name in names})

    @classmethod
    def for_the_first(cls, given: list[Given]) -> Self:
        """On the channels that are alive in all of these recordings, at the lowest of their rates."""
        alive, rates = [], []
        for each in progress(given, "recordings surveyed", len(given)):
            recording, seen = opened(each.source, each.hints)
            alive.append({key(name): name for name in compress(recording.channels, seen.alive)})
            rates.append(recording.sfreq)
        channels = [name for channel, name in alive[0].items() if all(channel in other for other in alive)]
        if not channels:
            raise UserError("No channel is alive in all of these recordings. `eegid inspect FILE` shows each one's.")
        lost = sorted({name for own in alive for name in own.values() if key(name) not in map(key, channels)})
        notes = [f"Not used, as some recordings lack them: {listed(lost)}."] if lost else []
        return cls(Manifest(channels=channels, sfreq=min(rates)), notes=notes)

    def add(self, given: list[Given]) -> None:
        """Recordings that name no session and have no date count as one more day of their person."""
        known = self.manifest.days
        added: list[tuple[Dated, Enrolled]] = []
        owners = {each.digest: each.person for each in self.recordings}
        powers = defaultdict(list)
        for enrolled in self.recordings:
            powers[enrolled.person].append(self.arrays[f"power/{enrolled.digest}"])
        for each in progress(given, "recordings enrolled", len(given)):
            name, person = name_of(each.source), each.labels.person
            recording, seen = opened(each.source, each.hints)
            sample = sample_of(recording, seen, self.manifest, name)
            if not len(sample.features):
                raise UserError(f"{name}: it has no usable second on all of the gallery's channels. Leave it out.")
            if owners.get(sample.digest, person) != person:
                raise UserError(f"{name}: this recording is {owners[sample.digest]}'s, and cannot also be {person}'s.")
            if sample.digest in owners or _is_a_copy(sample, powers[person]):
                self.notes.append(f"{name} was enrolled before.")
                continue
            dated = Dated(each.labels, recording.started, recording.scanned)
            started = real_start(dated)
            day = each.labels.session or (started.date().isoformat() if started else _next_day(known.get(person, [])))
            added.append((dated, Enrolled(person=person, day=day, digest=sample.digest, epochs=len(sample.features))))
            owners[sample.digest] = person
            self.arrays[f"features/{sample.digest}"] = sample.features
            self.arrays[f"power/{sample.digest}"] = replay.fingerprint(sample.envelope)
            powers[person].append(self.arrays[f"power/{sample.digest}"])
            self.notes += [f"{name}: {warning}" for warning in sample.warnings]
        self.recordings += self._in_time(added)

    def fitted(self) -> tuple[Manifest, dict[str, np.ndarray]]:
        recordings = sorted(self.recordings, key=lambda each: (natural(each.person), _date_of(each.day)))
        manifest = self.manifest.model_copy(update={"recordings": recordings, "limits": []})
        arrays = dict(sorted(self.arrays.items()))
        days, sizes = manifest.days, [each.epochs for each in recordings]
        number = {person: i for i, person in enumerate(days)}
        y = np.repeat([number[each.person] for each in recordings], sizes).astype(int)
        seconds = np.bincount(y) * manifest.method.seconds
        if short := [f"{p} has {s:g} s" for p, s in zip(days, seconds, strict=True) if s < FEWEST_SECONDS]:
            raise UserError(f"Each person needs {FEWEST_SECONDS} s of usable signal, but {listed(short)}. Record more.")
        if len(days) < FEWEST_PEOPLE:
            return manifest, arrays
        x = np.vstack([arrays[f"features/{each.digest}"] for each in recordings])
        day = np.repeat([days[each.person].index(each.day) for each in recordings], sizes)
        manifest = manifest.model_copy(update={"limits": calibrate(x, y, day, manifest)})
        return manifest, arrays | Matcher.fit(x, y, manifest.method.shrinkage).arrays()

    def _in_time(self, added: list[tuple[Dated, Enrolled]]) -> list[Enrolled]:
        findings: list[Finding] = []
        orders = order_sessions([dated for dated, _ in added], findings)
        self.notes += [str(finding) for finding in findings if finding.warning]
        place = {(order.person, session): i for order in orders for i, session in enumerate(order.sessions)}
        return sorted((each for _, each in added), key=lambda each: place.get((each.person, each.day), 0))


def _is_a_copy(sample: Sample, powers: list[np.ndarray]) -> bool:
    """In another format, or a cut."""
    return any(replay.share_found(sample.envelope, power) > 0.8 for power in powers)


def _date_of(day: str) -> str:
    """Days that are not named by their date stay in the order in which they came, before those that are."""
    return day if re.fullmatch(r"\d{4}-\d\d-\d\d", day) else ""


def _next_day(days: Iterable[str]) -> str:
    taken = list(days)
    return next(name for number in count(len(taken) + 1) if (name := f"day {number}") not in taken)
