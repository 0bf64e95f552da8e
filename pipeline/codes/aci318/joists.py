"""One-way and two-way joist floors, 9.8 and 8.8."""

MIN_RIB_WIDTH = 100.0  # 9.8.1.2
MAX_DEPTH_OVER_WIDTH = 3.5  # 9.8.1.3, of the rib below the topping
MAX_CLEAR_SPACING = 750.0  # 9.8.1.4
SHEAR_FACTOR = 1.1  # 9.8.1.5, on Vc


def is_joist(width: float, rib_depth: float, clear_spacing: float) -> bool:
    """Whether ribs earn the joist rules; otherwise they are designed as beams and slab."""
    return (
        width >= MIN_RIB_WIDTH
        and rib_depth <= MAX_DEPTH_OVER_WIDTH * width
        and clear_spacing <= MAX_CLEAR_SPACING
    )


def min_topping(clear_spacing: float, structural_fillers: bool = False) -> float:
    """Least thickness of the slab over the ribs, 9.8.2.1.1 and 9.8.3.1."""
    return max(clear_spacing / 12, 40.0 if structural_fillers else 50.0)
