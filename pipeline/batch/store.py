"""Pack a building for a worker, keep what comes back, and know when nothing has changed."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path

import adapters
import pipeline
import schemas
from adapters.output_folder import is_intact, replacing
from adapters.settings_file import load_settings, settings_beside
from pipeline.batch.job import Job, Result
from schemas.batch import Entry, Verdict
from schemas.errors import InputError

_RECORD = "batch.json"
_SOURCE_SUFFIXES = (".py", ".csv", ".html", ".css", ".js")
_LARGEST_FILE = 2_000_000_000


def job_for(
    entry: Entry, config: Path | None, assignments: Sequence[str], outputs: Sequence[str]
) -> Job:
    """A row's own settings win over those of the whole batch."""
    source = entry.config or config or settings_beside(entry.model)
    given = load_settings(source, [*assignments, *entry.assignments], entry.listed_at or "--set")
    values = given.model_dump(mode="json", exclude_unset=True)
    for block, kept in zip(given.special, values.get("special", ()), strict=False):
        kept["kind"] = block.kind
    files = {entry.model.name: _content(entry.model)}
    if given.sheets.title_block:
        values["sheets"]["title_block"] = name = f"title block of {entry.model.stem}.dxf"
        files[name] = _content(Path(given.sheets.title_block))
    return Job(entry.model.name, files, json.dumps(values, sort_keys=True), tuple(outputs))


def _content(path: Path) -> bytes:
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise InputError(
                f"{path} is over {_LARGEST_FILE / 1e9:g} GB. Export less of the model."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None


@cache
def product_digest() -> bytes:
    """Changes with our own code, so that an upgrade designs everything again."""
    digest = hashlib.sha256()
    for package in (adapters, pipeline, schemas):
        # The order of paths, and line ends in a checkout, differ between systems.
        for source in sorted(Path(package.__path__[0]).rglob("*"), key=Path.as_posix):
            if source.suffix in _SOURCE_SUFFIXES:
                digest.update(source.read_bytes().replace(b"\r", b""))
    return digest.digest()


def fingerprint(job: Job) -> str:
    digest = hashlib.sha256(
        product_digest() + repr((job.model, job.settings, job.outputs)).encode()
    )
    for content in job.files.values():
        digest.update(hashlib.sha256(content).digest())
    return digest.hexdigest()


def unchanged(folder: Path, expected: str) -> Verdict | None:
    """The last verdict, if it was for the same inputs and its files are all as they were."""
    try:
        record = json.loads((folder / _RECORD).read_text(encoding="utf-8"))
        if record["fingerprint"] == expected and is_intact(folder):
            return Verdict(**record["verdict"])
    except (OSError, ValueError, KeyError, TypeError):
        pass
    return None


def keep(result: Result, folder: Path, made_from: str, model: Path) -> None:
    with replacing(folder, [model]) as staging:
        for name, content in result.files.items():
            if not (staging / name).resolve().is_relative_to(staging.resolve()):
                raise InputError(
                    f"A worker sent {name}, which lies outside {folder}. Check the cluster."
                )
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / name).write_bytes(content)
        record = {"fingerprint": made_from, "verdict": asdict(result.verdict)}
        (staging / _RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")
