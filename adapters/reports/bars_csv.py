"""Write bars.csv: one row for each bar mark in each member mark and storey."""

import csv
from collections import Counter
from pathlib import Path

from schemas.bars import bar_kg_per_m
from schemas.design import Design

_COLUMNS = (
    "mark",
    "member",
    "storey",
    "shape_code",
    "diameter_mm",
    "count",
    "cut_length_mm",
    "legs_mm",
    "last_legs_mm",
    "mass_kg",
)


def as_cell(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_bars_csv(design: Design, path: Path) -> None:
    counts: Counter[tuple[str, str, str]] = Counter()
    for bar in design.bars:
        element = design.elements[bar.element]
        counts[bar.mark, element.mark, element.member.storey] += bar.count
    # The byte-order mark makes Excel read Arabic storey names as UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_COLUMNS)
        for (mark, member, storey), count in sorted(counts.items(), key=lambda row: int(row[0][0])):
            shape = design.shapes[mark]
            mass = count * shape.cut_length_mm / 1e3 * bar_kg_per_m(shape.diameter_mm)
            legs = [
                " x ".join(map(str, legs or ())) for legs in (shape.legs_mm, shape.last_legs_mm)
            ]
            bar_data = (shape.code, shape.diameter_mm, count, shape.cut_length_mm, *legs)
            writer.writerow((mark, member, as_cell(storey), *bar_data, f"{mass:.3f}"))
