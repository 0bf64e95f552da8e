"""Clauses of the design codes as pure functions. Nothing here knows of buildings."""
