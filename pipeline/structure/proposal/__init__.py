"""Propose the concrete frame that a model lacks."""

from schemas.building import Building
from schemas.settings import Settings


def propose_frame(building: Building, settings: Settings) -> Building:
    return building
