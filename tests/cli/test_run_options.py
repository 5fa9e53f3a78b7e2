"""What `eegid run` hands to Snakemake, as Snakemake's own parsers read it."""

import shlex
import sys
from pathlib import Path

import pytest
from snakemake.cli import parse_args, parse_config
from snakemake_interface_executor_plugins.utils import format_cli_arg

from eegid.cli import profiles, run
from eegid.cli.main import main
from eegid.config.command_line import settings_from_snakemake
from eegid.errors import UserError

pytestmark = pytest.mark.usefixtures("folder")

PATHS = ["2025_06", "007", "1.10", "1e3", "nan", "True", "[old] data", "a: b", "day #2", "#1", "{x}", "twins'", "a/b"]


def received(*typed):
    """What the workflow gets of `eegid run --config ...`. A job on a cluster must get the same."""
    here = run.adapted(["--config", *typed])[1:]
    in_a_cluster_job = shlex.split(format_cli_arg("--config", here))[1:]
    first, second = (settings_from_snakemake(parse_config(words), words) for words in (here, in_a_cluster_job))
    assert first == second
    return first


@pytest.mark.parametrize("key", ["recordings", "features"])
@pytest.mark.parametrize("path", PATHS)
def test_a_path_stays_text_here_and_in_a_cluster_job(key, path):
    assert received(f"{key}={path}", "seed=2") == {key: path, "seed": 2}


def test_values_are_read_as_in_a_config_file():
    typed = ["a.b=1e-6", "a.c=007", "a.d={e: [no, 1.5, null, 'true']}", "figures=False", "names.local=µ\xa0study"]
    nested = {"b": 1e-6, "c": "007", "d": {"e": ["no", 1.5, None, "true"]}}
    assert received(*typed) == {"a": nested, "figures": False, "names": {"local": "µ\xa0study"}}


def test_the_settings_are_saved_in_snakemakes_working_directory(monkeypatch):
    *_, argument = run.adapted(["--directory", "my lab", "--config", "seed=2"])
    monkeypatch.chdir("my lab")
    assert settings_from_snakemake(parse_config([argument]), [argument]) == {"seed": 2}


@pytest.mark.parametrize("key", ["recordings", "features"])
@pytest.mark.parametrize("path", ["2025_06", "007", "1.10", "1e3", "nan", "True", "a/b"])
def test_plain_snakemake_keeps_a_path_that_looks_like_a_number(key, path):
    here = [f"{key}=3", f"{key}={path}", "seed=2"]
    in_a_cluster_job = shlex.split(format_cli_arg("--config", here))[1:]
    for arguments in (here, in_a_cluster_job):
        assert settings_from_snakemake(parse_config(arguments), arguments) == {key: path, "seed": 2}


@pytest.mark.parametrize("path", PATHS)
def test_a_data_sets_path_stays_text(path):
    assert received(f"data.ours.path={path}") == {"data": {"ours": {"path": path}}}


def test_a_path_may_be_quoted_or_taken_away():
    config = received("recordings='007'", "features=", "data.ours.path=null")
    assert config == {"recordings": "007", "features": None, "data": {"ours": {"path": None}}}


@pytest.mark.parametrize("flag", ["--configfile", "--configfiles"])
def test_a_config_file_after_an_equals_sign_is_checked(flag, capsys, monkeypatch):
    monkeypatch.setattr(run, "watch", lambda *_: 0)
    Path("a.yaml").write_text("seed: 1\nseed: 2")
    assert main(["run", f"{flag}=a.yaml"]) == 1
    assert "a.yaml, line 2" in capsys.readouterr().err


def test_windows_is_told_to_use_wsl(monkeypatch):
    monkeypatch.setattr(run, "watch", lambda *_: 0)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(UserError, match="WSL"):
        run.run([])


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(Path("user").absolute()))
    monkeypatch.setenv("XDG_CONFIG_DIRS", str(Path("site").absolute()))
    Path("slurm").mkdir()  # of logs, which is no profile
    Path("site/snakemake/slurm").mkdir(parents=True)
    return Path("site/snakemake/slurm/config.v8+.yaml")


@pytest.mark.skipif(sys.platform != "linux", reason="needs the Slurm plugin")
@pytest.mark.parametrize("groups", ["", "groups: {align: theirs}\ngroup-components: {cut: 2}"])
def test_a_sites_profile_is_laid_over_ours(site, groups):
    site.write_text(f"jobs: 7\ndefault-resources: {{slurm_account: lab}}\n{groups}")
    _, args = parse_args(run.adapted(["--profile", "slurm", "answer"]))
    assert (args.executor, args.jobs, args.targets) == ("slurm", 7, ["answer"])
    assert "slurm_account" in str(args.default_resources.args)
    assert args.groups["shards"] == "compute"
    assert ("align" in args.groups) == bool(groups)
    assert args.group_components == {"cut": 2 if groups else 8, "compute": 16, "measure": 4}


@pytest.mark.skipif(sys.platform != "linux", reason="needs the Slurm plugin")
def test_no_sites_profile_or_a_broken_one(site):
    assert run.adapted(["--profile", "slurm"]) == ["--profile", str(profiles.OURS)]
    site.write_text("jobs: [")
    with pytest.raises(UserError, match=r"config\.v8"):
        run.adapted(["--profile", "slurm"])


def test_slurm_without_its_plugin(monkeypatch):
    monkeypatch.setattr(profiles, "find_spec", lambda _: None)
    with pytest.raises(UserError, match="pip install snakemake-executor-plugin-slurm"):
        run.adapted(["--profile", "slurm"])


def test_two_config_files_with_one_name_and_a_byte_order_mark_both_count():
    for name, text in (("a", "seed: 1"), ("b", "figures: false")):
        Path(name).mkdir()
        Path(name, "eegid.yaml").write_text(text, encoding="utf-8-sig")
    _, *files = run.adapted(["--configfile", "a/eegid.yaml", "b/eegid.yaml"])
    assert [Path(file).read_text() for file in files] == ["seed: 1", "figures: false"]
