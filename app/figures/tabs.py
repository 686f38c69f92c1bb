"""The tabs by name, and the picture of whichever view is current."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.conversion.tab import CAMERAS_TAB
from app.doctor.tab import DOCTOR_TAB
from app.draw.fonts import text_width
from app.draw.marks import Picture, Rect, Size, Text
from app.draw.notices import draw_notice, draw_title
from app.draw.sketch import Pen, Sketch
from app.draw.theme import Style
from app.equations.terms import Page, in_notation
from app.lessons.tab import LEARN_TAB
from app.maths.formatting import sentence
from app.maths.vectors import Vec3
from app.practice.tab import PRACTICE_TAB
from app.scene.display import Display
from app.scene.scene import Scene
from app.viewer.handles import Handle, draw_gizmo, draw_handle
from app.viewer.scene_tab import SCENE_TAB
from app.viewer.view import Tab, View
from app.watcher.tab import WATCH_TAB

TAB_NAMED: dict[str, Tab] = {
    "scene": SCENE_TAB,
    "learn": LEARN_TAB,
    "practice": PRACTICE_TAB,
    "doctor": DOCTOR_TAB,
    "cameras": CAMERAS_TAB,
    "watch": WATCH_TAB,
}


@dataclass(frozen=True)
class Extras:
    """What is drawn besides the view."""

    title: str = ""
    hovered: str = ""
    gizmo: bool = False
    guide: tuple[Vec3, int] | None = None
    """A point and a world axis: the line that a drag is held to."""
    is_captioned: bool = False
    handle: str = ""
    """The id of the one whose arrows are shown."""
    covered: tuple[Rect, ...] = ()
    """Where other things lie over the picture, in its own pixels."""
    spotlight: bool = False
    """Whether all but what is hovered steps back."""
    says_problem: bool = False
    """Whether no image is beside it to say what is wrong with the camera."""


def view_of(scene: Scene, display: Display) -> View:
    return TAB_NAMED[display.tab].current(scene, display)


def shown_pages(views: Sequence[View], scene: Scene, display: Display) -> list[Page]:
    """Their equations, with the givens first if they are asked for, or in place of the answer."""
    layers, pages = display.layers, [view.equations(scene, display, 3) for view in views]
    if display.has_problem or (layers.answer and not layers.givens):
        return pages
    givens = in_notation(Page("", views[0].givens(scene, display)), display.names).lines
    if not layers.answer:
        return [Page("Given", givens, symbols=pages[0].symbols)]
    return [replace(pages[0], lines=[*givens, *pages[0].lines]), *pages[1:]]


def title_picture(title: str, size: Size, style: Style) -> Picture:
    sketch, text = Sketch(np.eye(4), size, style), " ".join(filter(str.isprintable, title.split()))
    em = min(0.55 * size[1], (size[0] - size[1] / 2) / max(text_width(text, True), 1))
    sketch.text(
        Text(text, size[1] / 4, size[1] / 2 + 0.4 * em, max(em, 1), style.colour("text"), True)
    )
    return sketch.finish()


def observer_picture(
    view: View, scene: Scene, display: Display, size: Size, style: Style, extras: Extras
) -> Picture:
    aspect = size[0] / size[1]
    observer = view.observer(scene, display, aspect)
    clip_from_world = observer.camera(aspect).clip_from_world
    layers = display.layers
    hidden = ["wires"] * (not layers.mesh) + ["numbers"] * (not layers.answer)
    hidden += ["x", "y", "z"] * (not layers.camera_axes)
    sketch = Sketch(
        clip_from_world,
        size,
        style,
        extras.hovered,
        layers.labels,
        display.names,
        extras.spotlight,
        hidden,
    )
    draw_title(sketch, extras.title)
    for x, y, width, height in extras.covered:
        sketch.reserve((x + width / 2, y + height / 2, width / 2, height / 2))
    view.draw(sketch, scene, display, observer)
    if scene.camera.problem and not display.on_board:
        if extras.says_problem:
            draw_notice(sketch, sentence(str(scene.camera.problem)), "bad", at_bottom=True)
    elif (
        extras.is_captioned and display.layers.labels and (caption := view.caption(scene, display))
    ):
        draw_notice(sketch, caption, "muted", at_bottom=True)
    if extras.guide:
        point, axis = extras.guide
        reach = 20 * observer.reach * np.eye(3)[axis]
        sketch.line(point - reach, point + reach, Pen(f"world {'xyz'[axis]}", 1, 0.7))
    for handle in view.handles(scene, display, observer) if extras.handle else ():
        if isinstance(handle, Handle) and handle.id == extras.handle:
            draw_handle(sketch, handle, scene, display, observer)
    if extras.gizmo:
        draw_gizmo(sketch, scene, observer)
    return sketch.finish()
