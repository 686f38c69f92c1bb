"""The window's icon."""

import ctypes
import sys
from typing import Any

import glfw

from app.files.resources import ASSETS


def set_icon(handle: Any) -> None:
    """A Mac's Dock and Wayland take a program's icon from its package, and Python has its own."""
    if glfw.get_platform() not in (glfw.PLATFORM_X11, glfw.PLATFORM_WIN32):
        return
    from PIL import Image

    with Image.open(ASSETS / "icon.png", formats=["PNG"]) as icon:
        glfw.set_window_icon(handle, 1, [icon])  # type: ignore[list-item]
    if sys.platform == "win32":  # Else the taskbar shows Python's.
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("lookat-lab")
