"""A design as sheets: DXF files and one PDF."""

from adapters.drawings.pictures import write_floor_pictures
from adapters.drawings.writer import DrawingSet, sheet_frame, write_drawings

__all__ = ["DrawingSet", "sheet_frame", "write_drawings", "write_floor_pictures"]
