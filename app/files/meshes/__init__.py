"""Mesh files: OBJ, STL, PLY, OFF, glTF and GLB."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np

from app.core.errors import InputError
from app.model.mesh import Mesh

MESH_SUFFIXES = (".obj", ".stl", ".ply", ".off", ".gltf", ".glb")
MOST_TRIANGLES = 50_000_000
MOST_VERTICES = 150_000_000
MOST_BYTES = 16_000_000_000


def load_mesh(
    path: str | os.PathLike[str], progress: Callable[[float], None] | None = None
) -> Mesh:
    import trimesh

    try:
        loaded = trimesh.load_mesh(path)
    except Exception as error:
        raise InputError(f"{path}: {error}") from None
    if progress:
        progress(1.0)
    return Mesh(np.array(loaded.vertices), loaded.faces.astype("u4"), path=Path(path).absolute())
