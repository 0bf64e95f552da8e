"""Sample buildings and the scripts that make them."""
