"""Sheet numbers written into texts before anything has a sheet."""

import hashlib
import re
from collections.abc import Mapping

from adapters.drawings.kit.lettering import PRIVATE, REFERENCE_LETTERS

REFERENCE = re.compile(f"S-[{PRIVATE[0]}-{PRIVATE[1]}]{{{REFERENCE_LETTERS}}}")


def sheet_of(name: str) -> str:
    """Stands for the number of the sheet with the detail of this name, and is as wide."""
    digest = hashlib.sha256(name.encode("utf-8", "replace")).digest()
    return "S-" + "".join(chr(ord(PRIVATE[0]) + byte) for byte in digest[:REFERENCE_LETTERS])


def resolved(words: str, numbers: Mapping[str, str]) -> str:
    return REFERENCE.sub(lambda found: numbers.get(found[0], "-"), words)
