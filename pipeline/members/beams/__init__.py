"""Beams and ground beams: whole runs are reinforced, checked as placed, and grown if they fail."""

from pipeline.members.beams.floor import design_beams

__all__ = ["design_beams"]
