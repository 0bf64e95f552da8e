"""The framing drawing: a structure stated exactly, for an engineer to edit in CAD."""

from adapters.dxf.framing.read import is_framing, read_framing
from adapters.dxf.framing.write import write_framing

__all__ = ["is_framing", "read_framing", "write_framing"]
