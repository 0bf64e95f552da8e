"""Loadpath: from a building model to reinforcement drawings."""
