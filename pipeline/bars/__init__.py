"""Bar geometry that every kind of member shares, and the bending schedule."""
