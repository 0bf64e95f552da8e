"""Limits on the flexural steel of beams, chapters 6, 9, 24 and 25."""

from math import sqrt

from pipeline.codes.aci318 import ACI_14, Edition
from pipeline.codes.aci318.materials import tension_controlled_strain

MIN_STEEL_WAIVER = 4 / 3  # 9.6.1.3: As,min is waived with this much more than analysis needs
SKIN_STEEL_DEPTH = 900.0  # 9.7.2.3: deeper beams need skin bars over h/2 from the tension face
LAYER_CLEAR_SPACING = 25.0  # 25.2.2
SUPPORT_EMBEDMENT = 150.0  # 9.7.3.8.1 and 9.7.3.8.2
SAGGING_SHARE_INTO_SIMPLE_SUPPORT = 1 / 3  # 9.7.3.8.1
SAGGING_SHARE_INTO_SUPPORT = 1 / 4  # 9.7.3.8.2; also the integrity steel of 9.7.7
HOGGING_SHARE_PAST_INFLECTION = 1 / 3  # 9.7.3.8.4
INTEGRITY_HOGGING_SHARE = 1 / 6  # 9.7.7.1(b), perimeter beams
MAX_UNBRACED_WIDTHS = 50  # 9.2.3.1


def min_tensile_strain(edition: Edition, fy: float) -> float:
    """Least net tensile strain of a beam or slab at nominal strength, 7.3.3.1 and 9.3.3.1."""
    return 0.004 if edition == ACI_14 else tension_controlled_strain(edition, fy)


def min_steel(fc: float, fy: float, bw: float, d: float) -> float:
    """As,min of a beam in mm², 9.6.1.2."""
    return max(0.25 * sqrt(fc), 1.4) * bw * d / min(fy, 550.0)


def min_steel_width(bw: float, bf: float) -> float:
    """Width for As,min of a determinate beam whose flange is in tension, 9.6.1.2."""
    return min(bf, 2 * bw)


def flange_overhang(hf: float, clear_to_next_web: float, ln: float, both_sides: bool) -> float:
    """Effective overhang on one side of a T (`both_sides`) or L beam, table 6.3.2.1."""
    if both_sides:
        return min(8 * hf, clear_to_next_web / 2, ln / 8)
    return min(6 * hf, clear_to_next_web / 2, ln / 12)


def crack_control_spacing(fy: float, clear_cover: float, fs: float | None = None) -> float:
    """Largest spacing of the bars nearest the tension face, table 24.3.2; fs defaults to 2fy/3."""
    ratio = 280 / (2 * fy / 3 if fs is None else fs)
    return min(380 * ratio - 2.5 * clear_cover, 300 * ratio)


def min_clear_spacing(db: float, aggregate: float = 20.0) -> float:
    """Least clear distance between the bars of one layer, 25.2.1."""
    return max(25.0, db, 4 * aggregate / 3)


def cutoff_extension(d: float, db: float) -> float:
    """Length past the point where a bar is no longer needed, 9.7.3.3."""
    return max(d, 12 * db)


def inflection_extension(d: float, db: float, ln: float) -> float:
    """Length of a third of the hogging steel past the point of inflection, 9.7.3.8.4."""
    return max(d, 12 * db, ln / 16)


def max_sagging_development(mn: float, vu: float, la: float, confined: bool) -> float:
    """Largest ld of sagging bars at a simple support or point of inflection, 9.7.3.8.3."""
    return (1.3 if confined else 1.0) * mn / vu + la


def compression_steel_tie_spacing(db: float, tie: float, least_side: float) -> float:
    """Largest spacing of the stirrups that hold compression bars, 9.7.6.4.3."""
    return min(16 * db, 48 * tie, least_side)


CUTOFF_SHEAR_SHARE = 2 / 3  # 9.7.3.5(a): Vu / (phi Vn) where a bar stops in a tension zone
