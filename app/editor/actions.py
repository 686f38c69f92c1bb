"""What the window's commands do to the scene and the display."""

from collections.abc import Callable
from dataclasses import replace

from app.editor.editor import Editor
from app.editor.gestures import side_view
from app.equations.latex import as_latex
from app.lessons.explain import explain
from app.maths.errors import InputError
from app.maths.rounding import round_step, snap_vector
from app.maths.transforms import homogeneous
from app.maths.vectors import Vec3, vec3
from app.scene.display import WORLD_AXES, Display
from app.scene.edits import with_file_camera
from app.scene.fitting import fit_depths, starting_camera
from app.scene.mesh import Mesh
from app.scene.observer import Observer
from app.scene.scene import Scene
from app.viewer.fixes import depth_fix
from app.viewer.rig import is_drawable

# With more, the lines run together into a blot.
_MAX_WIREFRAME_TRIANGLES = 3000
_SIDES = ("side", "front", "top")
_TEXT_SCALES = (0.8, 0.9, 1.0, 1.15, 1.3, 1.5, 1.75, 2.0)


def with_surface_for(mesh: Mesh, display: Display) -> Display:
    is_dense = len(mesh.triangles) > _MAX_WIREFRAME_TRIANGLES
    return replace(display, surface="shaded" if is_dense else "wireframe")


def make_room(editor: Editor) -> None:
    """After a typed pose: a near and far that the user never chose must not cut the mesh."""
    camera, start = editor.scene.camera, starting_camera(editor.scene.corners)
    are_ours = (camera.near, camera.far) in {(start.near, start.far), *editor.widened_depths}
    if are_ours and (fix := depth_fix(editor.scene, is_whole=True)):
        editor.widened_depths.add((fix.camera.near, fix.camera.far))
        editor.apply(replace(editor.scene, camera=fix.camera))
        editor.notify(f"{fix.label}, as the {editor.scene.mesh_name} was cut off.")
    if is_drawable(camera) and not editor.display.has_own_viewpoint and _hides_eye(editor):
        frame_everything(editor)


def _hides_eye(editor: Editor) -> bool:
    """Whether it is out of the observer's picture, or under the card in its corner."""
    clip_from_world = editor.observer.camera(editor.aspect).clip_from_world
    x, y, _, w = homogeneous(clip_from_world, editor.scene.camera.eye).tolist()
    right, top = (w * (2 * share - 1) for share in editor.card_share)
    return bool(max(abs(x), abs(y)) >= w or (x < right and y < top))


def reset_camera(editor: Editor) -> None:
    scene = replace(editor.scene, camera=starting_camera(editor.scene.corners), camera_index=None)
    editor.apply((scene, editor.display.reframed()))


def frame_everything(editor: Editor) -> None:
    observer = replace(editor.observer, fov_y_deg=Observer.fov_y_deg)
    editor.set_observer(editor.view.framed(observer, editor.scene, editor.display, editor.aspect))
    if (share := editor.card_share[1]) and is_drawable(editor.scene.camera) and _hides_eye(editor):
        # Into the room above the card.
        seen, factor = editor.observer, 1 / (1 - share)
        target = seen.target - share * factor * seen.reach * seen.axes[1]
        eye = target + factor * seen.distance * seen.axes[2]
        editor.set_observer(replace(seen, eye=vec3(eye), target=vec3(target)))


def view_from(editor: Editor, side: str | Vec3) -> None:
    """ "side", "front" or "top"; or from along one of the world's axes."""
    world_up = editor.display.shown_up
    back = WORLD_AXES[world_up][_SIDES.index(side)] if isinstance(side, str) else side
    editor.set_observer(side_view(editor.observer, back, world_up))
    frame_everything(editor)


def look_from_camera(editor: Editor) -> None:
    camera = editor.scene.camera
    if camera.problem:
        raise InputError(f"cannot look from this camera: {camera.problem}")
    fov_y_deg = min(1.15 * camera.fov_y_deg, (camera.fov_y_deg + 180) / 2)
    editor.set_observer(
        Observer(camera.eye, camera.target, vec3(camera.derivation["y"]), fov_y_deg)
    )


def put_camera_here(editor: Editor) -> None:
    """The observer then steps aside, so that the camera can be seen."""
    observer, scene, up = editor.observer, editor.scene, editor.display.up
    step = round_step(observer.distance / 2000)
    eye, target = snap_vector(observer.eye, step), snap_vector(observer.target, step)
    is_level = abs(observer.axes[0] @ up) < 1e-6 and observer.axes[1] @ up > 0.05
    up = up if is_level else snap_vector(observer.axes[1], 1e-6)
    camera = fit_depths(replace(scene.camera, eye=eye, target=target, up=up), scene.corners)
    editor.apply((replace(scene, camera=camera), editor.display.reframed()))


def step_camera(editor: Editor, by: int) -> None:
    if cameras := editor.scene.camera_set:
        index = editor.scene.camera_index
        index = 0 if index is None else (index + by) % len(cameras)
        editor.apply(with_file_camera(editor.scene, cameras, index))


def resize_text(editor: Editor, by: int) -> None:
    nearest = min(_TEXT_SCALES, key=lambda scale: abs(scale - editor.display.text_scale))
    index = min(max(_TEXT_SCALES.index(nearest) + by, 0), len(_TEXT_SCALES) - 1)
    editor.set_display(text_scale=_TEXT_SCALES[index])


def consult_doctor(editor: Editor, bring: Callable[[Scene, str], Scene], text: str) -> None:
    """`bring` puts pasted text, or a fault by its name, into the scene."""
    editor.set_display(tab="doctor")
    editor.apply(bring(editor.scene, text))
    frame_everything(editor)


def derivation_as_latex(editor: Editor) -> str:
    """The open page of Learn, or else the whole of lookAt."""
    scene, display = editor.scene, editor.display
    if display.lesson or display.has_problem:
        return as_latex([editor.view.equations(scene, replace(display, motion=None), 4)])
    scene = replace(scene, point=scene.probe if display.marks_point else None)
    return explain(
        scene,
        exact=display.exact,
        notation=display.notation,
        gaze=display.gaze,
        depth_range=display.depth_range,
    ).as_latex()
