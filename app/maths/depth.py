"""What a depth buffer stores, and how finely. Distances run along the line of sight."""

import numpy as np

from app.maths.vectors import Array

DEPTH_BUFFERS = {"16": "16 bits", "24": "24 bits", "reversed": "Reversed z, in 32-bit floats"}


def stored_depth(clip_from_view: Array, distance: float) -> float:
    """0 at the near plane, and 1 at the far one."""
    z, w = clip_from_view[2:, 2:] @ (-distance, 1)
    return float((z / w + 1) / 2)


def distance_of(clip_from_view: Array, depth: float) -> float:
    """The inverse of `stored_depth`."""
    (a, b), (c, d), ndc = *clip_from_view[2:, 2:], 2 * depth - 1
    return float((b - ndc * d) / (a - ndc * c)) if a != ndc * c else np.inf


def depth_step(clip_from_view: Array, distance: float, buffer: str = "24") -> float:
    """How far apart two surfaces at that distance must be for the buffer to tell them apart."""
    (a, b), (c, d) = clip_from_view[2:, 2:]
    slope = abs(a * d - b * c) / (d - c * distance) ** 2 / 2
    if buffer == "reversed":
        return float(
            np.spacing(np.float32(abs(1 - stored_depth(clip_from_view, distance)))) / slope
        )
    return float(2.0 ** -int(buffer) / slope)
