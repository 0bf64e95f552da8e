"""Side views of flights, shared by the writer and the sample models."""

import math

import shapely
from shapely import Polygon

from schemas.members import Flight


def flight_side(flight: Flight, waist: float) -> Polygon:
    """Steps and waist, as (distance from the first riser, level). The last riser is at the end."""
    run, rise = math.dist(flight.start, flight.end), flight.head - flight.foot
    if flight.risers < 2:
        return Polygon(
            [(0, flight.foot - waist), (run, flight.head - waist), (run, flight.head),
             (0, flight.foot)]
        )  # fmt: skip
    riser, going = rise / flight.risers, run / (flight.risers - 1)
    drop = waist * math.hypot(riser, going) / going
    steps = [
        (going * (step + ahead), flight.foot + riser * (step + 1))
        for step in range(flight.risers - 1)
        for ahead in (0, 1)
    ]
    soffit = [(run, flight.head - riser - drop), (0, flight.foot - drop)]
    return shapely.orient_polygons(Polygon([*steps, *soffit]))
