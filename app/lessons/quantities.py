"""A scene's vectors and matrices in a page's kind of number: floats, or exact forms."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from app.equations.working import Working
from app.maths.vectors import Array, cross
from app.scene.scene import Scene


class Quantities:
    """Floats are those of the derivation itself. Ask only for what the camera has."""

    def __init__(self, w: Working, scene: Scene) -> None:
        self._w, self._scene, self._camera = w, scene, scene.camera

    @cached_property
    def eye(self) -> Any:
        return self._w.given(self._camera.eye)

    @cached_property
    def target(self) -> Any:
        return self._w.given(self._camera.target)

    @cached_property
    def up(self) -> Any:
        return self._w.given(self._camera.up)

    @cached_property
    def p(self) -> Any:
        return self._w.given(self._scene.probe)

    @cached_property
    def f(self) -> Any:
        return self.target - self.eye

    @cached_property
    def z(self) -> Any:
        return self._axis("z", -self.f)

    @cached_property
    def side(self) -> Any:
        return cross(self.up, self.z)

    @cached_property
    def x(self) -> Any:
        return self._axis("x", self.side)

    @cached_property
    def y(self) -> Any:
        return cross(self.z, self.x)

    @cached_property
    def rotation(self) -> Any:
        return np.array([self.x, self.y, self.z])

    @cached_property
    def view(self) -> Any:
        return block(self.rotation, -self.rotation @ self.eye)

    @cached_property
    def p_cam(self) -> Any:
        return self.rotation @ (self.p - self.eye)

    @cached_property
    def projection(self) -> Any:
        camera, given = self._camera, self._w.given
        if not self._w.is_exact:
            return camera.clip_from_view
        near, far = given(camera.near), camera.far and given(camera.far)
        (across, up), aspect = given(camera.shift), given(camera.aspect * camera.pixel_aspect)
        if camera.ortho_height is not None:
            scale, far = 2 / given(camera.ortho_height), given(camera.far)
            depth = (2 / (near - far), (far + near) / (near - far))
            return block(
                np.diag([scale / aspect, scale, depth[0]]), np.array([across, up, depth[1]])
            )
        focal = 1 / given(math.tan(math.radians(camera.fov_y_deg) / 2))
        depth = (
            ((far + near) / (near - far), 2 * far * near / (near - far)) if far else (-1, -2 * near)
        )
        rows = [[focal / aspect, 0, -across, 0], [0, focal, -up, 0], [0, 0, *depth], [0, 0, -1, 0]]
        return np.array(rows)

    @cached_property
    def p_clip(self) -> Any:
        return self.projection @ extended(self.p_cam)

    def _axis(self, name: str, along: Any) -> Any:
        return along / self._w.length(along) if self._w.is_exact else self._camera.derivation[name]


def block(linear: Array | None = None, offset: Array | None = None) -> Array:
    """A 4×4 that keeps its parts' kind of number."""
    whole = np.eye(4, dtype=next(part for part in (linear, offset) if part is not None).dtype)
    whole[:3, :3] = whole[:3, :3] if linear is None else linear
    whole[:3, 3] = 0 if offset is None else offset
    return whole


def extended(vector: Array, fourth: int = 1) -> Array:
    return np.array([*vector, fourth])
