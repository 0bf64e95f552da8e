"""Settings written back as TOML."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from schemas.settings import Settings


def as_toml(settings: Settings) -> str:
    """Only what the user set, so that the rest still counts as assumed."""
    values = settings.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    values = {"format": settings.format, **values}
    for block, kept in zip(settings.special, values.get("special", ()), strict=False):
        kept["kind"] = block.kind
    head = "# Loadpath settings; `loadpath init` lists the others.\n"
    return head + "".join(f"{line}\n" for line in _lines(values))


def _lines(values: Mapping[str, Any]) -> Iterator[str]:
    tables = {name: value for name, value in values.items() if isinstance(value, dict)}
    yield from (f"{key} = {_inline(value)}" for key, value in values.items() if key not in tables)
    for name, table in tables.items():
        yield f"\n[{name}]"
        yield from (f"{key} = {_inline(value)}" for key, value in table.items())


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_inline(k)} = {_inline(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value, ensure_ascii=False)
