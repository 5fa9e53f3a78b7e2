"""`eegid run`: Snakemake on the packaged workflow."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import yaml

from eegid.base.files import write_text
from eegid.base.fingerprints import digest_of
from eegid.base.paths import CONFIGS, ROOT, SCRATCH
from eegid.base.system import check_system
from eegid.cli.profiles import OURS, slurm_options
from eegid.cli.progress import watch
from eegid.config.command_line import SAVED_SETTINGS, parse_settings
from eegid.config.layers import read_layer
from eegid.io.tables.encoding import read_text

SNAKEMAKE = [sys.executable, "-P", "-m", "snakemake"]  # with -P, no module of the user's hides an installed package
_WANTS_SNAKEMAKES_OUTPUT = re.compile(  # its logging options, and those with which it runs no jobs
    r"-[kFf]*[npqlSD]|--(verbose|quiet|logger|log-|print|debug|nocolor|show-failed|dry|unlock|report|lint|list|version|"
    r"summary|detailed|dag|rulegraph|filegraph|d3dag|cleanup|delete|containerize|archive|conda-create)"
)
HELP = """\
usage: eegid run [papers | answer | STUDY ...] [options]

Runs every study in this folder and writes results/report.html; or, without the report, just the studies named.
`eegid run papers` builds just the four papers and the report. A figure's or table's path builds its folder.
`eegid run answer` is the quick way to learn whether your people can be told apart.

  --cores N               how many cores to use (default: all)
  --config KEY=VALUE ...  such as recordings=PATH, datasets=local or preprocessing.notch=50
  --configfile FILE       more settings, on top of eegid.yaml; or eegid's config/deep.yaml, moabb.yaml or full.yaml
  --profile slurm         submit the jobs to Slurm
  --dry-run               show what would be run
  --verbose               show Snakemake's own log in place of the progress bar
  --unlock                after a run was killed

Snakemake's other options are passed on (see `snakemake --help`), but there is no container image.
The keys are described in {keys}"""


def run(options: Sequence[str]) -> NoReturn:
    """Run Snakemake with these options, and exit with its status."""
    if {"-h", "--help"} & set(options):
        print(HELP.format(keys=ROOT / "config/README.md"))
        sys.exit(0)
    check_system()
    options = _split_at_equals(options)
    cores = [] if {"--profile", "--executor"} & set(options) else ["--cores=all"]  # a later --cores wins
    command = [*SNAKEMAKE, f"--snakefile={ROOT / 'Snakefile'}", *cores, *adapted(options)]
    if any(map(_WANTS_SNAKEMAKES_OUTPUT.match, options)):
        os.execv(sys.executable, command)
    sys.exit(watch(command, _directory(options)))


def _split_at_equals(options: Sequence[str]) -> list[str]:
    """Turn `--option=value` into two words, for the options that are looked at here."""
    words = []
    for option in options:
        if option.startswith(("--config=", "--configfile=", "--configfiles=", "--profile=", "--executor=")):
            words += option.split("=", 1)
        else:
            words.append(option)
    return words


def _directory(options: Sequence[str]) -> Path:
    """Return the working directory that the options give Snakemake."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", type=Path, default=Path())
    return parser.parse_known_args(options)[0].directory


def adapted(options: Sequence[str]) -> list[str]:
    """Rewrite the options that Snakemake would stumble over into a form that it takes.

    It keeps only the last `--config`, allows no dot in a key there and no study after it, and takes a path there for a
    number if it can. It opens only config files in UTF-8.
    """
    targets = []
    rest = []
    settings = []
    flag = ""  # the last option that began with a dash
    for option in options:
        if option.startswith("-"):
            flag = option
        if flag in ("--config", "-C"):
            if option == flag:
                continue
            if "=" in option:
                settings.append(option)
            else:
                targets.append(option)
        elif flag in ("--configfile", "--configfiles") and option != flag:
            if option.isidentifier() and not Path(option).exists():
                targets.append(option)
            else:
                rest.append(_as_utf8(_packaged_if_absent(Path(option))))
        elif flag == "--profile" and option == "slurm":
            rest += slurm_options(options)
        elif flag == "--profile" and option == "profiles/slurm" and not Path(option).exists():
            rest.append(str(OURS))
        else:
            rest.append(option)
    if settings:
        rest += ["--config", f"{SAVED_SETTINGS}={_saved(settings, _directory(options))}"]
    return targets + rest


def _saved(settings: list[str], folder: Path) -> Path:
    """Write settings such as `a.b=1` to a config file, and return its path within the working directory `folder`."""
    text = yaml.safe_dump(parse_settings(settings), default_style='"', sort_keys=False)
    path = SCRATCH / "command-line" / f"{digest_of(text)}.yaml"
    write_text(folder / path, text)
    return path


def _packaged_if_absent(path: Path) -> Path:
    """Return the workflow's own file for a path such as config/deep.yaml, so that it works without a checkout."""
    if not path.exists() and path.parts[:1] == ("config",) and (ROOT / path).is_file():
        return ROOT / path
    return path


def _as_utf8(path: Path) -> str:
    """Check a config file, and return its path, or that of a copy in UTF-8 if it has another encoding."""
    read_layer(path)  # its errors name the line; Snakemake's do not
    text = read_text(path, largest_mb=4)
    if text.encode() == path.read_bytes():
        return str(path)
    copy = CONFIGS / digest_of(text) / path.name
    write_text(copy, text)
    return str(copy)
