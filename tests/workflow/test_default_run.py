"""The default run on the real recordings, against the committed reference."""

import os
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from eegid.changes.numbers import changes, noise_among
from eegid.config.loading import load_project
from eegid.reporting import reference
from runners import ROOT, call, configure, jobs_in, read_metrics, snakemake

pytestmark = pytest.mark.slow

# With EEGID_TEST_SHORT=1, as in CI, the run leaves out the benchmark's three slowest baselines, which the tests of the
# studies run too.
IS_SHORT = bool(os.environ.get("EEGID_TEST_SHORT"))
OUTCOME = ["study", "conclusion", "dataset", "protocol"]
ONE_PROBE = 0.0025
SLOWEST = ["ar-spectra-forest", "network-all-channels", "fuzzy-all"]


def prepared(folder):
    if IS_SHORT:
        configure(folder, {"methods": dict.fromkeys(SLOWEST)})
    return folder


def is_expected(row):
    is_left_out = row["study"] == "benchmark" and row["method"] in SLOWEST
    return row["metric"] != "rank" and not (IS_SHORT and is_left_out)


@pytest.fixture(scope="module")
def run(tmp_path_factory, real_data):
    folder = prepared(tmp_path_factory.mktemp("default"))
    (folder / "output").write_text(snakemake(folder, EEGID_DATA=real_data))
    return folder


@pytest.mark.parametrize("column", ["value", "low", "high"])
def test_the_numbers_are_those_of_the_reference(run, column):
    keys = list(reference.KEYS)
    now = read_metrics(run / "results/metrics.tsv").query("metric != 'rank'").set_index(keys)
    before = pd.concat(map(read_metrics, ROOT.glob("results/reference/*/*.tsv")))
    before = before[before.apply(is_expected, axis=1)].set_index(keys)
    assert set(now.index) == set(before.index)
    has_it = now[column].notna() & before[column].notna().reindex(now.index)
    assert has_it.sum() >= 0.99 * before[column].notna().sum()
    if IS_SHORT and column != "value":  # these intervals allow for the number of methods
        has_it &= ~now.index.get_level_values("variant").str.contains("against=")
    project = load_project(ROOT)
    for study in project.studies:
        keys = [key for key in now.index[has_it] if key[0] == study]
        rows, old_rows = (t.assign(value=t[column]).loc[keys].reset_index().to_dict("records") for t in (now, before))
        moved, _ = changes(rows, old_rows)
        is_noise = noise_among(moved, rows, project.seeded(study))
        assert [row for row, is_small in zip(moved, is_noise, strict=True) if not is_small] == []


def verdicts(folder):
    return read_metrics(folder / "conclusions.tsv").fillna({"protocol": ""}).set_index(OUTCOME)


def test_the_verdicts_are_those_of_the_reference(run):
    """Apart from speeds, and from intervals that end so near a limit that another seed or one probe could move them."""
    now, before = verdicts(run / "results"), verdicts(ROOT / "results/reference")
    assert set(now.index) == set(before.index)
    spreads = read_metrics(run / "results/readings.tsv").groupby(["study", "conclusion"])["seed_spread"].max()
    compared = 0
    for (study, conclusion, dataset, protocol), row in before.query("form != 'faster'").iterrows():
        limits = [-0.05 if row["form"] == "within" else 0, row["published"]]
        distances = pd.Series([abs(end - limit) for end in (row["low"], row["high"]) for limit in limits])
        if not distances.min() < np.fmax(spreads.get((study, conclusion), 0), ONE_PROBE):
            assert now.loc[study, conclusion, dataset, protocol]["verdict"] == row["verdict"], (conclusion, dataset)
            compared += 1
    assert compared > 0.7 * len(before)


def first_screen(folder):
    """Each conclusion's verdict under the paper's protocol, on the best data that tests it."""
    tested = verdicts(folder).query("protocol == 'paper' and verdict != 'not testable here' and form != 'faster'")
    return tested.groupby(["study", "conclusion"])["verdict"].first().to_dict()


@pytest.mark.parametrize("seed", [10, 20])
def test_the_first_screen_does_not_depend_on_the_seed(run, real_data, tmp_path, seed):
    """mu2016 has no verdict on these data, and the leading verdicts need only the paper's protocol."""
    config = {"studies": ["abdulrahman2019", "phung2014", "zeynali2019"], "protocols": ["paper"], "figures": False}
    config |= {"datasets": ["uci-eeg", "eegmmidb", "eegmmidb-109"], "seed": seed, "evaluation": {"permutations": 0}}
    configure(tmp_path, config)
    snakemake(tmp_path, EEGID_DATA=real_data)
    assert first_screen(tmp_path / "results") == first_screen(run / "results")


def test_every_figure_fits_a_page(run):
    sizes = {path: Image.open(path).size for path in run.glob("results/**/*.png")}
    assert len(sizes) > (40 if IS_SHORT else 50)
    assert {path: size for path, size in sizes.items() if size[0] > 7.5 * 300 or size[1] > 9.5 * 300} == {}


def test_each_job_stayed_within_its_declared_memory_and_time(run):
    declared = re.findall(r"log: (\S+)\n(?:    .*\n)*?    resources: (.*mem_mb.*)", (run / "output").read_text())
    assert len(declared) > (200 if IS_SHORT else 250)
    for log, resources in declared:
        cpu, peak = map(float, re.search(r"cpu_seconds=(\S+) peak_mb=(\d+)", (run / log).read_text()).groups())
        assert peak <= int(re.search(r"mem_mb=(\d+)", resources)[1]), log
        assert cpu <= 60 * int(re.search(r"runtime=(\d+)", resources)[1]), log


def test_a_cold_dry_run_lists_the_jobs_that_then_run(run, real_data, tmp_path):
    planned = snakemake(prepared(tmp_path), "--dry-run", EEGID_DATA=real_data)
    assert jobs_in(planned) == jobs_in((run / "output").read_text())


def test_the_intermediates_fit_in_2_5_gb(run):
    assert sum(path.stat().st_size for path in run.glob("work/**/*")) < 2.5e9


def test_every_file_that_the_docs_name_is_written(run):
    for page in ROOT.glob("docs/studies/*.md"):
        names = re.findall(r"^\| .* \| `([\w-]+)` \|$", page.read_text(), flags=re.MULTILINE)
        assert len(names) >= 4
        assert [name for name in names if not list(run.glob(f"results/{page.stem}/*/{name}.*"))] == []


@pytest.mark.skipif(not shutil.which("latexmk"), reason="needs latexmk")
def test_our_article_compiles_and_fits_its_pages(run, real_data):
    shutil.copytree(ROOT / "manuscript", run / "manuscript")
    (run / "config").mkdir()
    shutil.copy(ROOT / "config/references.bib", run / "config")
    assert jobs_in(snakemake(run, "manuscript", EEGID_DATA=real_data)) == {"manuscript"}
    text = " ".join(call(["pdftotext", "results/manuscript.pdf", "-"], run).split())
    rows = read_metrics(run / "results/abdulrahman2019/metrics.tsv").query("dataset == 'uci-eeg' and target == 'group'")
    [ours] = rows.query(
        "method == 'hvg-all' and variant == 'default' and protocol == 'paper' and metric == 'accuracy'"
    )["value"]
    assert f"with an accuracy of {100 * ours:.1f}" in text
    assert "did not run" not in text
    log = (run / "work/manuscript/main.log").read_text(errors="replace")
    assert re.findall(r"Overfull \\[hv]box \(\d\d.*|Float too large.*|.* undefined.*", log) == []


def test_a_second_run_has_nothing_to_do(run, real_data):
    assert jobs_in(snakemake(run, EEGID_DATA=real_data)) == set()
