"""Makes apartments.dxf: `python -m sample_models.apartments`.

It has two flats round a stair, with walls, doors and stairs only.
"""

from pathlib import Path

import ezdxf

from sample_models.drafting import AIA, Draftsman, Floor, Style

MIDDLE = 11.3  # the flats mirror one another about this line
OUTER, PARTY, INNER = 0.3, 0.2, 0.1

FLAT_WALLS = [
    ((0, 0), (5.0, 0), OUTER),
    ((5.0, 0), (5.0, 1.5), OUTER),
    ((5.0, 1.5), (MIDDLE, 1.5), OUTER),
    ((0, 0), (0, 12.6), OUTER),
    ((0, 12.6), (MIDDLE, 12.6), OUTER),
    ((9.8, 6.4), (9.8, 12.6), PARTY),
    ((9.8, 6.4), (MIDDLE, 6.4), PARTY),
    ((5.0, 1.5), (5.0, 4.6), INNER),
    ((0, 4.6), (5.0, 4.6), INNER),
    ((2.8, 4.6), (2.8, 8.2), INNER),
    ((0, 6.4), (2.8, 6.4), INNER),
    ((0, 8.2), (9.8, 8.2), INNER),
    ((3.9, 8.2), (3.9, 12.6), INNER),
    ((7.0, 8.2), (7.0, 12.6), INNER),
]
FLAT_DOORS = [
    ((9.8, 6.8), (9.8, 7.8)),
    ((4.5, 4.6), (3.6, 4.6)),
    ((2.8, 5.1), (2.8, 5.9)),
    ((2.8, 6.9), (2.8, 7.7)),
    ((2.95, 8.2), (3.75, 8.2)),
    ((5.0, 8.2), (5.9, 8.2)),
    ((7.8, 8.2), (8.7, 8.2)),
]


def mirrored(point):
    return (2 * MIDDLE - point[0], point[1])


def main():
    floor = Floor()
    floor.walls = FLAT_WALLS + [(mirrored(a), mirrored(b), t) for a, b, t in FLAT_WALLS]
    floor.walls.append(((MIDDLE, 1.5), (MIDDLE, 6.4), PARTY))
    floor.doors = FLAT_DOORS + [(mirrored(b), mirrored(a)) for a, b in FLAT_DOORS]
    floor.stairs.append((9.9, 8.25, 12.7, 12.45))
    ezdxf.options.write_fixed_meta_data_for_testing = True
    layers = {**dict.fromkeys(AIA, "0"), "wall": "WALLS", "door": "DOORS", "stair": "STAIRS"}
    draftsman = Draftsman(Style(layers=layers, door_blocks=False))
    draftsman.draw(floor)
    draftsman.save(Path(__file__).with_name("apartments.dxf"))


if __name__ == "__main__":
    main()
