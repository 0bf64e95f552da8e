"""Loads, tributary areas and combinations."""
