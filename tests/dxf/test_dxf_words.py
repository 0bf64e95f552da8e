import pytest

from adapters.dxf.annotation import size_in
from adapters.dxf.entities import plain
from adapters.dxf.titles import BULKHEAD, ROOF, TYPICAL, title_of
from adapters.dxf.words import mapped_role, role_of_name

LAYERS = {
    "column": "A-COLS|S-COLS-HATH|أعمدة|الاعمدة|KOLON|Pilares|Pilastri|Poteaux|Stützen|Колонны|柱",
    "wall": "A-WALL-FULL|جدران|DUVAR|Muros|Paredes|Muri|Cloisons|Außenwände|Стены|墙体|x$0$A-WALL",
    "concrete_wall": "ShearWall|S-WALL|جدران قص|PERDE|Voiles|剪力墙",
    "beam": "S-BEAM|جسور|KİRİŞ|Vigas|Travi|Poutres|Unterzug|Балки|梁",
    "grid": "S-COLS-GRID|محاور|AKS|Ejes|Оси|轴线",
    "ignore": "A-WALL-DIMS|A-FURN|S-FNDN|فرش|Mobiliario",
    "unknown": "0|Layer1|COLOUR|column-house$0$0|Swing",
}


@pytest.mark.parametrize("role", LAYERS)
def test_layer_names_give_roles(role):
    names = LAYERS[role].split("|")
    found = {name: role_of_name(name) for name in names}
    assert found == dict.fromkeys(names, role)


def test_escapes_and_reference_prefixes_are_removed():
    assert role_of_name("walls|A-DOOR") == "door"
    assert role_of_name(plain(r"\U+67F1")) == "column"


def test_settings_map_by_name_or_pattern():
    assert mapped_role("site$0$L-12", {"l-1*": "column"}) == "column"
    assert mapped_role("L-22", {"l-1*": "column"}) is None


@pytest.mark.parametrize(
    ("text", "ranks"),
    [
        ("3-5", (3, 4, 5)),
        ("GROUND FLOOR PLAN  1:100", (0,)),
        ("FIRST FLOOR PLAN (+3.20)", (1,)),
        ("TYPICAL FLOOR PLAN (2nd to 4th)", (2, 3, 4)),
        ("Typical floor", (TYPICAL,)),
        ("LEVEL -2", (-2,)),
        ("SECOND BASEMENT", (-2,)),
        ("ROOF PLAN", (ROOF,)),
        ("BULKHEAD", (BULKHEAD,)),
        ("مسقط الطابق الثالث", (3,)),
        ("الطابق ٢", (2,)),
        ("Planta baja", (0,)),
        ("Plan du 2ème étage", (2,)),
        ("Piano terra", (0,)),
        ("Pavimento térreo", (0,)),
        ("План 2-4 этажей", (2, 3, 4)),
        ("十二层平面图", (12,)),
        ("二~四层平面图", (2, 3, 4)),
    ],
)
def test_titles_give_floors(text, ranks):
    assert title_of(text).ranks == ranks


def test_other_texts_are_no_floors():
    assert not title_of("SECTION A-A").is_floor
    assert [title_of(text) for text in ("KITCHEN", "FLOOR DRAIN", "3.20")] == [None] * 3


@pytest.mark.parametrize("text", ["B1 300x600", "K101 (30/60)", "V-3 0,30×0,60", "30 X 60 cm"])
def test_beam_labels(text):
    assert size_in(text) == pytest.approx((0.3, 0.6))
