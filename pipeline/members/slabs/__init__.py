"""Suspended floors: solid slabs, flat plates, ribbed and waffle floors, and drop panels."""

from pipeline.members.slabs.design import design_slabs

__all__ = ["design_slabs"]
