"""The base of every description that passes from the config to a job."""

from typing import Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator

from eegid.errors import unknown_name


def _as_list(value: Any) -> Any:
    if isinstance(value, str | int):
        return [item.strip() for item in str(value).split(",") if item.strip()]
    return value


CommaSeparated = BeforeValidator(_as_list)  # `a,b` or a lone `a` will do for a list


class UnknownKeys(ValueError):
    """The `unknown` keys of some settings, for which a spec has no field."""

    def __init__(self, unknown: list[str], known: list[str]) -> None:
        super().__init__(unknown, known)
        self.unknown = unknown
        self.known = known

    def __str__(self) -> str:
        return " ".join(unknown_name("key", key, self.known) for key in self.unknown)


class Spec(BaseModel):
    """A frozen pydantic model that refuses a mistyped key. A number given for a name is read as text."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, settings: Any) -> Any:
        if isinstance(settings, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            unknown = [str(key) for key in settings if key not in known]
            if unknown:
                raise UnknownKeys(unknown, known)
        return settings

    def plain(self) -> dict[str, Any]:
        """Return the content as built-in types, which is what Snakemake compares between runs."""
        return self.model_dump(mode="json", by_alias=True)
