"""Stairs: flights that span as strips through their landings."""

from pipeline.members.stairs.design import design_stairs
from pipeline.members.stairs.loads import stair_loads, stair_volume

__all__ = ["design_stairs", "stair_loads", "stair_volume"]
