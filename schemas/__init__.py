"""Data shared by the adapters and the pipeline. The names below are part of the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from schemas.bars import Bar
    from schemas.building import Building
    from schemas.check import Check
    from schemas.design import Design, Element
    from schemas.document import DesignDocument
    from schemas.errors import InputError
    from schemas.loads import Loads
    from schemas.settings import Settings

__all__ = [
    "Bar",
    "Building",
    "Check",
    "Design",
    "DesignDocument",
    "Element",
    "InputError",
    "Loads",
    "Settings",
]
_HOMES = {"Bar": "bars", "Element": "design", "DesignDocument": "document", "InputError": "errors"}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts without the numerical libraries.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"schemas.{_HOMES.get(name, name.lower())}"), name)
