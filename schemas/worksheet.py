"""A calculation as an engineer would write it out: steps, checks and remarks, in order."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from schemas.check import Check

Value = float | bool | str | Sequence[float]
V = TypeVar("V", bound=Value)

# A name ends in its unit; the longest ending wins.
_UNITS = (
    "kN_per_m3", "kNm_per_m", "kN_per_m", "mm2_per_m", "km_per_h", "kg_per_m", "per_m", "kNm2",
    "kNm", "kN", "MPa", "kPa", "mm4", "mm3", "mm2", "mm", "m3", "m2", "m", "deg", "kg", "s",
)  # fmt: skip
NAME = re.compile(r"(?<![\d.])[A-Za-z]\w*")


def split_unit(key: str) -> tuple[str, str]:
    """`As_min_mm2` is the symbol `As_min` in `mm²`."""
    for unit in _UNITS:
        if key.endswith(f"_{unit}") and key != "delta_s":
            shown = f"_{unit}".replace("_per_", "/").lstrip("_")
            return key[: -len(unit) - 1], shown.translate(str.maketrans("234", "²³⁴"))
    return key, ""


@dataclass(frozen=True, slots=True)
class Step:
    """`formula` is arithmetic on the names in `inputs`; `method` says how a value was found."""

    key: str
    label: str
    value: Value
    formula: str = ""
    clause: str = ""
    method: str = ""
    inputs: Mapping[str, float] = field(default_factory=dict)


class Worksheet:
    """Filled in from top to bottom by one calculation. A plain string in `lines` is a heading."""

    def __init__(self, given: Mapping[str, object] | None = None) -> None:
        self.given = dict(given or {})
        self.lines: list[str | Step | Check] = []
        self.assumptions: list[str] = []
        self.not_checked: list[str] = []
        self.warnings: list[str] = []
        self._symbols: dict[str, float] = {}
        for key, value in self.given.items():
            self._remember(key, value)

    def _remember(self, key: str, value: object) -> None:
        if isinstance(value, int | float):
            self._symbols[split_unit(key)[0]] = value

    def heading(self, text: str) -> None:
        self.lines.append(text)

    def step(
        self, key: str, label: str, value: V, formula: str = "", clause: str = "", by: str = ""
    ) -> V:
        """Record a value under `key`, which is its name in the JSON, and hand it back."""
        inputs = {n: self._symbols[n] for n in NAME.findall(formula) if n in self._symbols}
        self.lines.append(Step(key, label, value, formula, clause, by, inputs))
        self._remember(key, value)
        return value

    def check(
        self,
        name: str,
        clause: str,
        demand: float,
        capacity: float,
        unit: str = "",
        combination: str = "",
    ) -> bool:
        check = Check(name, clause, float(demand), float(capacity), unit, combination)
        self.lines.append(check)
        return check.passes

    @property
    def results(self) -> dict[str, Value]:
        return {line.key: line.value for line in self.lines if isinstance(line, Step)}

    @property
    def checks(self) -> tuple[Check, ...]:
        return tuple(line for line in self.lines if isinstance(line, Check))

    @property
    def passes(self) -> bool:
        return all(check.passes for check in self.checks)
