"""Case files for `loadpath member`: a `kind` and its `given` values, in JSON or TOML."""

import json
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from adapters.text import read_text
from adapters.validation import as_meant, explain, nearest
from schemas.errors import InputError

M = TypeVar("M", bound=BaseModel)
_SHAPE = 'It needs a "kind" and a table of "given" values.'


def read_case(path: Path, kinds: Mapping[str, type[M]]) -> tuple[str, M]:
    """The case's kind, and its values as checked by that kind's model."""
    case = _parse(path, read_text(path))
    if isinstance(case, list) and len(case) == 1:
        case = case[0]
    if isinstance(case, list):
        raise InputError(f"{path} holds a list of {len(case)}. Put one case in each file.")
    if not isinstance(case, dict) or not isinstance(case.get("kind"), str):
        raise InputError(f"{path} names no kind of calculation. {_SHAPE}")
    kind = case["kind"].strip().casefold()
    if kind not in kinds:
        hint = f'Did you mean "{close}"? ' if (close := nearest(kind, kinds)) else ""
        raise InputError(
            f'{path}: "{kind}" is no kind of calculation. {hint}'
            f"The kinds are {', '.join(sorted(kinds))}."
        )
    if not isinstance(case.get("given"), dict):
        needed = [name for name, field in kinds[kind].model_fields.items() if field.is_required()]
        raise InputError(f'{path} has no table of "given" values. Give {", ".join(needed)}.')
    try:
        return kind, kinds[kind].model_validate(as_meant(case["given"], kinds[kind]))
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error, kinds[kind], 'given')}") from None


def _parse(path: Path, text: str) -> Any:
    if not text.strip():
        raise InputError(f"{path} is empty. {_SHAPE}")
    # The content decides, since a file's ending is often wrong. No TOML file opens with a brace.
    is_json = "".join(text[:200].split()).startswith(("{", "[{", "[]"))
    try:
        return json.loads(text, object_pairs_hook=_once) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        form = "JSON" if is_json else "TOML or JSON"
        raise InputError(f"{path} is not valid {form}: {error}. Correct it there.") from None


def _once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f'"{key}" is given twice')
        table[key] = value
    return table
