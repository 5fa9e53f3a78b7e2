"""Dataclasses that pass from one job to the next as JSON."""

from functools import cache
from typing import Any, Self

from pydantic import TypeAdapter

_adapter_for: Any = cache(TypeAdapter)


class Storable:
    """The base of a dataclass that is turned into built-in types and back, with all that is nested in it."""

    def plain(self) -> dict[str, Any]:
        return _adapter_for(type(self)).dump_python(self)

    @classmethod
    def of(cls, plain: dict[str, Any]) -> Self:
        return _adapter_for(cls).validate_python(plain)
