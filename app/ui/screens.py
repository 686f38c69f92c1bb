"""Which monitor a window is on, and a place for it that fits there."""

from collections.abc import Sequence
from typing import Any

import glfw

from app.draw.marks import Rect


def screen_of(window: Rect, screens: Sequence[Rect]) -> int:
    """The one that holds most of it, or else the first."""

    def shared(index: int) -> int:
        spans = (
            min(window[k] + window[k + 2], screens[index][k] + screens[index][k + 2])
            - max(window[k], screens[index][k])
            for k in (0, 1)
        )
        width, height = (max(span, 0) for span in spans)
        return width * height

    return max(range(len(screens)), key=shared)


def fitted(window: Rect, screens: Sequence[Rect], title_bar: int) -> Rect:
    """Wholly on one of them, with room above for its title bar."""
    x, y, width, height = screens[screen_of(window, screens)]
    wide, tall = min(window.width, width), min(window.height, height - title_bar)
    top = y + title_bar
    return Rect(
        min(max(window.x, x), x + width - wide),
        min(max(window.y, top), y + height - tall),
        wide,
        tall,
    )


def place_of(handle: Any) -> Rect:
    """Wayland tells no window where it is."""
    is_known = glfw.get_platform() != glfw.PLATFORM_WAYLAND
    return Rect(
        *(glfw.get_window_pos(handle) if is_known else (0, 0)), *glfw.get_window_size(handle)
    )


def work_areas() -> list[Rect]:
    return [Rect(*glfw.get_monitor_workarea(each)) for each in glfw.get_monitors()]


def monitor_of(handle: Any) -> Any:
    monitors = glfw.get_monitors()
    return monitors[screen_of(place_of(handle), work_areas())] if monitors else None


def put_on_screen(handle: Any, wanted: Rect | None, asked: tuple[int, int] | None) -> None:
    """A size that was asked for stands, unless GLFW has enlarged it for a dense screen."""
    now, screens = place_of(handle), work_areas()
    if not screens or now.size == asked:
        return
    place = fitted(wanted or now, screens, glfw.get_window_frame_size(handle)[1])
    if place.size != now.size:
        glfw.set_window_size(handle, *place.size)
    if (wanted or place.size != now.size) and glfw.get_platform() != glfw.PLATFORM_WAYLAND:
        glfw.set_window_pos(handle, place.x, place.y)
