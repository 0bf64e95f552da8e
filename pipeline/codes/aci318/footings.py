"""Shallow foundations, chapter 13 and 16.3."""

MIN_EFFECTIVE_DEPTH = 150.0  # 13.3.1.2
MIN_DOWEL_RATIO = 0.005  # 16.3.4.1, of the column's area
MAX_MAT_SPACING = 450.0  # 8.7.2.2


def central_band_share(long_side: float, short_side: float) -> float:
    """gamma_s: share of the short bars within a band as wide as the short side, 13.3.3.3."""
    return 2 / (long_side / short_side + 1)
