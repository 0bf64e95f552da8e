"""One folder for each kind of member: place its bars, check them, say what size would pass."""
