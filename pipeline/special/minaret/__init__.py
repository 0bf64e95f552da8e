"""Minarets."""

from pipeline.special.minaret.design import design_minaret

__all__ = ["design_minaret"]
