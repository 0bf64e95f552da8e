"""Special structures: designed in their own axes, then put on the ground or a building."""
