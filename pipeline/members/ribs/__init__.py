"""Ribs of one-way and two-way joist floors, designed as small T-beams."""

from pipeline.members.ribs.run import design_rib_run

__all__ = ["design_rib_run"]
