"""Architects' and structural plans in DXF, and the editable framing drawing."""

from adapters.dxf.read import read_dxf

__all__ = ["read_dxf"]
