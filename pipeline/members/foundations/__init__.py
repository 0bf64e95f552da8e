"""Shallow foundations: pads, strips, combined and strap footings, and mats."""

from pipeline.members.foundations.outcomes import Foundations, design_foundations

__all__ = ["Foundations", "design_foundations"]
