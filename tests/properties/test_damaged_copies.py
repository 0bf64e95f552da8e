"""Damaged copies of the samples end with status 0, 1 or 2, and never hang."""

import random
from pathlib import Path

from tests.cli.small_models import small_frame
from tests.damage import damaged_copy
from tests.properties.capped import ends_of

ROOT = Path(__file__).parents[2]


def test_no_damage_ends_in_a_fault_or_a_hang(tmp_path):
    # The larger samples go as far as their frames, since designing each would take minutes.
    originals = [
        ("frame", ROOT / "sample_models/apartments.dxf", 6),
        ("frame", ROOT / "sample_models/civic_complex.ifc", 4),
        ("design", ROOT / "tests/formats/format-1/framing.dxf", 12),
        ("design", small_frame(tmp_path / "small.ifc", storeys=1), 8),
    ]
    commands, chance = {}, random.Random(8)
    for command, original, copies in originals:
        for number in range(copies):
            path = tmp_path / f"{original.stem} {number}{original.suffix}"
            path.write_bytes(damaged_copy(original.read_bytes(), original.suffix, chance))
            only = ["--only", "json,csv"] if command == "design" else []
            commands[path.name] = [command, path, "--out", path.with_suffix(""), *only]
    ends = ends_of(commands, tmp_path, seconds=600)
    assert {name: said for name, (status, said) in ends.items() if status not in (0, 1, 2)} == {}
    assert all(name in said for name, (status, said) in ends.items() if status == 2)
    assert {status for status, _ in ends.values()} >= {0, 2}
