# The library plans each job, and `plan` hands that to a rule. Every rule runs the same script.
import sys
from pathlib import Path

from snakemake.exceptions import IncompleteCheckpointException

ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).resolve().parents[1]
if (ROOT / "workflow/eegid").is_dir():  # a checkout runs its own code, whatever is installed
    sys.path.insert(0, str(ROOT / "workflow"))

from eegid.base import paths
from eegid.planning.bridge import Bridge


def ingested(dataset):
    return str(checkpoints.ingest.get(dataset=dataset).output[0])


plan = Bridge(workflow, ROOT, ingested, IncompleteCheckpointException)


wildcard_constraints:
    study="|".join(plan.project.studies),
    dataset="(?!overview)[^/]+",
    epochs="[^/]+",
    feature="[^/]+",
    block="[^/]+",
    part=r"(?!deep\.)[^/]+",
