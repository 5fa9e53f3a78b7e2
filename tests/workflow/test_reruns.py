"""Figures follow the code: what a plain `snakemake` reruns after each kind of edit, in a copy of the workflow."""

import os
import shutil

import pytest

from runners import SMALL, configure, copy_of_the_workflow, edit, jobs_in, read_metrics, snakemake

pytestmark = pytest.mark.slow

DRAWING = {"render", "overview", "methods_text", "list_outdated", "report", "study_page", "changes", "numbers"}
DOWNSTREAM = {"evaluate", "metrics", *DRAWING}
CONFIG = SMALL | {"figures": True, "depends_on": []}


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = copy_of_the_workflow(tmp_path_factory.mktemp("checkout"))
    configure(folder, CONFIG)
    run(folder)
    return folder


def run(folder, *options):
    """The rules that ran, with the features that they computed in place of `shards`."""
    jobs = [job.split("/") for job in jobs_in(snakemake(folder, *options, root=folder))]
    return {parts[-2].partition("-")[0] if parts[0] == "shards" else parts[0] for parts in jobs}


def files_in(folder):
    return {path: path.stat().st_mtime_ns for name in ("work", "results") for path in (folder / name).rglob("*")}


def accuracies(folder):
    metrics = read_metrics(folder / "results/metrics.tsv").query("metric == 'accuracy' and variant == 'default'")
    return metrics.query("target == 'person'").set_index("method")["value"]


def test_no_edit_or_only_new_file_times_recomputes_nothing(copy):
    for path in [*copy.glob("workflow/eegid/**/*.py"), *copy.glob("config/**/*.yaml")]:
        os.utime(path)
    assert run(copy) == set()


def test_an_edit_to_hvg_reruns_it_and_no_sample_entropy_and_the_run_says_what_moved(copy):
    before = accuracies(copy)
    edit(copy / "workflow/eegid/features/hvg.py", "out[e, 0] = entropy", "out[e, 0] = np.sin(1e4 * entropy)")
    assert "Out of date: workflow/eegid/features/hvg.py changed" in snakemake(copy, "--dry-run", root=copy)
    assert run(copy) == {"hvg_entropy", *DOWNSTREAM}
    assert accuracies(copy)["sampen-all"] == before["sampen-all"]
    assert accuracies(copy)["hvg-all"] < before["hvg-all"]
    assert set(read_metrics(copy / "results/changes.tsv")["method"]) == {"hvg-13", "hvg-all"}
    page = (copy / "results/changes.html").read_text()
    for text in ("Against the last run", "features/hvg.py changed", "abdulrahman2019/simulated/accuracy.tsv"):
        assert text in page


def test_a_new_folder_is_compared_with_the_reference(copy):
    assert f"Reference: {copy}/results/reference" in snakemake(copy, "reference", root=copy)
    shutil.rmtree(copy / "work/previous")
    assert "This run reproduces the reference" in snakemake(copy, "--forcerun", "changes", root=copy)
    assert not (copy / "docs").exists()


def test_an_edit_to_a_figure_reruns_no_feature_and_no_evaluation(copy):
    figure = copy / "results/abdulrahman2019/simulated/fig5-knn.png"
    before = figure.read_bytes()
    edit(copy / "workflow/eegid/studies/abdulrahman2019.py", "Feature plane", "Two channels")
    assert run(copy) == DRAWING
    assert figure.read_bytes() != before


def test_an_edit_to_an_option_reruns_what_it_reaches(copy):
    edit(copy / "config/studies/phung2014.yaml", "bins: 256", "bins: 128")
    assert run(copy, "--dry-run") == set()
    edit(copy / "config/studies/abdulrahman2019.yaml", "n_neighbors: 3}", "n_neighbors: 7}")
    assert run(copy, "--dry-run") == DOWNSTREAM
    assert "classifiers.knn.options.n_neighbors: 3 → 7" in snakemake(copy, "--dry-run", root=copy)
    edit(copy / "config/studies/abdulrahman2019.yaml", "r: [0.15, 0.2]", "r: [0.15, 0.25]")
    assert run(copy) == {"sample_entropy", *DOWNSTREAM}


def test_a_deleted_figure_is_made_again(copy):
    figure = copy / "results/abdulrahman2019/simulated/channels.pdf"
    figure.unlink()
    assert run(copy) == DRAWING
    assert figure.exists()


def test_a_figure_is_a_target_and_can_be_forced(copy, tmp_path):
    figure = "results/abdulrahman2019/simulated/channels.pdf"
    assert run(copy, figure) == set()
    assert run(copy, "--dry-run", "--forcerun", figure) == DRAWING
    assert "Did you mean 'channels.pdf'" in snakemake(copy, figure.replace("els", "el"), root=copy, fails=True)
    configure(tmp_path, CONFIG)
    snakemake(tmp_path, figure, root=copy)
    assert (tmp_path / figure).read_bytes() == (copy / figure).read_bytes()
    assert not (tmp_path / "results/report.html").exists()


def test_the_users_own_code_is_followed_too(copy):
    (copy / "mine.py").write_text("from parts import spread\n\n\ndef width(x):\n    return spread(x)\n")
    (copy / "parts.py").write_text("def spread(x):\n    return x.std(axis=-1)\n")
    method = {"features": ["mine.width"], "classifier": "sklearn.naive_bayes.GaussianNB"}
    configure(copy, CONFIG | {"options": {"abdulrahman2019": {"methods": {"mine": method}}}})
    assert run(copy) == {"width", "check_models", *DOWNSTREAM}
    assert accuracies(copy)["mine"] > 0.6
    edit(copy / "parts.py", "std", "max")
    assert run(copy, "--dry-run") == {"width", "check_models", *DOWNSTREAM}


def test_looking_changes_nothing_even_when_shards_and_figures_are_gone(copy):
    configure(copy, CONFIG)
    run(copy)
    shutil.rmtree(copy / "work/shards")
    (copy / "results/abdulrahman2019/simulated/channels.pdf").unlink()
    before = files_in(copy)
    for option in ("--dry-run", "--dag", "--summary"):
        run(copy, option)
    assert files_in(copy) == before


def test_blocks_of_channels_give_the_same_numbers(copy):
    before = (copy / "results/metrics.tsv").read_bytes()
    assert run(copy, "--config", "channels_per_job=16") == {"sample_entropy", "hvg_entropy", *DOWNSTREAM}
    assert (copy / "results/metrics.tsv").read_bytes() == before


def test_one_shard_can_be_asked_for_in_an_empty_folder(copy, tmp_path):
    shard = next(copy.glob("work/shards/**/hvg_entropy-*/block0/C3.npy"))
    configure(tmp_path, CONFIG)
    snakemake(tmp_path, target := shard.relative_to(copy), root=copy)
    assert (tmp_path / target).read_bytes() == shard.read_bytes()
    assert "hvg_entropy" in " ".join(
        jobs_in(snakemake(tmp_path, "--dry-run", root=copy))
    )  # one file is not a whole block
