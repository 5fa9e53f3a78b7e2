import importlib.util
import re
import typing
from pathlib import Path

import pytest
import yaml

from eegid.base.spec import Spec
from eegid.cli.run import adapted
from eegid.config import extras
from eegid.config.command_line import settings_from_snakemake
from eegid.config.layers import read_layer
from eegid.config.loading import load_project
from eegid.config.schema import Config, Study
from eegid.errors import UserError
from eegid.planning.planner import Planner, shard_folders
from eegid.planning.refusals import refuse_what_runs_nowhere
from runners import ROOT, SMALL, ingested

pytestmark = pytest.mark.usefixtures("folder")

LOCKS = ("run.lock", "requirements.lock")


def loaded(text=None, encoding="utf-8", **command_line):
    if text is not None:
        Path("eegid.yaml").write_bytes(text.encode(encoding))
    return load_project(ROOT, [], command_line)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("recordngs: x", "eegid.yaml: unknown key 'recordngs'. Did you mean 'recordings'?"),
        ("evaluation: {gapp: 1}", "eegid.yaml: evaluation: unknown key 'gapp'. Did you mean 'gap'?"),
        ("evaluation:\n  gap: 2,5", "evaluation.gap: input should be a valid number, not '2,5'"),
        ("datasets: [uci_eeg]", "Did you mean 'uci-eeg'?"),
        ("studies: mu2061", "Did you mean 'mu2016'?"),
        ("protocols: [cross_session]", "Did you mean 'cross-session'?"),
        ("options: {mu2016: {epoch: {}}}", "eegid.yaml: options.mu2016: unknown key 'epoch'. Did you mean 'epochs'?"),
        ("options: {phung2014: {bands: {alpha: [13, 8]}}}", "bands.alpha: a band is [low, high]"),
        ("options: {mu2016: {features: {fuzzy: {options: {mm: 3}}}}}", "unknown option 'mm'. Did you mean 'm'?"),
        ("options: {benchmark: {classifiers: {knn: {options: {n_neighbours: 1}}}}}", "Did you mean 'n_neighbors'?"),
        ("methods: {mine: {features: [spectrun], classifier: knn}}", "methods.mine: unknown feature 'spectrun'"),
        ("methods: {mine: {features: [hvg@alfa], classifier: knn}}", "Did you mean 'alpha'?"),
        ("methods: {mine: {features: [ar_coefficients], classifier: knn}}", "needs the option 'order'"),
        ("methods: {mine: {features: [nowhere.f], classifier: knn}}", "there is no module 'nowhere'"),
        ("methods: {mine: {features: [hvg], classifier: {estimater: knn}}}", "Did you mean 'estimator'?"),
        ("methods: {a/b: {features: [hvg], classifier: knn}}", "a name may hold only"),
        ("options: {benchmark: {compare_with: recomended}}", "Did you mean 'recommended'?"),
        ("options: {mu2016: {outputs: eegid.studies.mu2016}}", "is a module"),
        ("data: {eegmmidb: {options: {run: [1]}}}", "Did you mean 'runs'?"),
        ("seed: 1\nseed: 2", "line 2: the key 'seed' is duplicated"),
        ("evaluation:\n\tgap: 1", "line 2"),
        ('recordings: "C:\\Users\\me"', "single quotes"),
        ("recordings: gone", "there is nothing at"),
        ("datasets: local", "give `recordings=PATH`"),
        ("seed:1", "not a config"),
    ],
)
def test_a_mistake_is_named_before_any_job(text, message):
    with pytest.raises(UserError) as raised:
        loaded(text)
    assert message in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_config_as_people_save_it(encoding):
    Path("données/é").mkdir(parents=True)
    config = loaded(
        "recordings: données\\é\r\nevents: {self: [007, no], non-self: 1}\r\nevaluation: {gap: 1e-1}\r\n", encoding
    ).config
    assert (config.data["local"].path, config.evaluation.gap) == ("données/é", 0.1)
    assert (config.events.own, config.events.other) == (["007", "no"], ["1"])


def test_the_command_line_wins_and_its_text_is_typed():
    options = {"abdulrahman2019": {"classifiers": {"knn": {"options": {"n_neighbors": "7"}}}}}
    typed = settings_from_snakemake({"seed": 4, "datasets": "uci-eeg, simulated", "options": options}, [])
    project = loaded("seed: 3\nstrict: true", **typed)
    assert (project.config.seed, project.config.strict, project.datasets_of("mu2016")) == (
        4,
        True,
        ["uci-eeg", "simulated"],
    )
    assert project.variants["abdulrahman2019", "uci-eeg"]["default"].classifiers["knn"].options == {"n_neighbors": 7}


def test_eegid_run_hands_snakemake_what_it_can_take():
    Path("a.yaml").write_text("seed: 1", encoding="utf-16")
    given = "--config seed=2 events.self=a,b mu2016 -c 2 --configfile a.yaml --config events.non-self=[3]"
    *options, saved = adapted(given.split())
    assert options == ["mu2016", "-c", "2", "--configfile", str(*Path("work/configs").glob("*/a.yaml")), "--config"]
    _, settings = read_layer(Path(saved.partition("=")[2]))
    assert settings == {"seed": 2, "events": {"self": "a,b", "non-self": [3]}}
    assert Path(str(*Path("work/configs").glob("*/a.yaml"))).read_text() == "seed: 1"


def test_the_full_config_is_valid():
    project = load_project(ROOT, [ROOT / "config/full.yaml"])
    assert project.config.data["uci-eeg"].options == {"digest": None, "full": True, "people": 122}
    assert "leave-one-out" in project.variants["mu2016", "uci-eeg"]


@pytest.mark.parametrize(
    ("study", "options", "message"),
    [
        (
            "phung2014",
            {"bands": {"gamma": [30, 90]}},
            "the band gamma 30-90 Hz is not below its Nyquist frequency, 80 Hz",
        ),
        ("phung2014", {"epochs": {"seconds": 0.1}}, "16 samples is too short for ar_coefficients, which needs 17"),
        ("abdulrahman2019", {"channel_sets": {"thirteen": ["C3", "Oz"]}}, "it lacks the channels Oz"),
    ],
)
def test_what_the_data_cannot_give_is_refused_by_name(study, options, message):
    jobs = ingested(SMALL | {"options": {study: options}}, "simulated")
    with pytest.raises(UserError, match=message):
        refuse_what_runs_nowhere(jobs, study)


def test_studies_share_shards_and_ask_only_for_the_blocks_that_they_need():
    options = {"abdulrahman2019": {"channel_sets": {"thirteen": ["C1"]}}}
    jobs = ingested(SMALL | {"channels_per_job": 4, "protocols": [], "options": options}, "simulated")
    paper, benchmark = jobs.plan("abdulrahman2019", "simulated"), jobs.plan("benchmark", "simulated")
    assert len(shard_folders(paper.runs)) == 2 * 2 * 5
    assert set(shard_folders(paper.runs)) < set(shard_folders(benchmark.runs))
    assert [Path(folder).name for folder in paper.runs[0].parts[0].folders] == ["block1"]


def keys_of(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Spec):
        fields = annotation.model_fields
        return {f.alias or name for name, f in fields.items()}.union(*(keys_of(f.annotation) for f in fields.values()))
    return set().union(*map(keys_of, typing.get_args(annotation)))


def test_the_manual_has_every_key_and_no_other():
    rows = re.findall(r"^\| (`.*?) \|", (ROOT / "config/README.md").read_text(), flags=re.MULTILINE)
    documented = {key.rpartition(".")[2] for row in rows for key in re.findall(r"`(.*?)`", row)}
    assert documented == keys_of(Config) | keys_of(Study)


def test_the_default_file_shows_the_models_defaults():
    shown = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    assert set(shown) == set(Config.model_fields) - {"data"}
    assert Config(**shown) == Config()


def test_the_rule_environments_follow_the_lock():
    spec = importlib.util.spec_from_file_location("pin", ROOT / "envs/pin.py")
    spec.loader.exec_module(pin := importlib.util.module_from_spec(spec))
    assert {path.stem: path.read_text() for path in ROOT.glob("envs/*.yaml")} == pin.environments()
    run, whole = (set(re.findall(r"^\S+==\S+", (ROOT / "envs" / name).read_text(), re.M)) for name in LOCKS)
    assert run < whole
    assert not [line for line in run if line.startswith(("pytest", "ruff", "antropy"))]


def test_a_data_set_that_the_user_adds_joins_the_benchmark_unless_it_is_taken_out():
    text = "data: {ours: {reader: own, path: x}}\n"
    assert [study for study, dataset in loaded(text).variants if dataset == "ours"] == ["benchmark"]
    assert "ours" not in loaded(text + "options: {benchmark: {datasets: {ours: null}}}").datasets_of("benchmark")
    assert "uci-planning-relax" not in loaded(text).datasets_of("benchmark")


@pytest.mark.parametrize("extra", ["deep", "moabb"])
def test_an_extra_that_is_not_installed_gives_its_command(extra, monkeypatch):
    monkeypatch.setattr("eegid.base.extras.find_spec", lambda _: None)
    extras.check_extras(load_project(ROOT))
    with pytest.raises(UserError, match=re.escape(f"pip install 'eegid[{extra}]'")):
        extras.check_extras(load_project(ROOT, [ROOT / f"config/{extra}.yaml"]))


def test_a_study_may_follow_a_config_file():
    Path("a.yaml").write_text("seed: 1")
    assert adapted(["--configfile", "a.yaml", "benchmark"]) == ["benchmark", "--configfile", "a.yaml"]


def test_our_own_config_files_and_profile_are_found_from_any_folder():
    given = ["--configfile", "config/deep.yaml", "--profile", "profiles/slurm"]
    assert adapted(given)[1::2] == [str(ROOT / "config/deep.yaml"), str(ROOT / "profiles/slurm")]


def test_only_keeps_the_named_methods_and_those_that_the_answer_needs():
    project = loaded("only: [mine, ar-spectra-lda]\nmethods: {mine: {features: [ar6], classifier: knn}}")
    methods = set(project.variants["benchmark", "simulated"]["default"].methods)
    assert methods == {"mine", "ar-spectra-lda", "recommended", "no-brain", "no-brain-mains", "no-brain-high"}
    assert project.chosen == ["benchmark"]
    with pytest.raises(UserError, match=r"only: .*Did you mean 'ar-spectra-lda'"):
        loaded("only: ar-spectra-ld")


def test_an_entry_of_depends_on_must_match_something(folder):
    for name in ("a.h5", "b.h5", "[x].h5"):
        (folder / name).touch()
    assert load_project(ROOT).depends_on is None
    assert load_project(ROOT, [], {"depends_on": ["?.h5", "[x].h5"]}).depends_on == ["a.h5", "b.h5", "[x].h5"]
    with pytest.raises(UserError, match=r"'wieghts\.h5' matches nothing"):
        load_project(ROOT, [], {"depends_on": "wieghts.h5"})


def test_a_module_with_the_name_of_an_installed_one_is_refused(folder):
    (folder / "decorator.py").write_text("def feature(x):\n    return x\n")
    with pytest.raises(UserError, match=r"decorator\.py has the name of .* Rename"):
        load_project(ROOT, [], {"methods": {"mine": {"features": ["decorator.feature"], "classifier": "knn"}}})


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ({"features": ["spectrum"], "classifier": {"estimater": "knn"}}, "methods.MySVM.classifier: .*'estimator'"),
        ({"features": ["typed.line_lenght"], "classifier": "knn"}, "methods.MySVM: typed.py: .*mean 'line_length'"),
    ],
)
def test_a_mistake_in_a_method_names_the_method(folder, method, message):
    (folder / "typed.py").write_text("def line_length(x):\n    return x\n")
    with pytest.raises(UserError, match=message):
        load_project(ROOT, [], {"methods": {"MySVM": method}})


@pytest.mark.parametrize(
    ("config", "study", "simulated"),
    [
        ({}, "phung2014", []),
        ({}, "benchmark", []),
        ({}, "mu2016", ["simulated"]),  # no real data shows faces
        ({"datasets": "uci-eeg,simulated"}, "phung2014", ["simulated"]),
        ({"data": {"uci-eeg": {"path": "nowhere"}}}, "abdulrahman2019", ["simulated"]),
    ],
)
def test_simulated_data_runs_when_it_is_asked_for_or_nothing_else_can_test_the_study(folder, config, study, simulated):
    (folder / "resources/uci-eeg").mkdir(parents=True)
    datasets = Planner(load_project(ROOT, [], config)).datasets_of(study)
    assert [name for name in datasets if name.startswith("simulated")] == simulated
