"""The report job: every number in one table, and one page that stands alone."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2
import yaml

from eegid.base.files import atomic_folder, read_json, write_text
from eegid.errors import NOT_AT_HAND
from eegid.reporting import comparisons, reference
from eegid.reporting.items import Plot, Table
from eegid.reporting.numbers import Numbers, percent
from eegid.reporting.provenance import commit
from eegid.reporting.saving import described, save_plot
from eegid.reporting.spec import COLUMNS, Overview
from eegid.reporting.tables import tsv
from eegid.reporting.verdicts import RULE, Judged, judge

TIMINGS = ("study", "dataset", "kind", "method", "variant", "target", "protocol", "phase", "seconds")
QUALITY_ITEMS = ("quality", "epochs", "sessions", "spectra")
MOST_CHANGES_SHOWN = 5000

Stored = dict[str, Any]


def write_report(
    overviews: list[Path], references: dict[Path, str], config: Stored, versions: dict[str, str], root: Path, out: Path
) -> None:
    """`references` holds each file's digest, so that a change in one reruns this."""
    studies = [read_json(path) for path in overviews]
    write_text(out / "metrics.tsv", tsv(COLUMNS, (row for study in studies for row in study["rows"])))
    write_text(out / "timings.tsv", tsv(TIMINGS, _timings(studies)))
    moved, compared = reference.changes(*map(reference.read_metrics, ([out / "metrics.tsv"], references)))
    write_text(out / "changes.tsv", tsv(reference.CHANGES, moved))
    claims = [(study["study"], judged) for study in studies for judged in _judged(study) if judged.claim.headline]
    measured, figure = [claim for claim in claims if claim[1].ours], None
    with atomic_folder(out / "overview") as folder:
        if measured and config["figures"]:
            caption = "Accuracy as published, under the paper's protocol here, and under the strictest protocol."
            figure = save_plot(Plot("headline", caption, lambda: comparisons.headline(measured)), folder)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["percent"] = percent
    page = environment.get_template("report.html").render(
        studies=studies,
        claims=claims,
        verdicts=Counter(judged.verdict for _, judged in claims),
        rule=RULE,
        figure=figure,
        recommended=described(Table("recommended", "", list(_recommended(studies)))),
        missing={n["dataset"]: n["why"] for s in studies for n in s["not_run"] if n["why"].startswith(NOT_AT_HAND)},
        warnings=list(dict.fromkeys(warning for study in studies for warning in study["warnings"])),
        datasets=_datasets(studies, config),
        quality_items=QUALITY_ITEMS,
        not_run=described(Table("not-run", "", [{"study": s["study"]} | n for s in studies for n in s["not_run"]])),
        changes=described(Table("changes", "", [_change(row) for row in moved[:MOST_CHANGES_SHOWN]])),
        moved=len(moved),
        compared=compared,
        provenance={"commit": commit(root), "seed": config["seed"], **versions},
        config=yaml.safe_dump(config, sort_keys=False, allow_unicode=True),
    )
    write_text(out / "report.html", page)


def _judged(study: Stored) -> list[Judged]:
    spec, numbers = Overview(**study["spec"]), {name: Numbers(page["rows"]) for name, page in study["pages"].items()}
    return [judge(claim, spec, numbers) for claim in spec.published]


def _timings(studies: list[Stored]) -> Iterator[Stored]:
    for study in studies:
        for dataset, page in study["pages"].items():
            where = {"study": study["study"], "dataset": dataset, "kind": study["kinds"][dataset]}
            yield from (run | where for run in page["runs"] if "seconds" in run)


def _recommended(studies: list[Stored]) -> Iterator[dict[str, str]]:
    """The user's own recordings come first."""
    for study in (study for study in studies if study["study"] == "benchmark"):
        for dataset in sorted(study["pages"], key=lambda name: name != "local"):
            found = Numbers(study["pages"][dataset]["rows"])
            rates = {
                p: found.get("recommended", protocol=p) for p in ("shuffled", "later", "cross-task", "cross-session")
            }
            chance = percent(next((rate.chance for rate in rates.values() if rate), None))
            errors = {f"EER, {p}": found.get("recommended", "eer", protocol=p) for p in ("unseen-people", "open-set")}
            row = {"data": f"{dataset} ({study['kinds'][dataset]})", "chance": chance}
            yield row | {title: str(rate) for title, rate in (rates | errors).items()}


def _datasets(studies: list[Stored], config: Stored) -> dict[str, Stored]:
    """Each data set once, with the quality tables of the last study that used it."""
    return {
        name: config["data"][name] | page["data"] | {"study": study["study"], "shown": page["items"]}
        for study in studies
        for name, page in study["pages"].items()
    }


def _change(row: Stored) -> dict[str, str]:
    numbers = {name: "–" if row[name] is None else f"{row[name]:.4g}" for name in ("reference", "value", "change")}
    return {key: row[key] for key in reference.KEYS} | numbers
