"""Write schedules.xlsx. Text is always written as text, so none of it can become a formula."""

import io
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import xlsxwriter

from adapters.reports import tables
from adapters.reports.cutting import Pattern, cutting_plan, pieces_by_diameter
from adapters.reports.sketches import MOST_LETTERED_LEGS, SIZE_PX, sketch_png
from adapters.reports.tables import Cell, Table, headings, listed, natural
from schemas.bars import BarShape, bar_kg_per_m
from schemas.design import Design
from schemas.quantities import Quantities, priced, take_off, total

_HEADER_ROW = 2
_WIDTHS = (7, 60)  # of a column, in characters
_SKETCH_SCALE = 0.5
_CREATED = datetime(2000, 1, 1)  # a fixed date keeps two runs byte for byte the same
_A4 = 9


def write_workbook(
    design: Design, path: Path, quantities: Mapping[str, Quantities] | None = None
) -> None:
    each = quantities or take_off(design)
    shapes = sorted(design.shapes.values(), key=lambda shape: natural(shape.mark))
    order, cuts = _cutting(design)
    with xlsxwriter.Workbook(str(path), {"in_memory": True}) as workbook:
        workbook.set_properties({"created": _CREATED, "title": "Schedules"})
        book = _Book(workbook)
        book.add("Summary", _summary(design)).set_column(1, 1, 110, book.style(None, wrap=True))
        _add_sketches(book.add("Bending schedule", _bending(design, shapes)), shapes)
        book.add("Bars by member", _bars_by_member(design))
        book.add("Steel by diameter", tables.steel_by_diameter(design))
        book.add("Members", tables.member_schedule(design, each))
        book.add("Column loads", tables.column_loads(design))
        book.add("Quantities by kind", tables.quantities_by_kind(design, each))
        book.add("Quantities by storey", tables.quantities_by_storey(design, each))
        _add_cost(book, design, total(each.values()))
        book.add("Stock to order", order)
        book.add("Cutting plan", cuts)


class _Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._styles: dict[tuple[int | None, bool, bool], Any] = {}
        self._title = workbook.add_format({"bold": True, "font_size": 14})
        self._note = workbook.add_format({"italic": True, "font_color": "#555555"})
        self._heading = workbook.add_format(
            {"bold": True, "bg_color": "#E4E9EF", "bottom": 1, "text_wrap": True, "valign": "top"}
        )

    def style(self, decimals: int | None, bold: bool = False, wrap: bool = False) -> Any:
        key = (decimals, bold, wrap)
        if key not in self._styles:
            number = "@" if decimals is None else f"#,##{0:.{decimals}f}"
            style = {"num_format": number, "bold": bold, "top": int(bold), "text_wrap": wrap}
            self._styles[key] = self.workbook.add_format({**style, "valign": "vcenter"})
        return self._styles[key]

    def add(self, name: str, table: Table) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.write_string(0, 0, table.title, self._title)
        sheet.write_string(1, 0, table.note, self._note)
        for column, heading in enumerate(table.headings):
            sheet.write_string(_HEADER_ROW, column, heading.name, self._heading)
            words = [len(word) + 4 for word in heading.name.split()]
            cells = [row[column] for row in (*table.rows, table.totals) if row]
            texts = [
                len(cell) + 2 if isinstance(cell, str) else len(f"{cell or 0:,.2f}")
                for cell in cells
            ]
            sheet.set_column(column, column, min(max([_WIDTHS[0], *words, *texts]), _WIDTHS[1]))
        for number, row in enumerate([*table.rows, table.totals], _HEADER_ROW + 1):
            for column, cell in enumerate(row):
                decimals = None if isinstance(cell, str) else table.headings[column].decimals
                wrap = isinstance(cell, str) and len(cell) > 2 * _WIDTHS[1]
                _write(sheet, number, column, cell, self.style(decimals, row is table.totals, wrap))
        sheet.freeze_panes(_HEADER_ROW + 1, 0)
        sheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(table.rows), len(table.headings) - 1)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(_HEADER_ROW)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet


def _write(sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
    if cell is None or cell == "":
        sheet.write_blank(row, column, None, style)
    elif isinstance(cell, str):
        sheet.write_string(row, column, _inert(cell), style)
    elif math.isfinite(cell):
        sheet.write_number(row, column, round(cell, 4), style)
    else:
        sheet.write_string(row, column, "unbounded", style)


def _inert(text: str) -> str:
    """XlsxWriter passes text that looks like its own rich-text markup through unescaped."""
    return f"{text} " if text.startswith("<r>") else text


def _summary(design: Design) -> Table:
    statuses = Counter(element.status for element in design.elements.values())
    sheets = design.settings.sheets
    rows: list[list[Cell]] = [
        ["Project", sheets.project or design.building.name],
        ["Revision", sheets.revision],
        ["Code", design.settings.code],
        ["Verdict", "Everything passes" if design.passes else "NEEDS ATTENTION"],
        ["Members", ", ".join(f"{tables.STATUS[s]}: {statuses[s]}" for s in sorted(statuses))],
    ]
    rows += [["The building fails", check.name] for check in design.failed_building_checks]
    rows += [["Assumed", text] for text in design.assumed]
    rows += [["Not checked", text] for text in design.not_checked]
    return Table(
        "Schedules", headings("Item", "Value"), rows, note="For review by the responsible engineer."
    )


def _bending(design: Design, shapes: Sequence[BarShape]) -> Table:
    counts: Counter[str] = Counter()
    members: dict[str, set[str]] = defaultdict(set)
    for bar in design.bars:
        counts[bar.mark] += bar.count
        members[bar.mark].add(design.elements[bar.element].mark)
    most = max((len(s.legs_mm) for s in shapes if len(s.legs_mm) <= MOST_LETTERED_LEGS), default=1)
    rows: list[list[Cell]] = []
    for shape in shapes:
        legs = shape.legs_mm if len(shape.legs_mm) <= most else ()
        length = counts[shape.mark] * shape.cut_length_mm / 1e3
        row: list[Cell] = [shape.mark, listed(members[shape.mark], 6), shape.code, None]
        row += [shape.diameter_mm, counts[shape.mark], shape.cut_length_mm, *legs]
        row += [None] * (most - len(legs))
        row += [length, length * bar_kg_per_m(shape.diameter_mm), _remarks(shape, bool(legs))]
        rows.append(row)
    return Table(
        "Bar bending schedule",
        headings(
            *("Mark", "Members", "Shape code", "Sketch", ("Diameter, mm", 0), ("Count", 0)),
            ("Cut length, mm", 0),
            *((f"{letter}, mm", 0) for letter in ascii_uppercase[:most]),
            *(("Total length, m", 1), ("Mass, kg", 1), "Remarks"),
        ),
        rows,
        ["Total", *[None] * 4, counts.total(), *[None] * (most + 2), design.steel_kg, None],
        "Legs are outside dimensions; cut lengths allow for bends. Sketches are not to scale.",
    )


def _remarks(shape: BarShape, lettered: bool) -> str:
    if not lettered:
        return "Curved: see the sheets"
    remarks = []
    if any(abs(bend) != 90 for bend in shape.bends_deg):
        remarks.append("Bends " + ", ".join(f"{abs(bend)}°" for bend in shape.bends_deg))
    if shape.last_legs_mm:
        ends = zip(ascii_uppercase, shape.legs_mm, shape.last_legs_mm, strict=False)
        varying = ", ".join(f"{letter} to {last}" for letter, first, last in ends if first != last)
        remarks.append(f"Varies evenly in each set, {varying}; the cut length is the mean")
    return ". ".join(remarks)


def _add_sketches(sheet: Any, shapes: Sequence[BarShape]) -> None:
    column, (wide, high) = 3, (round(side * _SKETCH_SCALE) + 4 for side in SIZE_PX)
    sheet.set_column_pixels(column, column, wide)
    for row, shape in enumerate(shapes, _HEADER_ROW + 1):
        sheet.set_row_pixels(row, high)
        options = {"x_scale": _SKETCH_SCALE, "y_scale": _SKETCH_SCALE, "x_offset": 2, "y_offset": 2}
        picture = {
            "image_data": io.BytesIO(sketch_png(shape)),
            "description": f"Shape {shape.code}",
        }
        sheet.insert_image(row, column, "sketch.png", {**options, **picture, "object_position": 1})


def _bars_by_member(design: Design) -> Table:
    counts: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
    for bar in design.bars:
        counts[bar.element][bar.mark, bar.role] += bar.count
    grouped: dict[tuple[str, str, str], Counter[tuple[str, str]]] = defaultdict(Counter)
    for element in tables.in_order(design):
        member = element.member
        grouped[member.storey, tables.kind_name(member.kind), element.mark] += counts[member.id]
    rows: list[list[Cell]] = []
    for place, found in grouped.items():
        for (mark, role), count in sorted(found.items(), key=lambda item: natural(item[0][0])):
            shape = design.shapes[mark]
            mass = count * shape.cut_length_mm / 1e3 * bar_kg_per_m(shape.diameter_mm)
            amounts = (shape.diameter_mm, count, shape.cut_length_mm, mass)
            rows.append([*place, mark, tables.kind_name(role), *amounts])
    return Table(
        "Bars by storey and member mark",
        headings(
            *(
                "Storey",
                "Kind",
                "Member mark",
                "Bar mark",
                "Role",
                ("Diameter, mm", 0),
                ("Count", 0),
            ),
            *(("Cut length, mm", 0), ("Mass, kg", 1)),
        ),
        rows,
        ["Total", *[None] * 5, sum(bar.count for bar in design.bars), None, design.steel_kg],
        "Counts are for all the members of that mark on that storey.",
    )


def _add_cost(book: _Book, design: Design, quantities: Quantities) -> None:
    """The amounts are formulas of ours, so that an estimator can try other rates."""
    rates = design.settings.rates
    items = priced(quantities, rates)
    table = Table(
        "Cost",
        headings("Item", ("Quantity", 2), "Unit", (f"Rate, {rates.currency}", 2), ("Amount", 0)),
        [[item.name, item.quantity, item.unit, item.rate, item.cost] for item in items],
        ["Total", None, None, None, cost := sum(item.cost for item in items)],
        "From the rates in the settings. Excavation, waste and site costs are not included.",
    )
    sheet, first = book.add("Cost", table), _HEADER_ROW + 2
    for row, item in enumerate(items, first):
        sheet.write_formula(f"E{row}", f"=B{row}*D{row}", book.style(0), item.cost)
    last = first + len(items) - 1
    sheet.write_formula(f"E{last + 1}", f"=SUM(E{first}:E{last})", book.style(0, True), cost)


def _cutting(design: Design) -> tuple[Table, Table]:
    stock = round(design.settings.materials.stock_length_m * 1e3)
    order: list[list[Cell]] = []
    cuts: list[list[Cell]] = []
    all_bars, all_bought, all_used = 0, 0.0, 0.0
    for diameter, pieces in pieces_by_diameter(design.bars).items():
        plan = cutting_plan({length: marks.total() for length, marks in pieces.items()}, stock)
        bars, per_mm = sum(pattern.times for pattern in plan), bar_kg_per_m(diameter) / 1e3
        used = sum(pattern.times * sum(pattern.cuts_mm) for pattern in plan) * per_mm
        order.append([diameter, *_waste(bars, bars * stock * per_mm, used)])
        all_bars, all_bought, all_used = (
            all_bars + bars,
            all_bought + bars * stock * per_mm,
            all_used + used,
        )
        cuts += [[diameter, p.times, stock - sum(p.cuts_mm), *_described(p, pieces)] for p in plan]
    return (
        Table(
            f"Stock bars of {stock / 1e3:g} m to order",
            headings(
                *(("Diameter, mm", 0), ("Stock bars", 0), ("Bought, kg", 0), ("Fixed, kg", 0)),
                *(("Offcuts, kg", 0), ("Waste, %", 1)),
            ),
            order,
            ["Total", *_waste(all_bars, all_bought, all_used)],
            "The whole building cut as one lot. Spirals and tendons, from coils, are left out.",
        ),
        Table(
            "Cutting plan",
            headings(
                ("Diameter, mm", 0),
                ("Stock bars", 0),
                ("Offcut, mm", 0),
                "Cut from each, mm",
                "Marks",
            ),
            cuts,
        ),
    )


def _waste(bars: int, bought: float, used: float) -> list[Cell]:
    return [bars, bought, used, bought - used, 100 * (1 - used / bought) if bought else None]


def _described(pattern: Pattern, pieces: Mapping[int, Counter[str]]) -> tuple[str, str]:
    counts = Counter(pattern.cuts_mm)
    return (
        " + ".join(f"{count} × {length}" for length, count in counts.items()),
        "; ".join(f"{length}: {listed(pieces[length], 4)}" for length in counts),
    )
