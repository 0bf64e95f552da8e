"""Files in and out; no engineering."""
