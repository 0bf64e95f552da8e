"""Columns so close that their critical sections overlap punch the slab as one, 22.6.4.1.

Apart, each would be charged with the couple that they exchange through the concrete between them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from pipeline.members.slabs.joints import Joint, likely_depth
from pipeline.structure.clusters import clusters
from schemas.geometry import Placement


def with_twins_joined(joints: Sequence[Joint]) -> list[Joint]:
    whole = [number for number, joint in enumerate(joints) if joint.whole]
    if not whole:
        return list(joints)
    outlines = [joints[number].outline for number in whole]
    depths = [likely_depth(joints[number]) for number in whole]
    near = shapely.STRtree(outlines).query(outlines, "dwithin", depths)
    groups = clusters(len(joints), ((whole[i], whole[j]) for i, j in near.T))
    return [_as_one([joints[number] for number in group]) for group in groups]


def _as_one(parts: Sequence[Joint]) -> Joint:
    """It takes the name of the one with a drop panel, or else of the largest."""
    lead = max(parts, key=lambda each: (each.name in each.floor.drops, round(each.area.area, 4)))
    if len(parts) == 1:
        return lead
    hull = shapely.GeometryCollection([each.outline for each in parts]).convex_hull
    x, y = lead.axes.point(lead.axes.inverse().shape(hull).envelope.centroid.coords[0])
    axes, actions = Placement(lead.axes.angle, (x, y, 0.0)), sum(each.actions for each in parts)
    arms = sum(np.outer(each.actions[:, 0], [0.0, *(each.centre - (x, y))]) for each in parts)
    return replace(
        lead,
        panels=tuple(dict.fromkeys(index for each in (lead, *parts) for index in each.panels)),
        axes=axes,
        area=axes.inverse().shape(hull).simplify(1e-4),
        actions=np.asarray(actions + arms),
        sway=np.sum([each.sway for each in parts], axis=0),
        drift=max(each.drift for each in parts),
        parts=tuple(parts),
    )
