"""Reading text files as people save them."""

import codecs
import re
from pathlib import Path

from schemas.errors import InputError

MAX_TEXT_BYTES = 20_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARABIC_RUN = 3
_FOREIGN_WORD = re.compile(r"[^\x00-\x7f\xa0\u2000-\u206f]{3,}")
_ARABIC_WORD = re.compile(r"«?[\u0600-\u06ff]+»?")


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16 or a Western or Arabic Windows code page."""
    try:
        if path.stat().st_size > MAX_TEXT_BYTES:
            raise InputError(f"{path} is over {MAX_TEXT_BYTES // 10**6} MB. Is it the right file?")
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    try:
        text = data.decode(encoding := guess_encoding(data))
    except UnicodeDecodeError:
        raise InputError(f"{path} is not readable text. Save it again as UTF-8.") from None
    if encoding.startswith("cp") and not _is_plausible(text, data):
        raise InputError(
            f"{path} is damaged, or in a code page that is neither Western nor Arabic. "
            "Check its words, and save it again as UTF-8."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")


def _is_plausible(text: str, data: bytes) -> bool:
    """Another script reads as runs of mixed letters; UTF-8 with a stray byte is mostly sound."""
    as_utf8 = re.sub(r"[\x00-\x7f]", "", data.decode("utf-8", "replace"))
    mostly_utf8 = 2 * as_utf8.count("\ufffd") <= len(as_utf8)
    return not mostly_utf8 and all(map(_ARABIC_WORD.fullmatch, _FOREIGN_WORD.findall(text)))


def legible(words: str) -> str:
    """Words that hold a file name which the system could not decode, as unzipping leaves them."""
    if not re.search("[\udc80-\udcff]", words):
        return words
    data = words.encode("utf-8", "surrogateescape")
    return data.decode(guess_encoding(data), "replace")


def guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Arabic words are runs of high bytes; Western accents stand alone among plain letters.
        high = bytes(byte >= 0xC0 for byte in data)
        return "cp1256" if b"\x01" * _ARABIC_RUN in high else "cp1252"
    return "utf-8"
