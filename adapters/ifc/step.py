"""Writing STEP physical files, the text form of IFC."""

import base64
import hashlib
import re
import string
from collections.abc import Sequence

_GUID_DIGITS = str.maketrans(
    string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/",
    string.digits + string.ascii_uppercase + string.ascii_lowercase + "_$",
)
_BEYOND_ASCII = re.compile(r"[^\x20-\x7e]")


class Token(str):
    """Text that is written as it stands: a reference, an enumeration or a typed value."""

    __slots__ = ()


Value = str | float | int | bool | Sequence["Value"] | None
DERIVED = Token("*")


def enum(name: str) -> Token:
    return Token(f".{name}.")


def typed(kind: str, value: Value) -> Token:
    return Token(f"{kind.upper()}({encode(value)})")


def global_id(name: str) -> str:
    """The same GlobalId for the same name, in every run."""
    digest = hashlib.sha256(name.encode("utf-8", "replace")).digest()
    # Its 22 digits hold 128 bits, so the first holds only two.
    digits = base64.b64encode(b"\0\0" + digest[:16]).decode()[2:]
    return digits.translate(_GUID_DIGITS)


def real(number: float, places: int = 9) -> str:
    text = f"{number:.{places}f}".rstrip("0")
    return "0." if text == "-0." else text


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"


def encode(value: Value) -> str:
    if isinstance(value, Token):
        return value
    if value is None:
        return "$"
    if isinstance(value, float):
        return real(value)
    if isinstance(value, str):
        plain = value.replace("\\", "\\\\").replace("'", "''")
        return f"'{_BEYOND_ASCII.sub(_escape, plain)}'"
    if isinstance(value, bool):
        return ".T." if value else ".F."
    if isinstance(value, int):
        return str(value)
    # References and blanks, which are most values, are spared a call.
    each = [v if type(v) is Token else "$" if v is None else encode(v) for v in value]
    return f"({','.join(each)})"


class Step:
    """The entities of one file, in the order in which they were added."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._shared: dict[str, Token] = {}

    def add(self, kind: str, *values: Value) -> Token:
        """An entity that equal ones share."""
        line = kind.upper() + encode(values)
        if line not in self._shared:
            self._shared[line] = self._append(line)
        return self._shared[line]

    def new(self, kind: str, *values: Value) -> Token:
        """An entity of its own, for those that only one other may refer to."""
        return self._append(kind.upper() + encode(values))

    def _append(self, line: str) -> Token:
        reference = Token(f"#{len(self._lines) + 1}")
        self._lines.append(f"{reference}={line};")
        return reference

    def text(self, name: str) -> str:
        # A fixed time stamp keeps equal models equal as files.
        about = encode((name, "2000-01-01T00:00:00", [""], [""], "Loadpath", "Loadpath", ""))
        header = (
            "ISO-10303-21;",
            "HEADER;",
            "FILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');",
            f"FILE_NAME{about};",
            "FILE_SCHEMA(('IFC4'));",
            "ENDSEC;",
            "DATA;",
        )
        return "\n".join((*header, *self._lines, "ENDSEC;", "END-ISO-10303-21;", ""))
