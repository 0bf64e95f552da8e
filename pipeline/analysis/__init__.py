"""Mesh, elements and solver; floor and whole-building models."""
