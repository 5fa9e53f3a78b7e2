"""A job's process: its threads, its log, and how it ends."""

import errno
import hashlib
import inspect
import logging
import os
import platform
import resource
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from eegid.base import paths
from eegid.base.imports import load
from eegid.errors import FAILED, UserError

_THREAD_POOLS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def perform(function: str, arguments: dict[str, Any], threads: int = 1) -> None:
    """Call a function of the library. Plain values become the paths and specs that its annotations ask for."""
    from pydantic import validate_call

    called = load(function)
    more = {"threads": threads} if "threads" in inspect.signature(called).parameters else {}
    validate_call(called)(**arguments, **more)


def run_job(snakemake: Any) -> NoReturn:
    """Run a rule's function, and log its failure or what it used."""
    # One BLAS thread: jobs never oversubscribe, and sums keep their order whatever --cores is.
    os.environ.update(dict.fromkeys(_THREAD_POOLS, "1"), NUMBA_CACHE_DIR=str(_compile_cache()), MPLBACKEND="agg")
    log, params = Path(snakemake.log[0]), snakemake.params
    sys.stderr = _Both(sys.stderr, log)
    logging.getLogger("eegid").addHandler(logging.FileHandler(log, encoding="utf-8", delay=True))
    try:
        perform(params.function, params.told | params.aside, snakemake.threads)
    except Exception as error:
        sys.exit(FAILED + _explained(error, snakemake.rule, log))
    used = resource.getrusage(resource.RUSAGE_SELF)
    declared = f"declared_mb={snakemake.resources.mem_mb} declared_minutes={snakemake.resources.runtime}"
    with suppress(OSError), log.open("a") as file:
        cpu = f"cpu_seconds={used.ru_utime + used.ru_stime:.2f}"
        print(f"done: {cpu} peak_mb={_peak_mb()} {declared} threads={snakemake.threads}", file=file)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)  # taking the libraries apart in good order would add half a second to each job


def _explained(error: Exception, rule: str, log: Path) -> str:
    if isinstance(error, UserError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"{rule} ran out of memory. Run with fewer --cores, or on a larger machine."
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"{rule} could not write: {error.strerror}. Free some space, and run again."
    traceback.print_exception(error)
    return f"{rule} failed with {error!r}. The traceback is in {log}."


class _Both:
    """Standard error goes to the terminal and to the rule's log."""

    def __init__(self, terminal: Any, log: Path) -> None:
        self._terminal, self._log = terminal, log
        with suppress(OSError):
            log.write_text("")

    def write(self, text: str) -> int:
        with suppress(OSError), self._log.open("a", encoding="utf-8", errors="replace") as file:
            file.write(text)
        return self._terminal.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._terminal, name)


def _compile_cache() -> Path:
    """A folder for each kind of processor and version of the kernels, so nodes that share it never mix their code."""
    kind = [platform.machine(), sys.version]
    with suppress(OSError, StopIteration), Path("/proc/cpuinfo").open() as file:
        kind.append(next(line for line in file if line.startswith(("flags", "Features"))))
    shared = (Path(__file__).parents[1] / "features/kernel.py").read_bytes()  # numba watches only a kernel's own file
    name = hashlib.sha256(repr(kind).encode() + shared).hexdigest()[:12]
    return Path(os.environ.get("EEGID_CACHE") or _users_cache(), name).absolute()


def _users_cache() -> Path:
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "eegid")
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return paths.COMPILED


def _peak_mb() -> str:
    """Linux's `ru_maxrss` starts at the size of the parent process, so it is not asked."""
    with suppress(OSError, StopIteration), Path("/proc/self/status").open() as file:
        return str(int(next(line for line in file if line.startswith("VmHWM")).split()[1]) // 1024)
    return "unknown"
