"""Writing STEP physical files, the text form of IFC."""

import re
import uuid
from collections.abc import Sequence

_GUID_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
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
    number = uuid.uuid5(uuid.NAMESPACE_OID, name).int
    return "".join(_GUID_DIGITS[number >> shift & 63] for shift in range(126, -1, -6))


def real(number: float, places: int = 9) -> str:
    text = f"{number:.{places}f}".rstrip("0")
    return "0." if text == "-0." else text


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"


def encode(value: Value) -> str:
    if isinstance(value, Token):
        return value
    if isinstance(value, float):
        return real(value)
    if value is None:
        return "$"
    if isinstance(value, str):
        plain = value.replace("\\", "\\\\").replace("'", "''")
        return f"'{_BEYOND_ASCII.sub(_escape, plain)}'"
    if isinstance(value, bool):
        return ".T." if value else ".F."
    if isinstance(value, int):
        return str(value)
    return f"({','.join(map(encode, value))})"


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
