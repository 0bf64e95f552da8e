"""Which floors a plan's title stands for."""

import re
from dataclasses import dataclass
from typing import Literal

from adapters.dxf.words import fold, vocabulary

_PLAN = vocabulary("plan plans layout مسقط مخطط plani planta pianta *grundriss* план 平面")
_FLOOR = vocabulary(
    "floor* flr fl level* lvl storey* story طابق طوابق دور ادوار kat kati katlar* piso* nivel* "
    "planta* pavimento* andar* piano piani etage* niveau* *geschoss* og этаж* 层 楼"
)
_NO_FLOOR = vocabulary(
    "section* elevation* facade* detail* site location key_plan foundation* footing* schedule* "
    "legend ceiling مقطع قطاع واجهه موقع اساسات قواعد تفصيل* kesit* gorunus* vaziyet* temel* "
    "seccion* corte* alzado* fachada* detalle* cimentacion fundac* sezione prospetto coupe* "
    "fondation* *schnitt* *ansicht* lageplan разрез* фасад* генплан фундамент* 剖面 立面 详图 "
    "总平面 基础"
)
_NO_TITLE = vocabulary(
    "area drain finish* ffl ssl tile* see note* above below to_be up dn مساحه 面积 数量"
)
_KINDS = {
    "bulkhead": vocabulary(
        "bulkhead* upper_roof top_roof high_roof machine_room stair_roof بيت_الدرج 机房"
    ),
    "basement": vocabulary(
        "basement* cellar قبو بدروم تسويه سرداب bodrum* sotano* subsolo* cave *interrato "
        "sous_sol *keller* untergeschoss* ug kg подвал* цокол* 地下 负"
    ),
    "mezzanine": vocabulary(
        "mezz* ميزانين سده asma entresuelo entreplanta mezanino ammezzato entresol антресол* 夹层"
    ),
    "ground": vocabulary(
        "ground* gf g_f ارضي zemin* baja terreo res_do_chao terra terreno rez* rdc erdgeschoss* "
        "eg 首层 底层"
    ),
    "typical": vocabulary(
        "typical typ متكرر* نموذجي tip normal tipo tipica courant type regelgeschoss* типов* 标准"
    ),
    "roof": vocabulary(
        "roof* سطح روف cati* cubierta* azotea techo* cobertura copertura toiture* toit dach "
        "dachaufsicht кровл* крыш* 屋顶 屋面"
    ),
    "top": vocabulary(
        "top last penthouse attic اخير atico attico sottotetto combles dachgeschoss* dg "
        "мансард* 顶层"
    ),
}
_ORDINALS = [
    vocabulary(words)
    for words in (
        "first اول اولي birinci primer* primeir* primo premier erste* перв*",
        "second ثاني* ikinci segund* secondo deuxieme zweite* втор*",
        "third ثالث* ucuncu tercer* terceir* terzo troisieme dritte* трет*",
        "fourth رابع* dorduncu cuart* quart* quatrieme vierte* четверт*",
        "fifth خامس* besinci quint* cinquieme funfte* пят*",
        "sixth سادس* altinci sext* sesto sixieme sechste* шест*",
        "seventh سابع* yedinci septim* setim* settimo septieme siebte* седьм*",
        "eighth ثامن* sekizinci octav* oitav* ottavo huitieme achte* восьм*",
        "ninth تاسع* dokuzuncu noven* nono neuvieme neunte* девят*",
        "tenth عاشر* onuncu decim* dixieme zehnte* десят*",
        "eleventh",
        "twelfth",
    )
]
_HANZI = "一二三四五六七八九"
_NOISE = re.compile(r"1\s*[:/]\s*\d{2,4}|[+±-]?\d+[.,]\d{2,3}|\d+/\d+\"?\s*=.*|\d{3,}")
_RANGE = re.compile(
    r"(\d+)[^\d\s-]{0,3}\s*(?:-|~|to|thru|through|a|al|ao|au|bis|ile|الي|حتي|по|至|到)"
    r"\s*[^\d\s]{0,7}\s*(\d+)"
)
_BARE = re.compile(r"[lbf]?\d{1,2}(st|nd|rd|th|f)?(\s*(-|,|&|to)\s*[lbf]?\d{1,2}(st|nd|rd|th|f)?)*")
_LONGEST_TITLE = 70

# Ranks that are no floor number.
TYPICAL, TOP, ROOF, BULKHEAD = 500.0, 600.0, 700.0, 800.0
_RANKS = {"ground": 0.0, "mezzanine": 0.5, "top": TOP, "roof": ROOF, "bulkhead": BULKHEAD}


@dataclass(frozen=True, slots=True)
class Title:
    text: str
    ranks: tuple[float, ...]  # 0 is the ground floor; empty if the title does not say
    sure: Literal[0, 1, 2]  # a bare word or number; names a floor; says "plan"
    is_floor: bool = True


def title_of(text: str) -> Title | None:
    words = fold(text).replace("_", " ").strip()
    if len(words) > _LONGEST_TITLE or _NO_TITLE.search(words):
        return None
    if _NO_FLOOR.search(words):
        return Title(text, (), 2, is_floor=False)
    sure: Literal[0, 1, 2] = 2 if _PLAN.search(words) else 1 if _FLOOR.search(words) else 0
    kind = next((kind for kind, names in _KINDS.items() if names.search(words)), None)
    bare = _BARE.fullmatch(words)
    named = len(words.split()) == 1 and any(ordinal.search(words) for ordinal in _ORDINALS)
    if not (sure or bare or named or (kind and len(words.split()) <= 3)):
        return None
    numbers = _numbers(words)
    if kind == "basement" or re.search(r"(?<![^\W\d])b\d", words):
        ranks = sorted(-number for number in numbers if number) or [-1.0]
    elif len(numbers) == 1 and re.search(r"(^|[a-z]\s)-\d\b", words):
        ranks = [-numbers[0]]
    elif kind == "typical":
        ranks = numbers if len(numbers) > 1 else [TYPICAL]
    elif kind == "roof" and (numbers or _KINDS["ground"].search(words)):
        ranks = numbers or [0.0]  # "first floor roof slab"
    elif kind == "ground" and len(numbers) == 1 and re.search(r"&|\band\b", words):
        ranks = [0.0, *numbers]
    else:
        ranks = [_RANKS[kind]] if kind else numbers
    return Title(text, tuple(ranks), sure)


def _numbers(words: str) -> list[float]:
    words = re.sub(f"[{_HANZI}十]+", lambda run: str(_hanzi(run[0])), _NOISE.sub(" ", words))
    for number, ordinal in enumerate(_ORDINALS, 1):
        words = re.sub(rf"(?:{ordinal.pattern})[^\W\d]*", str(number), words)
    found = {int(number) for number in re.findall(r"\d+", words)}
    for low, high in _RANGE.findall(words):
        found.update(range(int(low), min(int(high), 999) + 1))
    return [float(number) for number in sorted(found)]


def _hanzi(run: str) -> int:
    tens, ten, units = run.rpartition("十")
    value = _HANZI.find(units[:1]) + 1 if units else 0
    return value + (10 * (_HANZI.find(tens[:1]) + 1) if ten else 0)


def name_of(rank: float) -> str:
    special = {0: "Ground", 0.5: "Mezzanine", -1: "Basement", TOP: "Top", ROOF: "Roof"}
    if rank in special or rank == BULKHEAD:
        return special.get(rank, "Upper roof")
    return f"Basement {-rank:g}" if rank < 0 else f"Level {rank:g}"
