"""lookat-lab: see how a view matrix is made, and find what is wrong with yours."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from app.core.errors import DegenerateCamera as DegenerateCamera

__version__ = "0.1.0"

# Imported on first use, so that `import app` loads neither OpenGL nor the window.
_HOMES = {
    "Camera": "app.model.camera",
    "DegenerateCamera": "app.core.errors",
    "InputError": "app.core.errors",
    "Mesh": "app.model.mesh",
    "Scene": "app.model.scene",
    "check_look_at": "app.api.check",
    "convert": "app.api.convert",
    "diagnose": "app.api.diagnose",
    "load_cameras": "app.files.cameras",
    "load_mesh": "app.files.meshes",
    "look_at": "app.core.lookat",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'app' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *_HOMES])
