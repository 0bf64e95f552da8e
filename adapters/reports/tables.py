"""Tables of a design that the workbook and the report share."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from schemas.building import GROUND
from schemas.check import Check
from schemas.design import Design, Element
from schemas.loads import CASES, Loads
from schemas.members import Column, Member, Wall
from schemas.quantities import Quantities, priced, summed, total

Cell = str | float | int | None
STATUS = {"ok": "passes", "fails": "fails", "not_designed": "not designed"}


@dataclass(frozen=True, slots=True)
class Heading:
    name: str
    decimals: int | None = None  # None for text


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    headings: tuple[Heading, ...]
    rows: Sequence[Sequence[Cell]]
    totals: Sequence[Cell] = ()
    note: str = ""


def headings(*names: str | tuple[str, int]) -> tuple[Heading, ...]:
    """A name alone heads text; with a count of decimals it heads numbers."""
    return tuple(Heading(name) if isinstance(name, str) else Heading(*name) for name in names)


@lru_cache(maxsize=16384)
def natural(text: str) -> tuple[tuple[int, str], ...]:
    """A sort key that puts C2 before C10."""
    parts = re.findall(r"([0-9]{0,9})([^0-9]*)", text)
    return tuple((int(digits or 0), words) for digits, words in parts)


def kind_name(kind: str) -> str:
    return kind.replace("_", " ")


def in_order(design: Design) -> list[Element]:
    """By kind, then from the lowest storey up, then by id."""
    rank = {storey.name: i for i, storey in enumerate(design.building.storeys)}
    return sorted(
        design.elements.values(),
        key=lambda e: (e.member.kind, rank.get(e.member.storey, -1), natural(e.member.id)),
    )


def governing(element: Element) -> Check | None:
    """The worst check that fails, or else the worst of strength and deflection.

    Detailing rules that pass are left out: a spacing at its limit is not a member at its limit.
    """
    checks = [check for check in element.checks if not check.passes] or [
        check
        for check in element.checks
        if check.unit.startswith(("kN", "MPa", "kPa")) or "deflection" in check.name
    ]
    own = [check for check in checks if "together" not in check.name] or checks
    return max(own, key=lambda check: check.utilisation, default=None)


def handed_on(design: Design) -> dict[str, Loads]:
    loads: dict[str, Loads] = defaultdict(Loads)
    for path in design.load_paths:
        loads[path.source] += path.loads
    return loads


_QUANTITIES: tuple[tuple[str, int], ...] = (
    ("Members", 0),
    ("Concrete, m³", 1),
    ("Steel, kg", 0),
    ("Steel, kg/m³", 0),
    ("Formwork, m²", 0),
    ("Blocks, m³", 1),
)


def _amounts(design: Design, q: Quantities) -> list[Cell]:
    cost = sum(item.cost for item in priced(q, design.settings.rates))
    return [
        q.members,
        q.concrete_m3,
        q.steel_kg,
        q.steel_kg_per_m3,
        q.formwork_m2,
        q.blocks_m3,
        cost,
    ]


def _quantity_headings(design: Design, *first: str) -> tuple[Heading, ...]:
    return headings(*first, *_QUANTITIES, (f"Cost, {design.settings.rates.currency}", 0))


def quantities_by_kind(design: Design, each: Mapping[str, Quantities]) -> Table:
    sums = summed(design, each, lambda member: member.kind)
    return Table(
        "Quantities by kind",
        _quantity_headings(design, "Kind"),
        [[kind_name(kind), *_amounts(design, sums[kind])] for kind in sorted(sums)],
        ["Total", *_amounts(design, total(each.values()))],
        "Steel is as cut, with no waste. A footing's cost includes 100 mm of blinding.",
    )


def quantities_by_storey(design: Design, each: Mapping[str, Quantities]) -> Table:
    rank = {storey.name: i for i, storey in enumerate(design.building.storeys)}
    sums = summed(design, each, lambda member: (member.storey, member.kind))
    keys = sorted(sums, key=lambda key: (rank.get(key[0], -1), key))
    return Table(
        "Quantities by storey and kind",
        _quantity_headings(design, "Storey", "Kind"),
        [[storey, kind_name(kind), *_amounts(design, sums[storey, kind])] for storey, kind in keys],
        ["Total", None, *_amounts(design, total(each.values()))],
    )


def steel_by_diameter(design: Design) -> Table:
    mass: dict[tuple[str, int], float] = defaultdict(float)
    for bar in design.bars:
        mass[design.elements[bar.element].member.storey, bar.diameter_mm] += bar.mass_kg
    diameters, used = sorted({d for _, d in mass}), {storey for storey, _ in mass}
    storeys = dict.fromkeys([*(s.name for s in design.building.storeys), *sorted(used)])
    rows = {storey: [mass[storey, d] for d in diameters] for storey in storeys if storey in used}
    sums = [sum(column) for column in zip(*rows.values(), strict=True)]
    return Table(
        "Steel by storey and diameter, kg",
        headings("Storey", *((f"Ø{d}", 0) for d in diameters), ("Total", 0)),
        [[storey, *row, sum(row)] for storey, row in rows.items()],
        ["Total", *sums, sum(sums)],
    )


def column_loads(design: Design) -> Table:
    """Each stack from its top down, with what each storey adds."""
    out, rows = handed_on(design), []
    compared = design.lateral.comparisons if design.lateral else {}
    stacks: dict[tuple[str, str], list[Column | Wall]] = defaultdict(list)
    for element in design.elements.values():
        if isinstance(member := element.member, Column | Wall):
            stacks[member.kind, member.stack or member.id].append(member)
    for (_, name), stack in sorted(
        stacks.items(), key=lambda item: (item[0][0], natural(item[0][1]))
    ):
        above = 0.0
        for member in sorted(stack, key=lambda member: -member.bottom):
            loads, model = out[member.id], compared.get(member.id)
            service = float(loads.vector.sum())
            by_model = float(model.model.vector.sum()) if model else None
            row: list[Cell] = [name, member.id, design.elements[member.id].mark, member.storey]
            row += [member.size, *loads.vector.tolist(), service, service - above, by_model]
            rows.append(row)
            above = service
    return Table(
        "Column and wall loads, storey by storey",
        headings(
            *("Stack", "Member", "Mark", "Stands on", "Size, mm"),
            *((f"{case}, kN", 1) for case in CASES),
            *(("Sum, kN", 1), ("Added here, kN", 1), ("Sum by 3D model, kN", 1)),
        ),
        rows,
        note="Service loads at each member's foot, by tributary takedown; live load unreduced.",
    )


def load_balance(design: Design) -> Table:
    rank = {storey.name: i for i, storey in enumerate(design.building.storeys)}
    storeys: dict[str, Loads] = defaultdict(Loads)
    for element in design.elements.values():
        storeys[element.member.storey] += element.loads
    applied = sum(storeys.values(), Loads())
    ground = sum((path.loads for path in design.load_paths if path.support == GROUND), Loads())
    stranded = sum(design.stranded.values(), Loads())
    rows = [(name, storeys[name]) for name in sorted(storeys, key=lambda name: -rank.get(name, -1))]
    rows += [("All applied", applied), ("Reaches the ground", ground), ("Stranded", stranded)]
    return Table(
        "Load balance",
        headings("Service load", *((f"{case}, kN", 0) for case in CASES)),
        [[name, *loads.vector.tolist()] for name, loads in rows],
        ["Unaccounted for", *(applied.vector - ground.vector - stranded.vector).tolist()],
    )


def _main_bars(design: Design) -> dict[str, str]:
    """Each element's bars, counted by role and diameter."""
    counts: dict[str, Counter[tuple[str, int]]] = defaultdict(Counter)
    for bar in design.bars:
        counts[bar.element][kind_name(bar.role), bar.diameter_mm] += bar.count
    return {
        name: ", ".join(f"{role} {count}Ø{db}" for (role, db), count in sorted(found.items()))
        for name, found in counts.items()
    }


def form_of(member: Member) -> str:
    """A floor's system or a footing's form."""
    return str(getattr(member, "system", None) or getattr(member, "form", ""))


def member_schedule(design: Design, each: Mapping[str, Quantities]) -> Table:
    bars, fc, rows = _main_bars(design), design.settings.materials.fc_MPa, []
    for element in in_order(design):
        member, check, amounts = element.member, governing(element), each[element.member.id]
        row: list[Cell] = [kind_name(member.kind), member.storey, member.id, element.mark]
        row += [form_of(member), member.size, member.fc_MPa or fc, STATUS[element.status]]
        row += [check.utilisation, check.name] if check else [None, None]
        row += [amounts.concrete_m3, amounts.steel_kg, amounts.formwork_m2]
        rows.append([*row, bars.get(member.id), element.remarks])
    return Table(
        "Member schedule",
        headings(
            *("Kind", "Storey", "Member", "Mark", "Form", "Size, mm", ("f'c, MPa", 0), "Status"),
            *(("Utilisation", 2), "Governed by", ("Concrete, m³", 2), ("Steel, kg", 0)),
            *(("Formwork, m²", 1), "Bars", "Remarks"),
        ),
        rows,
    )


def listed(names: Iterable[str], most: int = 12) -> str:
    ordered = sorted(set(names), key=natural)
    more = f" and {len(ordered) - most} more" if len(ordered) > most else ""
    return ", ".join(ordered[:most]) + more
