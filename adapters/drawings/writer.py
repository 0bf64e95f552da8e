"""The whole set, in order."""

from collections.abc import Sequence
from pathlib import Path

from adapters.drawings.kit.dxf import write_dxf
from adapters.drawings.kit.frame import Frame, standard_frame
from adapters.drawings.kit.office import office_frame
from adapters.drawings.kit.packing import GAP_MM, Series, Sheet, centre, pack
from adapters.drawings.kit.pdf import write_pdf
from adapters.drawings.parts.job import Job
from adapters.drawings.pictures import file_name
from adapters.drawings.sheets import beams, columns, foundations
from adapters.drawings.sheets.framing import framing_details
from adapters.drawings.sheets.lateral import lateral_details
from adapters.drawings.sheets.layout import layout_details
from adapters.drawings.sheets.loads import load_details
from adapters.drawings.sheets.members import other_details
from adapters.drawings.sheets.notes import notes_details, status_of
from adapters.drawings.sheets.schedule import schedule_details
from adapters.drawings.sheets.slab_steel import slab_steel_series
from adapters.drawings.sheets.stairs import stair_details
from adapters.drawings.sheets.walls import wall_details
from adapters.drawings.special import special_series
from schemas.design import Design
from schemas.settings import Settings

_NOTES = "General notes"


def write_drawings(design: Design, folder: Path | None, pdf: Path | None) -> list[Path]:
    """One DXF for each sheet in `folder`, and the whole set in `pdf`. Returns the DXF files."""
    frame = sheet_frame(design.settings)
    sheets = [(sheet, _fields(design, sheet)) for sheet in drawing_set(design, frame)]
    if pdf is not None:
        write_pdf(sheets, frame, sheets[0][1]["PROJECT"], pdf)
    if folder is None:
        return []
    folder.mkdir(parents=True, exist_ok=True)
    paths = [
        folder / f"{sheet.number}-{file_name(next(iter(sheet.subjects)))}.dxf"
        for sheet, _ in sheets
    ]
    for (sheet, fields), path in zip(sheets, paths, strict=True):
        write_dxf(sheet, frame, fields, path)
    return paths


def sheet_frame(settings: Settings) -> Frame:
    """The border and title block. Call it before a long run to refuse a bad file early."""
    sheets = settings.sheets
    if sheets.title_block:
        return office_frame(Path(sheets.title_block), sheets.paper)
    return standard_frame(sheets.paper)


def drawing_set(design: Design, frame: Frame) -> list[Sheet]:
    """Numbered sheets, the notes first."""
    job = Job(design, frame.room)
    body = pack(_series(job), frame.area)
    for sheet in body:
        centre(sheet, frame.area)
    # The notes list every sheet, their own included, so their number must settle.
    count = 1
    while True:
        numbers = _numbers(count + len(body))
        titles = [_NOTES] * count + [sheet.title for sheet in body]
        details = notes_details(job, list(zip(numbers, titles, strict=True)))
        front = pack([Series(_NOTES, details)], frame.area, by_columns=True)
        if len(front) == count:
            break
        count = len(front)
    sheets = front + body
    for sheet, number in zip(sheets, numbers, strict=True):
        sheet.number = number
    job.references.resolve(sheets)
    return sheets


def _series(job: Job) -> Sequence[Series]:
    """In the order of building."""
    ribs, stacks = beams.rib_types(job), columns.column_groups(job)
    ground_beams, floor_beams = (
        beams.beam_groups(job, "ground_beam"),
        beams.beam_groups(job, "beam"),
    )
    layouts = layout_details(job)
    beside = job.room[0] - GAP_MM - max((detail.size[0] for detail in layouts), default=0.0)
    return (
        Series("Foundation plan", foundations.foundation_plan(job)),
        *(Series("Footings", details) for details in foundations.footing_details(job)),
        Series("Ground beams", beams.beam_details(job, ground_beams)),
        Series("Column layout", layouts),
        Series("Column schedule", columns.schedule_details(job, stacks, beside), back=len(layouts)),
        Series("Columns", columns.elevation_details(job, stacks)),
        Series("Walls", wall_details(job)),
        Series("Framing plans", framing_details(job, ribs)),
        *slab_steel_series(job),
        Series("Ribs", beams.rib_details(job, ribs)),
        Series("Beams", beams.beam_index(job, floor_beams) + beams.beam_details(job, floor_beams)),
        Series("Stairs", stair_details(job)),
        *special_series(job),
        Series("Other members", other_details(job)),
        Series("Load paths", load_details(job)),
        Series("2D beside 3D", lateral_details(job)),
        Series("Bar schedule", schedule_details(job)),
    )


def _numbers(count: int) -> list[str]:
    return [f"S-{number:0{max(2, len(str(count)))}d}" for number in range(1, count + 1)]


def _fields(design: Design, sheet: Sheet) -> dict[str, str]:
    given = design.settings.sheets
    scales = ", ".join(f"1:{scale}" for scale in sheet.scales)
    return {
        "OFFICE": given.office,
        "ENGINEER": given.engineer,
        "PROJECT": given.project or design.building.name,
        "CLIENT": given.client,
        "TITLE": sheet.title,
        "STATUS": status_of(design),
        "SCALE": f"{scales or 'None'} at {given.paper}",
        "DATE": given.date,
        "SHEET": sheet.number,
        "REVISION": given.revision,
    }
