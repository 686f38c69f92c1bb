"""The window, and a loop that sleeps until something happens."""

import ctypes
import signal
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

import glfw
from imgui_bundle import imgui
from moderngl_window.context.base.window import WindowConfig

from app.draw.marks import Figure, Rect
from app.editor.document import Document
from app.editor.editor import Editor
from app.editor.recovery import Recovery
from app.editor.storage import Storage
from app.files.teapot import as_mesh
from app.gpu.canvas import Canvas, Preview
from app.gpu.context import flush_of
from app.gpu.painter import Painter
from app.scene.display import Display
from app.scene.draft import has_draft
from app.scene.scene import Scene
from app.ui import system_dialogs, theme
from app.ui.icon import set_icon
from app.ui.interface import Interface
from app.ui.keys import chord_of
from app.ui.pace import Pace
from app.ui.screens import monitor_of, place_of
from app.ui.state import WindowState
from app.ui.widgets import printable

if TYPE_CHECKING:
    from PIL.Image import Image

# ImGui needs a few frames to catch up with an event, and one more later for a tooltip.
_FRAMES_AN_EVENT, _NAP_SECONDS, _POLL_SECONDS = 3, 0.6, 0.2
_KEEP_EVERY_SECONDS = 1.0
_ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGINT")


class Window(WindowConfig):
    aspect_ratio = None  # type: ignore[assignment]
    _is_closed = _is_drawing = _owes_nap_frames = False

    def start(self, document: Document, scene: Scene, display: Display) -> None:
        self._handle = self.wnd._window  # type: ignore[attr-defined]
        self.editor = Editor(document, (scene, display), self._wake)
        self._storage = Storage(self.editor, Recovery())
        self._state = WindowState(
            self.editor, self._storage, draw_frame=self._draw_and_listen, rasterise=self._rasterise
        )
        self._state.upload = Preview(self.ctx).upload
        self._signal, self._is_pending, self._flush = 0, False, flush_of(self.ctx)
        self._painter = Painter(self.ctx)
        self._canvas = Canvas(self._painter)
        self._frames_due, self._kept_at, self._drawn_at = _FRAMES_AN_EVENT, time.perf_counter(), 0.0
        self._pace = Pace(self.ctx.info["GL_RENDERER"])
        self._windowed: Rect | None = None
        """In full screen, where to go back to."""
        self._refresh_hz = min(
            (glfw.get_video_mode(m).refresh_rate for m in glfw.get_monitors()), default=0
        )
        self._state.has_system_dialogs = system_dialogs.are_available()
        # This replaces moderngl-window's handler, in which Escape closes the window.
        glfw.set_key_callback(self._handle, self._on_key)
        glfw.set_window_close_callback(self._handle, self._on_close)
        glfw.set_drop_callback(self._handle, self._on_drop)  # type: ignore[arg-type]

        imgui.create_context()
        theme.set_up()
        address = ctypes.cast(self._handle, ctypes.c_void_p).value or 0
        imgui.backends.glfw_init_for_opengl(address, True)
        imgui.backends.opengl3_init("#version 330")
        self.interface = Interface(self._state)
        glfw.set_window_refresh_callback(self._handle, self._on_refresh)

    def run_until_closed(self) -> int:
        """Returns the exit status. A signal to end asks no questions, and the scene is kept."""
        for name in _ENDING_SIGNALS:
            # nohup has SIGHUP ignored, and Windows has none.
            if (number := getattr(signal, name, None)) and signal.getsignal(
                number
            ) != signal.SIG_IGN:
                signal.signal(number, self._on_signal)
        try:
            self.step()
            set_icon(self._handle)  # The first frame need not wait for it.
            while not (self._storage.is_closing or self._signal):
                self.step()
            return 128 + self._signal if self._signal else 0
        finally:
            self._is_closed = self._is_drawing = True
            self._storage.preferences.remember_place(self._windowed or place_of(self._handle))
            self._keep_scene()
            self._storage.cancel()
            self.interface.close()
            imgui.backends.opengl3_shutdown()
            imgui.backends.glfw_shutdown()
            imgui.destroy_context()
            self.wnd.destroy()

    def step(self) -> None:
        """Draws a frame if one is due, and else sleeps."""
        self._storage.attend()
        if self.interface.is_busy:
            self._frames_due, self._owes_nap_frames = _FRAMES_AN_EVENT, True
        if self._frames_due > 0:
            self._draw_and_listen()
        else:
            self._sleep()
        if (
            time.perf_counter() - self._kept_at > _KEEP_EVERY_SECONDS
            and not self.interface.is_moving
        ):
            self._keep_scene()

    def on_render(self, time: float, frame_time: float) -> None:
        self._paint(*self._build())

    def _build(self) -> tuple[Figure, bool]:
        """The figure, and whether it is to be a draft. Nothing is drawn yet."""
        size, (width, _) = (
            glfw.get_framebuffer_size(self._handle),
            glfw.get_window_size(self._handle),
        )
        size = (max(size[0], 1), max(size[1], 1))
        density = glfw.get_window_content_scale(self._handle)[0] or 1.0
        imgui.backends.opengl3_new_frame()
        imgui.backends.glfw_new_frame()
        figure = self.interface.frame(size, density, size[0] / max(width, 1))
        is_slow = self._pace.is_slow or has_draft(as_mesh(self.editor.scene.mesh))
        # The first frame is a draft too: it shows sooner, and readies what a drag will need.
        return figure, imgui.get_frame_count() == 1 or (self._is_in_motion and is_slow)

    def _paint(self, figure: Figure, is_draft: bool) -> None:
        self._canvas.present(figure, smooth=not is_draft)
        imgui.backends.opengl3_render_draw_data(imgui.get_draw_data())

    def on_resize(self, width: int, height: int) -> None:
        self._frames_due = _FRAMES_AN_EVENT

    @property
    def _is_in_motion(self) -> bool:
        return self.interface.is_moving or self.interface.panes.glide.is_under_way

    def _draw(self) -> None:
        self._frames_due -= 1
        self._is_drawing = True
        try:
            self._draw_frame()
        finally:
            self._is_drawing, self._drawn_at = False, time.perf_counter()

    def _draw_and_listen(self) -> None:
        self._draw()
        self._follow_state()
        glfw.poll_events()

    def _draw_frame(self) -> None:
        pace = self._pace
        with pace.working():
            figure, is_draft = self._build()
        if self._is_pending:
            self._show_pending()
        else:
            self.ctx.finish()  # The wait for the last frame's vsync may come only now.
        self._is_pending = True
        if pace.is_slow and self._is_in_motion and self._frames_due > 0:
            # The driver fills in this frame's pixels while the next one is being built.
            self._paint(figure, is_draft)
            self._flush()
            return
        with pace.working():
            self._paint(figure, is_draft)
            self.ctx.finish()
        # Where smooth lines cannot keep up with a drag, the rest of it is drawn plain.
        pace.end_frame(self._is_in_motion, self._refresh_hz)
        self._show_pending()

    def _show_pending(self) -> None:
        self._is_pending = False
        glfw.swap_buffers(self._handle)

    def _sleep(self) -> None:
        """It may wake early for no reason. Only an event, or a nap's end, brings a frame."""
        nap = _POLL_SECONDS if self.interface.awaits_system else _NAP_SECONDS
        left = self._drawn_at + nap - time.perf_counter()
        if left > 0 or not (
            self._owes_nap_frames or self.interface.is_moving or self.interface.awaits_system
        ):
            glfw.wait_events_timeout(left if left > 0 else nap)
        else:
            self._frames_due, self._owes_nap_frames = _FRAMES_AN_EVENT, False

    def _on_refresh(self, _: Any) -> None:
        """Windows and macOS hold our loop up during a resize, and call only this."""
        self._frames_due = _FRAMES_AN_EVENT
        if not self._is_drawing:
            self._draw()

    def _set_full_screen(self, is_wanted: bool) -> None:
        """On the monitor that the window is on, which may be the projector."""
        if is_wanted and (monitor := monitor_of(self._handle)):
            self._windowed, mode = place_of(self._handle), glfw.get_video_mode(monitor)
            glfw.set_window_attrib(self._handle, glfw.AUTO_ICONIFY, False)
            glfw.set_window_monitor(self._handle, monitor, 0, 0, *mode.size, mode.refresh_rate)
        elif place := self._windowed:
            self._windowed = None
            glfw.set_window_monitor(self._handle, None, *place, glfw.DONT_CARE)  # type: ignore[arg-type]
        glfw.swap_interval(1)  # Some drivers forget it.

    def _follow_state(self) -> None:
        if bool(self._windowed) != self._state.is_presenting:
            self._set_full_screen(self._state.is_presenting)
        title = "lookat-lab"
        if path := self.editor.document.path:
            title = printable(f"{path.name}{'*' * self.editor.is_unsaved} – {title}")
        if self.wnd.title != title:
            self.wnd.title = title

    def _rasterise(self, figure: Figure) -> "Image":
        """On a canvas of its own, as the window's holds its panes."""
        canvas = Canvas(self._painter)
        try:
            return canvas.image(figure)
        finally:
            canvas.release()

    def _keep_scene(self) -> None:
        self._kept_at, message = time.perf_counter(), self.editor.message
        self._storage.keep()
        if self.editor.message != message:
            self._frames_due = _FRAMES_AN_EVENT

    def _on_signal(self, number: int, _: object) -> None:
        self._signal = number
        self._storage.cancel()

    def _on_close(self, _: Any) -> None:
        glfw.set_window_should_close(self._handle, False)
        self._storage.quit()
        self._frames_due = _FRAMES_AN_EVENT

    def _on_key(self, _: Any, key: int, scancode: int, action: int, modifiers: int) -> None:
        if chord := chord_of(key, scancode, action, modifiers):
            self.interface.press(chord)

    def _on_drop(self, _: Any, paths: list[str]) -> None:
        self._storage.open(*map(Path, paths))
        self._frames_due = _FRAMES_AN_EVENT

    def _wake(self) -> None:
        # A watched program's frames are many, and ImGui has no input to catch up with.
        self._frames_due = max(
            self._frames_due, 1 if self.editor.display.is_live else _FRAMES_AN_EVENT
        )
        if not self._is_closed:
            glfw.post_empty_event()
