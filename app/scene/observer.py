"""The second camera, which watches the first."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from app.maths.errors import InputError
from app.maths.lookat import derive
from app.maths.vectors import Array, Vec3, VectorLike, length, vec3
from app.scene.camera import Camera
from app.scene.fitting import sphere_around

# A pane narrower than this sees as much from side to side, and more from top to bottom.
FRAMED_ASPECT = 1.5


@dataclass(frozen=True)
class Observer:
    """Unlike a `Camera`, it is never degenerate, and takes its aspect from the pane."""

    eye: Vec3
    target: Vec3
    up: Vec3 = (0.0, 1.0, 0.0)
    fov_y_deg: float = 28.0
    orthographic: bool = False

    def __post_init__(self) -> None:
        for name in ("eye", "target", "up"):
            object.__setattr__(self, name, vec3(getattr(self, name), name))
        if problem := self.camera(1).problem:
            raise InputError(f"the observer cannot be placed so: {problem}")

    @cached_property
    def distance(self) -> float:
        return length(np.subtract(self.eye, self.target))

    @property
    def reach(self) -> float:
        """Half the height that it sees at its target."""
        return self.distance * math.tan(math.radians(self.fov_y_deg) / 2)

    @cached_property
    def axes(self) -> Array:
        """Rows: right, up and back."""
        return derive(self.eye, self.target, self.up)["R"]

    @lru_cache(maxsize=4)  # noqa: B019 (an observer is a few numbers)
    def camera(self, aspect: float) -> Camera:
        pose, distance = (self.eye, self.target, self.up), self.distance
        widen = max(1.0, FRAMED_ASPECT / aspect)
        if not 0 < self.fov_y_deg < 180 or not distance > 0:
            return Camera(*pose, self.fov_y_deg)
        if self.orthographic:
            depth = 200 * distance
            return Camera(*pose, 60, aspect, -depth, depth, ortho_height=2 * self.reach * widen)
        fov_y_deg = math.degrees(2 * math.atan(self.reach * widen / distance))
        return Camera(*pose, fov_y_deg, aspect, near=distance / 200, far=None)

    def framing(
        self, points: Array, margin: float = 1.1, aspect: float = FRAMED_ASPECT
    ) -> "Observer":
        """Moved, but not turned, so that `points` fill a pane of that aspect."""
        axes = self.axes
        centre, radius = sphere_around(points)
        local = (points - centre) @ axes.T
        slope = math.tan(math.radians(self.fov_y_deg) / 2) * max(1, FRAMED_ASPECT / aspect)
        slopes = slope / margin * np.array([aspect, 1])
        # Slide the view's four sides in until each touches a point.
        spread = np.zeros((1, 2)) if self.orthographic else local[:, 2:] * slopes
        high, low = (local[:, :2] + spread).max(axis=0), (local[:, :2] - spread).min(axis=0)
        distance = max(((high - low) / 2 / slopes).max(), 1.2 * radius)
        target = centre + (high + low) / 2 @ axes[:2]
        return replace(self, eye=vec3(target + distance * axes[2]), target=vec3(target))

    def holding(self, before: float, after: float) -> "Observer":
        """Zoomed so that a pane of one aspect holds just what a pane of another showed."""
        high, higher = (max(1.0, FRAMED_ASPECT / aspect) for aspect in (before, after))
        slope = self.reach / self.distance * high / higher * max(1, before / after)
        return replace(self, fov_y_deg=math.degrees(2 * math.atan(slope)))


def level_observer(eye: VectorLike, target: VectorLike, world_up: VectorLike) -> Observer:
    """Upright, or with the world's back at the top when it looks straight up or down."""
    ups = (world_up, (0, 0, -1), (0, 1, 0))
    up = next((up for up in ups if not derive(eye, target, up).failure), world_up)
    return Observer(vec3(eye), vec3(target), vec3(up))
