"""Opens the window, or says why it cannot."""

# imgui_bundle comes before glfw, so that both use one GLFW library.
import imgui_bundle  # noqa: F401

# isort: split
import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import glfw
import moderngl_window
from moderngl_window.context.base.window import BaseWindow

from app.editor.document import Document
from app.files.imports import without_collections
from app.gpu.context import DRIVER_ADVICE
from app.maths.errors import GraphicsError
from app.scene.display import Display
from app.scene.scene import Scene

if TYPE_CHECKING:
    from app.ui.window import Window

_SCREEN_SHARE = 0.92


def open_window(
    scene: Scene, display: Display, size: tuple[int, int], document: Document | None = None
) -> "Window":
    """`document` is the scene file that they came from, if they did."""
    # The driver takes a while to start, and the interface can be imported meanwhile.
    with without_collections(), ThreadPoolExecutor() as pool:
        importing = pool.submit(_window_class)
        native = _native_window(size)
    _keep_on_screen(size)
    moderngl_window.activate_context(window=native)
    window = importing.result()(ctx=native.ctx, wnd=native)
    window.start(document or Document((scene, display)), scene, display)
    return window


def _window_class() -> "type[Window]":
    from app.ui.window import Window

    return Window


def _keep_on_screen(asked: tuple[int, int]) -> None:
    """GLFW enlarges a window on a dense screen, even past the screen's edges."""
    handle, monitor = glfw.get_current_context(), glfw.get_primary_monitor()
    if monitor and (size := glfw.get_window_size(handle)) != asked:
        room = (round(_SCREEN_SHARE * side) for side in glfw.get_monitor_workarea(monitor)[2:])
        glfw.set_window_size(handle, *map(min, size, room))


def _native_window(size: tuple[int, int]) -> BaseWindow:
    kind = moderngl_window.get_local_window_cls("glfw")
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always", glfw.GLFWError)
        try:
            return kind(title="lookat-lab", size=size, gl_version=(3, 3), samples=0)
        except Exception as error:  # GLFW and glcontext raise nothing more specific.
            causes = (each.message for each in complaints if each.category is glfw.GLFWError)
            # GLFW's own come as (code) b'text'.
            cause = re.sub(r"^\(\d+\) b.(.*).$", r"\1", str(next(causes, error)))
            has_display = "initialize" not in str(error)
    if has_display:
        raise GraphicsError(f"no window with OpenGL 3.3 could be opened ({cause}). {DRIVER_ADVICE}")
    raise GraphicsError(
        f"the display cannot be opened ({cause}). To draw to a file instead: "
        "lookat-lab render -o picture.png"
    )
