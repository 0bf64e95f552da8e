"""Development, laps, bends and hooks of uncoated bars, chapter 25. Lengths are in mm."""

from pipeline.codes.aci318 import ACI_14, Edition
from pipeline.codes.aci318.materials import root_fc

TOP_BAR_DEPTH = 300.0  # table 25.4.2.4: fresh concrete below a bar that makes it a top bar
MAX_CONFINEMENT = 2.5
YIELDING_FACTOR = 1.25  # 18.10.2.3 and 18.10.7.4: on fy, where a special wall's bars may yield
MIN_LENGTH = 300.0
_SMALL_BAR = 19.1  # No. 19; a 20 mm bar is taken as large, which is the safe side
_CLASS_B = 1.3


def grade_factor(edition: Edition, fy: float) -> float:
    """psi_g, table 25.4.2.5 of -19."""
    if edition == ACI_14 or fy <= 420:
        return 1.0
    return 1.15 if fy <= 550 else 1.3


def position_factor(top: bool) -> float:
    """psi_t, table 25.4.2.4 / 25.4.2.5."""
    return 1.3 if top else 1.0


def size_factor(db: float) -> float:
    """psi_s, table 25.4.2.4 / 25.4.2.5."""
    return 0.8 if db <= _SMALL_BAR else 1.0


def simplified_divisor(db: float) -> float:
    """The number under ld for well-spaced bars, table 25.4.2.2 / 25.4.2.3."""
    return 2.1 if db <= _SMALL_BAR else 1.7


def confinement(
    db: float, clear_cover: float, spacing: float, atr_per_s: float = 0.0, bars: int = 1
) -> float:
    """(cb + Ktr) / db for bars at centre-to-centre `spacing`, 25.4.2.3 / 25.4.2.4."""
    cb = min(clear_cover + db / 2, spacing / 2)
    return min((cb + 40 * atr_per_s / bars) / db, MAX_CONFINEMENT)


def _straight(
    edition: Edition, fc: float, fy: float, db: float, top: bool, confined: float | None
) -> float:
    factors = position_factor(top) * grade_factor(edition, fy)
    if confined is None:
        divisor = simplified_divisor(db)
    else:
        divisor = 1.1 * min(confined, MAX_CONFINEMENT) / size_factor(db)
    return fy * factors * db / (divisor * root_fc(fc))


def tension_length(
    edition: Edition,
    fc: float,
    fy: float,
    db: float,
    top: bool = False,
    confinement: float | None = None,
    excess: float = 1.0,
) -> float:
    """ld, 25.4.2. `excess` is As,required / As,provided where 25.4.10 allows it.

    With no `confinement`, the simplified row for clear cover >= db with clear spacing >= 2 db,
    or >= db inside minimum stirrups.
    """
    return max(_straight(edition, fc, fy, db, top, confinement) * min(excess, 1.0), MIN_LENGTH)


def tension_lap(
    edition: Edition,
    fc: float,
    fy: float,
    db: float,
    top: bool = False,
    confinement: float | None = None,
    class_a: bool = False,
) -> float:
    """Class B lap, or class A, table 25.5.2.1."""
    factor = 1.0 if class_a else _CLASS_B
    return max(factor * _straight(edition, fc, fy, db, top, confinement), MIN_LENGTH)


def hook_length(
    edition: Edition,
    fc: float,
    fy: float,
    db: float,
    *,
    side_cover: float = 0.0,
    spacing: float = 0.0,
    in_column_core: bool = False,
    tied: bool = False,
    excess: float = 1.0,
) -> float:
    """ldh of a standard hook with at least 50 mm of cover on its tail, 25.4.3.

    `tied` means ties at 3 db or less (-14) or Ath >= 0.4 Ahs (-19). Only -14 credits `excess`,
    which is As,required / As,provided. The defaults claim no reduction.
    """
    if edition == ACI_14:
        factors = (0.7 if side_cover >= 65 else 1.0) * (0.8 if tied else 1.0) if db <= 36 else 1.0
        length = 0.24 * fy * factors * db / root_fc(fc) * min(excess, 1.0)
    else:
        psi_r = 1.0 if db <= 36 and (tied or spacing >= 6 * db) else 1.6
        covered = side_cover >= 6 * db or (in_column_core and side_cover >= 65)
        psi_o = 1.0 if db <= 36 and covered else 1.25
        psi_c = min(fc / 105 + 0.6, 1.0)
        length = fy * psi_r * psi_o * psi_c * db**1.5 / (23 * root_fc(fc))
    return max(length, 8 * db, 150.0)


def compression_length(
    fc: float, fy: float, db: float, confined: bool = False, excess: float = 1.0
) -> float:
    """ldc, 25.4.9."""
    basic = max(0.24 * fy / root_fc(fc), 0.043 * fy) * db
    return max(basic * (0.75 if confined else 1.0) * min(excess, 1.0), 200.0)


def compression_lap(fc: float, fy: float, db: float) -> float:
    """lsc, 25.5.5.1."""
    length = max((0.071 * fy if fy <= 420 else 0.13 * fy - 24) * db, MIN_LENGTH)
    return length * (4 / 3 if fc < 21 else 1.0)


def bend_diameter(db: float, stirrup: bool = False) -> float:
    """Least inside diameter of a bend, tables 25.3.1 and 25.3.2."""
    if stirrup and db <= 16:
        return 4 * db
    if db <= 25.4:
        return 6 * db
    return (8 if db <= 36 else 10) * db


def hook_tail(db: float, angle: int = 90, stirrup: bool = False) -> float:
    """Straight length beyond a bend of 90, 135 or 180 degrees, tables 25.3.1 and 25.3.2."""
    if angle == 180:
        return max(4 * db, 65.0)
    if angle == 135 or (stirrup and db <= 16):
        return max(6 * db, 75.0)
    return 12 * db


def hook_leg(db: float, angle: int = 90, stirrup: bool = False) -> float:
    """Outside length of the leg of a standard hook: tail, bend radius and the bar itself."""
    return hook_tail(db, angle, stirrup) + bend_diameter(db, stirrup) / 2 + db


HOOK_TAIL_COVER = 50.0  # table 25.4.3.2: behind a 90° hook, for its side cover to count
HOOK_SIDE_COVER = 65.0  # table 25.4.3.2


def max_lap_offset(lap: float) -> float:
    """Greatest distance between the centres of bars that lap without contact, 25.5.1.3."""
    return min(lap / 5, 150.0)
