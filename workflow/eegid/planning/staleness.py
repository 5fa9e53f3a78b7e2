"""Reasons to rerun a job that Snakemake cannot see."""

from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from eegid.base.files import read_json
from eegid.datasets.places import candidates, fingerprint, is_offline
from eegid.datasets.spec import Dataset, Status


def fetch_token(name: str, dataset: Dataset, fetched: Path) -> str:
    """A parameter that the job stores, and that is handed back for as long as its output holds.

    It is new if the data has changed, is to be looked for elsewhere, or was missing and may now be downloaded.
    """
    try:
        status = Status.read(fetched)
    except (OSError, ValueError):
        return uuid4().hex
    places = [str(path) for path in candidates(name, dataset)]
    unchanged = status.watched[: len(places)] == places and status.location in [
        "",
        *places,
        str(fetched.with_suffix("")),
    ]
    try_again = status.missing and ((dataset.urls and not is_offline()) or dataset.reader == "moabb")
    return (
        status.token
        if unchanged and not try_again and fingerprint(status.watched) == status.fingerprint
        else uuid4().hex
    )


def forget_incomplete_folders() -> None:
    """Snakemake watches a folder of results as a whole. If a file in it is gone, so goes the list of its contents."""
    for contents in [*Path("work/pages").glob("*/*.json"), *Path("work/overviews").glob("*.json")]:
        with suppress(OSError, ValueError):
            if not all(Path(file).exists() for file in read_json(contents)["files"]):
                contents.unlink()
