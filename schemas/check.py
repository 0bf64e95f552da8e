"""The one record of a design check, shared by status, report and JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# Absorbs floating-point noise only, such as 0.15 m against 150 mm.
_ROUNDING = 1e-9


@dataclass(frozen=True, slots=True)
class Check:
    """Demand against capacity, as magnitudes. A minimum puts the required amount in `demand`.

    `formula` is written with the names in `inputs`, so a report can show the numbers put in.
    """

    name: str
    clause: str
    demand: float
    capacity: float
    unit: str
    combination: str = ""
    formula: str = ""
    inputs: Mapping[str, float] = field(default_factory=dict)

    def __str__(self) -> str:
        figures = f"{self.demand:.4g} against {self.capacity:.4g} {self.unit}".strip()
        return f"{self.name} ({self.clause}): {figures}"

    @property
    def passes(self) -> bool:
        return self.demand <= self.capacity * (1 + _ROUNDING) + _ROUNDING

    @property
    def utilisation(self) -> float:
        if self.capacity > 0:
            return self.demand / self.capacity
        return 0.0 if self.passes else float("inf")
