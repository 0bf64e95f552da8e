"""Concrete walls: bearing, shear, basement and free-standing."""

from pipeline.members.wall_pressure import SoilReactions, soil_reactions
from pipeline.members.walls.design import design_walls
from pipeline.members.walls.footing import footing_starters

__all__ = ["SoilReactions", "design_walls", "footing_starters", "soil_reactions"]
