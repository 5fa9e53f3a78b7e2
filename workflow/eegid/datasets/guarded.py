"""Letting another library download, on our terms."""

import os
import shutil
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NoReturn
from unittest.mock import patch

from eegid.datasets.places import is_offline


class Offline(BaseException):
    """Not an `Exception`, which a downloader would catch in order to try again, or elsewhere."""


@contextmanager
def guarded() -> Iterator[None]:
    """No connection if EEGID_OFFLINE is set, TLS always verified, and MNE's settings read but never written.

    MOABB has no switch for any of these: it turns verification off, and stores its paths in MNE's config file.
    """
    import mne
    import requests

    settings = Path(mne.get_config_path())
    cache = Path(mne.get_config("MNE_DATA") or "~/mne_data").expanduser()
    cache.mkdir(parents=True, exist_ok=True)
    request = requests.Session.request

    def verified(*arguments: Any, **keywords: Any) -> Any:
        keywords["verify"] = keywords.get("verify") or True  # a path names the certificates to trust
        return request(*arguments, **keywords)

    with TemporaryDirectory() as home, ExitStack() as patches:
        if settings.is_file():
            Path(home, ".mne").mkdir()
            shutil.copyfile(settings, Path(home, ".mne", settings.name))
        patches.enter_context(patch.dict(os.environ, _MNE_FAKE_HOME_DIR=home, MNE_DATA=str(cache)))
        patches.enter_context(patch.object(requests.Session, "request", verified))
        if is_offline():
            os.environ["MOABB_DOWNLOAD_PROVIDER"] = "upstream"  # or it asks a mirror even for what it has
            patches.enter_context(patch.object(socket, "getaddrinfo", _refuse))
            patches.enter_context(patch.object(socket.socket, "connect", _refuse))
        yield


def _refuse(*_arguments: Any, **_keywords: Any) -> NoReturn:
    raise Offline
