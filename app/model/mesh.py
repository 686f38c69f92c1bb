"""Geometry to look at: a loaded mesh, or the teapot."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from app.core.errors import InputError
from app.core.vectors import Array, read_only

MOST_SEGMENTS = 64


@dataclass(frozen=True)
class Teapot:
    """Newell's teapot, y up, standing on y = 0. `files.teapot` makes it into a `Mesh`."""

    segments: int = 10
    """Along each side of a patch."""

    def __post_init__(self) -> None:
        if not isinstance(self.segments, int) or not 1 <= self.segments <= MOST_SEGMENTS:
            raise InputError(
                f"segments must be a whole number from 1 to {MOST_SEGMENTS}, not {self.segments!r}"
            )

    @property
    def bounds(self) -> Array:
        """The smooth surface's, which hold every tessellation of it."""
        return np.array([[-3.0, 0.0, -2.0], [3.4341, 3.15, 2.0]])


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles, lines and points in the file's own units and place. Compares by identity."""

    vertices: Array
    """(n, 3), float32 or float64."""
    triangles: Array = field(default_factory=lambda: np.empty((0, 3), np.uint32))
    outline: Array | None = None
    """(k, 2) lines to draw, repeats allowed. None stands for the triangles' sides."""
    points: Array = field(default_factory=lambda: np.empty(0, np.uint32))
    """The indices of vertices that are drawn as dots."""
    path: Path | None = None

    def __post_init__(self) -> None:
        for name in ("vertices", "triangles", "outline", "points"):
            if (array := getattr(self, name)) is not None:
                object.__setattr__(self, name, read_only(np.asarray(array)))

    @cached_property
    def bounds(self) -> Array:
        """The lowest and the highest corner of all vertices, (2, 3) float64."""
        return read_only(np.array([[axis.min(), axis.max()] for axis in self.vertices.T], float).T)

    @cached_property
    def surface_bounds(self) -> Array:
        """As `bounds`, for the vertices that triangles use, if there are triangles."""
        if not len(self.triangles):
            return self.bounds
        used = np.zeros(len(self.vertices), bool)
        used[self.triangles] = True
        return Mesh(self.vertices[used]).bounds

    @cached_property
    def area(self) -> float:
        a, b, c = self.vertices[self.triangles.T].astype(float)
        return float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2)

    @cached_property
    def edges(self) -> Array:
        """Each line to draw, once: (k, 2) uint32."""
        pairs = self.outline
        if pairs is None:
            pairs = self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        ordered = np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1).astype(np.uint32, order="C")
        return read_only(np.unique(ordered.view(np.uint64)).view(np.uint32).reshape(-1, 2))
