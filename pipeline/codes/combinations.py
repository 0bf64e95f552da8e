"""Load combinations as data.

Cases are D (dead), L (live), Lr (roof live), S (snow), W (wind) and E (horizontal earthquake at
strength level). Factors on W and E are positive: the caller tries each direction and sign.
"""

from collections.abc import Mapping
from dataclasses import dataclass

DEAD = 1.2  # ACI 318M table 5.3.1
LIVE = 1.6
DEAD_ALONE = 1.4
DEAD_RESISTING = 0.9
EARTH = 1.6  # 5.3.8: H, where it adds to the effect
FLUID = 1.4  # 5.3.7: F takes the factor of D
SERVICE_WIND = 1.6  # 5.3.5: takes a service-level wind to strength level
SERVICE_EARTHQUAKE = 0.7  # ASCE 7 2.4; UBC 97 divides by 1.4
DEAD_AND_LIVE = ((DEAD_ALONE, 0.0), (DEAD, LIVE))
STABILITY_SAFETY = 1.5  # sliding and overturning of retaining walls, UBC 97 1611.6


@dataclass(frozen=True, slots=True)
class Combination:
    factors: Mapping[str, float]

    @property
    def name(self) -> str:
        return "+".join(
            f"{'' if factor == 1 else format(factor, '.3g')}{case}"
            for case, factor in self.factors.items()
        )

    def of(self, effects: Mapping[str, float]) -> float:
        """The combined value; a case that is absent counts as zero."""
        return sum(factor * effects.get(case, 0.0) for case, factor in self.factors.items())


def _rows(*rows: dict[str, float]) -> tuple[Combination, ...]:
    return tuple(Combination(row) for row in rows)


_ROOF = ("Lr", "S")


def factored(dead: float, live: float) -> float:
    """The greater of 1.4D and 1.2D + 1.6L."""
    return max(fd * dead + fl * live for fd, fl in DEAD_AND_LIVE)


def gravity() -> tuple[Combination, ...]:
    """ACI 318M equations 5.3.1a to c."""
    return _rows(
        {"D": DEAD_ALONE},
        *({"D": DEAD, "L": LIVE, roof: 0.5} for roof in _ROOF),
        *({"D": DEAD, "L": 1.0, roof: LIVE} for roof in _ROOF),
    )


def wind(service_level: bool, live: float = 1.0) -> tuple[Combination, ...]:
    """Equations 5.3.1c, d and f. `live` may be 0.5 where 5.3.3 allows."""
    w = SERVICE_WIND if service_level else 1.0
    return _rows(
        *({"D": DEAD, roof: LIVE, "W": 0.5 * w} for roof in _ROOF),
        *({"D": DEAD, "L": live, roof: 0.5, "W": w} for roof in _ROOF),
        {"D": DEAD_RESISTING, "W": w},
    )


def earthquake(vertical: float, rho: float = 1.0, live: float = 1.0) -> tuple[Combination, ...]:
    """Equations 5.3.1e and g with E = rho Eh ± `vertical` D; pass Omega0 as `rho` for Em.

    UBC 97's extra 1.1 on concrete went with the phi factors of its day and is not applied.
    """
    return _rows(
        {"D": DEAD + vertical, "L": live, "S": 0.2, "E": rho},
        {"D": DEAD_RESISTING - vertical, "E": rho},
    )


def service_gravity() -> tuple[Combination, ...]:
    """For soil pressure, UBC 97 1612.3.1, which covers ASCE 7 2.4.1."""
    return _rows(*({"D": 1.0, "L": 1.0, roof: 1.0} for roof in _ROOF))


def service_wind(service_level: bool) -> tuple[Combination, ...]:
    """UBC 97 1612.3.1 with 1621.1, or ASCE 7 2.4.1; no increase of stress."""
    w, resisting = (1.0, 2 / 3) if service_level else (0.6, 0.6)
    return _rows(
        {"D": 1.0, "W": w},
        *({"D": 1.0, "L": 0.75, roof: 0.75, "W": 0.75 * w} for roof in _ROOF),
        {"D": resisting, "W": w},
    )


def service_earthquake(
    ubc: bool, vertical: float = 0.0, rho: float = 1.0
) -> tuple[Combination, ...]:
    """UBC 97 1612.3.1, which has no vertical part, or ASCE 7 2.4; no increase of stress."""
    e, resisting = (1 / 1.4, 0.9) if ubc else (SERVICE_EARTHQUAKE, 0.6)
    ev = 0.0 if ubc else e * vertical
    return _rows(
        {"D": 1.0 + ev, "E": e * rho},
        {"D": 1.0 + 0.75 * ev, "L": 0.75, "S": 0.75, "E": 0.75 * e * rho},
        {"D": resisting - ev, "E": e * rho},
    )
