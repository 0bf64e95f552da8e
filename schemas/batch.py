"""One building of a batch, and how it went."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

BatchStatus = Literal["ok", "fails", "refused", "error"]


@dataclass(frozen=True, slots=True)
class Entry:
    model: Path
    label: str = ""  # what the user called it in a list
    config: Path | None = None
    assignments: tuple[str, ...] = ()  # KEY=VALUE
    listed_at: str = field(default="", compare=False)  # the list and line, for messages


@dataclass(frozen=True, slots=True, kw_only=True)
class Verdict:
    """A row of the summary."""

    status: BatchStatus
    message: str = ""
    members: int | None = None
    failing: int | None = None
    not_designed: int | None = None
    worst_utilisation: float | None = None
    concrete_m3: float | None = None
    steel_t: float | None = None
    cost: float | None = None
    currency: str = ""
    seconds: float | None = None


@dataclass(frozen=True, slots=True)
class Finished:
    entry: Entry
    folder: str
    verdict: Verdict
    skipped: bool = False  # unchanged since the last run
