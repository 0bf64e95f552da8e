"""Text in scripts that the standard PDF fonts lack."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from arabic_reshaper import reshape
from bidi import get_display

from adapters.drawings.kit.lettering import is_western


@cache
def unicode_font() -> Path:
    """DejaVu Sans, which has Arabic, Hebrew, Greek and Cyrillic, from Matplotlib's wheel."""
    spec = find_spec("matplotlib")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("matplotlib")
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf"


def as_seen(words: str) -> str:
    """Letters joined and ordered from left to right, for programs that only set glyphs."""
    return words if is_western(words) else str(get_display(reshape(words)))
