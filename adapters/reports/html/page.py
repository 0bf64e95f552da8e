"""Fill the report's template. It escapes every text, and the script sets text only as text."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from adapters.reports import tables
from adapters.reports.html import lateral, plans
from adapters.reports.html.members import member_data
from adapters.reports.tables import Cell, Heading, Table, headings
from schemas.design import Design, Element
from schemas.loads import CASES
from schemas.quantities import Quantities, take_off


def write_report(
    design: Design, path: Path, quantities: Mapping[str, Quantities] | None = None
) -> None:
    environment = Environment(
        loader=PackageLoader("adapters.reports.html", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["cell"] = _cell
    context = _context(design, quantities or take_off(design))
    page = environment.get_template("report.html").render(context)
    path.write_text(page, encoding="utf-8", errors="replace", newline="\n")


def _cell(value: Cell, heading: Heading) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if not math.isfinite(value):
        return "∞"
    return f"{value:z,.{heading.decimals or 0}f}"


def _context(design: Design, each: Mapping[str, Quantities]) -> dict[str, Any]:
    elements = tables.in_order(design)
    index = {element.member.id: number for number, element in enumerate(elements)}
    drawer = plans.Drawer(design, index)
    footings = [element.member.id for element in elements if element.member.kind == "footing"]
    return {
        "design": design,
        "title": design.settings.sheets.project or design.building.name,
        "index": index,
        "statuses": Counter(element.status for element in elements),
        "troubles": _troubles(elements),
        "changes": _changes(design),
        "worst": _worst(elements),
        "levels": drawer.levels(),
        "bands": plans.UTILISATION_BANDS,
        "balance": tables.load_balance(design),
        "floor_loads": _floor_loads(design),
        "column_loads": tables.column_loads(design),
        "quantities": tables.quantities_by_kind(design, each),
        "steel": tables.steel_by_diameter(design),
        "lateral": lateral.sections(design.lateral, footings) if design.lateral else None,
        "comparison": drawer.comparison(),
        "difference_bands": plans.DIFFERENCE_BANDS,
        "settings": Table("Settings", headings("Key", "Value"), list(_settings(design))),
        "set_aside": Counter(entry.reason for entry in design.building.set_aside).most_common(),
        "data": member_data(design, elements, index, each),
    }


def _troubles(elements: list[Element]) -> Table:
    troubled = sorted((e for e in elements if e.status != "ok"), key=lambda e: e.status)
    rows = [
        [
            e.member.id,
            tables.kind_name(e.member.kind),
            e.member.size,
            tables.STATUS[e.status],
            e.reason,
        ]
        for e in troubled
    ]
    return Table(
        "Failing or not designed", headings("Member", "Kind", "Size, mm", "Status", "Why"), rows
    )


def _changes(design: Design) -> dict[tuple[str, str, str], list[str]]:
    """The members that went from one size to another for one reason."""
    changes = defaultdict(list)
    for change in design.changes:
        changes[change.before, change.after, change.reason].append(change.member)
    return {key: sorted(names, key=tables.natural) for key, names in changes.items()}


def _worst(elements: list[Element]) -> Table:
    rows: dict[str, tuple[float, list[Cell]]] = {}
    for element in elements:
        kind, check = element.member.kind, tables.governing(element)
        if check and check.utilisation > rows.get(kind, (-1.0,))[0]:
            row: list[Cell] = [tables.kind_name(kind), element.member.id, check.name]
            rows[kind] = (check.utilisation, [*row, check.combination, check.utilisation])
    return Table(
        "The hardest-working member of each kind",
        headings("Kind", "Member", "Check", "Combination", ("Utilisation", 2)),
        [row for _, row in rows.values()],
    )


def _floor_loads(design: Design) -> Table:
    """The range over each storey's panels."""
    found = defaultdict(list)
    for name, loads in design.floor_loads_kPa.items():
        if name in design.elements:
            found[design.elements[name].member.storey].append(loads)
    rows: list[list[Cell]] = []
    for storey in reversed(design.building.storeys):
        if panels := found.get(storey.name):
            values = ([getattr(loads, case) for loads in panels] for case in CASES)
            ends = (dict.fromkeys(f"{end(each):.2f}" for end in (min, max)) for each in values)
            rows.append([storey.name, *(" to ".join(pair) for pair in ends)])
    return Table(
        "Loads on floors",
        headings("Storey", *(f"{case}, kPa" for case in CASES)),
        rows,
        note="D includes the floor's own weight. Drawn walls are line loads besides these.",
    )


def _settings(design: Design) -> Iterator[list[Cell]]:
    for group, values in design.settings.model_dump(mode="json").items():
        pairs = values.items() if isinstance(values, dict) else [("", values)]
        for key, value in pairs:
            if value not in (None, "", []):
                yield [f"{group}.{key}" if key else group, str(value)]
