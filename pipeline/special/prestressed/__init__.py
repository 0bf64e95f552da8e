"""Post-tensioned T-beams."""

from pipeline.special.prestressed.design import design_post_tensioned

__all__ = ["design_post_tensioned"]
