"""IFC in and out."""

from adapters.ifc.reader import read_ifc

__all__ = ["read_ifc"]
