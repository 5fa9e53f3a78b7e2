"""The settings of `--config`, as `eegid run` parses them and as a bare `snakemake` hands them over."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from eegid.config.layers import merged, parse_yaml, read_layer
from eegid.errors import UserError

SAVED_SETTINGS = "saved_settings"  # the one key that `eegid run` passes on: the file with all that it was given
_PATH_KEY = re.compile(r"recordings|features|data\.[^.]+\.path")


def parse_settings(arguments: Iterable[str]) -> dict[str, Any]:
    """Turn arguments such as `a.b=1` into nested settings. A value is YAML, unless it is a path."""
    settings: dict[str, Any] = {}
    for argument in arguments:
        key, _, text = argument.partition("=")
        try:
            value: Any = _path_in(text) if _PATH_KEY.fullmatch(key) else parse_yaml(text)
        except yaml.YAMLError as error:
            raise UserError(
                f"--config {argument}: the value is not YAML. Put it in quotes, or in eegid.yaml."
            ) from error
        for part in reversed(key.split(".")):
            value = {part: value}
        settings = merged(settings, value)
    return settings


def _path_in(text: str) -> str | None:
    """Return a path without quotes that the shell has left around it, or None if it is empty or `null`."""
    if text and Path(text).exists():
        return text
    if text in ("", "null"):
        return None
    return text[1:-1] if re.fullmatch(r"""(['"]).*\1""", text) else text


def settings_from_snakemake(settings: Mapping[str, Any], arguments: Iterable[str]) -> dict[str, Any]:
    """Return what was typed after `--config`, from Snakemake's `settings` and the `arguments` that it made them of.

    Snakemake leaves all that is nested as text, and reads `recordings=1.10` as 1.1, which may be another folder.
    """
    if SAVED_SETTINGS in settings:
        return read_layer(Path(settings[SAVED_SETTINGS]))[1]
    typed = {key: _retyped(value) if isinstance(value, dict | list) else value for key, value in settings.items()}
    for argument in arguments:
        key, _, text = argument.partition("=")
        if _PATH_KEY.fullmatch(key) and isinstance(settings.get(key), int | float):
            typed[key] = _path_in(text)
    return typed


def _retyped(value: Any) -> Any:
    """Turn text back into numbers, booleans and None, at any depth."""
    if isinstance(value, dict):
        return {key: _retyped(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_retyped(inner) for inner in value]
    if isinstance(value, str) and re.fullmatch(r"[-+]?[\w.+-]+|~", value):
        return parse_yaml(value)
    return value
