"""Seeded damage to files, of the kinds that editors, transfers and exporters do."""

import re


def damaged_ifc(text, chance):
    lines = text.split("\n")
    at = chance.randrange(7, len(lines) - 3)
    swaps = [
        (r"#\d+(?=[,)])", f"#{chance.randrange(1, len(lines))}"),
        (r"#\d+(?=[,)])", "$"),
        (r"-?\d+\.\d*", chance.choice(["0.", "-1.", "1.E300", "1.E-300", "$", "'x'", "7"])),
        (r"\([^()]*\)", "()"),
        (r"'[^']*'", chance.choice(["$", "5", "''"])),
        (r".+", ""),
        (r"[,;'()]", ""),
    ]
    pattern, by = chance.choice(swaps)
    if found := list(re.finditer(pattern, lines[at])):
        start, end = chance.choice(found).span()
        lines[at] = lines[at][:start] + by + lines[at][end:]
    return "\n".join(lines)


def damaged_dxf(data, chance):
    lines = data.replace(b"\r", b"").split(b"\n")
    first = lines.index(b"ENTITIES") if chance.random() < 0.7 else 0
    for _ in range(chance.randint(1, 6)):
        at = chance.randrange(first, len(lines))
        junk = [b"", b"0", b"-1", b"1e9", b"nan", b"\xff\xfe", b"INSERT", chance.choice(lines)]
        lines[at : at + chance.choice((1, 1, 1, 2, 30))] = [chance.choice(junk)]
    return b"\n".join(lines)


def mistyped(data, chance, start=0):
    """One figure changed, which leaves the file sound and the building odd."""
    figures = list(re.compile(rb"-?\d+\.\d*|(?<=[=x])\d+|\d+(?=x)").finditer(data, start))
    found = chance.choice(figures)
    value = float(found[0])
    value = chance.choice(
        [0, -value, value * 10, value / 10, value * 1000, value + 700, 1e-9, 1e11]
    )
    return data[: found.start()] + f"{value:f}".encode() + data[found.end() :]


def damaged_copy(data, suffix, chance):
    if chance.random() < 0.1:
        return data[: chance.randrange(len(data))]
    if chance.random() < 0.6:
        return mistyped(data, chance, max(data.find(b"ENTITIES"), data.find(b"DATA;"), 0))
    if suffix == ".dxf":
        return damaged_dxf(data, chance)
    return damaged_ifc(data.decode("latin-1"), chance).encode("latin-1")
