"""Gather outcomes, loads and bars into a Design."""
