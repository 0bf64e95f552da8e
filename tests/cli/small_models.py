"""Small IFC files, and the command run on them in this process."""

import shapely

from pipeline.cli import main
from sample_models.builder import Model


def small_frame(path, site=None, unit_m=0.001, mirrored=False, storeys=2, floating=False):
    """Two unequal bays with a balcony."""
    side = -1 if mirrored else 1
    xs, ys = (0, side * 5.5, side * 9.5), (0, 4.5)
    model = Model("Small", site, unit_m)
    for number in range(storeys):
        low, high = 3.0 * number, 3.0 * (number + 1)
        model.level(f"Floor {number}", low)
        for x in xs:
            model.beam((x, 0), (x, 4.5), (0.3, 0.5), high)
            for y in ys:
                model.column((x, y), (0.4, 0.4), low, high)
        for y in ys:
            model.beam((0, y), (xs[-1], y), (0.3, 0.5), high)
        floor = shapely.box(-side * 0.15, -0.15, xs[-1] + side * 0.15, 4.65)
        model.slab(floor | shapely.box(side * 1, -1.4, side * 4, 0), high, 0.17)
    if floating:
        model.column((14, 2), (0.3, 0.3), 3.0, 6.0)
    path.parent.mkdir(parents=True, exist_ok=True)
    model.save(path)
    return path


def loadpath(*words):
    """The exit status."""
    try:
        main([str(word) for word in words])
    except SystemExit as stop:
        return stop.code or 0
    return 0
