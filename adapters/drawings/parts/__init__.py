"""What the sheets share: the indexed design, cuts, bars and their call-outs, plans on a grid."""
