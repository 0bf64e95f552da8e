"""A small design with checks, diagrams and lateral results, and awkward text in it."""

from dataclasses import replace

import numpy as np

from schemas.check import Check
from schemas.forces import Diagram
from schemas.lateral import Action, Comparison, Direction, Lateral, Mode, StoreyResponse, WallShare
from schemas.loads import LoadPath, Loads
from tests.drawings.small_design import small_design

FORMULA = '=HYPERLINK("x","الأرضي")'
MARKUP = '</script><img src=x onerror="document.title=1">'

BENDING = Check(
    "flexure",
    "22.2",
    80.0,
    99.79,
    "kNm",
    "1.2D+1.6L",
    "φMn = φ As fy (d - a / 2)",
    {"φ": 0.9, "As": 628.3, "fy": 420.0, "d": 440.0, "a": 39.6},
)
SPACING = Check("spacing", "25.2", 200.0, 200.0, "mm")
ENVELOPE = Diagram(
    title="Moment envelope",
    x_label="m",
    y_label="kNm",
    demand=(np.array([[0, 0], [3, 80.0], [6, 0]]),),
    capacity=(np.array([[0, 99.8], [6, 99.8], [7, np.inf]]),),
    y_down=True,
)


def _lateral(design):
    storeys = tuple(
        StoreyResponse(
            storey=storey.name,
            elevation=storey.elevation,
            force_kN=100.0 * i,
            shear_kN=400.0 - 100 * i,
            displacement_m=0.01 * i,
            drift_ratio=0.0033,
            torsion_ratio=1.1,
            stability_index=0.02,
        )
        for i, storey in enumerate(design.building.storeys[1:], 1)
    )
    way = Direction(base_shear_kN=300.0, overturning_kNm=1500.0, storeys=storeys, R=5.5)
    standing = [n for n, e in design.elements.items() if e.member.kind in ("column", "footing")]
    return Lateral(
        seismic=Action(code="UBC97", parameters={"zone": "2B", "Ca": 0.28}, x=way, y=way),
        modes=(Mode(0.4, 0.8, 0.0, 0.0), Mode(0.3, 0.1, 0.8, 0.0)),
        checks=(Check("drift", "1630.10", 0.0033, 0.025, ""),),
        comparisons={
            name: Comparison(member=name, takedown=Loads(80, 20), model=Loads(90, 20))
            for name in standing
        },
        wall_shares=(WallShare(wall="W1", direction="x", by_hand=0.6, by_model=0.55),),
    )


def _load_paths(design):
    """Each beam to a column, and each column to the column or footing under it."""
    members = [element.member for element in design.elements.values()]
    for member in members:
        level = member.bottom if member.kind == "column" else member.top
        under = [
            other.id
            for other in members
            if other.kind in ("column", "footing")
            and abs(other.top - level) < 0.01
            and other.outline.intersects(member.outline)
        ]
        if member.kind in ("beam", "column", "footing"):
            support = "ground" if member.kind == "footing" else under[0]
            yield LoadPath(member.id, support, Loads(100 - 10 * level, 20))


def reported_design():
    """Its last beam fails, with a check that has no capacity at all."""
    design = small_design(names=(FORMULA, MARKUP, "<r>Roof</r>"), project=MARKUP)
    beams = [name for name, element in design.elements.items() if element.member.kind == "beam"]
    elements = dict(design.elements)
    for name in beams:
        elements[name] = replace(elements[name], checks=(BENDING, SPACING), diagrams=(ENVELOPE,))
    hopeless = Check("shear", "22.5", 50.0, 0.0, "kN")
    elements[beams[-1]] = replace(
        elements[beams[-1]], status="fails", reason=f"shear {MARKUP}", checks=(BENDING, hopeless)
    )
    return replace(
        design,
        elements=elements,
        load_paths=tuple(_load_paths(design)),
        lateral=_lateral(design),
        assumed=("soil.allowable_kPa = 200",),
        not_checked=("settlement",),
    )
