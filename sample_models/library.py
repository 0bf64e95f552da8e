"""Makes library.dxf: `python -m sample_models.library`.

It has four plans side by side, in cm, with columns and Arabic room names.
"""

from itertools import pairwise
from pathlib import Path

import ezdxf

from sample_models.drafting import Draftsman, Floor, Style

XS = (0.0, 5.4, 10.8, 16.2, 21.6, 27.0)
YS = (0.0, 5.6, 10.6, 16.2)
OUTER, INNER = 0.3, 0.15


def shell(title, length, windows=True):
    """The outer walls, columns, grid, stair and lift that every floor has."""
    floor = Floor(title)
    xs = [x for x in XS if x <= length]
    floor.outline([(0, 0), (length, 0), (length, 16.2), (0, 16.2)], OUTER)
    for x in xs:
        for y in YS:
            in_hall = y == 5.6 and x in (10.8, 16.2)
            floor.columns.append((x, y, 0.55, 0) if in_hall else (x, y, 0.5, 0.5))
    floor.walls += [((x, 10.6), (x, 16.2), 0.2) for x in (10.8, 13.8, 16.2)]
    floor.walls += [((13.8, y), (16.2, y), 0.2) for y in (10.6, 13.0)]
    floor.stairs.append((10.9, 11.85, 13.7, 16.05))
    floor.crosses.append((13.9, 10.7, 16.1, 12.9))
    floor.doors.append(((15.45, 10.6), (14.55, 10.6)))
    floor.names += [("درج", 12.3, 11.2), ("مصعد", 15.0, 11.8), ("مستودع", 15.0, 14.6)]
    floor.doors.append(((16.2, 14.9), (16.2, 14.0)))
    for a, b in pairwise(xs) if windows else ():
        floor.windows += [((a + 1.5, y), (b - 1.5, y)) for y in (0, 16.2) if a != 10.8]
    if windows:
        floor.windows += [((x, 7.0), (x, 9.2)) for x in (0, length)]
    floor.grid += [(str(n), (x, 19.0), (x, -1.0)) for n, x in enumerate(XS, 1)]
    floor.grid += [(label, (-3.0, y), (28.0, y)) for label, y in zip("ABCD", YS, strict=True)]
    floor.dimensions += [((a, 0), (b, 0), -2.0) for a, b in pairwise(xs)]
    floor.dimensions += [((0, a), (0, b), 1.8) for a, b in pairwise(YS)]
    return floor


def back_rooms(floor, names):
    """Rooms behind line C, one to a bay, each with its door."""
    for (a, b), name in zip(
        ((0, 5.4), (5.4, 10.8), (16.2, 21.6), (21.6, 27.0)), names, strict=False
    ):
        floor.walls.append(((a, 10.6), (b, 10.6), INNER))
        if a in (5.4, 21.6):
            floor.walls.append(((a, 10.6), (a, 16.2), INNER))
        floor.doors.append(((a + 3.6, 10.6), (a + 4.5, 10.6)))
        floor.names.append((name, (a + b) / 2, 13.4))


def tables(floor, xs):
    floor.tables += [(x, y) for x in xs for y in (2.8, 8.1)]


def basement():
    floor = shell("مسقط طابق التسوية", 27.0, windows=False)
    back_rooms(floor, ["غرفة ميكانيك", "أرشيف", "مستودع", "مستودع"])
    floor.names.append(("مخزن كتب", 13.5, 3.0))
    return floor


def ground():
    floor = shell("مسقط الطابق الأرضي", 27.0)
    back_rooms(floor, ["مكتب", "إدارة", "دورات مياه", "مكتب"])
    floor.doors += [((12.5, 0), (13.5, 0)), ((14.5, 0), (13.5, 0))]
    floor.names.append(("قاعة مطالعة", 13.5, 8.1))
    tables(floor, (2.7, 8.1, 18.9, 24.3))
    return floor


def first():
    floor = shell("مسقط الطابق الأول", 27.0)
    back_rooms(floor, ["مكتب", "قاعة حاسوب", "دورات مياه", "مكتب"])
    floor.windows.append(((12.0, 0), (15.0, 0)))
    floor.crosses.append((11.1, 0.15, 15.9, 5.3))
    floor.rails.append([(11.1, 0.15), (11.1, 5.3), (15.9, 5.3), (15.9, 0.15)])
    floor.names.append(("قاعة مطالعة", 13.5, 8.1))
    tables(floor, (2.7, 8.1, 18.9, 24.3))
    return floor


def second():
    floor = shell("مسقط الطابق الثاني", 21.6)
    back_rooms(floor, ["مكتب", "غرفة اجتماعات", "دورات مياه"])
    floor.windows.append(((12.0, 0), (15.0, 0)))
    floor.doors.append(((21.6, 3.2), (21.6, 2.2)))
    floor.rails.append([(21.75, -0.15), (27.15, -0.15), (27.15, 16.35), (21.75, 16.35)])
    floor.names += [("قاعة مطالعة", 13.5, 8.1), ("تراس", 24.3, 8.1)]
    tables(floor, (2.7, 8.1, 18.9))
    return floor


def main():
    ezdxf.options.write_fixed_meta_data_for_testing = True
    draftsman = Draftsman(Style(unit="cm", header="cm", columns="hatch"))
    for place, floor in enumerate((basement(), ground(), first(), second())):
        draftsman.draw(floor, (42.0 * place, 0.0))
    draftsman.save(Path(__file__).with_name("library.dxf"))


if __name__ == "__main__":
    main()
