"""Every kind of special structure, by the name that its block gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pipeline.special.canopy import design_canopy
from pipeline.special.dome import design_dome
from pipeline.special.minaret import design_minaret
from pipeline.special.parts import Structure
from pipeline.special.portal import design_portal
from pipeline.special.prestressed import design_post_tensioned
from pipeline.special.ring import design_ring_beam
from pipeline.special.site import Site
from pipeline.special.tank import design_tank
from pipeline.special.truss import design_truss


@dataclass(frozen=True, slots=True)
class Kind:
    name: str  # of a structure that is given none
    prefix: str  # of its marks
    design: Callable[[Any, Site], Structure]


KINDS = {
    "tank": Kind("Tank", "TK", design_tank),
    "dome": Kind("Dome", "DM", design_dome),
    "ring_beam": Kind("Ring", "RG", design_ring_beam),
    "minaret": Kind("Minaret", "MN", design_minaret),
    "post_tensioned_beam": Kind("Post-tensioned roof", "PT", design_post_tensioned),
    "portal": Kind("Portal", "PF", design_portal),
    "canopy": Kind("Canopy", "CN", design_canopy),
    "truss": Kind("Truss", "TR", design_truss),
}
