"""Settings from a TOML file and the command line, and the commented file that `init` writes."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from adapters.text import read_text
from adapters.validation import as_meant, choices_in, explain, models_in, refuse_newer
from schemas.errors import InputError
from schemas.settings import FORMAT, Settings
from schemas.special import Placed

# What word processors and phones put in place of plain marks.
_TYPOGRAPHY = str.maketrans(
    {"“": '"', "”": '"', "\u00a0": " ", "−": "-", "\u200f": "", "\u200e": ""}
)


def settings_beside(model: Path) -> Path | None:
    """`hotel.toml` for `hotel.ifc`, whatever the case of its extension."""
    if not model.parent.is_dir():
        return None
    files = sorted(model.parent.iterdir())
    return next((f for f in files if f.stem == model.stem and f.suffix.lower() == ".toml"), None)


def load_settings(
    path: Path | None = None, assignments: Sequence[str] = (), assigned_in: str = "--set"
) -> Settings:
    """`assignments` are KEY=VALUE, and win over the file."""
    values = _read(path) if path else {}
    if path and (block := _validate(values, str(path)).sheets.title_block):
        values["sheets"]["title_block"] = str(path.parent / block.replace("\\", "/"))
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set {assignment} is not KEY=VALUE, such as materials.fc_MPa=28.")
        _assign(values, key.strip(), _value(key.strip(), text.strip()))
    return _validate(values, assigned_in)


def _read(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path} has brackets nested too deeply. Is it the right file?") from None
    except ValueError as error:
        try:
            return tomllib.loads(text.translate(_TYPOGRAPHY))
        except ValueError:
            raise InputError(f"{path} is not valid TOML: {error}. {_hint(text, error)}") from None


def _hint(text: str, error: Exception) -> str:
    number = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(number[1]) - 1].strip() if number else ""
    if re.search(r"=\s*-?\d+,\d+\s*(#|$)", line):
        return f"Write a decimal point, not a comma, in: {line}"
    shown = f"The line is: {line[:80]}. " if line else ""
    return f'{shown}Write key = value, with words in "quotes"; `loadpath init` gives an example.'


def _value(key: str, text: str) -> Any:
    """Text stays as it was typed, so that revision 1.10 does not become 1.1."""
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text
    return text if holds_text(key) and not isinstance(value, str) else value


def holds_text(key: str) -> bool:
    annotation: Any = Settings
    for name in key.split("."):
        field = getattr(annotation, "model_fields", {}).get(name)
        annotation = field and field.annotation
    return annotation is str


def _assign(values: dict[str, Any], key: str, value: Any) -> None:
    *tables, name = key.split(".")
    for table in tables:
        values = values.setdefault(table, {})
        if not isinstance(values, dict):
            raise InputError(f"--set {key}: {table} is a value, not a table of settings.")
    values[name] = value


def _validate(values: Mapping[str, Any], source: str) -> Settings:
    refuse_newer(values.get("format"), FORMAT, source)
    try:
        return Settings.model_validate(as_meant(values, Settings))
    except ValidationError as error:
        raise InputError(f"{source}: {explain(error, Settings)}") from None


_PLACING = ("kind", "on", "at_m")


def template() -> str:
    """Every setting at its default and commented out, so that it still counts as assumed."""
    head = (
        "# Loadpath settings. Remove the # before a line to set it. Lengths are as the key says.\n"
    )
    return head + "\n".join(_table(Settings, "")) + "\n"


def _table(model: type[BaseModel], prefix: str) -> Iterator[str]:
    nested = {n: f for n, f in model.model_fields.items() if any(models_in(f.annotation))}
    for name, field in model.model_fields.items():
        # The many options of a special structure are left to its page in the docs.
        brief = issubclass(model, Placed) and not field.is_required() and name not in _PLACING
        if name not in nested and not brief:
            yield _line(name, field)
    for name, field in nested.items():
        for inner in models_in(field.annotation):
            if isinstance(field.default, BaseModel):
                yield f"\n[{prefix}{name}]"
            else:
                yield f"\n# {field.description or name}; repeat the table for each."
                yield f"# [[{prefix}{name}]]"
            yield from _table(inner, f"{prefix}{name}.")


def _line(name: str, field: FieldInfo) -> str:
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    value = "" if default is None else json.dumps(default, ensure_ascii=False)
    choices = ", ".join(choices_in(field.annotation))
    comment = ": ".join(part for part in (field.description, choices) if part)
    return f"{f'# {name} = {value}':<36} # {comment}" if comment else f"# {name} = {value}".strip()
