# The config, and the environment of every job. Snakemake imports from this file's folder first, so a checkout runs
# its own code, whatever is installed.
import os
import shlex
import sys
import time
from pathlib import Path

# The working directory comes last, so that no module of the user's hides an installed package.
sys.path.sort(key=lambda folder: Path(folder).resolve() == Path.cwd())

from eegid.base.events import exit_on_user_error
from eegid.base.system import check_system
from eegid.base.paths import LIBRARY
from eegid.config.command_line import settings_from_snakemake
from eegid.config.extras import check_extras
from eegid.config.loading import load_project
from eegid.errors import FAILED
from eegid.planning.targets import PAPERS_ONLY, Targets

exit_on_user_error(check_system)()

STARTED = time.time() - 1
ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).resolve().parent

if workflow.modifier.parent_modifier is None:
    config_files = workflow.config_settings.configfiles
    command_line = settings_from_snakemake(workflow.config_settings.config, workflow.config_settings.config_args or [])
else:  # as a module of another workflow, whose own config files are not ours
    config_files = []
    command_line = dict(config)
    if workflow.modifier.path_modifier.prefix or workflow.modifier.path_modifier._prefix_replacements:
        sys.exit(f"{FAILED}As a module, eegid takes no `prefix`: its jobs write to work/ and results/. Leave it out.")
project = exit_on_user_error(load_project)(ROOT, config_files, command_line)
settings = project.config  # the layers of config/README.md, merged and checked
targets = Targets(project, lambda: workflow.dag_settings.targets, is_planning=workflow.is_main_process)
planner = targets.full_planner

os.environ.setdefault(PAPERS_ONLY, "0")


envvars:
    PAPERS_ONLY,


if workflow.is_main_process and not workflow.deployment_settings.deployment_method:
    exit_on_user_error(check_extras)(project)

# One BLAS thread: jobs never oversubscribe, and sums keep their order whatever --cores is.
exports = "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1 MPLBACKEND=agg"
# glibc keeps up to 256 MB that a job frees, where it would hand back each temporary array and fault it in again.
exports += f" MALLOC_MMAP_THRESHOLD_={64 << 20} MALLOC_TRIM_THRESHOLD_={256 << 20}"
if LIBRARY.parent == ROOT / "workflow":  # a checkout's jobs import its code first
    library_folder = shlex.quote(str(LIBRARY.parent))
    exports += f" PYTHONPATH={library_folder}${{PYTHONPATH:+:$PYTHONPATH}}"
exports = exports.replace("{", "{{").replace("}", "}}")  # Snakemake formats the prefix
shell.prefix(f"set -euo pipefail; export {exports}; ")
