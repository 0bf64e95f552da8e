"""From members as a file shows them to a connected frame."""
