"""What the names of materials, types, rooms and storeys say, in the languages that models use."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from schemas.fields import CUBE_TO_CYLINDER

Substance = Literal[
    "concrete", "masonry", "steel", "timber", "glass", "finish", "light", "soil", "air", "unknown"
]
KN_PER_M3: dict[Substance, float] = {
    "concrete": 25.0,
    "masonry": 18.0,
    "steel": 78.5,
    "timber": 6.0,
    "glass": 25.0,
    "finish": 22.0,
    "light": 2.0,
    "soil": 18.0,
    "air": 0.0,
    "unknown": 15.0,
}
MPA_PER_PSI = 0.006895
GRADES_MPA = (17.0, 80.0)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower case, without accents, with underscores as spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i").replace("_", " "))
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


class Words:
    """Any of some patterns, given with spaces between; `~` is a space and `<`, `>` end a word."""

    def __init__(self, patterns: str) -> None:
        either = "|".join(plain(pattern) for pattern in patterns.split())
        either = either.replace("~", r"[\s\-.,]*").replace("<", r"(?<![^\W\d])")
        self._pattern = re.compile(either.replace(">", r"(?![^\W\d])"))

    def found_in(self, text: str) -> bool:
        return self._pattern.search(plain(text)) is not None


_REINFORCED = Words(
    "reinforced~concrete stahlbeton железобетон 钢筋混凝土 钢筋砼 鉄筋コンクリート 철근~콘크리트 "
    "betonarme beton~arme hormigon~armado concreto~armado cemento~armato gewapend zelbet مسلح"
)
_WEAK_CONCRETE = Words(
    "screed topping morte?[ao]r mortero mortier tile paving lean~concrete blinding estrich chape "
    "sauberkeit limpieza argamassa massetto стяжк раствор 垫层 砂浆 面层 بلاط> board"
)
# In order: "concrete block" is masonry, and "metal stud" is light.
_SUBSTANCES: tuple[tuple[Substance, Words], ...] = (
    ("air", Words("<air> <luft> luftschicht <aire> <lucht spouw cavity воздух воздуш 空气")),
    (
        "masonry",
        Words(
            "masonry brick block <cmu> <aac> aerated ytong siporex poroton adobe mauerwerk ziegel "
            "kalksand <ks> porenbeton gasbeton leichtbeton bims stein> ladrill bloque mamposter "
            "fabrica tijolo alvenaria bloco brique parpaing maconn <agglo <bloc> matton lateriz "
            "muratura blocc metselwerk steen> tugla briket gazbeton tegl <tegel~mur murverk cegl "
            "pustak bloczek cihl zdivo tiili кирпич блок газобетон пенобетон кладк 砖墙 砌 普通砖 "
            "空心砖 多孔砖 红砖 ブロック 벽돌 조적 طوب بلوك طابوق <bata> <gach>"
        ),
    ),
    (
        "finish",
        Words(
            "screed topping mortar plaster> render stucco tile ceramic terrazzo marble granite "
            "stone slate grout cladding finish paint asphalt bitum paving lean~concrete blinding "
            "estrich putz mortel fliese belag sauberkeit enduit chape carrelage mortero mortier "
            "enlucido revoco revoque baldosa acabado <teja limpieza argamassa reboco contrapiso "
            "intonaco massetto piastrell dekvloer tegel <sap> siva стяжк штукатур плитк раствор "
            "отделк черепиц 砂浆 面砖 瓷砖 地砖 抹灰 涂料 墙面 面层 垫层 瓦 沥青 石材 "
            "モルタル بلاط> قصارة لياسة حجر"
        ),
    ),
    (
        "light",
        Words(
            "insulat gypsum plasterboard wall~board drywall <gwb> <stud sheetrock membrane "
            "barrier vapou?r epdm roofing <eps> <xps> polystyr wool carpet vinyl linoleum <pvc "
            "plastic alumin <zinc <zink copper sandwich damm gips trockenbau isol aisla yeso "
            "pladur platre placo gesso <alci yalitim гипс утепл минват изоляц алюмин 石膏 "
            "保温 隔热 防水 铝 عزل جبس"
        ),
    ),
    (
        "concrete",
        Words(
            "concret <conc> beton hormig betao calcestr <cls> cemento <r~c~c?> <stb> <ca> "
            "<ha~[2-5] in~situ cast~in precast <c~[1-9][05]> <c[0-9]{2}/[0-9]{2} <b~[2-6][05]0?> "
            "<[3-9][05]00~psi formigo бетон <ж/?б> монолит 混凝土 砼 コンクリート 콘크리트 خرسان "
            "باطون بيتون בטון be~tong σκυροδεμα"
        ),
    ),
    (
        "steel",
        Words(
            "steel metal <iron stahl acero acier acciaio <aco> staal <stal> celik teras> "
            "<s~(235|275|355|420|460) <q~(235|345|355) <a~(36|992|572|500)> сталь стальн металл "
            "钢 金属 鋼 鉄骨 강재 철골 فولاذ حديد معدن"
        ),
    ),
    (
        "timber",
        Words(
            "wood timber lumber glulam <clt> <lvl> <osb> <oak <pine spruce parquet holz <bsh> "
            "<kvh> madera madeira <bois legno hout ahsap <tra> <tre> <puu drewn дерев брус "
            "древес 木 목재 خشب"
        ),
    ),
    ("glass", Words("glas glaz vidri verre vetro vidro <cam> curtain стекл 玻璃 幕墙 زجاج")),
    (
        "soil",
        Words(
            "<earth <soil grass gravel <sand> hardcore terrain <erd> erdreich <kies tierra грунт "
            "песок щебен 土壤 素土 草 تراب"
        ),
    ),
)

FOOTING = Words(
    "footing foundation <raft <mat> pile~cap fundament grundung sohle zapata cimenta encepado "
    "semelle fondation radier sapata fundac plinto fondazion platea fundering <poer temel radye "
    "фундамент ростверк 基础 承台 筏板 基礎 기초 قاعدة اساس لبشة"
)
PILE = Words("<piles?>(?!~cap) pfahl pilote <pieu estaca <palo> <paal kazik свая 桩 杭 خازوق")
STAIR = Words(
    "stair treppe escalera escalier escada <scal[ae]> <trap trapp merdiven schod лестни 楼梯 階段 "
    "계단 درج سلم"
)
LIFT = Words(
    "<lift elevator aufzug fahrstuhl ascens elevador asansor <hiss> <heis> лифт 电梯 "
    "エレベータ مصعد"
)
NOT_A_SHAFT = Words(
    "lobby <hall machine motor vorraum vestib palier холл машин 厅 前室 机房 upstairs downstairs"
)
LANDING = Words(
    "landing podest descans rellano palier patamar pianerott bordes sahanlik площадк 平台"
)
ROOF = Words(
    "roof dach cubierta tejado techo toit telhado cobertura tetto copertura <dak <cati кровл крыш "
    "屋顶 屋面 屋根 지붕 سطح"
)
WAFFLE = Words(
    "waffle two~way~(rib|joist) coffer kassette reticular caseton kaset кессон 井字 双向密肋"
)
RIBBED = Words(
    "<rib(bed|s)?> hollow~block joist~slab pan~joist hourdi hordi rippen nervad nervur viguet "
    "bovedill unidireccional laterocement asmolen ребрист 密肋 هوردي اعصاب معصب ربس"
)
PLANK = Words("hollow~core plank hohldiele spannbeton alveolar kanaalplaat huldaek пустотн")
MULLION = Words("mullion pfosten montante meneau импост 竖梃")
SOLID = Words("<solid massiv maciz macica pleine مصمت")
STRUCTURAL_WALL = Words(
    "shear <core> retaining basement foundation structural stutzwand pantalla contencion <voile "
    "soutenement <setto perde диафрагм подпорн 剪力墙 挡土墙 استنادي"
)
MEMBER = Words(
    "column pillar beam girder slab floor wall stutze unterzug trager decke wand pilar viga losa "
    "forjado muro poteau poutre dalle <laje pilastro trave solaio kolon kiris колонн балк плит "
    "стен 柱 梁 板 墙 عمود جسر"
)
STEEL_SECTION = Words(
    "<(ipe|ipn|he|he[abm]|upn|upe|ub|uc|ukb|ukc|pfc|hss|shs|rhs|chs)~[0-9] <w[0-9]+x[0-9]"
)
GROUND = Words(
    "<ground <grade> <g~f> <eg> erdgeschoss gelande planta~baja <pb> <rdc> rez~de terreo "
    "piano~terra begane~grond zemin parter 地面 室外地坪 <gl> ارضي"
)
BELOW = Words("<under <below <lower <sub <beam")

_GRADES = (
    (re.compile(r"(?<![a-z\d])c\s?(\d\d)\s?/\s?\d\d"), 1.0),
    (re.compile(r"(?<![\d.])(\d\d(?:[.,]\d+)?)\s?(?:mpa|n/mm)"), 1.0),
    (re.compile(r"(?<![\d.])(\d{4,5})\s?psi"), MPA_PER_PSI),
    (re.compile(r"(?<![a-z\d])b\s?(\d{3})(?!\d)"), CUBE_TO_CYLINDER / 10),
)


@lru_cache(maxsize=4096)
def substance_of(name: str) -> Substance:
    if _REINFORCED.found_in(name):
        return "concrete"
    if mentions_concrete(name) and not _WEAK_CONCRETE.found_in(name):
        return "masonry" if dict(_SUBSTANCES)["masonry"].found_in(name) else "concrete"
    return next((kind for kind, words in _SUBSTANCES if words.found_in(name)), "unknown")


def mentions_concrete(name: str) -> bool:
    return dict(_SUBSTANCES)["concrete"].found_in(name)


def strength_of(name: str) -> float | None:
    """The cylinder strength that a name states. A bare "C30" is a cube strength in some lands."""
    for pattern, factor in _GRADES:
        if found := pattern.search(plain(name)):
            strength = round(float(found[1].replace(",", ".")) * factor, 1)
            return strength if GRADES_MPA[0] <= strength <= GRADES_MPA[1] else None
    return None
