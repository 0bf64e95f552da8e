"""What pydantic refused, in words that name the key, the cause and the remedy."""

import datetime
import unicodedata
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from schemas.errors import InputError

_MOST_LISTED = 6
_LONGEST_VALUE = 40
_RANGE_ERRORS = ("greater_than", "greater_than_equal", "less_than", "less_than_equal")


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice most like `word`, whatever its case; one that only adds a unit comes first."""
    folded = {choice.casefold(): choice for choice in choices}
    word = word.casefold()
    if word in folded:
        return folded[word]
    stem = [
        key for key in folded if key.rpartition("_")[0] in (word, word.rpartition("_")[0] or word)
    ]
    close = stem or get_close_matches(word, folded, 1, 0.5)
    return folded[close[0]] if close else None


def refuse_newer(stated: object, known: int, source: object) -> None:
    """Before any other check: a newer file's keys would be taken for slips."""
    if isinstance(stated, int | float) and stated > known:
        raise InputError(
            f"{source} is in format {stated}, and this Loadpath reads format {known}. "
            "Upgrade Loadpath."
        )


def choices_in(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [choice for choice in get_args(annotation) if isinstance(choice, str)]
    return [choice for inner in get_args(annotation) for choice in choices_in(inner)]


def as_meant(value: Any, annotation: Any) -> Any:
    """A choice whatever its case and spacing, and a date as text, at any depth."""
    if isinstance(value, list):
        return [as_meant(inner, annotation) for inner in value]
    if isinstance(value, dict):
        fields = {n: f.annotation for m in models_in(annotation) for n, f in m.model_fields.items()}
        return {k: as_meant(v, fields.get(k) if fields else annotation) for k, v in value.items()}
    if isinstance(value, datetime.date) and annotation is str:
        return value.isoformat()
    if isinstance(value, str):
        return next((c for c in choices_in(annotation) if _folded(c) == _folded(value)), value)
    return value


def _folded(words: str) -> str:
    return "".join(unicodedata.normalize("NFKC", words).casefold().split())


def explain(error: ValidationError, model: type[BaseModel], root: str = "") -> str:
    """One sentence a fault. A key that is missing only because it was misspelt is named once."""
    faults: dict[str, str] = {}
    for fault in sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden"):
        place, holder = _follow(model, fault["loc"], root)
        if fault["type"] == "extra_forbidden":
            meant = nearest(str(fault["loc"][-1]), holder.model_fields)
            hint = (
                f"Did you mean {meant}?"
                if meant
                else f"The keys are {', '.join(holder.model_fields)}."
            )
            faults[f"{place.rpartition('.')[0]}.{meant}".lstrip(".") if meant else place] = (
                f"{place} is not known. {hint}"
            )
        elif not any(other.startswith((f"{place}[", f"{place}.")) for other in faults):
            if "[" in place:
                faults.pop(place.rpartition("[")[0], None)
            faults.setdefault(place, _sentence(place, fault))
    return " ".join(list(faults.values())[:_MOST_LISTED])


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from models_in(inner)


def _follow(
    model: type[BaseModel], loc: tuple[int | str, ...], root: str
) -> tuple[str, type[BaseModel]]:
    """The key as the user wrote it, with no names of union members, and the table that holds it."""
    place, holder, choices = root, model, [model]
    for part in loc:
        if isinstance(part, int):
            place += f"[{part + 1}]"
        elif len(choices) > 1:
            choices = [c for c in choices if part in get_args(c.model_fields["kind"].annotation)]
        elif choices:
            place, holder = f"{place}.{part}".lstrip("."), choices[0]
            field = holder.model_fields.get(part)
            choices = list(models_in(field.annotation)) if field else []
    return place, holder


def _sentence(place: str, fault: ErrorDetails) -> str:
    if fault["type"] == "missing":
        return f"{place} is missing. Add it."
    if fault["type"] == "union_tag_not_found":
        return f"{place}.kind is missing. Add it."
    if fault["type"] == "union_tag_invalid":
        tag, kinds = fault["ctx"]["tag"], fault["ctx"]["expected_tags"].replace("'", "")
        hint = f" Did you mean {close}?" if (close := nearest(tag, kinds.split(", "))) else ""
        return f"{place}.kind cannot be {tag}.{hint} The kinds are {kinds}."
    if fault["type"] == "value_error":
        return f"In {place or 'the file'}: {fault['msg'].removeprefix('Value error, ')}."
    value = repr(fault["input"])
    value = value if len(value) <= _LONGEST_VALUE else f"{value[:_LONGEST_VALUE]}..."
    cause = (
        fault["msg"].replace("Input should", "it should").replace("Tuple should", "the list should")
    )
    cause = cause.replace("valid tuple", "list").replace(" after validation", "")
    remedy = " Check its unit." if fault["type"] in _RANGE_ERRORS else ""
    return f"{place} is {value}, but {cause}.{remedy}"
