"""Calculations of one member from a few given values: `loadpath member`."""
