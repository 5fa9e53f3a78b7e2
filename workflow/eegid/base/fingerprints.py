"""Telling whether a file has changed: first by its times, then by its bytes, and for Python code by its syntax tree."""

import ast
import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from eegid.base.cache import users_cache
from eegid.base.files import OWN_FOLDERS, sha256_of, write_text


class Fingerprint(NamedTuple):
    """What a file or folder was like when a job read it.

    `signature` stands for its size and times, `content` for its bytes, and `code` for the syntax tree of a Python
    file. A fingerprint with no `content` matches nothing.
    """

    signature: str = ""
    content: str = ""
    code: str = ""


def digest_of(value: Any) -> str:
    """Return a short hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def fingerprint_of(path: Path) -> Fingerprint:
    """Take the fingerprint of a file or folder. One that is absent has a fingerprint too."""
    signature = signature_of([path])
    content = content_of(path)
    is_python = path.suffix == ".py" and path.is_file()
    code = _code_digest(path, content) if is_python else ""
    return Fingerprint(signature, content, code)


def matches(path: Path, earlier: Fingerprint) -> bool:
    """Say whether a file or folder is as it was, comments, docstrings and formatting aside."""
    if not earlier.content:
        return False
    if signature_of([path]) == earlier.signature:
        return True
    content = content_of(path)
    if content == earlier.content:
        return True
    return bool(earlier.code) and path.is_file() and _code_digest(path, content) == earlier.code


def signature_of(paths: Iterable[str | Path]) -> str:
    """Hash the names, sizes and times of these files, and of all files in these folders, without reading any.

    `cp -p` and rsync can keep a file's size and modification time. They cannot keep its ctime.
    """
    return signature_from(
        (name.removeprefix(os.fspath(path)), stat) for path in paths for name, stat in files_under(path)
    )


def signature_from(files: Iterable[tuple[str, os.stat_result]]) -> str:
    """Return the signature of files, from the name of each below its folder and its status."""
    return digest_of([[name, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns] for name, stat in files])


def content_of(path: Path) -> str:
    """Hash the bytes of a file, or the names and bytes of the files in a folder."""
    contents = []
    for name, _ in files_under(path):
        with suppress(OSError):  # a file that may not be read counts as absent
            contents.append([name.removeprefix(os.fspath(path)), sha256_of(Path(name))])
    return digest_of(contents)


def files_under(path: str | Path) -> Iterator[tuple[str, os.stat_result]]:
    """Yield a file, or each file below a folder, with its status.

    Hidden files, Python's bytecode, and the folders that a run writes are passed over, unless `path` is one of them.
    """
    if not Path(path).is_dir():
        with suppress(OSError):
            yield os.fspath(path), Path(path).stat()
        return
    own_folders = {os.path.realpath(name) for name in OWN_FOLDERS}
    yield from _walk(os.fspath(path), own_folders - {os.path.realpath(path)})


def _walk(folder: str, passed_over: set[str]) -> Iterator[tuple[str, os.stat_result]]:
    real = os.path.realpath(folder)
    if real in passed_over:  # also a link that leads back up
        return
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError:
        return
    for entry in entries:
        if entry.name.startswith(".") or entry.name == "__pycache__":
            continue
        if entry.is_dir():
            yield from _walk(entry.path, passed_over | {real})
        else:
            with suppress(OSError):  # a link that leads nowhere
                yield entry.path, entry.stat()


def _code_digest(path: Path, content: str) -> str:
    """Hash a module's syntax tree. Parsing the library takes a fifth of a second, so the results are kept on disk."""
    kept = users_cache() / "syntax" / content
    with suppress(OSError):
        return kept.read_text()
    try:
        tree = _tree_of(path)
    except (OSError, SyntaxError, ValueError):
        return content
    digest = digest_of(ast.dump(tree))
    if content_of(path) == content:  # or it was edited just now, and the tree is another file's
        with suppress(OSError):
            write_text(kept, digest)
    return digest


def _tree_of(path: Path) -> ast.Module:
    """Parse a module, and take out its docstrings."""
    tree = ast.parse(path.read_bytes())
    for node in ast.walk(tree):
        body = getattr(node, "body", None)
        if isinstance(body, list):
            body[:] = [statement for statement in body if not _does_nothing(statement)]
    return tree


def _does_nothing(statement: ast.stmt) -> bool:
    is_docstring = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return is_docstring or isinstance(statement, ast.Pass)
