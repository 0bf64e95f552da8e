"""Growing, shrinking and filling areas in plan, keeping their corners sharp."""

from typing import Any

import shapely
from shapely import Polygon

from schemas.geometry import polygons_of


def grown(shape: Any, distance: float) -> Any:
    return shapely.buffer(shape, distance, join_style="mitre", cap_style="square", mitre_limit=3)


def filled(shape: Any) -> Any:
    return shapely.union_all([Polygon(part.exterior) for part in polygons_of(shape)])


def opened(shape: Any, radius: float) -> Any:
    """Without the parts that are narrower than twice the radius."""
    return grown(grown(shape, -radius), radius)


def walled_in(walls: Any, gap: float) -> Any:
    """The area that walls go round, if gaps up to `gap` between them are closed."""
    return opened(grown(filled(grown(walls, gap / 2)), -gap / 2), 0.45)
