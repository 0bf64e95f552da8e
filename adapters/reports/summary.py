"""The closing summary of a command, as plain text."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from adapters.outputs import FILES
from schemas.building import Building
from schemas.design import Design

_MOST_LISTED = 12


def _section(title: str, lines: Iterable[str], most: int = _MOST_LISTED) -> Iterator[str]:
    listed = list(lines)
    if listed:
        yield f"\n{title}"
        yield from (f"  {line}" for line in listed[:most])
        if len(listed) > most:
            yield f"  and {len(listed) - most} more"


def design_summary(design: Design, folder: Path, outputs: Sequence[str]) -> str:
    statuses = Counter(element.status for element in design.elements.values())
    troubled = sorted(
        (element for element in design.elements.values() if element.status != "ok"),
        key=lambda element: (element.member.id not in design.stranded, element.status),
    )
    reasons = {element.reason for element in troubled}
    lines = [
        f"{design.building.name}: {'everything passes' if design.passes else 'NEEDS ATTENTION'}. "
        f"{statuses['ok']} members pass, {statuses['fails']} fail, "
        f"{statuses['not_designed']} are not designed.",
        "",
        *_quantities(design),
        *_section("The whole building fails", map(str, design.failed_building_checks)),
        *_section("Failing or not designed", (f"{e.member.id}: {e.reason}" for e in troubled)),
        *_section(
            "Sizes changed",
            (f"{c.member}: {c.before} to {c.after}, {c.reason}" for c in design.changes),
            most=5,
        ),
        *_section("Warnings", (text for text in design.warnings if text not in reasons)),
        *_section("Assumed: confirm these in the settings", design.assumed, most=30),
        *_section("Not checked", design.not_checked, most=40),
        f"\nWritten to {folder}: {', '.join(FILES[name] for name in outputs)}",
        "For review by the responsible engineer.",
    ]
    return "\n".join(lines)


def _quantities(design: Design) -> Iterator[str]:
    counts: Counter[str] = Counter()
    concrete: dict[str, float] = defaultdict(float)
    steel: dict[str, float] = defaultdict(float)
    for element in design.elements.values():
        for kind in (element.member.kind, "total"):
            counts[kind] += 1
            concrete[kind] += element.concrete_m3
    for bar in design.bars:
        for kind in (design.elements[bar.element].member.kind, "total"):
            steel[kind] += bar.mass_kg
    yield f"  {'':<16}{'members':>8}{'concrete m³':>13}{'steel t':>10}{'kg/m³':>8}"
    for kind in sorted(counts, key=lambda kind: (kind == "total", kind)):
        density = f"{steel[kind] / concrete[kind]:.0f}" if concrete[kind] else "-"
        yield (
            f"  {kind.replace('_', ' '):<16}{counts[kind]:>8}{concrete[kind]:>13.1f}"
            f"{steel[kind] / 1e3:>10.2f}{density:>8}"
        )


def building_summary(building: Building, pictures: Sequence[Path]) -> str:
    lines = [f"{building.name}: {len(building.members)} members on {len(building.storeys)} levels."]
    for storey in reversed(building.storeys):
        kinds = Counter((m.kind, m.origin) for m in building.members if m.storey == storey.name)
        found = ", ".join(
            f"{count} {kind.replace('_', ' ')}{'s' * (count > 1)}"
            + " proposed" * (origin == "proposed")
            for (kind, origin), count in sorted(kinds.items())
        )
        lines.append(f"  {storey.elevation:+7.2f}  {storey.name}: {found or 'nothing'}")
    reasons = Counter(entry.reason for entry in building.set_aside)
    lines += [
        f"  {len(building.partitions)} non-bearing walls, {len(building.rooms)} rooms.",
        *_section("Assumed or adjusted", building.notes, most=40),
        *_section(
            "Set aside", (f"{count} x {why}" for why, count in reasons.most_common()), most=25
        ),
        *_section("Warnings", building.warnings, most=25),
        *_section("Pictures", map(str, pictures), most=100),
    ]
    return "\n".join(lines)
