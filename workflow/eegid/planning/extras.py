"""What only some runs need installed."""

from importlib.util import find_spec

from eegid.errors import UserError
from eegid.planning.project import Project
from eegid.planning.recipes import classifier_of


def check_extras(project: Project) -> None:
    for (name, dataset), variants in project.variants.items():
        study = variants["default"]
        if project.config.data[dataset].reader == "moabb":
            _require("moabb", ["moabb"], f"The data set {dataset}")
        for method in study.methods if name in project.chosen else ():
            if classifier_of(study, study.methods[method]).is_deep:
                _require("deep", ["torch", "braindecode"], f"The method {method}")


def _require(extra: str, modules: list[str], who: str) -> None:
    if not all(map(find_spec, modules)):
        raise UserError(
            f"{who} needs packages that are not installed. Run `pip install 'eegid[{extra}]'`, or in a checkout "
            "`make extras`; or let Snakemake build each rule's environment with `--sdm conda`."
        )
