"""Rectangular tanks and pools."""

from pipeline.special.tank.design import design_tank

__all__ = ["design_tank"]
