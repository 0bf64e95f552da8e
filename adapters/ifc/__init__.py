"""IFC in and out."""

from adapters.ifc.reader import read_ifc
from adapters.ifc.writer import write_ifc

__all__ = ["read_ifc", "write_ifc"]
