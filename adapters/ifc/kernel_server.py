"""The far end of `kernel.Kernel`: takes a file's text, then meshes items by their numbers."""

import os
import pickle
import sys
from typing import Any


def serve() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # the kernel may print

    import ifcopenshell.geom
    import numpy as np

    file = ifcopenshell.file.from_string(pickle.load(sys.stdin.buffer))
    settings: Any = ifcopenshell.geom.settings()
    settings.set("convert-back-units", True)
    settings.set("no-normals", True)
    while True:
        item = file.by_id(pickle.load(sys.stdin.buffer))
        try:
            shape: Any = ifcopenshell.geom.create_shape(settings, item)
            triangles = np.reshape(shape.verts, (-1, 3))[np.reshape(shape.faces, (-1, 3))]
        except (RuntimeError, IndexError, AttributeError):
            triangles = np.empty(0)
        pickle.dump(triangles if len(triangles) else None, answers)
        answers.flush()


if __name__ == "__main__":
    serve()
