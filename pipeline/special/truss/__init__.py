"""Steel roof trusses to AISC 360, LRFD."""

from pipeline.special.truss.design import design_truss

__all__ = ["design_truss"]
