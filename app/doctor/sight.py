"""What the matrices do to the user's object: whether it is in sight, and how large."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from app.doctor.measured import Measured
from app.doctor.readings import Reading, never_set
from app.maths.clipping import PLANES, clip_polygon, clip_segments, count_visible
from app.maths.formatting import number, sentence, vector
from app.maths.tracing import PointTrace
from app.maths.transforms import apply, homogeneous
from app.maths.vectors import Array
from app.scene.mesh import Mesh, pieces

_DEFAULT_HEIGHT = 720
_FEWEST_PIXELS = 2
_MAX_TRIANGLES_TO_CLIP = 2000
BEHIND_FIX = (
    "Turn the camera to it, or move it in front: in OpenGL that is towards the camera's −z."
)
_WAYS_OUT = {
    "far": ("beyond the far plane", "Raise far, or bring the object closer."),
    "near": ("nearer than the near plane", "Lower near, or move the camera back."),
    "behind": ("behind the camera", BEHIND_FIX),
    **{
        side: (f"outside the {side} plane", "Aim the camera at it, or widen the field of view.")
        for side in ("left", "right", "bottom", "top")
    },
}


@dataclass(frozen=True)
class Sight:
    vertices: int
    inside: int
    pixels: tuple[float, float] | None
    """The width and height of the object's image. None unless all of it is in front."""
    size: tuple[int, int]
    encloses_eye: bool

    def __str__(self) -> str:
        said = f"{self.inside:,} of the object's {self.vertices:,} vertices are inside the frustum."
        if not self.pixels:
            return said
        width, height = (number(side, 1) for side in self.pixels)
        return f"{said} It spans {width}×{height} pixels of {self.size[0]}×{self.size[1]}."

    def as_json(self) -> dict[str, Any]:
        return asdict(self) | {"pixels": self.pixels and list(self.pixels), "size": list(self.size)}


def examine_model(model: Measured, mesh: Mesh | None) -> tuple[Reading | None, str]:
    """Its fault, and a note."""
    linear = model.values[:3, :3]
    if not model.values[3].any():
        return never_set("model matrix", model), ""
    if not model.is_affine:
        said = f"Its last row is {vector(model.values[3])}, where a model matrix has (0, 0, 0, 1)."
        return Reading(
            "unknown", "The model matrix changes w", said, "Start it as the identity."
        ), ""
    rank = int((np.linalg.svd(linear, compute_uv=False) > 1e-9 * abs(linear).max()).sum())
    # Nothing is lost by flattening what is flat already.
    spread = (
        np.zeros((1, 3))
        if mesh is None
        else mesh.vertices[:: 1 + len(mesh.vertices) // 999] - mesh.vertices[0]
    )
    if rank < 3 and (
        mesh is None or np.linalg.matrix_rank(spread @ linear.T) < np.linalg.matrix_rank(spread)
    ):
        if not linear.any() and model.error[:3, :3].max() > 1e-5:
            return None, "The model's scale is too small for its digits to show."
        said = (
            "It has a scale of zero, which squeezes the object onto a "
            f"{('point', 'line', 'plane')[rank]}."
        )
        fix = (
            "Check each scale factor: 1 / 2 is 0 in integers, and a flat object still "
            "needs a z scale of 1."
        )
        return Reading("singular-model", "The model matrix flattens the object", said, fix), ""
    is_mirrored = np.linalg.det(linear) < 0
    return None, "The model matrix mirrors, so back-face culling removes the front faces." * bool(
        is_mirrored
    )


def lost_point(trace: PointTrace, name: str) -> Reading:
    """`name` is as in "the target"."""
    way = (
        "behind"
        if trace.clip[3] < 0
        else next((p for p in ("far", "near") if p in trace.outside), None)
    )
    place, fix = _WAYS_OUT[way or (*trace.outside, "near")[0]]
    said = (
        f"The point {vector(trace.model)} {trace.fate}, at a distance of "
        f"{number(abs(trace.camera[2]))}."
    )
    return Reading("outside-frustum", sentence(f"{name} is {place}")[:-1], said, fix)


def examine_object(
    mesh: Mesh,
    view_from_model: Array,
    clip_from_view: Array,
    size: tuple[int, int] | None,
    aspect: float,
) -> tuple[Sight, list[Reading]]:
    """The matrices are in OpenGL's convention."""
    counts = count_visible(mesh.vertices, view_from_model, clip_from_view)
    clip = homogeneous(clip_from_view @ view_from_model, mesh.vertices)
    size = size or (max(1, round(_DEFAULT_HEIGHT * min(aspect, 100))), _DEFAULT_HEIGHT)
    pixels = None
    if (clip[:, 3] > 0).all() and np.isfinite(
        spans := np.ptp(clip[:, :2] / clip[:, 3:], axis=0)
    ).all():
        pixels = (float(spans[0] * size[0] / 2), float(spans[1] * size[1] / 2))
    is_inside = bool(clip_from_view[3, :3].any()) and _encloses_eye(mesh, view_from_model)
    sight, found = Sight(counts.vertices, counts.inside, pixels, size, is_inside), []
    if is_inside:
        said = (
            "The eye is inside the object, so it sees only the backs of its faces, which "
            "culling removes."
        )
        fix = (
            "Move the camera out, or scale the object down. For a room or a sky box, this "
            "is as it should be."
        )
        found.append(Reading("camera-inside", "The camera is inside the object", said, fix))
    if not (counts.inside or _crosses_frustum(mesh, clip)):
        ways = ["behind"] * bool((clip[:, 3] < 0).all())
        ways += [name for name in _WAYS_OUT if counts.outside.get(name) == counts.vertices]
        place, fix = _WAYS_OUT[ways[0]] if ways else ("outside the frustum", _WAYS_OUT["top"][1])
        depths = abs(apply(view_from_model, mesh.vertices)[:, 2])
        reach = " to ".join(dict.fromkeys(map(number, (depths.min(), depths.max()))))
        where = f"{reach} behind the eye" if "behind" in ways else f"at a depth of {reach}"
        said = f"All of it is cut off. It lies {where}."
        found.append(Reading("outside-frustum", f"The object is {place}", said, fix))
    elif pixels and max(pixels) < _FEWEST_PIXELS and len(mesh.vertices) > 1:
        fix = "Scale it up, or move the camera closer. Check its units: metres or millimetres."
        found.append(Reading("too-small", "The object is too small to see", str(sight), fix))
    return sight, found


def _encloses_eye(mesh: Mesh, view_from_model: Array) -> bool:
    """By the solid angle that its surface fills, so a small hole makes no difference."""
    vertices = apply(view_from_model, mesh.vertices)
    if (vertices.min(axis=0) > 0).any() or (vertices.max(axis=0) < 0).any():
        return False
    directions = vertices / np.maximum(np.linalg.norm(vertices, axis=1, keepdims=True), 1e-300)
    signed = unsigned = 0.0
    for triangles in pieces(mesh.triangles):
        a, b, c = directions[triangles].transpose(1, 0, 2)
        cosines = 1 + (a * b + b * c + c * a).sum(axis=1)
        angles = 2 * np.arctan2((a * np.cross(b, c)).sum(axis=1), cosines) / (4 * math.pi)
        signed, unsigned = signed + angles.sum(), unsigned + abs(angles).sum()
    # With faces wound both ways, a convex surface still fills the sphere exactly once.
    return bool(abs(signed) > 0.8 or abs(unsigned - 1) < 1e-6)


def _crosses_frustum(mesh: Mesh, clip: Array) -> bool:
    """An edge or a face may cross it with all its corners outside."""
    if any(clip_segments(clip[edges])[1].any() for edges in pieces(mesh.edges)):
        return True
    is_out = clip @ PLANES.T < 0
    left = mesh.triangles[~is_out[mesh.triangles].all(axis=1).any(axis=1)]
    return len(left) > _MAX_TRIANGLES_TO_CLIP or any(len(clip_polygon(clip[each])) for each in left)
