"""Columns: whole stacks, their bars and their joints."""

from pipeline.members.columns.footing import footing_starters
from pipeline.members.columns.joints import check_joints
from pipeline.members.columns.stack import design_columns

__all__ = ["check_joints", "design_columns", "footing_starters"]
