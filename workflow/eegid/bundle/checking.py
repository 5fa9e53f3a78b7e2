"""Comparing a rerun with the bundle that it was unpacked from: its data, its code and its numbers."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from eegid.base.files import sha256_of, write_text
from eegid.base.fingerprints import digest_of
from eegid.base.paths import BUNDLE, LIBRARY, ROOT
from eegid.bundle.codes import Codes
from eegid.changes.numbers import SMALLEST_CHANGE, is_within_rounding
from eegid.config.loading import load_project
from eegid.config.project import LOCAL
from eegid.datasets.spec import Dataset
from eegid.errors import join_names
from eegid.io.samples.by_checksum import find_recordings, read_bundle, table_checksum
from eegid.planning.planner import Planner
from eegid.reporting import reference
from eegid.reporting.text.tables import tsv

ORIGINAL = Path("original")  # the bundle's results

Finding = tuple[str, str]  # a verdict, and its detail


def library_digest() -> str:
    """Return a hash of eegid's own source, which tells two checkouts of one version apart."""
    modules = [path for path in sorted(LIBRARY.rglob("*.py")) if "pipeline" not in path.relative_to(LIBRARY).parts]
    return digest_of([sha256_of(path) for path in modules])


def private_datasets(datasets: Mapping[str, Dataset]) -> list[str]:
    """List the data sets whose people may go by their real names."""
    return [name for name, dataset in datasets.items() if dataset.reader in ("own", "features")]


def metrics_in_codes(files: list[Path], codes: Mapping[str, Codes]) -> list[reference.Row]:
    """Read tables of metrics, with codes for the names in each data set that has `codes`."""
    rows = reference.read_metrics(files)
    for row in rows:
        if row["dataset"] in codes:
            row["variant"] = codes[row["dataset"]].in_variant(row["variant"])
    return rows


def check_bundle(run: dict[str, Any], dataset: Dataset, metrics: list[Path], out: Path) -> None:
    """Write whether the data, the code and the numbers match. `metrics` are files, or folders that hold one."""
    bundle = read_bundle(BUNDLE)
    files = [path / "metrics.tsv" if path.is_dir() else path for path in metrics]
    now = metrics_in_codes(files, _codes_of_the_rerun(bundle, run))
    findings = {"data": _data(bundle, dataset), "code": _code(bundle, run), "numbers": _numbers(now)}
    rows = [{"what": what, "verdict": verdict, "detail": detail} for what, (verdict, detail) in findings.items()]
    write_text(out, tsv(["what", "verdict", "detail"], rows))


def _codes_of_the_rerun(bundle: dict[str, Any], run: dict[str, Any]) -> dict[str, Codes]:
    """Return the codes that the bundle gave to names which this run still has, such as those in a table."""
    if not bundle.get("is_in_codes"):
        return {}
    planner = Planner(load_project(ROOT, *run["arguments"]))
    names = [name for name in private_datasets(planner.config.data) if name != LOCAL or not bundle["recordings"]]
    return {name: Codes.of(planner, name) for name in names}


def _data(bundle: dict[str, Any], dataset: Dataset) -> Finding:
    if not bundle["recordings"] and not bundle["features"]:
        return "match", "The bundle has only public or simulated data, which is verified when it is read."
    if not dataset.path:
        return "not checked", "Name the recordings with --config recordings=PATH."
    location = Path(dataset.path).expanduser()
    if dataset.is_table:
        if table_checksum(location) == bundle["features"]:
            return "match", "The table has the bundle's checksum."
        return "differ", "The table has another checksum."
    search = find_recordings(BUNDLE, location)
    if search.changed or search.absent:
        return (
            "differ",
            f"Changed: {join_names(search.changed) or 'none'}. Not found: {join_names(search.absent) or 'none'}.",
        )
    return "match", f"All {len(search.files)} recordings have the bundle's checksums."


def _code(bundle: dict[str, Any], run: dict[str, Any]) -> Finding:
    differences = [
        name
        for name, checksum in bundle["code"].items()
        if not Path(name).is_file() or sha256_of(Path(name)) != checksum
    ]
    for file in bundle.get("files", []):
        if file["name"] and run["files"].get(file["name"]) != file["sha256"]:
            differences.append(file["name"])
    for name, version in bundle["versions"].items():
        if run["versions"].get(name) != version:
            differences.append(f"{name} (was {version}, is {run['versions'].get(name, 'absent')})")
    if library_digest() != bundle["library"]:
        differences.append("eegid's own source")
    if differences:
        return "differ", f"These differ: {join_names(differences, 20)}."
    return "match", f"eegid, the main packages and {len(bundle['code'])} files of code and config are the same."


def _numbers(now: list[reference.Row]) -> Finding:
    before = reference.read_metrics(sorted(ORIGINAL.glob("*/metrics.tsv")))
    by_key = {tuple(row[key] for key in reference.KEYS): row for row in now if row["metric"] != "rank"}
    originals = {tuple(row[key] for key in reference.KEYS): row["value"] for row in before if row["metric"] != "rank"}
    shared = [key for key in originals if key in by_key]
    if not shared:
        return "not checked", "This run has none of the bundle's numbers."
    gaps = {key: abs(by_key[key]["value"] - originals[key]) for key in shared}
    beyond = [key for key in shared if not is_within_rounding(gaps[key], int(by_key[key]["n"]))]
    rest = ""
    if len(shared) < len(originals):
        rest = f" The bundle has {len(originals) - len(shared):,} more, which this run did not give."
    if beyond:
        methods = join_names(dict.fromkeys(by_key[key]["method"] for key in beyond))
        return "differ", f"{len(beyond):,} of {len(shared):,} differ by more than the tolerance, in {methods}.{rest}"
    if max(gaps.values()) <= SMALLEST_CHANGE:
        return "match", f"All {len(shared):,} are the same.{rest}"
    largest = 100 * max(gaps.values())
    return "match within the tolerance", f"Of {len(shared):,}, none differs by more than {largest:.1f} points.{rest}"
