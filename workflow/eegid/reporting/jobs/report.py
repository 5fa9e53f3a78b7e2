"""The report job: every number in one table, every conclusion in another, and one page that stands alone."""

from collections.abc import Iterator
from pathlib import Path

import yaml

from eegid.base.files import atomic_folder, read_json, write_json, write_text
from eegid.base.paths import BENCHMARK
from eegid.evaluation.protocols import ANOTHER_SESSION, PAPER, PROTOCOLS
from eegid.recordings.kinds import RECORDINGS
from eegid.reporting.conclusions import spec as conclusions
from eegid.reporting.conclusions import wording
from eegid.reporting.estimates import Estimates
from eegid.reporting.figures.headline import headline
from eegid.reporting.items import Plot, Table
from eegid.reporting.jobs.paper_sections import Paper, Stored
from eegid.reporting.jobs.provenance import commit, users_files, versions
from eegid.reporting.jobs.saving import described, save_all
from eegid.reporting.leakage import KINDS
from eegid.reporting.spec import COLUMNS, NotRun
from eegid.reporting.text import verdicts
from eegid.reporting.text.gaps import gap_in
from eegid.reporting.text.pages import template
from eegid.reporting.text.tables import tsv

TIMINGS = ("study", "dataset", "kind", "method", "variant", "target", "protocol", "phase", "seconds")
SIDE_BY_SIDE = [name for name, protocol in PROTOCOLS.items() if name != PAPER and not protocol.enrols_many_days]


def write_report(overviews: list[Path], config: Stored, root: Path, contents: Path, out: Path) -> None:
    """Write the run's tables, its headline figure and `report.html` into the folder `out`.

    The JSON file `contents` describes the figure and the table that span the papers.
    """
    studies = [read_json(path) for path in overviews]
    write_text(out / "metrics.tsv", tsv(COLUMNS, (row for study in studies for row in study["rows"])))
    write_text(out / "timings.tsv", tsv(TIMINGS, _timings(studies)))
    _write_conclusions(studies, out)

    papers = _papers(studies)
    names = {name: words for paper in papers for name, words in paper.study["names"].items()}
    with atomic_folder(out / "overview") as folder:
        items = save_all([*_headline_figure(papers), _leakage_table(papers)], folder, config["figures"], names)
    write_json(contents, {"items": items})
    write_text(out / "report.html", _page(overviews, studies, items, config, root))


def write_study_page(overview: Path, config: Stored, root: Path, out: Path) -> None:
    """Write one study's conclusions and its own `report.html` into the folder `out`."""
    studies = [read_json(overview)]
    _write_conclusions(studies, out)
    leakage = _leakage_table(_papers(studies))
    items = [described(leakage) | {"is_saved": False}] if leakage.rows else []
    write_text(out / "report.html", _page([overview], studies, items, config, root))


def _benchmark(studies: list[Stored]) -> Stored | None:
    return next((study for study in studies if study["study"] == BENCHMARK), None)


def _papers(studies: list[Stored]) -> list[Paper]:
    return [Paper(study, _benchmark(studies)) for study in studies if study["study"] != BENCHMARK]


def _write_conclusions(studies: list[Stored], out: Path) -> None:
    papers = [Paper(study, benchmark=None) for study in studies]
    conclusion_rows = [row for paper in papers for row in paper.conclusion_rows()]
    write_text(out / "conclusions.tsv", tsv(conclusions.COLUMNS, conclusion_rows))
    reading_rows = [row for paper in papers for row in paper.reading_rows()]
    write_text(out / "readings.tsv", tsv(conclusions.READING_COLUMNS, reading_rows))


def _page(overviews: list[Path], studies: list[Stored], items: list[Stored], config: Stored, root: Path) -> str:
    """Return the report on these studies. `items` stand under the summary."""
    benchmark = _benchmark(studies)
    papers = _papers(studies)
    modules, files = users_files(overviews)
    code = {f"SHA-256 of {name}": checksum for name, checksum in (modules | files).items()}
    has_benchmark = benchmark is not None and bool(benchmark["pages"])
    return template("report.html").render(
        papers=[paper for paper in papers if paper.study["pages"]],
        benchmark=benchmark if has_benchmark else None,
        own=[name for name, answer in benchmark["answers"].items() if answer["is_own"]] if benchmark else [],
        another_day=_another_day(benchmark) if benchmark else None,
        rules={"numbers": verdicts.RULE, "conclusions": wording.RULE},
        across_papers=items,
        recommended=described(Table("recommended", "", list(_recommended(benchmark)) if benchmark else [])),
        warnings=list(dict.fromkeys(warning for study in studies for warning in study["warnings"])),
        datasets=_datasets(studies, config),
        has_recordings=any(RECORDINGS.noun in study["nouns"].values() for study in studies),
        not_run=_not_run(studies),
        provenance={"commit": commit(root), "seed": config["seed"], **versions(overviews)} | code,
        config=yaml.safe_dump(config, sort_keys=False, allow_unicode=True),
    )


def _headline_figure(papers: list[Paper]) -> list[Plot]:
    claims = []
    for paper in papers:
        claims += [(paper.name, result) for result in paper.headlines]
    if not claims:
        return []
    days = {paper.name: paper.another_day for paper in papers if paper.another_day}
    days = {name: day for name, day in days.items() if day.metric == "accuracy"}  # which its axis shows
    caption = (
        "Each headline number as published and as we measure it, with 95 % intervals over people. Each stands with "
        "its own chance level, as a stand-in's is not the paper's. The control sees no EEG band, and stands only "
        "beside a method that had the same channels and people"
    )
    return [Plot("headline", caption, lambda: headline(claims, days))]


def _leakage_table(papers: list[Paper]) -> Table:
    caption = (
        "Each kind of leakage in a paper's protocol: the accuracy in per cent with it and without it, and its cost in "
        "points with a 95 % interval over people. Only data marked as original is a paper's own"
    )
    rows = []
    for paper in papers:
        kinds = paper.study["kinds"]
        rows += [
            row | {"data": f"{row['data']}, {kinds[row['data']]}" if row["data"] else ""} for row in paper.leak_rows()
        ]
        for leak in paper.leaks:
            if leak.why_not:
                caption += f". For {paper.name}, “{KINDS[leak.kind].words}” is not measured, as {leak.why_not}"
    return Table("leakage", caption, rows)


def _another_day(benchmark: Stored) -> str | None:
    """Name the data set on which the most people came back, a real one if there is any."""
    n_people_retested = {
        name: answer["n_people_retested"]
        for name, answer in benchmark["answers"].items()
        if answer["n_people_retested"]
    }
    real = [name for name in n_people_retested if benchmark["kinds"][name] != "simulated"]
    has_real_data = any(kind != "simulated" for kind in benchmark["kinds"].values())
    return max(real if has_real_data else n_people_retested, key=lambda name: n_people_retested[name], default=None)


def _not_run(studies: list[Stored]) -> dict[tuple[str, str], list[str]]:
    """List, for each data set and reason, what it kept from running."""
    by_reason: dict[tuple[str, str], list[str]] = {}
    for study in studies:
        for entry in map(NotRun.model_validate, study["not_run"]):
            by_reason.setdefault((entry.dataset, entry.why), []).append(entry.in_words(study["study"]))
    return by_reason


def _timings(studies: list[Stored]) -> Iterator[Stored]:
    for study in studies:
        for dataset, page in study["pages"].items():
            where = {"study": study["study"], "dataset": dataset, "kind": study["kinds"][dataset]}
            yield from (run | where for run in page["runs"] if "seconds" in run)


def _recommended(benchmark: Stored) -> Iterator[dict[str, str]]:
    """Yield the errors of the recommended method and of the controls on the real data, or else on the simulated."""
    real = [name for name in benchmark["pages"] if benchmark["kinds"][name] != "simulated"]
    for dataset in real or benchmark["pages"]:
        page = benchmark["pages"][dataset]
        numbers = Estimates(page["rows"])
        for method in ["recommended", *benchmark["controls"]]:
            errors = {protocol: numbers.get(method, "eer", protocol=protocol) for protocol in SIDE_BY_SIDE}
            if not any(errors.values()):
                continue
            if method == "recommended":
                row = {"data": benchmark["labels"][dataset], "of": "the method"}
                note = gap_in(page["data"], ANOTHER_SESSION).length if errors[ANOTHER_SESSION] else ""
            else:
                row = {"data": benchmark["labels"][dataset], "of": method}
                note = "little to see" if page["data"].get("control_lacks") else ""
            yield row | {protocol: str(error) for protocol, error in errors.items()} | {"note": note}


def _datasets(studies: list[Stored], config: Stored) -> dict[str, Stored]:
    """Describe each data set once, with the quality tables of the last study that used it."""
    datasets = {}
    for study in studies:
        for name, page in study["pages"].items():
            datasets[name] = config["data"][name] | page["data"] | {"study": study["study"], "shown": page["items"]}
    return datasets
