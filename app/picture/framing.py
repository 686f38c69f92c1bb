"""Where the observer stands until the user moves it."""

import math

import numpy as np

from app.core.transforms import apply
from app.core.vectors import Array, length, vec3
from app.model.display import WORLD_AXES, Display
from app.model.fitting import sphere_around
from app.model.observer import Observer
from app.model.scene import Scene
from app.picture.rig import arm_length, frustum_of, is_drawable, up_tip
from app.picture.staging import Staging
from app.picture.surroundings import axis_length

_FARTHEST = 1e50


def observer_of(scene: Scene, display: Display) -> Observer:
    if display.viewpoint:
        return display.viewpoint
    if display.lesson == "two-bases":
        start = Observer((0, 0, 1), (0, 0, 0), orthographic=True)
    elif display.lesson == "projection":
        start = _looking_from(32, 20, "y")
    elif display.lesson == "pipeline":
        start = _looking_from(58, 18, "y")
    else:
        start = _looking_from(_camera_azimuth_deg(scene, display.world_up) + 62, 21, display.world_up)
    return frame_all(start, scene, display)


def frame_all(observer: Observer, scene: Scene, display: Display) -> Observer:
    """From the same direction."""
    if display.on_board:
        return observer.framing(_board_points(scene, display), margin=1.25)
    if display.lesson == "pipeline" and not scene.camera.problem:
        return observer.framing(_within_reach(Staging(scene, False).extent, scene), margin=1.06)
    points = _within_reach(_scene_points(scene, display), scene)
    rough, camera = observer.framing(points), scene.camera
    if is_drawable(camera):
        # The camera's arrows grow with the view, so they are known only now.
        arms = camera.eye + arm_length(rough) * np.vstack([np.eye(3), -np.eye(3)])
        points = _within_reach(np.vstack([points, arms, up_tip(camera, rough)]), scene)
    return observer.framing(points)


def _looking_from(azimuth_deg: float, elevation_deg: float, world_up: str) -> Observer:
    azimuth, elevation = math.radians(azimuth_deg), math.radians(elevation_deg)
    level = math.cos(elevation)
    local = (level * math.sin(azimuth), level * math.cos(azimuth), math.sin(elevation))
    axes = WORLD_AXES[world_up]
    return Observer(vec3(local @ np.array(axes)), (0, 0, 0), axes[2])


def _camera_azimuth_deg(scene: Scene, world_up: str) -> float:
    back = scene.camera.derivation.steps.get("z", np.zeros(3))
    right, front, _ = np.array(WORLD_AXES[world_up]) @ back
    return math.degrees(math.atan2(right, front)) if math.hypot(right, front) > 1e-3 else -30.0


def _scene_points(scene: Scene, display: Display) -> Array:
    camera, points = scene.camera, [scene.corners]
    if is_drawable(camera):
        points.append(np.array([camera.eye, camera.target]))
    if not camera.problem:
        frustum = frustum_of(scene)
        corners = np.vstack([frustum.corners(frustum.near), frustum.corners(frustum.shown_depth)])
        in_world = apply(camera.world_from_view, corners)
        # A very wide lens would dwarf all else.
        if length(corners[-1]) < 3 * frustum.shown_depth or camera.ortho_height:
            points.append(in_world)
    if scene.camera_set and display.layers.cameras:
        points.append(scene.camera_set.world_from_views[:, :3, 3])
    if display.marks_point:
        points.append(np.array([scene.probe]))
    centre, radius = sphere_around(np.vstack(points))
    if length(centre) < 2 * radius:
        points.append(np.vstack([np.zeros(3), axis_length(*scene.sphere) * np.eye(3)]))
    return np.vstack(points)


def _board_points(scene: Scene, display: Display) -> Array:
    if display.lesson == "projection":
        reach = max(length(scene.probe), 1.0)
        return np.vstack([scene.probe, 1.05 * reach * np.eye(3), -0.15 * reach * np.eye(3)])
    bases = scene.bases
    flat = np.array([(0, 0), *bases.b, *bases.c, bases.v, *bases.parts])
    return np.column_stack([flat, np.zeros(len(flat))])


def _within_reach(points: Array, scene: Scene) -> Array:
    usable = points[(abs(points) < _FARTHEST).all(axis=1)]
    return usable if len(usable) else np.clip(scene.corners, -_FARTHEST, _FARTHEST)
