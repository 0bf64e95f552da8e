"""Beams and ground beams: whole runs are reinforced, checked as placed, and grown if they fail."""

from pipeline.members.beams.floor import Floor, design_beams, reinforce_floor

__all__ = ["Floor", "design_beams", "reinforce_floor"]
