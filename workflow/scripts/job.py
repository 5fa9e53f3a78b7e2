"""What every script does first: find the library, keep to its threads, and report a failure plainly."""

import errno
import gc
import hashlib
import logging
import os
import platform
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

LIBRARY = Path(os.environ["EEGID_LIBRARY"])
_THREAD_POOLS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


@contextmanager
def running(snakemake: Any) -> Iterator[None]:
    # One BLAS thread: jobs never oversubscribe, and sums keep their order whatever --cores is.
    os.environ.update(dict.fromkeys(_THREAD_POOLS, "1"), NUMBA_CACHE_DIR=str(_compile_cache()), MPLBACKEND="agg")
    gc.set_threshold(100_000)  # or the collector spends a tenth of the time of each import
    _load_library()
    log = Path(snakemake.log[0])
    sys.stderr = _Both(sys.stderr, log)
    logging.getLogger("eegid").addHandler(logging.FileHandler(log, encoding="utf-8", delay=True))
    from eegid.errors import FAILED, UserError

    try:
        yield
    except UserError as error:
        sys.exit(f"{FAILED}{error}")
    except MemoryError:
        sys.exit(f"{FAILED}{snakemake.rule} ran out of memory. Run with fewer --cores, or on a larger machine.")
    except Exception as error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            sys.exit(f"{FAILED}{snakemake.rule} could not write: {error.strerror}. Free some space, and run again.")
        traceback.print_exc()
        sys.exit(f"{FAILED}{snakemake.rule} failed with {error!r}. The traceback is in {log}.")
    with suppress(OSError):
        import resource

        used = resource.getrusage(resource.RUSAGE_SELF)
        declared = f"declared_mb={snakemake.resources.mem_mb} declared_minutes={snakemake.resources.runtime}"
        with log.open("a") as file:
            print(f"done: cpu_seconds={used.ru_utime + used.ru_stime:.2f} peak_mb={_peak_mb()} {declared}", file=file)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)  # all is written, and taking the interpreter apart would cost longer than many a job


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


def _load_library() -> None:
    """By its location, so that the packages beside an installed copy stay out of a rule's own environment.

    For the same reason, the packages of the main environment, which Snakemake appends to the path, are taken off.
    """
    own = (sys.prefix, sys.base_prefix) if os.environ.get("EEGID_MAIN_PREFIX") != sys.prefix else ("",)
    sys.path[:] = [*(entry for entry in sys.path if entry.startswith(own)), str(Path.cwd())]
    spec = spec_from_file_location("eegid", LIBRARY / "__init__.py")
    assert spec is not None
    sys.modules["eegid"] = module_from_spec(spec)


def _compile_cache() -> Path:
    """A folder for each kind of processor and version of the kernels, so nodes that share it never mix their code."""
    kind = [platform.machine(), sys.version]
    with suppress(OSError, StopIteration), Path("/proc/cpuinfo").open() as file:
        kind.append(next(line for line in file if line.startswith(("flags", "Features"))))
    shared = (LIBRARY / "features/kernel.py").read_bytes()  # numba notices a change only in a kernel's own file
    return Path(
        os.environ.get("EEGID_CACHE", "work/compiled"), hashlib.sha256(repr(kind).encode() + shared).hexdigest()[:12]
    ).absolute()


def _peak_mb() -> str:
    """Linux's `ru_maxrss` starts at the size of the parent process, so it is not asked."""
    with suppress(OSError, StopIteration), Path("/proc/self/status").open() as file:
        return str(int(next(line for line in file if line.startswith("VmHWM")).split()[1]) // 1024)
    return "unknown"
