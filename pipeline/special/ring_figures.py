"""The views of a ring beam and its columns."""

from math import pi, sin

import numpy as np

from pipeline.special.pad import Pad, pad_top
from pipeline.special.ring_beam import Ring
from pipeline.special.site import MM
from schemas.structure import Figure


def ring_figures(ring: Ring, b: float, h: float, pad: Pad | None) -> tuple[Figure, ...]:
    r, z, half = ring.radius, ring.soffit, b / 2 / MM
    reach = r + (pad.plan[0] / 2 if pad else half)
    held = (
        f"{ring.supports} supports, evenly spaced."
        if ring.supports
        else "It bears all the way round."
    )
    sweep = min(2 * pi / (ring.supports or 12), pi / 2)
    window = (r * np.cos(sweep) - 2 * half, -2 * half, r + 2 * half, r * sin(sweep) + 2 * half)
    return (
        Figure(
            title="layout",
            scale=100 if r > 6 else 50,
            look="plan",
            at=z - 0.05 if pad else z + 0.05,
            bars="none",
            across=(-reach, -r, 0.0, r, reach),
            notes=(held,),
        ),
        Figure(
            title="ring beam, part plan",
            scale=25 if r * sweep < 6 else 50,
            look="plan",
            at=z + h / 2 / MM,
            window=window,
            bars="whole",
            parts=("ring",),
            notes=("Hoops are bent to their radius and lapped; every span is alike.",),
        ),
        Figure(
            title="ring beam, section",
            scale=20,
            look="front",
            window=(r - half - 0.6, z - 0.3, r + half + 0.3, z + h / MM + 0.6),
            parts=("ring", "shell", "meridian"),
            depth=0.12,
            across=(r - half, r + half),
            up=(z, z + h / MM),
        ),
    )


def column_figures(ring: Ring, h: float, diameter: float, pad: Pad) -> tuple[Figure, ...]:
    r, half, foot, top = ring.radius, pad.plan[0] / 2, pad_top(ring.site), ring.soffit + h / MM
    return (
        Figure(
            title="column and footing",
            scale=25,
            look="front",
            window=(r - half - 0.2, foot - pad.h - 0.2, r + half + 0.2, top + 0.2),
            parts=("column", "footing"),
            depth=0.15,
            across=(r - half, r - diameter / 2, r + diameter / 2, r + half),
            up=(foot - pad.h, foot, 0.0, ring.soffit, top),
        ),
        Figure(
            title="column, section",
            scale=20,
            look="plan",
            at=ring.soffit - 0.5,
            window=(r - diameter, -diameter, r + diameter, diameter),
            parts=("column",),
            across=(r - diameter / 2, r + diameter / 2),
        ),
    )
