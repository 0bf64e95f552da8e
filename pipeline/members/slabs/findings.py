"""What the design of a floor has found so far, gathered by member."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from shapely import Polygon

from schemas.bars import Bar
from schemas.check import Check
from schemas.forces import Diagram
from schemas.members import Beam, DropPanel


@dataclass(slots=True)
class Found:
    checks: dict[str, Check] = field(default_factory=dict)  # the worst of each name
    bars: list[Bar] = field(default_factory=list)
    thickness: float = 0.0  # expected to pass
    drops: list[DropPanel] = field(default_factory=list)  # to add or enlarge
    remedies: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    not_designed: str = ""
    diagrams: tuple[float, tuple[Diagram, ...]] = (0.0, ())  # of the rib that is worked hardest
    ribs: list[Beam] = field(default_factory=list)
    blocks: list[Polygon] = field(default_factory=list)

    def check(self, check: Check, thickness: float = 0.0, remedy: str = "") -> None:
        """Keeps a check; if it fails, also the thickness or other remedy that would mend it."""
        old = self.checks.get(check.name)
        if old is None or check.utilisation > old.utilisation:
            self.checks[check.name] = check
        if not check.passes:
            self.thickness = max(self.thickness, thickness)
            self.remedies += [remedy] if remedy else []

    @property
    def passes(self) -> bool:
        return all(check.passes for check in self.checks.values())


class Findings(defaultdict[str, Found]):
    def __init__(self) -> None:
        super().__init__(Found)

    def add_bars(self, bars: Iterable[Bar]) -> None:
        for bar in bars:
            self[bar.element].bars.append(bar)
