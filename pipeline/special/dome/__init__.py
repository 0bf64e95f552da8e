"""Spherical domes."""

from pipeline.special.dome.design import design_dome

__all__ = ["design_dome"]
