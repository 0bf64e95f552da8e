"""The first sheet: what the set is, what it assumes, and what it leaves to the engineer."""

from collections.abc import Sequence

from adapters.drawings.kit.details import Detail, singly
from adapters.drawings.kit.lettering import shortened
from adapters.drawings.kit.space import GAP_MM
from adapters.drawings.kit.tables import notes, table
from adapters.drawings.kit.view import View
from adapters.drawings.parts.job import ALARMS, Job, alike
from adapters.drawings.sheets.lateral import action_rows
from adapters.drawings.sheets.legend import legend
from schemas.design import Design

REVIEW = "FOR REVIEW BY THE RESPONSIBLE ENGINEER"
_COLUMN_MM = 185.0
_MOST_ROWS, _MOST_PARAGRAPH_MM = 150, 4000.0
_READING = (
    "Lengths are in mm and levels in m. Do not scale. Read with the architect's drawings.",
    "A call-out gives the bar's mark in brackets, the number of bars, the diameter after Ø, the "
    "cut length after L= and the spacing after @. Where lengths vary, av. marks their mean.",
    "Each bar is counted once, in the call-out that gives its length. Multiply by the number off "
    "under its view; the bar schedule has the totals. Other call-outs only name the bar.",
    "T top, B bottom, layer 1 nearest to the face; SF side faces; NF near face, FF far face, EF "
    "each face, with the number for both together.",
    "Stirrup and tie zones give the number and the spacing, from the first to the last. Marks "
    "joined by + are fixed together, as the section shows. A zone with no marks has those on "
    "the line under it, or in a column those of the schedule.",
    "Leg lengths are outside dimensions; those of a hook or a cranked bar are joined by +. Cut "
    "lengths allow for the bends, so they are not the sum of the legs. A crank is the distance "
    "between the centres of the two straight parts.",
    "Lap bars only where drawn. Cover is to the outermost bar, stirrups included. Construction "
    "joints in columns and walls are at floor levels.",
    "Keep props until the concrete has its specified strength. Do not backfill against a basement "
    "wall until the floors that hold it are cast and have that strength.",
    "A clouded member fails or was not designed, and must not be built as drawn. A note marked "
    "CONGESTED names bars that the engineer must rearrange before they are fixed.",
)


def status_of(design: Design) -> str:
    return REVIEW if design.passes else f"HAS FAILURES. {REVIEW}"


def notes_details(job: Job, sheets: Sequence[tuple[str, str]]) -> list[Detail]:
    design = job.design
    abreast = max(1, int((job.room[0] + GAP_MM) / (_COLUMN_MM + GAP_MM)))
    room = ((job.room[0] + GAP_MM) / abreast - GAP_MM - 1, job.room[1])

    def listed(title: str, paragraphs: Sequence[str]) -> list[View]:
        named = map(job.in_marks, _capped(paragraphs))
        return notes(title, [shortened(words, _MOST_PARAGRAPH_MM) for words in named], room)

    def tabled(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[View]:
        return table(title, header, rows, room, fill=True)

    blocks = {
        "Status": listed("STATUS", _status(design)),
        "Failures": tabled("WHAT FAILED", ("Members", "Verdict", "Why"), _failures(job)),
        "Basis of design": tabled("BASIS OF DESIGN", ("Item", "Value"), _basis(job)),
        "Floor loads": tabled("FLOOR LOADS, kPa", _LOAD_HEADER, _floor_loads(job)),
        "Laps and hooks": tabled("LAPS AND HOOKS", _LAP_HEADER, _laps(design)),
        "Legend": [legend(room[0])],
        "Reading the sheets": listed("READING THE SHEETS", _READING),
        "Assumed": listed("ASSUMED: CONFIRM BEFORE ISSUE", design.assumed),
        "Not checked": listed("NOT CHECKED", design.not_checked),
        "Warnings": listed("WARNINGS", design.warnings),
        "Methods": listed("ASSUMPTIONS OF THE METHODS", design.assumptions),
        "Changed sizes": tabled(
            "CHANGED SIZES", ("Members", "Read", "Designed", "Why"), _changes(job)
        ),
        "Sheet list": tabled("SHEETS", ("Sheet", "Title"), sheets),
    }
    for view in (view for views in blocks.values() for view in views):
        view.cover((0.0, 0.0), (room[0] + 0.5, 0.0))
    return [detail for name, views in blocks.items() for detail in singly(name, views, job.room)]


def _capped(paragraphs: Sequence[str]) -> list[str]:
    more = len(paragraphs) - _MOST_ROWS
    return [*paragraphs[:_MOST_ROWS], *([f"And {more} more: see the report."] if more > 0 else [])]


def _status(design: Design) -> list[str]:
    statuses = [element.status for element in design.elements.values()]
    lines = [
        f"{REVIEW}. These sheets were computed and drawn by Loadpath. They are not for "
        "construction until an engineer has checked and signed them.",
        f"{statuses.count('ok')} of {len(statuses)} members pass every check that was made; "
        f"{statuses.count('fails')} fail and {statuses.count('not_designed')} were not designed. "
        "What was left out is listed under NOT CHECKED.",
        f"Concrete {design.concrete_m3:.0f} m³; bars {design.steel_kg / 1000:.1f} t.",
    ]
    for check in design.failed_building_checks:
        lines.append(f"THE BUILDING AS A WHOLE FAILS: {check.name} ({check.clause}).")
    if design.stranded:
        dead = sum(loads.D for loads in design.stranded.values())
        lines.append(f"{dead:.0f} kN of permanent load reaches no support.")
    return lines


def _failures(job: Job) -> list[Sequence[str]]:
    bad = [element for element in job.design.elements.values() if element.status != "ok"]
    return _rows_capped(
        [
            (
                _some(job, [e.member.id for e in group]),
                ALARMS[group[0].status].capitalize(),
                shortened(job.in_marks(group[0].reason), 900),
            )
            for group in alike(bad, lambda element: (element.status, element.reason))
        ]
    )


def _changes(job: Job) -> list[Sequence[str]]:
    return _rows_capped(
        [
            (
                _some(job, [c.member for c in group]),
                group[0].before,
                group[0].after,
                shortened(job.in_marks(group[0].reason), 300),
            )
            for group in alike(job.design.changes, lambda change: (change.before, change.after))
        ]
    )


def _rows_capped(rows: list[Sequence[str]]) -> list[Sequence[str]]:
    if (more := len(rows) - _MOST_ROWS) <= 0:
        return rows
    return [*rows[:_MOST_ROWS], [f"And {more} more: see the report.", *[""] * (len(rows[0]) - 1)]]


def _some(job: Job, ids: Sequence[str]) -> str:
    elements = job.design.elements
    named = alike(ids[:6], lambda i: job.name(elements[i].member) if i in elements else i)[:3]
    shown = [job.name(elements[i].member) if i in elements else shortened(i, 60) for i, *_ in named]
    more = len(ids) - sum(map(len, named))
    return "; ".join(shown) + (f"; {more} more" if more else "")


def _basis(job: Job) -> list[tuple[str, str]]:
    design, settings = job.design, job.design.settings
    materials, soil, cover = settings.materials, settings.soil, settings.cover
    grades = sorted({m.fc_MPa for m in job.members if m.fc_MPa} - {materials.fc_MPa})
    other = "".join(f"; {grade:g} MPa where noted" for grade in grades)
    water = "none" if soil.water_depth_m is None else f"{soil.water_depth_m:g} m down"
    fire = f"{cover.fire_hours:g} h" if cover.fire_hours else "none set"
    covers = ", ".join(
        f"{kind.replace('_', ' ')} {mm:.0f}" for kind, mm in design.covers_mm.items()
    )
    return [
        ("Concrete code", f"{settings.code}, {design.ductility} detailing"),
        (
            "Concrete",
            f"f'c = {materials.fc_MPa:g} MPa on cylinders{other}; aggregate up to "
            f"{materials.aggregate_mm:g} mm; {materials.concrete_kN_per_m3:g} kN/m³",
        ),
        (
            "Bars",
            f"Deformed, fy = {materials.fy_MPa:g} MPa, "
            f"cut from {materials.stock_length_m:g} m lengths",
        ),
        ("Cover, mm", covers or "As noted under each detail"),
        ("Exposure", f"{cover.exposure}; fire rating {fire}"),
        (
            "Soil",
            f"Allowable bearing {soil.allowable_kPa:g} kPa gross; {soil.weight_kN_per_m3:g} kN/m³; "
            f"K0 = {soil.K0:g}; surcharge {soil.surcharge_kPa:g} kPa; groundwater {water}",
        ),
        *action_rows(design.lateral),
    ]


_LOAD_HEADER = ("Floor", "Permanent, with self-weight", "Live", "Roof live", "Snow")
_LAP_HEADER = (
    "Ø",
    "Lap, bottom",
    "Lap, top",
    "Lap, compression",
    "Hook anchorage",
    "Hook tail",
    "Bend diameter",
)


def _floor_loads(job: Job) -> list[Sequence[str]]:
    def between(values: Sequence[float]) -> str:
        return " to ".join(dict.fromkeys(f"{value:.1f}" for value in (min(values), max(values))))

    elements, found = job.design.elements, job.design.floor_loads_kPa
    panels = [
        (elements[name].member.storey, loads) for name, loads in found.items() if name in elements
    ]
    panels.sort(key=lambda pair: -job.storeys.get(pair[0], 0.0))
    floors = [
        (group[0][0], tuple(between([loads.vector[i] for _, loads in group]) for i in range(4)))
        for group in alike(panels, lambda pair: pair[0])
    ]
    return [
        (job.storey_names(name for name, _ in group), *group[0][1])
        for group in alike(floors, lambda pair: pair[1])
    ]


def _laps(design: Design) -> list[Sequence[str]]:
    used = {bar.diameter_mm for bar in design.bars}
    return [
        [
            str(value)
            for value in (
                lap.diameter_mm,
                lap.bottom_lap,
                lap.top_lap,
                lap.compression_lap,
                lap.hook_length,
                lap.hook_tail,
                lap.bend_diameter,
            )
        ]
        for lap in design.laps
        if lap.diameter_mm in used
    ]
