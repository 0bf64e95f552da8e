"""Replace a folder's outputs whole or not at all, and touch nothing that is not ours."""

import errno
import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from schemas.errors import InputError

# Lists what the last run wrote, with a digest of each file.
MANIFEST = ".loadpath.json"
_STAGING = ".loadpath-staging-"
_CLAIM = "claim"  # gone if another run has cleared the staging folder


@contextmanager
def replacing(
    folder: Path, inputs: Sequence[Path] = (), manifest: str = MANIFEST
) -> Iterator[Path]:
    """Yield an empty folder to write into; on success its files replace the last run's.

    A file in the way that the last run did not write, or that was edited since, is kept beside
    the new one under another name.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for earlier in list(folder.glob(f"{_STAGING}*")):
            _recover(earlier)
        # Not tempfile's folder: on Windows, files made there stay readable by their owner only.
        staging = folder / f"{_STAGING}{uuid.uuid4().hex[:8]}"
        (staging / "new").mkdir(parents=True)
        (staging / _CLAIM).touch()
    except OSError as error:
        raise _refusal(folder, error) from None
    try:
        yield staging / "new"
        if not (staging / _CLAIM).exists():
            raise InputError(
                f"Another run wrote to {folder} meanwhile. Give each run its own --out."
            )
        _swap(folder, staging, inputs, manifest)
    except OSError as error:
        raise _refusal(folder, error) from None
    finally:
        _recover(staging)


def refuse_unwritable(folder: Path) -> None:
    """Before the design is paid for, and without making the folder."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        cause = "read-only" if nearest.is_dir() else "not a folder"
        raise InputError(f"{folder} cannot be written: {nearest} is {cause}. Choose another --out.")


def is_edited(folder: Path, name: str, manifest: str = MANIFEST) -> bool:
    """Whether a file is there that is not as the last run wrote it."""
    path = folder / name
    return path.is_file() and _written_before(folder, manifest).get(name) != _digest(path)


def _refusal(folder: Path, error: OSError) -> InputError:
    if error.errno == errno.ENOSPC:
        return InputError(f"The disk that holds {folder} is full. Free some space and run again.")
    if isinstance(error, PermissionError):
        return InputError(
            f"{error.filename or folder} is locked or read-only. Close it in your CAD program or "
            "viewer, or choose another --out. The earlier outputs are unchanged."
        )
    return InputError(f"{folder} cannot be written: {error.strerror}. Choose another --out.")


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _files(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def _written_before(folder: Path, manifest: str) -> dict[str, str]:
    try:
        listed = json.loads((folder / manifest).read_text(encoding="utf-8"))["files"]
        inside = {name: str(digest) for name, digest in listed.items() if _is_inside(name)}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}
    return {name: digest for name, digest in inside.items() if (folder / name).is_file()}


def is_intact(folder: Path) -> bool:
    """Whether everything that the last run wrote is there, unedited."""
    try:
        listed = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["files"]
    except (OSError, ValueError, KeyError, TypeError):
        return False
    present = _written_before(folder, MANIFEST)
    return present == listed and all(_digest(folder / n) == d for n, d in present.items())


def _is_inside(name: str) -> bool:
    path = PurePosixPath(name)
    return (
        not path.is_absolute() and ".." not in path.parts and ":" not in name and "\\" not in name
    )


def _swap(folder: Path, staging: Path, inputs: Sequence[Path], manifest: str) -> None:
    new = staging / "new"
    digests = {name: _digest(new / name) for name in _files(new)}
    (new / manifest).write_text(json.dumps({"files": digests}, indent=1), encoding="utf-8")
    given = {path.resolve() for path in inputs}
    for name in digests:
        if (folder / name).resolve() in given:
            raise InputError(
                f"{folder / name} is an input, and would be overwritten. Choose another --out."
            )
    before = _written_before(folder, manifest)
    before = {name: d for name, d in before.items() if (folder / name).resolve() not in given}
    ours = [name for name, digest in before.items() if _digest(folder / name) == digest]
    moves = [
        (folder / name, staging / "old" / name)
        for name in (*ours, manifest)
        if (folder / name).exists()
    ]
    moves += [
        (folder / name, _unused_name(folder / name))
        for name in digests | before
        if name not in ours and (folder / name).exists()
    ]
    moves += [(new / name, folder / name) for name in (*digests, manifest)]
    journal = [[path.relative_to(folder).as_posix() for path in move] for move in moves]
    (staging / "journal").write_text(json.dumps(journal), encoding="utf-8")
    for source, target in moves:
        target.parent.mkdir(parents=True, exist_ok=True)
        source.rename(target)
    (staging / "journal").unlink()


def _unused_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem} (kept {n}){path.suffix}") for n in range(1, 10_000))
    return next(name for name in names if not name.exists())


def _recover(staging: Path) -> None:
    """Undo a swap that was cut short, by this run or one that was killed, and tidy up."""
    folder = staging.parent
    (staging / _CLAIM).unlink(missing_ok=True)
    with suppress(FileNotFoundError, ValueError):
        moves = json.loads((staging / "journal").read_text(encoding="utf-8"))
        for source, target in reversed(moves):
            done = (folder / target).exists() and not (folder / source).exists()
            if done and _is_inside(source) and _is_inside(target):
                (folder / target).rename(folder / source)
    shutil.rmtree(staging, ignore_errors=True)
