"""Turn folders, patterns, files and CSV lists into the buildings of a batch."""

import csv
import glob
import hashlib
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from adapters.models import CAD_SUFFIXES, IFC_SUFFIXES
from adapters.output_folder import MANIFEST
from adapters.settings_file import holds_text
from adapters.text import legible, read_text
from adapters.validation import nearest
from schemas.batch import Entry
from schemas.errors import InputError
from schemas.settings import Settings

_LIST_SUFFIXES = (".csv", ".tsv", ".txt")
_MODEL_HEADINGS = ("model", "file", "path")
_NOT_SETTINGS = ("name", "config", "note", "notes", "comment", "comments", "remark", "remarks")
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d|summary\.csv|index\.html)$", re.IGNORECASE)
_LONGEST_NAME = 80
_ARABIC_SEPARATORS = str.maketrans({"٫": ".", "٬": ""})

# The heading row, found under any title rows, the numbered rows below it, and their delimiter.
_Table = tuple[list[str], list[tuple[int, list[str]]], str]


def entries_in(paths: Sequence[Path], out: Path) -> list[Entry]:
    entries = [entry for path in paths for entry in _entries(path, out)]
    return list(dict.fromkeys(entries))


def _is_model(path: Path) -> bool:
    hidden = path.name.startswith((".", "~$"))
    return path.suffix.lower() in (*IFC_SUFFIXES, *CAD_SUFFIXES) and path.is_file() and not hidden


def _entries(path: Path, out: Path) -> list[Entry]:
    if path.is_file():
        return list(_listed(path)) if path.suffix.lower() in _LIST_SUFFIXES else [Entry(path)]
    if path.is_dir():
        found = [
            p for p in sorted(path.rglob("*")) if _is_model(p) and not _is_output(p, path, out)
        ]
    else:
        # Windows shells leave patterns for the program to expand.
        matches = glob.glob(str(path), recursive=True)  # noqa: PTH207
        found = [p for p in sorted(map(Path, matches)) if _is_model(p)]
    if not found:
        raise InputError(f"{path} holds or matches no IFC or DXF file. Check the path.")
    return [Entry(model) for model in found]


def _is_output(model: Path, root: Path, out: Path) -> bool:
    folders = [folder for folder in model.parents if folder.is_relative_to(root) and folder != root]
    return any(
        (folder / MANIFEST).exists() or folder.resolve() == out.resolve() for folder in folders
    )


def _heading(cell: str) -> str:
    return cell.strip().strip("\ufeff").casefold()


def _table(path: Path) -> _Table:
    text = read_text(path)
    best: _Table = ([], [], "")
    for delimiter in ",;\t|":
        try:
            rows = list(
                enumerate(
                    csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1
                )
            )
        except csv.Error:
            continue
        for number, row in rows:
            if any(_heading(cell) in _MODEL_HEADINGS for cell in row):
                if len(row) > len(best[0]):
                    best = ([cell.strip() for cell in row], rows[number:], delimiter)
                break
    if not best[0]:
        raise InputError(
            f'{path} has no column headed "model". Add one with the files; head other columns '
            "name, config, or with a setting such as materials.fc_MPa."
        )
    return best


def _listed(path: Path) -> Iterator[Entry]:
    headings, rows, delimiter = _table(path)
    keys = [_key(heading, path) for heading in headings]
    if repeated := [key for key, count in Counter(keys).items() if key and count > 1]:
        raise InputError(f"{path} has two columns for {repeated[0]}. Remove one.")
    found = False
    for number, row in rows:
        cells = [cell.strip() for cell in row]
        if not any(cells) or cells[0].startswith("#") or cells == headings:
            continue
        if any(
            cell for cell, key in zip(cells, [*keys, *[""] * len(cells)], strict=False) if not key
        ):
            raise InputError(
                f"{path}, line {number} has a value under no heading. Head its column; if it is a "
                "decimal comma, put the number in quotes."
            )
        values = {key: cell for key, cell in zip(keys, cells, strict=False) if cell}
        if "model" not in values:
            raise InputError(f"{path}, line {number} names no model. Name one, or clear the row.")
        found, where = True, f"{path}, line {number}"
        yield Entry(
            _beside(path, values["model"]),
            values.get("name", ""),
            _beside(path, values["config"]) if "config" in values else None,
            tuple(
                f"{key}={_number(value, key, where, delimiter)}"
                for key, value in values.items()
                if key not in ("model", *_NOT_SETTINGS)
            ),
            where,
        )
    if not found:
        raise InputError(f"{path} lists no model under its headings. Add a row for each building.")


def _setting_keys() -> Iterator[str]:
    for name, field in Settings.model_fields.items():
        inner = getattr(field.annotation, "model_fields", None)
        yield from (f"{name}.{key}" for key in inner) if inner else [name]


def _key(heading: str, path: Path) -> str:
    known = {key.casefold(): key for key in (*_setting_keys(), *_NOT_SETTINGS, "")}
    known |= dict.fromkeys(_MODEL_HEADINGS, "model")
    if _heading(heading) not in known:
        meant = nearest(heading, known.values())
        hint = f"Did you mean {meant}?" if meant else "Head it with a setting, or with note."
        raise InputError(f'{path}: the column "{heading}" is not a setting. {hint}')
    return known[_heading(heading)]


def _beside(listing: Path, name: str) -> Path:
    return listing.parent / name.replace("\\", "/")


def _number(value: str, key: str, where: str, delimiter: str) -> str:
    if holds_text(key):
        return value
    value = re.sub(r"\d", lambda digit: str(int(digit[0])), value.translate(_ARABIC_SEPARATORS))
    if re.fullmatch(r"\d{1,3}(\s\d{3})+([.,]\d+)?", value):
        value = re.sub(r"\s", "", value)
    # Spreadsheets that part cells with semicolons may part thousands with a point.
    marks = ",." if delimiter == ";" else ","
    if parts := re.fullmatch(rf"([1-9]\d{{0,2}})[{marks}](\d{{3}})", value):
        raise InputError(
            f"{where}: {key} is {value}, which may be {parts[1]}{parts[2]} or "
            f"{parts[1]}.{parts[2]}0. Write one of those."
        )
    return value.replace(",", ".") if re.fullmatch(r"-?\d+,\d+", value) else value


def folder_names(entries: Sequence[Entry]) -> list[str]:
    """Safe on every system, and the same however the entries are ordered."""
    plain = [_safe(entry.label or legible(entry.model.stem)) for entry in entries]
    counts = Counter(name.casefold() for name in plain)
    return [
        name if counts[name.casefold()] == 1 else f"{name}-{_fingerprint(entry)}"
        for name, entry in zip(plain, entries, strict=True)
    ]


def _safe(name: str) -> str:
    safe = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)[:_LONGEST_NAME].strip(". ") or "model"
    return f"{safe}_" if _RESERVED.match(safe) else safe


def _fingerprint(entry: Entry) -> str:
    parts = (entry.model.as_posix(), entry.label, str(entry.config), *entry.assignments)
    return hashlib.sha256("\n".join(parts).encode(errors="replace")).hexdigest()[:6]
