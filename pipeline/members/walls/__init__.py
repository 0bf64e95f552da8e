"""Concrete walls: bearing, shear, basement and free-standing."""

from pipeline.members.walls.design import design_walls
from pipeline.members.walls.footing import footing_starters
from pipeline.members.walls.lateral import SoilReactions, soil_reactions

__all__ = ["SoilReactions", "design_walls", "footing_starters", "soil_reactions"]
