"""What every rule's script shares: its settings, its log, its stamp, and a failure in plain words."""

import errno
import gc
import logging
import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from eegid.base.files import read_json
from eegid.errors import FAILED, UserError
from eegid.stamps.stamp import write_stamp
from eegid.stamps.tracing import Trace

# A script imports this module first. Its further imports leave no garbage, so none is looked for until the job starts.
_GC_THRESHOLDS = gc.get_threshold()
gc.set_threshold(100_000)


@dataclass
class Job:
    """A job while it runs.

    A job that reads raw data sets `data` to their digest. One that `must_run_again` is never taken for up to date.
    `also_read` are the files that another process read for it.
    """

    settings: dict[str, Any]
    data: str = ""
    must_run_again: bool = False
    also_read: list[Path] = field(default_factory=list)


@contextmanager
def running(inputs: Any, outputs: Any, log: str) -> Iterator[Job]:
    """Run a job with the settings in `inputs.settings`, and then record in `outputs.stamp` what it used."""
    planned = read_json(Path(inputs.settings))
    with logged(log, planned["rule"]), ExitStack() as stack:
        job = Job(planned["settings"])
        trace = Trace(planned["runs_users_code"])
        if trace.runs_users_code:
            sys.path.append(str(Path.cwd()))  # last, so that no module of the user's hides an installed package
            # Numba would reuse a function of the user's after an edit to its helper in another file.
            os.environ["NUMBA_CACHE_DIR"] = stack.enter_context(TemporaryDirectory(prefix="eegid-"))
        for name in planned["depends_on"]:
            trace.watch(Path(name).absolute())
        with trace.recording():
            yield job
        for path in job.also_read:
            trace.watch(path)
        if job.must_run_again:
            planned["digest"] = ""
        write_stamp(outputs.stamp, planned, trace, inputs, outputs, job.data)


@contextmanager
def logged(log: str, rule: str) -> Iterator[None]:
    """Log a job to the file `log`, which ends with the cause of a failure, or with the time and memory that it used.

    Snakemake's `benchmark` samples a process now and then, which misses most of a job of a second.
    """
    gc.freeze()
    gc.set_threshold(*_GC_THRESHOLDS)
    logger = logging.getLogger("eegid")
    logger.setLevel(logging.INFO)
    logger.addHandler(logging.FileHandler(log, encoding="utf-8", delay=True))
    try:
        yield
    except Exception as error:
        cause = FAILED + _explain(error, rule, log)
        _append_to_log(log, cause)
        sys.exit(cause)
    _append_to_log(log, f"done: cpu_seconds={time.process_time():.2f} peak_mb={_peak_mb()}")
    gc.freeze()  # or searching the libraries for garbage on the way out takes as long as a short job


def _append_to_log(log: str, text: str) -> None:
    with suppress(OSError), Path(log).open("a", encoding="utf-8", errors="replace") as file:
        print(text, file=file)


def _explain(error: Exception, rule: str, log: str) -> str:
    """Return the cause of a failure in plain words. An unexpected error also leaves its traceback in the log."""
    if isinstance(error, UserError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"{rule} ran out of memory. Run with fewer --cores, or on a larger machine."
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"{rule} could not write: {error.strerror}. Free some space, and run again."
    _append_to_log(log, "".join(traceback.format_exception(error)))
    return f"{rule} failed with {error!r}. The traceback is in {log}."


def _peak_mb() -> str:
    """Return this process's peak memory in MB, or "unknown".

    It is read from /proc, as Linux's `ru_maxrss` starts at the size of the parent process.
    """
    with suppress(OSError, StopIteration), Path("/proc/self/status").open() as file:
        peak_line = next(line for line in file if line.startswith("VmHWM"))
        kilobytes = int(peak_line.split()[1])
        return str(kilobytes // 1024)
    return "unknown"
