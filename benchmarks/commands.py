"""The commands, from process start to exit."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.processes import LOADPATH, measured

SAMPLES = Path(__file__).parent.parent / "sample_models"
_LIBRARIES = (
    "import ifcopenshell, ezdxf, networkx, numpy, shapely, scipy.sparse.linalg, scipy.spatial"
)
_BUILDINGS = 12


def start() -> Iterator[tuple[str, float, str]]:
    runs = ((*LOADPATH, "--help"), ("-c", _LIBRARIES))
    ours, libraries = (
        min(measured(*words, watch=False).seconds for _ in range(5)) for words in runs
    )
    yield "--help over importing the libraries", ours / libraries, "<= 0.1"


def hotel() -> Iterator[tuple[str, float, str]]:
    from benchmarks.analysis import opensees_seconds

    # The machine's speed drifts, so the peer runs before and after. Watching memory costs time.
    before = opensees_seconds(True)
    with tempfile.TemporaryDirectory() as out:
        words = (*LOADPATH, "design", SAMPLES / "hotel.ifc", "--out", out)
        seconds = measured(*words, watch=False).seconds
        peer = (before + opensees_seconds(True)) / 2
        gigabytes = measured(*words).gigabytes
    yield "whole hotel, seconds", seconds, ""
    yield "whole hotel over OpenSeesPy's analysis", seconds / peer, "<= 2"
    yield "whole hotel: peak memory, GB", gigabytes, "<= 1.5"


def scaling() -> Iterator[tuple[str, float, str]]:
    """Ten hotels in two rows are the wings of one building."""
    from sample_models import hotel as sample
    from schemas.geometry import Placement

    with tempfile.TemporaryDirectory() as name:
        wings = [Path(name) / f"{number}.ifc" for number in range(10)]
        for number, path in enumerate(wings):
            site = Placement(0.0, (42.0 * (number % 5), 38.0 * (number // 5), 0.0))
            sample.hotel(site=site, variant=number + 1).save(path)
        options = ("--config", SAMPLES / "hotel.toml", "--out", Path(name) / "out")
        one, ten = (measured(*LOADPATH, "design", *each, *options) for each in (wings[:1], wings))
    yield "ten times the floor area, seconds", ten.seconds, ""
    yield "ten times the floor area, GB", ten.gigabytes, ""
    yield "ten times the floor area over one hotel: time", ten.seconds / one.seconds, "<= 13"
    yield "ten times the floor area: memory", ten.gigabytes / one.gigabytes, "<= 10"


def workers() -> Iterator[tuple[str, float, str]]:
    from sample_models.builder import Model

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number in range(_BUILDINGS):
            _small_frame(Model(f"Frame {number}"), 5.0 + 0.1 * number).save(
                folder / f"{number}.ifc"
            )
        seconds = []
        for count in (1, 2):
            words = ("batch", folder, "--out", folder / "out", "--workers", count)
            seconds.append(measured(*LOADPATH, *words, watch=False).seconds)
            shutil.rmtree(folder / "out")
    yield f"one worker on {_BUILDINGS} buildings, seconds", seconds[0], ""
    yield f"two workers over one, on {_BUILDINGS} buildings", seconds[0] / seconds[1], ">= 1.7"


def _small_frame(model, bay):
    import shapely

    model.level("Ground", 0.0)
    for x in (0, bay, 2 * bay):
        model.beam((x, 0), (x, 5), (0.3, 0.5), 3.0)
        for y in (0, 5):
            model.column((x, y), (0.4, 0.4), 0.0, 3.0)
    for y in (0, 5):
        model.beam((0, y), (2 * bay, y), (0.3, 0.5), 3.0)
    model.slab(shapely.box(-0.15, -0.15, 2 * bay + 0.15, 5.15), 3.0, 0.17)
    return model
