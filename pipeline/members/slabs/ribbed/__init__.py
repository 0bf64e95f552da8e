"""One-way ribbed floors with hollow blocks, and waffle slabs."""

from pipeline.members.slabs.ribbed.design import design_ribbed

__all__ = ["design_ribbed"]
