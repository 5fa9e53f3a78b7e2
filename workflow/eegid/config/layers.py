"""Reading the layers of the config from YAML, merging them, and saying which layer holds a mistake."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import ValidationError

from eegid.base.paths import ROOT
from eegid.base.spec import Spec, UnknownKeys
from eegid.errors import UserError, unknown_name
from eegid.io.tables.encoding import read_text

Layer = tuple[str, dict[str, Any]]  # where some settings came from, and the settings
S = TypeVar("S", bound=Spec)
_SafeLoader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # ten times as fast, where PyYAML has it

LARGEST_CONFIG_MB = 4

# The plain scalars of YAML 1.2, but for whole numbers with a leading zero.
_SCALAR_PATTERNS = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]*)",
    "float": r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[1-9][0-9]*(?=[eE]))([eE][-+]?[0-9]+)?",
    "merge": r"<<",
}
# The types of error for which pydantic's own message speaks of Python, with what the input should have been.
_EXPECTED_INPUT = {
    "model_type": "dictionary",
    "int_parsing": "integer",
    "float_parsing": "number",
    "string_unicode": "string",
}


class _Loader(_SafeLoader):
    """A YAML loader that follows YAML 1.2, keeps 007 as text, and refuses a key that is duplicated.

    PyYAML's own follows YAML 1.1, where 007 is 7, `no` is false and 1e-6 is text.
    """

    yaml_implicit_resolvers: dict[Any, Any] = {}

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        keys = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                continue
            if key.value in keys:
                raise yaml.MarkedYAMLError(problem=f"the key '{key.value}' is duplicated", problem_mark=key.start_mark)
            keys.add(key.value)
        return super().construct_mapping(node, deep)


for _tag, _pattern in _SCALAR_PATTERNS.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"(?:{_pattern})$"), None)


def read_layer(path: Path) -> Layer:
    """Read a YAML file of settings, in any common encoding. Within the working directory, its name is relative."""
    if path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    text = read_text(path, largest_mb=LARGEST_CONFIG_MB)
    try:
        content = parse_yaml(text.replace("\xa0", " "))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else str(path)
        problem = getattr(error, "problem", None) or str(error)
        advice = "Indent with spaces, and put text with a colon or a backslash in single quotes."
        raise UserError(f"{place}: {problem}. {advice}") from error
    if not isinstance(content, dict | None):
        raise UserError(f"{path}: not a config. Each line is `key: value`, with a space after the colon.")
    return str(path), content or {}


def parse_yaml(text: str) -> Any:
    """Parse YAML 1.2."""
    return yaml.load(text, _Loader)


def merged(base: Any, *patches: Any) -> Any:
    """Return `base` with the patches applied in order. Mappings are merged key by key, and all else is replaced."""
    for patch in patches:
        if isinstance(base, dict) and isinstance(patch, dict):
            base = base | {key: merged(base.get(key), value) for key, value in patch.items()}
        else:
            base = patch
    return base


def validated(model: type[S], layers: Sequence[Layer]) -> S:
    """Merge the layers in order, and validate them. Each mistake is blamed on the last layer that has the key."""
    content = merged({}, *(settings for _, settings in layers))
    try:
        return model.model_validate(content)
    except ValidationError as failure:
        errors = failure.errors()
    lines = {}
    for error in errors:
        if error["loc"][-1:] == ("str",):
            continue  # where a name or a mapping will do, the complaint about the mapping says more
        keys = _keys_of(error, content)
        parts = [_source_to_blame(error, keys, layers), ".".join(map(str, keys)), _message_of(error)]
        lines[tuple(keys)] = ": ".join(part for part in parts if part)
    raise UserError("\n".join([*lines.values(), f"The keys are described in {ROOT / 'config/README.md'}."]))


def _keys_of(error: Any, content: Any) -> list[Any]:
    """List the keys that lead to a mistake, without the labels that pydantic puts among them for a union's members."""
    keys = []
    for key in error["loc"]:
        is_in_mapping = isinstance(content, dict) and key in content
        is_in_list = isinstance(content, list) and isinstance(key, int)
        if is_in_mapping or is_in_list:
            keys.append(key)
            content = content[key]
    return [*keys, error["loc"][-1]] if error["type"] == "missing" else keys


def _message_of(error: Any) -> str:
    """Put one of pydantic's errors into words for someone who wrote YAML."""
    kind = error["type"]
    if kind == "value_error":  # raised by one of our own validators
        return str(error["ctx"]["error"])
    if kind == "missing":
        return "this key is required"
    if kind == "string_pattern_mismatch":
        return "a name may hold only letters, digits and _ . + -"
    if kind == "literal_error":
        choices = re.findall(r"'(.*?)'", error["ctx"]["expected"])  # pydantic gives them only as "'a', 'b' or 'c'"
        return unknown_name("value", str(error["input"]), choices)
    if kind in _EXPECTED_INPUT:
        return f"input should be a valid {_EXPECTED_INPUT[kind]}, not {error['input']!r}"
    return f"{error['msg'].lower()}, not {error['input']!r}"


def _source_to_blame(error: Any, keys: list[Any], layers: Sequence[Layer]) -> str:
    """Return the source of the last among the layers that hold the most of the error's nested `keys`."""
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, UnknownKeys):  # its location is the mapping, and not the key
        keys = [*keys, cause.unknown[0]]
    source, _ = max(reversed(layers), key=lambda layer: _depth(layer[1], keys))
    return source


def _depth(settings: Any, keys: list[Any]) -> int:
    """Count how many of these nested keys the settings have, from the outermost on."""
    depth = 0
    for key in keys:
        if not isinstance(settings, dict) or key not in settings:
            break
        settings = settings[key]
        depth += 1
    return depth
