"""The `eegid` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib import metadata
from io import TextIOWrapper
from pathlib import Path

from eegid.errors import FAILED, UserError
from eegid.people.sheet import parse_channels, parse_rate
from eegid.recordings.recording import Hints


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal that lacks µ
    try:
        if argv[:1] == ["run"]:  # all that follows is Snakemake's, --help included
            from eegid.cli.run import run

            run(argv[1:])
        given = _parser().parse_args(argv)
        if given.command == "init":
            from eegid.cli.init import init

            print(init(given.folder, given.force, given.pattern))
        else:
            from eegid.cli.inspect import inspect

            print(inspect(given.file, _hints(given), given.json))
    except UserError as error:
        print(f"{FAILED}{error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(
            f"{FAILED}{error.filename or 'a file'}: {error.strerror}. Check the path and the free space.",
            file=sys.stderr,
        )
        return 1
    return 0


def _hints(given: argparse.Namespace) -> Hints:
    sfreq = parse_rate(given.sfreq) if given.sfreq else None
    return Hints(sfreq, given.unit, parse_channels(given.channels), given.signal)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="eegid", description="EEG biometrics, from raw recordings to a report.")
    parser.add_argument("--version", action="version", version=f"eegid {metadata.version('eegid')}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("run", help="run the workflow in this folder; takes Snakemake's options, such as --cores 8")
    init = commands.add_parser("init", help="write a config and a sample sheet here, for a folder of recordings")
    init.add_argument("folder", nargs="?", type=Path, default=Path(), help="where the recordings are (default: here)")
    init.add_argument("--force", action="store_true", help="replace a config and a sheet that are already here")
    init.add_argument("--pattern", default="", help="who is who in the file names, as in '{subject}_{session}_{task}'")
    inspect = commands.add_parser("inspect", help="show what the pipeline will see in one recording")
    inspect.add_argument("file", type=Path)
    inspect.add_argument("--json", action="store_true", help="print JSON")
    inspect.add_argument("--sfreq", help="as in the sample sheet: the sampling rate in Hz")
    inspect.add_argument("--unit", help="as in the sample sheet: V, mV, uV, nV, or microvolts for each count")
    inspect.add_argument("--channels", default="", help="as in the sample sheet: names, with commas between them")
    inspect.add_argument("--signal", default="", help="as in the sample sheet: the XDF stream or the variable to read")
    return parser
