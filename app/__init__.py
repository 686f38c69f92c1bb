"""lookat-lab: see how a view matrix is made, and find what is wrong with yours."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from app.scene import notebook as _notebook

if TYPE_CHECKING:
    from app.conversion.convert import convert as convert
    from app.doctor.check import check_look_at as check_look_at
    from app.doctor.check_lens import check_perspective as check_perspective
    from app.doctor.diagnose import diagnose as diagnose
    from app.figures.export import export as export
    from app.figures.export import render as render
    from app.files.cameras import load_cameras as load_cameras
    from app.files.meshes import load_mesh as load_mesh
    from app.files.scene_file import load_scene as load_scene
    from app.files.scene_file import save_scene as save_scene
    from app.lessons.change_of_basis import change_basis as change_basis
    from app.lessons.explain import explain as explain
    from app.maths.errors import DegenerateCamera as DegenerateCamera
    from app.maths.errors import GraphicsError as GraphicsError
    from app.maths.errors import InputError as InputError
    from app.maths.lookat import look_at as look_at
    from app.maths.projection import perspective as perspective
    from app.practice.problem import exercise as exercise
    from app.practice.worksheet import worksheet as worksheet
    from app.scene.camera import Camera as Camera
    from app.scene.display import Display as Display
    from app.scene.display import Layers as Layers
    from app.scene.mesh import Mesh as Mesh
    from app.scene.mesh import Teapot as Teapot
    from app.scene.observer import Observer as Observer
    from app.scene.placement import Placement as Placement
    from app.scene.scene import Scene as Scene
    from app.watcher.session import watch as watch

__version__ = "0.3.0"

# Imported on first use, so that `import app` loads neither OpenGL nor the window.
_HOMES = {
    "Camera": "app.scene.camera",
    "DegenerateCamera": "app.maths.errors",
    "Display": "app.scene.display",
    "GraphicsError": "app.maths.errors",
    "InputError": "app.maths.errors",
    "Layers": "app.scene.display",
    "Mesh": "app.scene.mesh",
    "Observer": "app.scene.observer",
    "Placement": "app.scene.placement",
    "Scene": "app.scene.scene",
    "Teapot": "app.scene.mesh",
    "change_basis": "app.lessons.change_of_basis",
    "check_look_at": "app.doctor.check",
    "check_perspective": "app.doctor.check_lens",
    "convert": "app.conversion.convert",
    "diagnose": "app.doctor.diagnose",
    "exercise": "app.practice.problem",
    "explain": "app.lessons.explain",
    "export": "app.figures.export",
    "load_cameras": "app.files.cameras",
    "load_mesh": "app.files.meshes",
    "load_scene": "app.files.scene_file",
    "look_at": "app.maths.lookat",
    "perspective": "app.maths.projection",
    "render": "app.figures.export",
    "save_scene": "app.files.scene_file",
    "watch": "app.watcher.session",
    "worksheet": "app.practice.worksheet",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'app' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *_HOMES])


def _picture_of(scene: "Scene") -> dict[str, bytes | str]:
    from app.figures.export import notebook_picture

    return notebook_picture(scene)


_notebook.picture_of = _picture_of
