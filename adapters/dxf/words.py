"""What layers, blocks and rooms are called, in ten languages."""

import re
import unicodedata
from collections.abc import Mapping
from fnmatch import fnmatchcase
from functools import lru_cache

_FOLD = str.maketrans("ıةىـ٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹–—", "iهي 01234567890123456789--")
_XREF_PREFIX = re.compile(r"^.*(\$\d+\$|\|)")


def fold(text: str) -> str:
    """Lower case, without accents, vowel marks or presentation forms."""
    letters = unicodedata.normalize("NFKD", text.replace("ـ", "").casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)).translate(_FOLD)


def vocabulary(words: str) -> re.Pattern[str]:
    """Whole words; `*` lets one run on, `_` is a space, and Chinese matches anywhere."""
    options = []
    for word in fold(words).split():
        stem = re.escape(word.strip("*")).replace("_", r"[\W_]*")
        if ord(word[-1]) >= 0x2E80:
            options.append(stem)
        else:
            before = "" if word[0] == "*" else r"(?<![^\W\d_])(?:و?ال)?"
            options.append(before + stem + ("" if word[-1] == "*" else r"(?![^\W\d_])"))
    return re.compile("|".join(options))


STAIR = vocabulary(
    "stair* strs steps درج ادراج سلم سلالم merdiven* escalera* escada* scala scale escalier* "
    "*treppe* лестниц* лестничн* 楼梯"
)
LIFT = vocabulary(
    "lift lifts elevator* evtr مصعد مصاعد اسانسير asansor* ascensor* elevador* ascenseur* "
    "aufzug* лифт лифты 电梯"
)
BALCONY = vocabulary(
    "balcon* balkon* terrace* terraza* terrazz* terraco* terrasse* teras veranda* varanda* sacada* "
    "loggia deck بلكون* شرفه شرفات برنده فرنده تراس балкон* лоджи* террас* 阳台 露台"
)
OPEN_AIR = vocabulary(
    "courtyard* yard court patio* garden light_well open_to_sky فناء منور حوش حديقه avlu* "
    "aydinlik bahce* jardin jardim cortile giardino cavedio cour *hof двор* 庭院 天井 内院"
)
VOID = vocabulary(
    "void* shaft* duct open_to_below double_height فراغ bosluk* boslugu vacio* hueco* vazio* "
    "vuoto vide tremie* luftraum schacht* deckendurchbruch шахта второи_свет 上空 洞口 板洞 管井"
)
_WALL = vocabulary(
    "wall* *wall *walls partition* masonry brick* blockwork جدار جدران حائط حوائط حيطان مباني "
    "قواطع بلوك duvar* muro* mur murs muri muratur* pared* tabique* alvenaria* parete pareti "
    "tramezz* cloison* *wand *wande *waende mauer* стен* перегород* 墙"
)
_CONCRETE = vocabulary(
    "shear* conc concrete rc core retaining struct* قص خرسان* مسلح* استنادي* beton* hormigon "
    "concreto calcestruzzo stahlbeton* stb жб монолит* 剪力 混凝土 砼 挡土"
)
_ROLES = {  # the first that matches wins: S-COLS-GRID holds grid lines, and A-WALL-DIMS no walls
    "grid": vocabulary(
        "grid* axis axes dote محور محاور aks aksl* eje ejes eixo* asse assi axe trame *achse* "
        "raster ось оси осеи 轴"
    ),
    "ignore": vocabulary(
        "dim dims dimension* furn* fixt* case casework equip* eqpm sanit* plumb* pipe* elec* "
        "light* hvac mech fire_prev* tree* plant plants planting landscap* car cars vehicle* "
        "people symb* frame border ttlb title_block defpoints viewport* fndn found* footing* "
        "footer* stem pile* rebar* reinf* ceil* clng header* lintel* tile tiles fnsh finish* "
        "demo demolition site road* prop north legend detail* section* sect elevation* toilet "
        "wc sink bed sofa chair* table* desk* اثاث فرش ابعاد قواعد تسليح mobilya tefris* olcu* "
        "temel* mobiliario* mueble* moveis cota cotas zapata* sapata* arred* quote quota* "
        "mobilier* meuble* cotation* *mobel* *moebel* bemass* fundament* мебел* размер* "
        "фундамент* сантех* 家具 标注 尺寸 图框 洁具 基础 钢筋"
    ),
    "text": vocabulary(
        "text* txt anno* note* iden label* tag tags title* name* نص نصوص كتابه yazi* testo testi "
        "beschrift* текст* надпис* 文字 编号"
    ),
    "door": vocabulary(
        "door* *door dorlib* باب ابواب kapi* puerta* porta portas porte portes tur turen tuer* "
        "*turen двер* 门"
    ),
    "window": vocabulary(
        "window* win wind wdw winlib* glaz* glass curtain* curt cwall شباك شبابيك نافذه نوافذ "
        "pencere* ventana* janela* finestr* fenetre* *fenster* окн* окон* витраж* 窗 幕墙"
    ),
    "column": vocabulary(
        "col cols colu colm* colum* clmn* pillar* عمود اعمده عامود عمدان kolon* pilar* coluna* "
        "pilastr* colonn* poteau* *stutze* *stuetze* saule* колонн* пилон* 柱"
    ),
    "beam": vocabulary(
        "beam* girder* جسر جسور كمره كمرات kiris* viga* trave travi poutre* *balken unterzug* "
        "trager балка балки ригел* 梁"
    ),
    "stair": STAIR,
    "lift": LIFT,
    "concrete_wall": vocabulary("shearwall* sw perde* pantalla* voile* setto setti диафрагм*"),
    "wall": _WALL,
    "void": VOID,
    "opening": vocabulary(
        "opening* opng opin open hole* فتحه فتحات abertura* apertur* ouverture* *offnung* проем*"
    ),
    "balcony": re.compile(
        BALCONY.pattern
        + "|"
        + vocabulary(
            "rail* hral handrail* parapet* درابزين korkuluk* baranda* barandilla* guarda_corpo "
            "ringhier* garde_corps gelander* огражден* 栏杆"
        ).pattern
    ),
    "slab": vocabulary(
        "slab* flor_otln flor_edge floor_edge floor_outline بلاطه بلاطات عقده سقف doseme* losa* "
        "forjado* laje* solaio solai soletta dalle* plancher* *decke *decken плит* перекрыт* 板"
    ),
    "hatch": vocabulary("hatch* hath patt تهشير tarama* sombreado* hachur* schraff* штрих* 填充"),
}
UNKNOWN = "unknown"


def bare(name: str) -> str:
    """A layer's or block's name without the prefix that a reference gives it."""
    return _XREF_PREFIX.sub("", name)


@lru_cache(maxsize=4096)
def role_of_name(name: str) -> str:
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare(name)))
    role = next((role for role, words in _ROLES.items() if words.search(text)), UNKNOWN)
    if role == "wall" and (_CONCRETE.search(text) or re.match(r"s[-_ ]", text)):
        return "concrete_wall"
    if role == "door" and _ROLES["window"].search(text):
        return "opening"
    return "ignore" if role == "hatch" else role


def mapped_role(layer: str, mapping: Mapping[str, str]) -> str | None:
    """The role that the settings give a layer, by its name or a pattern with `*`."""
    names = (layer.casefold(), bare(layer).casefold())
    for pattern, role in mapping.items():
        wanted = pattern.casefold()
        if wanted in names or any(fnmatchcase(name, wanted) for name in names):
            return role
    return None
