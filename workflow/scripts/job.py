"""The script of every rule: it calls the library function that the plan names.

The library is loaded by its location, since a rule's own environment does not have it installed. For the same reason,
the packages of the main environment, which Snakemake appends to the path, are taken off again.
"""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

host = snakemake.params.host
if sys.prefix != host["prefix"]:
    sys.path[:] = [entry for entry in sys.path if entry.startswith((sys.prefix, sys.base_prefix))]
sys.path.append(str(Path.cwd()))  # for the user's own modules
sys.modules["eegid"] = module_from_spec(spec_from_file_location("eegid", Path(host["library"], "__init__.py")))

from eegid.base.process import run_job  # noqa: E402

run_job(snakemake)
