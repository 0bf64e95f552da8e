"""Which plan stands for which floor."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from adapters.dxf.layout import View, overlaid
from adapters.dxf.titles import ROOF, TOP, TYPICAL, Title, title_of
from adapters.dxf.walls import swings_of
from schemas.errors import InputError
from schemas.settings import Settings

MAX_STOREYS = 100
_SKIP = "skip"


@dataclass(frozen=True, slots=True)
class Order:
    floors: dict[float, View]  # by rank, lowest first; a typical plan stands under several
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def order_of(views: Sequence[View], settings: Settings, name: str) -> Order:
    notes: list[str] = []
    warnings: list[str] = []
    views = _retitled(views, settings.input.plans, name) if settings.input.plans else list(views)
    plans = [view for view in views if view.title is None or view.title.is_floor]
    notes += [f"{view.described} is no floor plan." for view in views if _is_other(view)]
    if not plans:
        raise InputError(
            f"{name} has no floor plan, only {_listed(views)}. "
            "If one of them is a plan, give its floor in input.plans."
        )
    if any(view.ranks for view in plans):
        plans = _placed_by_neighbours(plans, notes)
    else:
        plans = _only_plan(plans, views, name)
    floors: dict[float, View] = {}
    for view in sorted(plans, key=_precedence):
        used = False
        for rank in view.ranks:
            held = floors.setdefault(rank, view)
            used |= held is view
            if held.source != view.source and held.hull.intersects(view.hull):
                floors[rank], used = overlaid(held, view), True
                notes.append(f"{view.source} was laid over {held.source}, as the same floor.")
        if not used:
            warnings.append(
                f"The drawing {view.described} was taken for a spare copy and left out. "
                "If it is a floor, give it in input.plans."
            )
    floors = _counted(floors, settings.storeys.count, notes, warnings)
    if len(floors) > MAX_STOREYS + 1:
        raise InputError(
            f"{name}: the titles ask for {len(floors)} floors; the limit is {MAX_STOREYS}. "
            "Correct them, or give them in input.plans."
        )
    return Order(floors, notes, warnings)


def _is_other(view: View) -> bool:
    return view.title is not None and not view.title.is_floor


def _precedence(view: View) -> tuple[int, float]:
    """A floor's own plan before a typical one; of two, the one that shows more."""
    return (len(view.ranks), -round(view.weight, 1))


def _listed(views: Sequence[View]) -> str:
    return "; ".join(f"{number}: {view.described}" for number, view in enumerate(views, 1))


def _retitled(views: Sequence[View], texts: Sequence[str], name: str) -> list[View]:
    if len(texts) != len(views):
        raise InputError(
            f"input.plans has {len(texts)} titles, but {name} shows {len(views)} drawings: "
            f'{_listed(views)}. Give one title for each, or "{_SKIP}".'
        )
    retitled = []
    for view, text in zip(views, texts, strict=True):
        title = title_of(f"level {text}") or title_of(text)
        if text.casefold() == _SKIP:
            title = Title(text, (), 2, is_floor=False)
        elif title is None or not title.ranks:
            raise InputError(
                f'input.plans: "{text}" names no floor. Use titles such as "basement", "ground", '
                f'"2", "3-5", "typical", "roof" or "{_SKIP}".'
            )
        retitled.append(replace(view, title=replace(title, text=text)))
    return retitled


def _only_plan(plans: Sequence[View], views: Sequence[View], name: str) -> list[View]:
    """With no floor named, there must be one plan."""
    # Where any drawing has door swings, those without are sections and elevations.
    likely = [view for view in plans if swings_of(view.marks)] or plans
    best = max(likely, key=lambda view: (view.title is not None, round(view.weight, 1)))
    rivals = [
        view
        for view in likely
        if view is not best
        and (view.title is None) == (best.title is None)
        and view.weight > 0.3 * best.weight
    ]
    if rivals:
        raise InputError(
            f"{name} shows several plans, and no title says which floor each is: "
            f"{_listed(views)}. Title them in the drawing, or list them in this order, such as "
            f'input.plans = ["ground", "1-3", "{_SKIP}"].'
        )
    text = best.title.text if best.title else "plan"
    return [replace(v, title=Title(text, (0.0,), 0)) if v is best else v for v in plans]


def _placed_by_neighbours(plans: Sequence[View], notes: list[str]) -> list[View]:
    """A floor with a name of its own, such as "Podium floor", takes its place from the row."""
    titled = [(i, view.ranks) for i, view in enumerate(plans) if view.ranks]
    firsts = [ranks[0] for _, ranks in titled]
    placed = list(plans)
    if len(firsts) < 2 or firsts != sorted(firsts):
        return placed
    for i, view in enumerate(plans):
        if view.title and not view.title.ranks and view.title.sure == 1:
            before = [ranks[-1] for k, ranks in titled if k < i]
            rank = before[-1] + 0.5 if before else firsts[0] - (titled[0][0] - i)
            placed[i] = replace(view, title=replace(view.title, ranks=(rank,)))
            notes.append(f"{view.described} was ordered by its place among the other plans.")
    return placed


def _counted(
    floors: dict[float, View], count: int | None, notes: list[str], warnings: list[str]
) -> dict[float, View]:
    """Fill gaps in the numbering, and repeat a plan up to `storeys.count`."""
    floors = dict(floors)
    if len(floors) == 1 and min(floors) >= TOP:  # a roof slab's plan, alone
        floors = {0.0: floors[min(floors)]}
    typical = floors.pop(TYPICAL, None)
    numbers = sorted(rank for rank in floors if rank < TYPICAL and rank.is_integer())
    missing = (
        [n for n in range(int(numbers[0]), int(numbers[-1])) if n not in floors] if numbers else []
    )
    # Where the first floor is the one on the ground, there is no floor 0.
    missing = [n for n in missing if n != 0]
    for number in missing:
        floors[float(number)] = typical or floors[max(r for r in floors if r < number)]
    if missing and not typical:
        warnings.append(
            f"No plan is titled for floor {', '.join(map(str, missing))}; the one below was "
            "repeated. input.plans says otherwise."
        )
    highest = max((rank for rank in floors if rank < TYPICAL), default=-1.0)
    storeys = sum(rank < ROOF for rank in floors)
    extra = max((count or 0) - storeys, int(typical is not None and not missing))
    repeated = typical or floors[highest if highest in floors else min(floors)]
    for step in range(1, extra + 1):
        floors[float(int(highest // 1) + step)] = repeated
    if extra and count:
        notes.append(f"{repeated.described} was repeated to make {storeys + extra} storeys.")
    elif extra:
        warnings.append(
            f"{repeated.described} does not say how many floors it stands for, and was taken "
            "once. Set storeys.count to the building's number of storeys."
        )
    elif count and count < storeys:
        warnings.append(f"storeys.count is {count}, but the titles give {storeys}; they were used.")
    elif not count and len(floors) == 1:
        warnings.append("One plan was found, and taken as one storey. storeys.count repeats it.")
    if TOP in floors:
        below = max((rank for rank in floors if rank < TYPICAL), default=-1.0)
        floors[float(int(below // 1) + 1)] = floors.pop(TOP)
    return dict(sorted(floors.items(), key=lambda item: item[0]))
