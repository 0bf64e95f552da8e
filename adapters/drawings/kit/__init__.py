"""A display list in paper millimetres, and its sheets. It knows nothing of buildings."""
