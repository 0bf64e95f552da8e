"""Columns: whole stacks, their bars and their joints."""

from pipeline.members.columns.footing import footing_dowels, footing_starters
from pipeline.members.columns.joints import check_joints
from pipeline.members.columns.stack import Stack, design_columns, design_stacks, past_beams

__all__ = [
    "Stack",
    "check_joints",
    "design_columns",
    "design_stacks",
    "footing_dowels",
    "footing_starters",
    "past_beams",
]
