"""Downloading one file into the cache, with time-outs, retries and progress."""

import hashlib
import re
import sys
import time
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pooch
import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from eegid.datasets.places import RESOURCES
from eegid.datasets.spec import Download
from eegid.errors import UserError

CACHE = RESOURCES / ".downloads"
LONGEST_WAIT = 300  # seconds


def cached(url: str) -> Path:
    """Each URL has a folder of its own, so that one mirror's bad copy does not stand for another's."""
    return CACHE / hashlib.sha256(url.encode()).hexdigest()[:12] / (Path(unquote(urlsplit(url).path)).name or "file")


def download(url: str, sha256: str | None, options: Download) -> Path:
    """The file at `url`. pooch renames it into the cache only once it is whole."""
    path = cached(url)
    pooch.get_logger().setLevel("ERROR")
    downloader = pooch.HTTPDownloader(progressbar=True, chunk_size=1 << 16, timeout=options.timeout)
    for attempt in range(1, options.attempts + 1):
        print(f"Downloading {url}", file=sys.stderr, flush=True)
        try:
            pooch.retrieve(url, sha256, fname=path.name, path=path.parent, downloader=downloader)
            break
        except requests.RequestException as error:
            status = getattr(error.response, "status_code", None)
            if attempt == options.attempts or not _may_pass(error, status):
                raise UserError(_cause(error, status, options)) from error
            if (wait := _asked_to_wait(error)) > LONGEST_WAIT:
                raise UserError(
                    f"the server answered {status}, and asks to try again in {wait / 60:.0f} min"
                ) from error
            time.sleep(max(wait, attempt / 2))
        except ValueError as error:
            raise UserError("what arrived has another SHA-256 than the published file") from error
    with path.open("rb") as file:
        start = file.read(256).lstrip().lower()
    if start.startswith((b"<!doctype", b"<html", b"<?xml")):
        raise UserError("the server sent a web page in place of the data")
    return path


def _may_pass(error: requests.RequestException, status: int | None) -> bool:
    if status:
        return status >= 500 or status in (408, 429)
    return "CERTIFICATE_VERIFY_FAILED" not in str(error)


def _asked_to_wait(error: requests.RequestException) -> float:
    """Retry-After is a number of seconds, or a date."""
    header = "" if error.response is None else error.response.headers.get("Retry-After", "")
    try:
        return Retry(retry_after_max=10**9).parse_retry_after(header)
    except InvalidHeader:
        return 0


def _cause(error: requests.RequestException, status: int | None, options: Download) -> str:
    if status:
        return f"the server answered {status}"
    if isinstance(error, requests.exceptions.SSLError):
        reason = re.search(r"certificate verify failed[^(]*|\[SSL[^\]]*\]", str(error))
        return (
            f"the TLS connection failed ({reason[0].strip() if reason else 'no reason was given'}); check this "
            "machine's clock, and behind a proxy name its certificate in REQUESTS_CA_BUNDLE"
        )
    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return f"no answer within {options.timeout:g} s"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the transfer was cut off"
    return "no connection" if isinstance(error, requests.ConnectionError) else str(error)
