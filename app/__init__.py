"""lookat-lab: see how a view matrix is made, and find what is wrong with yours."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from app.api.basis import change_basis as change_basis
    from app.api.check import check_look_at as check_look_at
    from app.api.convert import convert as convert
    from app.api.diagnose import diagnose as diagnose
    from app.api.explain import explain as explain
    from app.api.export import export as export
    from app.api.render import render as render
    from app.core.errors import DegenerateCamera as DegenerateCamera
    from app.core.errors import GraphicsError as GraphicsError
    from app.core.errors import InputError as InputError
    from app.core.lookat import look_at as look_at
    from app.core.projection import perspective as perspective
    from app.files.cameras import load_cameras as load_cameras
    from app.files.meshes import load_mesh as load_mesh
    from app.files.scene_file import load_scene as load_scene
    from app.files.scene_file import save_scene as save_scene
    from app.model.camera import Camera as Camera
    from app.model.display import Display as Display
    from app.model.display import Layers as Layers
    from app.model.mesh import Mesh as Mesh
    from app.model.mesh import Teapot as Teapot
    from app.model.observer import Observer as Observer
    from app.model.placement import Placement as Placement
    from app.model.scene import Scene as Scene

__version__ = "0.1.0"

# Imported on first use, so that `import app` loads neither OpenGL nor the window.
_HOMES = {
    "Camera": "app.model.camera",
    "DegenerateCamera": "app.core.errors",
    "Display": "app.model.display",
    "GraphicsError": "app.core.errors",
    "InputError": "app.core.errors",
    "Layers": "app.model.display",
    "Mesh": "app.model.mesh",
    "Observer": "app.model.observer",
    "Placement": "app.model.placement",
    "Scene": "app.model.scene",
    "Teapot": "app.model.mesh",
    "change_basis": "app.api.basis",
    "check_look_at": "app.api.check",
    "convert": "app.api.convert",
    "diagnose": "app.api.diagnose",
    "explain": "app.api.explain",
    "export": "app.api.export",
    "load_cameras": "app.files.cameras",
    "load_mesh": "app.files.meshes",
    "load_scene": "app.files.scene_file",
    "look_at": "app.core.lookat",
    "perspective": "app.core.projection",
    "render": "app.api.render",
    "save_scene": "app.files.scene_file",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'app' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *_HOMES])
