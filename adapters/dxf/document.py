"""Open a DXF file as it was saved, within stated limits."""

import codecs
import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.entities import Insert
from ezdxf.layouts import BaseLayout
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import binary_tags_loader

from schemas.errors import InputError

MAX_FILE_BYTES = 200_000_000
MAX_ENTITIES = 1_000_000  # with every block opened
MAX_NESTING = 24

_BINARY = b"AutoCAD Binary DXF"
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_FIRST_SECTION = re.compile(rb"^[ \t]*0[ \t]*\nSECTION", re.MULTILINE)
_ENTITIES = re.compile(rb"\n[ \t]*2[ \t]*\nENTITIES[ \t]*\n")
_SECTION_END = re.compile(rb"^[ \t]*0[ \t]*\nENDSEC", re.MULTILINE)
_ENTITY = re.compile(rb"\n[ \t]*0\n[A-Z]")
_SAVE_AGAIN = "Open it in a CAD program, run AUDIT and save it again as DXF."


def open_document(path: Path) -> tuple[Drawing, list[str]]:
    """The drawing, and a warning if it had to be repaired. References are never followed."""
    data = _bytes_of(path)
    if re.match(rb"AC[12][\d.]{3}", data):
        raise InputError(
            f"{path} is a DWG file. Save it as DXF: SAVEAS or DXFOUT in a CAD program, "
            "or the free ODA File Converter."
        )
    binary = data.startswith(_BINARY)
    if not binary:
        data = _plain(data, path)
    try:
        with _quiet():
            if binary:
                document = Drawing.load(binary_tags_loader(data))
                auditor = document.audit()
            else:
                document, auditor = recover.read(io.BytesIO(data))
            space = document.modelspace()
    except MemoryError:
        raise InputError(f"{path} does not fit in memory. Export only the plans.") from None
    except Exception as error:  # a damaged file can fail anywhere inside the parser
        raise InputError(f"{path} is damaged ({str(error)[:120]}). {_SAVE_AGAIN}") from error
    _Census(document, path).count(space, ())
    lost = [fix for fix in auditor.fixes if re.search("delet|remov", fix.message, re.IGNORECASE)]
    drawn = [fix for fix in lost if re.search(r"INSERT|LINE|HATCH|CIRCLE|ARC\b", fix.message)]
    if not drawn:
        return document, []
    return document, [
        f"{path.name} was damaged: {len(drawn)} entities could not be recovered "
        f"({drawn[0].message}). Compare what was read with the drawing."
    ]


def _bytes_of(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(
                f"{path} is over the limit of {MAX_FILE_BYTES // 10**6} MB. "
                "Export only the floor plans, and PURGE the drawing."
            )
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    if not data.strip():
        raise InputError(f"{path} is empty. Export it again.")
    return data


def _plain(data: bytes, path: Path) -> bytes:
    """A text DXF without what editors and mailers do to it."""
    head = data[:400]
    if data.startswith(_WIDE_MARKS):
        data = data.decode("utf-16", "replace").encode()
    elif head.count(0) > len(head) / 3:
        order = "le" if head[1::2].count(0) > head[0::2].count(0) else "be"
        data = data.decode(f"utf-16-{order}", "replace").encode()
    data = re.sub(rb"\r+\n|\r", b"\n", data.removeprefix(codecs.BOM_UTF8))
    data = b"\n".join(line.rstrip(b" \t") for line in data.split(b"\n"))
    first = _FIRST_SECTION.search(data)
    if not first:
        raise InputError(f"{path} is not a DXF file. Export the plans as DXF from a CAD program.")
    data = data[first.start() :].rstrip(b"\x1a\0 \t\n") + b"\n"
    entities = _ENTITIES.search(data)
    if not entities or not _SECTION_END.search(data, entities.end()):
        raise InputError(f"{path} is cut off before its drawing ends. Copy or export it again.")
    if sum(1 for _ in _ENTITY.finditer(data)) > MAX_ENTITIES:
        raise _too_many(path)
    return data if data.isascii() else _in_declared_encoding(data)


def _in_declared_encoding(data: bytes) -> bytes:
    """Editors save as UTF-8 or in a code page whatever the header says; the bytes tell which."""
    try:
        declared = recover.detect_encoding(recover.bytes_loader(io.BytesIO(data)))
    except DXFError:  # the parser will say what is damaged
        declared = "cp1252"
    try:
        text = data.decode("utf-8")
    except UnicodeDecodeError:
        if declared not in ("utf8", "cp1252"):
            return data
        # Arabic words are runs of high bytes; Western accents stand alone among plain letters.
        text = data.decode("cp1256" if re.search(rb"[\xc1-\xed]{4}", data) else "cp1252", "replace")
    return re.sub(r"[^\0-\x7f]", lambda c: f"\\U+{min(ord(c[0]), 0xFFFD):04X}", text).encode()


@contextmanager
def _quiet() -> Iterator[None]:
    logger = logging.getLogger("ezdxf")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _too_many(path: Path) -> InputError:
    return InputError(
        f"{path} holds over {MAX_ENTITIES:,} entities, counting those in repeated blocks. "
        "Export only the floor plans, without furniture and planting."
    )


class _Census:
    """Counts entities through blocks without opening them, so that a bomb costs nothing."""

    def __init__(self, document: Drawing, path: Path) -> None:
        self.document, self.path = document, path
        self.known: dict[str, tuple[int, int]] = {}

    def count(self, layout: BaseLayout, within: tuple[str, ...]) -> tuple[int, int]:
        """Entities in a layout, and how deep its blocks go."""
        total = depth = 0
        for entity in layout:
            total += 1
            if isinstance(entity, Insert):
                inner, below = self._block(entity.dxf.get("name", ""), within)
                copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
                total += max(inner, 1) * copies
                depth = max(depth, below + 1)
            if total > MAX_ENTITIES:
                raise _too_many(self.path)
        return total, depth

    def _block(self, name: str, within: tuple[str, ...]) -> tuple[int, int]:
        key = name.lower()
        if key in within:
            raise InputError(f'{self.path}: block "{name}" contains itself. {_SAVE_AGAIN}')
        if key not in self.known and len(within) < MAX_NESTING:
            block = self.document.blocks.get(name)
            self.known[key] = (0, 0) if block is None else self.count(block, (*within, key))
        if key not in self.known or len(within) + self.known[key][1] >= MAX_NESTING:
            raise InputError(
                f"{self.path}: blocks are nested over {MAX_NESTING} deep. EXPLODE the outer ones."
            )
        return self.known[key]
