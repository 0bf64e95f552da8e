"""A worksheet as plain text to read, and as JSON."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from textwrap import fill

from schemas.check import Check
from schemas.worksheet import NAME, Step, Worksheet, split_unit

_WIDTH = 100
_SYMBOLS = (("**2", "²"), ("**3", "³"), ("**", "^"), (" * ", " × "), ("sqrt(", "√("))


def as_text(title: str, sheet: Worksheet) -> str:
    lines = [title, "=" * len(title)]
    if sheet.given:
        lines += ["", "Given", *(f"  {_named(key, value)}" for key, value in sheet.given.items())]
    if sheet.lines and not isinstance(sheet.lines[0], str):
        lines += ["", "Calculation"]
    for line in sheet.lines:
        if isinstance(line, str):
            lines += ["", line]
        else:
            lines += _step(line) if isinstance(line, Step) else [_check(line)]
    for heading, notes in (
        ("Assumed", sheet.assumptions),
        ("Not checked", sheet.not_checked),
        ("Warnings", sheet.warnings),
    ):
        lines += _list(heading, notes)
    return "\n".join([*lines, "", _verdict(sheet), ""])


def as_json(kind: str, sheet: Worksheet) -> str:
    """One object. A value with no finite answer, such as a buckled column's magnifier, is null."""
    checks = [
        {
            name: getattr(check, name)
            for name in ("name", "clause", "demand", "capacity", "unit", "passes")
        }
        for check in sheet.checks
    ]
    whole = {
        "kind": kind,
        "status": "ok" if sheet.passes else "fails",
        **sheet.results,
        "checks": checks,
        "assumptions": list(dict.fromkeys(sheet.assumptions)),
        "not_checked": list(dict.fromkeys(sheet.not_checked)),
        "warnings": list(dict.fromkeys(sheet.warnings)),
    }
    return json.dumps(_finite(whole), indent=2, allow_nan=False)


def _finite(value: object) -> object:
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    if isinstance(value, float):
        return float(f"{value:.10g}") + 0.0 if math.isfinite(value) else None
    return value


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return "(" + ", ".join(_named(key, each) for key, each in value.items()) + ")"
    if isinstance(value, list | tuple):
        return ", ".join(map(_shown, value))
    if not isinstance(value, int | float):
        return str(value)
    if not math.isfinite(value):
        return "unbounded"
    if abs(value) < 1e-9:
        return "0"
    return (
        f"{value:.0f}"
        if 1e4 <= abs(value) < 1e7
        else f"{value:.4g}".replace("e+0", "e").replace("e+", "e")
    )


def _named(key: str, value: object) -> str:
    symbol, unit = split_unit(key)
    return f"{symbol} = {_shown(value) or 'none'} {unit}".rstrip()


def _pretty(formula: str) -> str:
    for plain, symbol in _SYMBOLS:
        formula = formula.replace(plain, symbol)
    return re.sub(r"\bpi\b", "π", formula)


def _step(step: Step) -> Iterator[str]:
    symbol, unit = split_unit(step.key)
    label = f"  {step.label}" + (f" ({step.method})" if step.method else "")
    yield fill(
        label + (f"  [{step.clause}]" if step.clause else ""), _WIDTH, subsequent_indent="    "
    )
    result = f"{_shown(step.value) or 'none'} {unit}".rstrip()
    if not step.formula:
        yield fill(f"      {symbol} = {result}", _WIDTH, subsequent_indent=" " * 8)
        return

    def number(name: re.Match[str]) -> str:
        value = step.inputs.get(name[0])
        return name[0] if value is None else f"({_shown(value)})" if value < 0 else _shown(value)

    yield f"      {symbol} = {_pretty(step.formula)}"
    indent = " " * (len(symbol) + 7)
    numbers = _pretty(NAME.sub(number, step.formula))
    yield (
        f"{indent}= {numbers} = {result}"
        if step.inputs and step.formula not in step.inputs
        else f"{indent}= {result}"
    )


def _check(check: Check) -> str:
    mark, sign = ("OK   ", "≤") if check.passes else ("FAILS", ">")
    values = f"{_shown(check.demand)} {sign} {_shown(check.capacity)} {check.unit}".rstrip()
    under = f" under {check.combination}" if check.combination else ""
    return f"  {mark} {check.name}: {values}{under}  [{check.clause}]"


def _list(heading: str, notes: Iterable[str]) -> list[str]:
    items = [
        fill(note, _WIDTH, initial_indent="  - ", subsequent_indent="    ")
        for note in dict.fromkeys(notes)
    ]
    return ["", heading, *items] if items else []


def _verdict(sheet: Worksheet) -> str:
    if failed := [check.name for check in sheet.checks if not check.passes]:
        return fill(f"FAILS: {'; '.join(failed)}.", _WIDTH)
    if not sheet.checks:
        return "Calculated. Nothing here was checked against a limit."
    return (
        "The check passes." if len(sheet.checks) == 1 else f"All {len(sheet.checks)} checks pass."
    )
