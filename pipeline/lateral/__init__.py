"""Wind and earthquake on the 3D model, and the checks of the building as a whole."""
