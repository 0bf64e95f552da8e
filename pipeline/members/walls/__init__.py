"""Concrete walls: bearing, shear, basement and free-standing."""

from pipeline.members.walls.design import design_walls
from pipeline.members.walls.lateral import SoilReactions, soil_reactions

__all__ = ["SoilReactions", "design_walls", "soil_reactions"]
