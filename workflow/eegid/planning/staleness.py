"""Reasons to rerun a job that Snakemake cannot see."""

import shutil
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from eegid.base.files import read_json
from eegid.base.paths import OVERVIEW, PAGE, SCORES, existing
from eegid.datasets.places import candidates, fingerprint, is_offline
from eegid.datasets.spec import Dataset, Status
from eegid.evaluation.spec import USED
from eegid.features.spec import key_of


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


def forget_what_is_incomplete() -> None:
    """Snakemake watches a folder as a whole, and knows nothing of the shards that an evaluation makes for itself.

    So scores go if their shards are gone or were made anew, and the list of a folder's results goes if one is gone.
    """
    for scores in existing(SCORES):
        with suppress(OSError, ValueError):
            if any(key_of(Path(folder)) != key for folder, key in read_json(scores / USED).items()):
                *_, study, dataset, _ = scores.parts
                Path(PAGE.format(study=study, dataset=dataset)).unlink(missing_ok=True)
                shutil.rmtree(scores)
    for contents in existing(PAGE) + existing(OVERVIEW):
        with suppress(OSError, ValueError):
            if not all(Path(file).exists() for file in read_json(contents)["files"]):
                contents.unlink()
