"""Mechanics of cross-sections and simple beams, with no knowledge of buildings."""
