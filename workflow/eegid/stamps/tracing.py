"""Finding out which code and files a job really used, much as a compiler writes a dependency file for Make."""

import os
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from eegid.base.cache import users_cache
from eegid.base.fingerprints import files_under, signature_from, signature_of
from eegid.base.paths import LIBRARY

_WRITING = os.O_WRONLY | os.O_RDWR
_OF_THE_SYSTEM = ("/dev/fd", "/etc", "/proc", "/sys", "/usr/share/fonts", "/usr/share/zoneinfo")
_OURS = ("__main__", "eegid", "snakemake_logger_plugin_eegid")  # top-level modules
# Taken at import: a script imports this module before the code that does its work.
_LIBRARY_AT_IMPORT = dict(files_under(LIBRARY))


class Trace:
    """The files that a job read, each with the signature that it had just before.

    In any job those are the library's modules and templates. In one that `runs_users_code`, they are also all modules
    and files that were asked for, whether they exist or not, apart from installed packages and `work/`.
    """

    def __init__(self, runs_users_code: bool) -> None:
        self.runs_users_code = runs_users_code
        self.users_modules: set[Path] = set()
        self._read: dict[Path, str] = {}
        self._written: set[Path] = set()
        self._is_recording = False
        self._library = f"{LIBRARY}{os.sep}"
        ignored: list[str | Path] = [*_OF_THE_SYSTEM, sysconfig.get_path("stdlib"), users_cache(), "work", ".snakemake"]
        self._ignored = tuple(f"{os.path.abspath(folder)}{os.sep}" for folder in ignored)  # noqa: PTH100

    @property
    def signatures(self) -> dict[Path, str]:
        """The signature of each file that was read and not written, from before it was read."""
        modules = {path: _signature_at_import(path) for path in _files_of_modules(_OURS)}
        return modules | {path: signature for path, signature in self._read.items() if path not in self._written}

    def watch(self, path: Path) -> None:
        """Count a file or folder as read."""
        if path not in self._read:
            self._read[path] = signature_of([path])

    @contextmanager
    def recording(self) -> Iterator[None]:
        """Record the files that are opened within the block, in any thread, through Python's audit hook."""
        sys.addaudithook(self._on_event)
        self._is_recording = True
        try:
            yield
        finally:
            self._is_recording = False  # Python has no way to remove the hook

    def packages(self) -> list[Path]:
        """List the imported files of other packages: each one's first, or for the user's code all of them."""
        files = _files_of_modules(imported_packages(), with_submodules=self.runs_users_code)
        return [file for file in files if file not in self._read]

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if not self._is_recording:
            return
        if event == "open":
            self._on_open(arguments[0], is_writing=bool(arguments[2] & _WRITING))
        elif event == "os.rename":  # as a file that was written under another name
            self._on_open(arguments[1], is_writing=True)
        elif event == "import" and arguments[1]:  # only a compiled module comes with its file
            self._on_open(arguments[1])
        elif event == "ctypes.dlopen" and os.sep in str(arguments[0]):
            self._on_open(arguments[0])

    def _on_open(self, opened: int | str | bytes | os.PathLike, is_writing: bool = False) -> None:
        if isinstance(opened, int):  # a file that is open already
            return
        name = os.path.abspath(os.fsdecode(opened))  # noqa: PTH100
        is_bytecode = "__pycache__" in name
        if is_writing:
            self._written.add(Path(name))
        elif name.startswith(self._library):
            if not name.endswith(".py") and not is_bytecode:
                self.watch(Path(name))
        elif not self.runs_users_code or name.startswith(self._ignored) or is_installed(name):
            return
        elif is_bytecode and name.endswith(".pyc"):
            # Python trusts bytecode whose source has the same size and second. Refusing it makes it read the source.
            raise FileNotFoundError(name)
        elif Path(name).is_file() or not Path(name).exists():  # and not a device, a pipe or a folder
            self.watch(Path(name))
            if name.endswith(".py"):
                self.users_modules.add(Path(name))


def _signature_at_import(module: Path) -> str:
    status = _LIBRARY_AT_IMPORT.get(str(module))
    return signature_from([("", status)]) if status else signature_of([module])


def is_installed(path: str | Path) -> bool:
    """Say whether a file belongs to an installed package."""
    return f"{os.sep}site-packages{os.sep}" in str(path) or f"{os.sep}dist-packages{os.sep}" in str(path)


def search_path() -> list[str]:
    """List the folders in which this process looks for packages, without the working directory."""
    return [folder for folder in sys.path if Path(folder).resolve() != Path.cwd()]


def origin_of(package: str, folders: list[str]) -> str:
    """Return the file from which Python would import a top-level package, or "" if these folders have none."""
    spec = PathFinder.find_spec(package, folders)
    return (spec and spec.origin) or ""


def imported_packages() -> list[str]:
    """List the top-level packages that this process has imported, apart from Python's own and ours."""
    names = {name.partition(".")[0] for name, module in list(sys.modules.items()) if _file_of(module)}
    return sorted(names - {*_OURS, *sys.stdlib_module_names})


def _files_of_modules(packages: Iterable[str], with_submodules: bool = True) -> list[Path]:
    wanted = set(packages)
    files = []
    for name, module in list(sys.modules.items()):
        package = name.partition(".")[0] if with_submodules else name
        if package in wanted and _file_of(module):
            files.append(Path(_file_of(module)))
    return files


def _file_of(module: Any) -> str:
    """Return a module's file. `getattr` would wake a module that is loaded lazily."""
    return getattr(module, "__dict__", {}).get("__file__") or ""
