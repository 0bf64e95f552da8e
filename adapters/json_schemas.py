"""The JSON Schemas that ship in `schemas/json`. `make schemas` writes them again."""

import json
from pathlib import Path
from typing import Any

import schemas
from schemas.document import DesignDocument
from schemas.settings import Settings

FOLDER = Path(schemas.__path__[0]) / "json"
_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
# Spellings that a validator turns into a field's value, and which pydantic cannot see.
_ALSO = {
    "fc_MPa": {"type": "string", "pattern": r"^[Bb] ?\d{3}$"},
    "zone": {"enum": [1, 3, 4, "2a", "2b"]},
    "soil": {"type": "string", "pattern": "^[Ss]?[A-Ea-e]$"},
    "revision": {"type": "number"},
}
# Behind a validator, pydantic leaves a range under its own names.
_BOUNDS = {"ge": "minimum", "le": "maximum"}


def json_schemas() -> dict[str, dict[str, Any]]:
    """By file name."""
    settings = Settings.model_json_schema()
    for table in settings["$defs"].values():
        fields = table.get("properties", {})
        for name in _ALSO.keys() & fields.keys():
            about = {
                k: fields[name].pop(k) for k in ("default", "description") if k in fields[name]
            }
            fields[name] = {"anyOf": [fields[name], _ALSO[name]], **about}
    found = {"settings": settings, "design": DesignDocument.model_json_schema()}
    return {f"{name}.schema.json": _DIALECT | _plain(schema) for name, schema in found.items()}


def _plain(node: Any) -> Any:
    """Without what only repeats the rest, and differs between releases of pydantic."""
    if isinstance(node, list):
        return [_plain(inner) for inner in node]
    if not isinstance(node, dict):
        return node
    return {
        _BOUNDS.get(key, key): _plain(inner)
        for key, inner in node.items()
        if not (key == "title" and isinstance(inner, str))
        and not (key == "default" and "$ref" in node)
        and not (key == "additionalProperties" and inner is True)
    }


def _text(node: Any, depth: int = 0) -> str:
    """One field a line, so that a change reads well in a diff."""
    flat = json.dumps(node, ensure_ascii=False, sort_keys=True)
    if not isinstance(node, dict) or (len(flat) < 400 and '"properties"' not in flat):
        return flat
    lines = (f'{" " * (depth + 1)}"{key}": {_text(node[key], depth + 1)}' for key in sorted(node))
    return "{\n" + ",\n".join(lines) + f"\n{' ' * depth}}}"


if __name__ == "__main__":
    for name, schema in json_schemas().items():
        (FOLDER / name).write_text(_text(schema) + "\n", encoding="utf-8", newline="\n")
