"""From Snakemake's process to the `eegid run` that started it: a line of JSON for each event, in a file."""

import json
import os
from pathlib import Path
from typing import Any

VARIABLE = "EEGID_EVENTS"


def tell(**event: Any) -> None:
    if (path := os.environ.get(VARIABLE)) and Path(path).exists():
        with Path(path).open("a") as file:
            file.write(json.dumps(event) + "\n")
