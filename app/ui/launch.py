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
from app.editor.preferences import Preferences
from app.editor.recovery import state_folder
from app.files.imports import without_collections
from app.gpu import advice
from app.maths.errors import GraphicsError
from app.scene.display import Display
from app.scene.scene import Scene
from app.ui.screens import put_on_screen

if TYPE_CHECKING:
    from app.ui.window import Window

_USUAL_SIZE = (1280, 720)


def open_window(
    scene: Scene, display: Display, size: tuple[int, int] | None, document: Document | None = None
) -> "Window":
    """`document` is the scene file that they came from, if they did.

    With no size, it opens where it was last closed.
    """
    # From Python 3.12 on, a docstring of pyrr's warns whenever it is compiled.
    warnings.filterwarnings("ignore", category=SyntaxWarning, module=".*pyrr")
    # The driver takes a while to start, and the interface can be imported meanwhile.
    with without_collections(), ThreadPoolExecutor() as pool:
        importing = pool.submit(_window_class)
        native = _native_window(size or _USUAL_SIZE)
    handle = glfw.get_current_context()
    put_on_screen(handle, None if size else Preferences(state_folder()).place, size)
    moderngl_window.activate_context(window=native)
    window = importing.result()(ctx=native.ctx, wnd=native)
    window.start(document or Document((scene, display)), scene, display)
    return window


def _window_class() -> "type[Window]":
    from app.ui.window import Window

    return Window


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
        raise GraphicsError(
            f"no window with OpenGL 3.3 could be opened ({cause}). {advice.for_driver()}"
        )
    raise GraphicsError(
        f"the display cannot be opened ({cause}). "
        + (advice.for_display() or "To draw to a file instead: lookat-lab render -o picture.png")
    )
