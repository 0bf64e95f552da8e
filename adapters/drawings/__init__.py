"""A design as sheets: DXF files and one PDF."""

from adapters.drawings.pictures import write_floor_pictures
from adapters.drawings.writer import write_drawings

__all__ = ["write_drawings", "write_floor_pictures"]
