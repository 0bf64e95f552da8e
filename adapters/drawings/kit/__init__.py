"""A display list in paper millimetres, and what puts it on sheets. It knows nothing of buildings."""
