"""Live load from a room's name, in the languages that architects' files come in."""

import re
import unicodedata

UNKNOWN_USE_KPA = 2.5

# Heaviest first, so that "lift machine room" and "kitchen store" take the heavier reading.
# A word matches at the start of a word; one ending in "." must match whole.
_USES = (
    (10.0, "lift machine|elevator machine|machine room|motor room|ماكينات|محركات|makine|机房"),
    (7.2, "stack|archiv|archive|أرشيف|رفوف|arsiv|архив|书库|档案"),
    (
        6.0,
        "store.|stores.|storage|storeroom|warehouse|مخزن|مستودع|مخازن|depo|almacen|bodega|armazem|"
        "magazzino|entrepot|stockage|lager|склад|кладов|仓库|储藏|库房",
    ),
    (
        5.0,
        "stair|class|lecture|reading|library|ward.|wards.|hospital|clinic|operating|lab.|laborat|"
        "restaurant|dining hall|cafe|canteen|hall.|ballroom|auditor|theat|assembly|conference|"
        "seminar|banquet|lobby|foyer|reception|mosque|prayer|sport|gym|fitness|parking|car park|"
        "garage|plant|mechanical|boiler|laundry|workshop|exhibit|"
        "درج|سلم|صف.|فصل|قاعة|مطالعة|قراءة|مكتبة|عيادة|مختبر|مطعم|كافتيريا|مسجد|مصلى|مسرح|"
        "استقبال|بهو|موقف|مواقف|كراج|رياضة|merdiven|sinif|derslik|kutuphane|otopark|restoran|"
        "escalera|escada|scala.|scale.|escalier|treppe|aula|biblio|bibli|klasse|saal|halle|"
        "salle de classe|aparcamiento|estacionam|parcheggio|garaje|technik|haustechnik|heiz|labor.|"
        "besprech|лестни|класс|зал|парков|гараж|楼梯|教室|餐厅|大厅|车库|阅览|会议|实验",
    ),
    (
        4.0,
        "corridor|hallway|passage|circulation|landing|balcon|terrace|loggia|veranda|shop|retail|"
        "market|entrance|ممر|موزع|شرفة|بلكون|برندة|تراس|محل|متجر|دكان|مدخل|koridor|balkon|teras|"
        "dukkan|pasillo|terraza|tienda|corredor|varanda|loja|corridoio|terrazz|negozio|couloir|"
        "terrasse|magasin|flur|gang.|laden|коридор|балкон|лоджия|магазин|走廊|走道|阳台|商店",
    ),
)
_UNSPACED = re.compile(r"[\u4e00-\u9fff]")


def _plain(text: str) -> str:
    """Lower case, without accents, vowel marks, digits or the Arabic article."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    bare = "".join(c for c in letters if not unicodedata.combining(c)).replace("ة", "ه")
    return re.sub(r"\bال(?=\w{2})", "", re.sub(r"[\d_]+", " ", bare))


def _pattern(words: str) -> re.Pattern[str]:
    parts = (
        _plain(word) if _UNSPACED.match(word) else r"\b" + _plain(word).replace(".", r"\b")
        for word in words.split("|")
    )
    return re.compile("|".join(parts))


_PATTERNS = [(load, _pattern(words)) for load, words in _USES]


def live_load_kPa(room_name: str) -> float:
    name = _plain(room_name)
    return next((load for load, pattern in _PATTERNS if pattern.search(name)), UNKNOWN_USE_KPA)
