"""The last words of a run, in the terminal."""

import re
import sys
import time
from pathlib import Path
from textwrap import TextWrapper

from eegid.base.events import tell
from eegid.base.files import read_json
from eegid.base.paths import LOGS
from eegid.errors import FAILED, NOT_AT_HAND
from eegid.evaluation.spec import PROTOCOLS

_WRAPPER = TextWrapper(110, "  ", "    ", break_long_words=False, break_on_hyphens=False)


class Ending:
    """Learns what the targets are while the run is planned, and speaks of them when it ends."""

    def __init__(self) -> None:
        self.overviews: dict[Path, None] = {}
        self.report: Path | None = None
        self.started, self.failed = time.time() - 1, False

    def expect(self, overviews: list[Path], with_report: bool) -> None:
        self.overviews |= dict.fromkeys(overviews)
        self.report = Path("results/report.html") if with_report else self.report

    def summarise(self) -> None:
        if self.overviews and all(path.exists() for path in self.overviews):
            text = summary(list(self.overviews), self.report)
            print(text, file=sys.stderr)
            tell(summary=text)

    def explain(self) -> None:
        print(failures(LOGS, self.started), file=sys.stderr)


def summary(overviews: list[Path], report: Path | None) -> str:
    """Each study's headline, then the warnings about the user's data and what could not be run.

    Protocols that the data does not support are left to the report.
    """
    studies = [read_json(path) for path in overviews]
    lines = [line for study in studies for line in (study["study"], *(f"  {line}" for line in study["summary"]))]
    answers = [answer for study in studies for answer in study["answers"].values() if answer["is_own"]]
    lines = [line for answer in answers for line in (*map(_WRAPPER.fill, answer["sentences"]), "")] + lines
    warnings = dict.fromkeys(warning for study in studies for warning in study["warnings"])
    absent: dict[tuple[str, str], list[str]] = {}
    for study in studies:
        for each in (each for each in study["not_run"] if not each["what"].startswith(PROTOCOLS)):
            what = study["study"] if each["what"] == "the study" else f"{each['what']} of {study['study']}"
            absent.setdefault((each["dataset"], each["why"]), []).append(what)
    for title, notes in (
        ("Warnings", list(warnings)),
        ("Not run", [f"{dataset} ({'; '.join(what)}): {why}" for (dataset, why), what in absent.items()]),
    ):
        if notes:
            lines += ["", title, *map(_WRAPPER.fill, notes)]
    if any(why.startswith(NOT_AT_HAND) for _, why in absent):
        lines.append("  EEGID_DATA can name another folder that is laid out like resources.")
    places = (
        [f"Report: {report.absolute()}"]
        if report
        else [f"Results: {Path('results', s['study']).absolute()}" for s in studies]
    )
    return "\n".join(["", *lines, "", *places])


def stored_captions(contents: Path) -> dict[str, str]:
    """Of a folder's tables and figures, by name, escaped for reStructuredText."""
    items = read_json(contents)["items"] if contents.exists() else []
    return {item["name"]: re.sub(r"([\\*`_|])", r"\\\1", item["caption"]) for item in items}


def failures(logs: Path, since: float) -> str:
    """The causes that this run's jobs logged, which have scrolled away, or were printed on another machine."""
    texts = [log.read_text(errors="replace") for log in sorted(logs.rglob("*.log")) if log.stat().st_mtime >= since]
    return "\n".join(dict.fromkeys(text[text.index(FAILED) :].strip() for text in texts if FAILED in text))
