"""Modules that the first frame does not need. Each is imported when it is first used."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from app.api import consultation as consultation
    from app.core.doctor import faults as faults
    from app.files import cameras as cameras
    from app.files import snippets as snippets
    from app.sheets import latex as latex
    from app.ui import doctor_tab as doctor_tab

_PACKAGES = {
    "cameras": "app.files",
    "consultation": "app.api",
    "doctor_tab": "app.ui",
    "faults": "app.core.doctor",
    "latex": "app.sheets",
    "snippets": "app.files",
}


def __getattr__(name: str) -> ModuleType:
    if name not in _PACKAGES:
        raise AttributeError(name)
    return import_module(f"{_PACKAGES[name]}.{name}")
