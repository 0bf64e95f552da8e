"""The whole set, in order."""

from pathlib import Path

from adapters.drawings.kit.dxf import write_dxf
from adapters.drawings.kit.frame import standard_frame
from adapters.drawings.kit.packing import Series, pack, singly
from adapters.drawings.kit.pdf import write_pdf
from adapters.drawings.kit.tables import table
from schemas.design import Design


def write_drawings(design: Design, folder: Path, pdf: Path | None) -> list[Path]:
    """One DXF for each sheet in `folder`, and the whole set in `pdf`. Returns the DXF files."""
    frame = standard_frame(design.settings.sheets.paper)
    rows = sorted({(e.mark, e.member.kind, e.member.size) for e in design.elements.values()})
    views = table("MEMBERS", ("Mark", "Kind", "Size"), rows, frame.room)
    sheets = pack([Series("Members", singly("", views, frame.room))], frame.area)
    folder.mkdir(parents=True, exist_ok=True)
    for number, sheet in enumerate(sheets, 1):
        sheet.number = f"S-{number:02d}"
        write_dxf(sheet, frame, {"SHEET": sheet.number}, folder / f"{sheet.number}.dxf")
    if pdf:
        write_pdf([(s, {"SHEET": s.number}) for s in sheets], frame, design.building.name, pdf)
    return [folder / f"{sheet.number}.dxf" for sheet in sheets]
