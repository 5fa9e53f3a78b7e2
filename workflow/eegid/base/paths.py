"""The paths of a run. The rules and the library both take them from here."""

from pathlib import Path

LIBRARY = Path(__file__).parents[1]
ROOT = LIBRARY / "pipeline" if (LIBRARY / "pipeline").is_dir() else LIBRARY.parents[1]  # installed, or a checkout

BENCHMARK = "benchmark"  # the study that ranks all methods, and its folder of results

FETCHED = "work/fetched/{dataset}.json"
MADE = "work/fetched/{dataset}"  # the files of a simulated data set, or of one of MOABB's
RECORDINGS = "work/recordings/{dataset}"
FILTERED = "work/filtered/{dataset}/{signals}/{band}"
EPOCHS = "work/epochs/{dataset}/{signals}/{cut}"
SHARDS = "work/shards/{dataset}/{signals}/{cut}/{band}/{feature}/{block}"
UNDEFINED = SHARDS + ".json"  # how many of a block's values are undefined
ROW_EPOCHS = "work/rows/{dataset}/epochs"
ROW_SHARDS = "work/rows/{dataset}/shards"
ROW_UNDEFINED = ROW_SHARDS + ".json"
SCORES = "work/scores/{study}/{dataset}/{batch}"
EVALUATION_LOG = "work/logs/evaluate/{study}/{dataset}/{batch}.log"
ELECTRODES = "work/electrodes/{study}/{dataset}.json"
TIMINGS = "work/timings/{study}/{dataset}.json"
METRICS = "work/metrics/{study}/{dataset}/{methods}.json"
ANSWER_METRICS = "work/metrics/{study}/{dataset}/answer.json"
PAGE = "work/pages/{study}/{dataset}.json"
OVERVIEW = "work/overviews/{study}.json"
ANSWER = "work/answer.json"
REPORT_ITEMS = "work/report.json"
CHANGES_IN_BRIEF = "work/changes.json"
CHECKED = "work/checked/{target}"

STUDY_ON_DATA = "results/{study}/{dataset}"
STUDY_OVERVIEW = "results/{study}/overview"
STUDY_METRICS = "results/{study}/metrics.tsv"
STUDY_PAGE = "results/{study}/report.html"
ANSWER_FOLDER = "results/answer"
ANSWER_PAGE = "results/answer.html"
ALL_METRICS = "results/metrics.tsv"
REPORT = "results/report.html"
CHANGES = "results/changes.html"
NUMBERS = "results/numbers.tex"
MANUSCRIPT_PDF = "results/manuscript.pdf"
METHODS = "results/methods.md"
RUN_RECORD = "work/run.json"
BUNDLE_CHECK = "results/bundle-check.tsv"
OUTDATED = "results/outdated.tsv"

# The output after which each rule's stamp is named.
MAIN_OUTPUTS = {
    "fetch": FETCHED,
    "ingest": RECORDINGS,
    "filter": FILTERED,
    "epochs": EPOCHS,
    "shards": SHARDS,
    "shard": SHARDS + "/{channel}.npy",
    "rows": ROW_SHARDS,
    "evaluate": SCORES,
    "electrodes": ELECTRODES,
    "time_fits": TIMINGS,
    "metrics": METRICS,
    "answer_metrics": ANSWER_METRICS,
    "render": PAGE,
    "overview": OVERVIEW,
    "study_page": STUDY_PAGE,
    "report_page": REPORT,
    "changes": CHANGES,
    "numbers": NUMBERS,
    "manuscript": MANUSCRIPT_PDF,
    "answer_page": ANSWER,
    "methods_text": METHODS,
    "check_bundle": BUNDLE_CHECK,
    "list_outdated": OUTDATED,
}

BUNDLE = Path("bundle.json")  # in a working directory that was unpacked from a bundle
ADDITIONS = Path("methods-additions.txt")  # the user's own part of the methods text
MANUSCRIPT = Path("manuscript/main.tex")
RESULTS = Path("results")
MANUAL_PAGES = Path("docs/studies")
REFERENCE = RESULTS / "reference"
SET_ASIDE = Path("set-aside")  # the user's files that a run would have replaced
STAMPS = Path("work/stamps")
PREVIOUS = Path("work/previous")  # what `changes` keeps of the last finished run
LOGS = Path("work/logs")
RUN_LOGS = Path("work/runs")  # all that Snakemake printed under `eegid run`
CONFIGS = Path("work/configs")  # the user's, as UTF-8
SCRATCH = Path(".snakemake/eegid")  # what planning writes, also in a dry run. Any of it may be lost


def stamp_path(output: str) -> str:
    """Return the path of the stamp that belongs to an output."""
    return f"work/stamps/{output.removeprefix('work/').removesuffix('.json')}.json"


def stamp_of(rule: str) -> str:
    """Return the pattern of a rule's stamps."""
    return stamp_path(MAIN_OUTPUTS[rule])
