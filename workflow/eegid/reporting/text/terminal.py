"""The summary that the terminal shows at the end of a run."""

import csv
import re
from collections.abc import Collection
from pathlib import Path
from textwrap import TextWrapper, fill
from typing import Any

from eegid.base.files import read_json
from eegid.base.paths import (
    ANSWER,
    ANSWER_PAGE,
    BUNDLE,
    BUNDLE_CHECK,
    CHANGES_IN_BRIEF,
    MANUAL_PAGES,
    MANUSCRIPT_PDF,
    OUTDATED,
    OVERVIEW,
    REFERENCE,
    REPORT,
    STUDY_PAGE,
)
from eegid.errors import FAILED, join_names
from eegid.reporting.spec import NotRun

_WRITTEN_BY: dict[str, str | Path] = {"reference": REFERENCE, "manual": MANUAL_PAGES, "manuscript": MANUSCRIPT_PDF}
_WIDTH = 110
_WRAPPER = TextWrapper(
    _WIDTH, initial_indent="  ", subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
)


def final_summary(studies: Collection[str], with_report: bool, targets: Collection[str], since: float) -> str:
    """Sum up a run that began at the time `since`, and went well. There is nothing to say if its targets were files."""
    paths = [Path(OVERVIEW.format(study=name)) for name in studies]
    overviews = [path for path in paths if path.exists()]
    text = ""
    if overviews:
        report = Path(REPORT) if with_report else None
        text += summary(overviews, report)
    if "answer" in targets:
        text += _answer_summary()
    for target, path in _WRITTEN_BY.items():
        if target in targets:
            text += f"\n{target.capitalize()}: {Path(path).absolute()}"
    if not text:
        return ""
    return _outdated_warning() + _bundle_check() + text + _changes(since)


def _changes(since: float) -> str:
    path = Path(CHANGES_IN_BRIEF)
    lines = read_json(path)["lines"] if path.exists() and path.stat().st_mtime >= since else []
    return "\n".join(["", "", *lines]) if lines else ""


def _outdated_warning() -> str:
    if not Path(OUTDATED).exists():
        return ""
    rows = Path(OUTDATED).read_text(encoding="utf-8").splitlines()[1:]
    if not rows:
        return ""
    paths = join_names((row.partition("\t")[0] for row in rows), most=3)
    warning = (
        f"Out of date, as they were made with other code, settings or data: {paths}. "
        f"{OUTDATED} lists them all, each with the target that makes it again."
    )
    return "\n" + fill(warning, _WIDTH, break_on_hyphens=False) + "\n"


def _bundle_check() -> str:
    if not BUNDLE.is_file() or not Path(BUNDLE_CHECK).exists():
        return ""
    rows = csv.DictReader(Path(BUNDLE_CHECK).read_text(encoding="utf-8").splitlines(), delimiter="\t")
    findings = [f"{row['what']}: {row['verdict']}. {row['detail']}" for row in rows]
    return "\n".join(_section("Compared with the bundle", findings)) + "\n"


def _answer_summary() -> str:
    stored = read_json(Path(ANSWER))
    lines = []
    for label, answer in stored["answers"].items():
        lines += [label, *_answer_lines(answer)]
    lines += _section("Warnings", stored["warnings"])
    hint = "`eegid run` compares every method under every protocol, and reuses this work."
    return "\n".join(["", *lines, "", hint, f"Answer: {Path(ANSWER_PAGE).absolute()}"])


def summary(overviews: list[Path], report: Path | None) -> str:
    """Return the answer for the user's data, each study's headline, the warnings, and what could not be run.

    Protocols that the data does not support are left to the report.
    """
    studies = [read_json(path) for path in overviews]
    lines = _own_answer_lines(studies)
    for study in studies:
        lines.append(study["study"])
        lines += [f"  {line}" for line in study["summary"]]
    warnings = dict.fromkeys(warning for study in studies for warning in study["warnings"])
    lines += _section("Warnings", warnings)
    lines += _not_run_lines(studies)
    lines.append("")
    if report:
        lines.append(f"Report: {report.absolute()}")
    else:
        lines += [f"Results: {Path(STUDY_PAGE.format(study=study['study'])).absolute()}" for study in studies]
    return "\n".join(["", *lines])


def _own_answer_lines(studies: list[dict[str, Any]]) -> list[str]:
    lines = []
    for study in studies:
        for answer in study["answers"].values():
            if answer["is_own"]:
                lines += [*_answer_lines(answer), ""]
    return lines


def _answer_lines(answer: dict[str, Any]) -> list[str]:
    """Lay out the verdict, then its few numbers, then the other sentences and the next steps."""
    verdict, *details = answer["sentences"]
    figures = [f"  {value:>9}  {label}" for value, label in answer["figures"]]
    return [*_wrapped([verdict]), "", *figures, "", *_wrapped(details), *_section("What to do next", answer["advice"])]


def _not_run_lines(studies: list[dict[str, Any]]) -> list[str]:
    """List what was not run, grouped by data set and reason."""
    entries = [(study["study"], NotRun.model_validate(entry)) for study in studies for entry in study["not_run"]]
    grouped: dict[tuple[str, str], list[str]] = {}
    for study, entry in entries:
        if not entry.is_of("protocol"):
            grouped.setdefault((entry.dataset, entry.why), []).append(entry.in_words(study))
    notes = [f"{dataset} ({'; '.join(what)}): {why}" for (dataset, why), what in grouped.items()]
    lines = _section("Not run", notes)
    if any(entry.is_of("data") for _, entry in entries):
        lines.append("  EEGID_DATA can name another folder that is laid out like resources.")
    return lines


def _section(title: str, notes: Collection[str]) -> list[str]:
    """Return a blank line, the title and the notes, or no lines if there are no notes."""
    if not notes:
        return []
    return ["", title, *_wrapped(notes)]


def _wrapped(paragraphs: Collection[str]) -> list[str]:
    return [_WRAPPER.fill(paragraph) for paragraph in paragraphs]


def stored_captions(contents: Path) -> dict[str, str]:
    """Read the captions of a folder's tables and figures by name, escaped for reStructuredText."""
    if not contents.exists():
        return {}
    return {item["name"]: re.sub(r"([\\*`_|])", r"\\\1", item["caption"]) for item in read_json(contents)["items"]}


def failures(logs: Path, since: float) -> str:
    """Return the distinct causes of failure in the logs that were written from the time `since` on.

    They have scrolled away by the end of a run, or were printed on another machine.
    """
    causes = []
    for log in sorted(logs.rglob("*.log")):
        if log.stat().st_mtime >= since:
            text = log.read_text(errors="replace")
            if FAILED in text:
                causes.append(text[text.index(FAILED) :].strip())
    return "\n".join(dict.fromkeys(causes))
