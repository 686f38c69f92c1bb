"""The first lesson: what a view matrix is for, and where it stands in the pipeline."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from app.draw.fonts import text_width
from app.draw.marks import Text
from app.draw.sketch import Pen, Sketch
from app.equations.terms import Line, said
from app.equations.working import Working
from app.lessons.camera_page import (
    TIDY,
    CameraPage,
    draw_coordinates,
    draw_eye,
    draw_target,
)
from app.lessons.drawing import ORIGIN, draw_camera, draw_walk
from app.lessons.lesson import Diagram, Lesson
from app.lessons.quantities import Quantities
from app.maths.vectors import Array
from app.scene.display import Display
from app.scene.observer import Observer
from app.scene.scene import Scene
from app.viewer.rig import arm_length

# Each space, what it is, the step that leads to it, and the page about that step.
_SPACES = (
    ("model", "as the object was built", "", ("point", "chain")),
    ("world", "placed in the scene", "model matrix", ("point", "chain")),
    ("camera", "measured from the camera", "view matrix", ("frame", "forward")),
    ("clip", "ready to cut off what is out of sight", "projection matrix", ("pipeline", "project")),
    ("NDC", "all that is in sight spans −1 to 1", "perspective divide", ("pipeline", "project")),
    ("pixel", "a place in the image", "viewport", ("point", "chain")),
)


class TwoViews(CameraPage):
    title = "One point, two descriptions"
    words = (
        "A scene is built in world coordinates: three numbers, measured from one fixed origin. "
        "But a picture is taken by a camera, which stands at the $eye$ and looks at the $target$. "
        "To draw a point $p$, it needs camera coordinates: how far $p$ lies along the camera's own "
        "axes, $x$ to its right, $y$ to its top and $z$ behind it."
    )
    invitation = (
        "Drag the $eye$. The world coordinates of $p$ stay as they are, and its camera "
        "coordinates change."
    )
    sliders, shows_point, shows_image, motions = "eye target", True, True, 1

    def lines(self, w: Working, scene: Scene, display: Display) -> Iterator[Line]:
        q = Quantities(w, scene)
        yield w.line("p_{world} = #", q.p)
        yield w.line("p_{cam} = #", q.p_cam)
        yield said(
            "The dashed path leads to $p$ along the world's axes, and the solid one along the "
            "camera's. The small pyramid opens the way the camera faces, so a point in front has a "
            "negative third coordinate."
        )
        yield said(
            "One table of numbers, the view matrix $V$, turns the world coordinates of any point "
            "into its camera coordinates. The pages ahead work out what is in it, and why."
        )

    def annotate(self, sketch: Sketch, scene: Scene, display: Display, observer: Observer) -> None:
        w, done = self.working(scene, display), self.done(scene, display)
        sketch.dot(scene.probe, Pen("point", 11, tag="point"), "p")
        draw_eye(sketch, scene)
        draw_camera(sketch, scene.camera.world_from_view, arm_length(observer))
        draw_coordinates(sketch, w, scene, Quantities(w, scene).p_cam, done)
        draw_target(sketch, scene)
        legs = [
            (np.diag(scene.probe)[i], Pen(f"world {'xyz'[i]}", 1.6, dashed=True), "")
            for i in (0, 2, 1)
        ]
        draw_walk(sketch, ORIGIN, legs, done)


class Map(Diagram):
    title = "The way to the screen"
    words = (
        "On its way to the screen, a point gets new coordinates five times, each time ones that "
        "suit the next job. This chain is called the pipeline. You need none of its names yet, as "
        "each is explained when we get there. The view matrix is its second step, from the world "
        "to the camera."
    )
    invitation = "Click a step to go to its page. Or press Next, and take them in order."
    hint = "Click a step to go to its page."
    example, can_orbit = TIDY, False
    links: ClassVar = {space: place for space, _, _, place in _SPACES}

    def lines(self, w: Working, scene: Scene, display: Display) -> Iterator[Line]:
        yield said("To find the view matrix we need three things, and each has a lesson:")
        yield said("1. How to get a point's coordinates along any axes.")
        yield said("2. How to go from one set of axes to another.")
        yield said("3. What the camera's axes are.")
        yield said("You need to know only the dot product and the cross product.")

    def direction(self, scene: Scene, display: Display) -> Observer:
        return Observer((0, 0, 1), (0, 0, 0), orthographic=True)

    def extent(self, scene: Scene) -> Array:
        return np.eye(3)

    def draw(self, sketch: Sketch, scene: Scene, display: Display, observer: Observer) -> None:
        (width, height), style = sketch.size, sketch.style
        em = min(width / 31, height / 27)
        left, pitch = width / 2 - 9.5 * em, 4.3 * em

        def write(text: str, x: float, y: float, colour: str, bold: bool = False) -> None:
            sketch.text(Text(text, x, y + 0.35 * em, em, style.colour(colour), bold))

        for index, (space, about, step, _) in enumerate(_SPACES):
            y, is_ours = height / 2 + (index - 2.5) * pitch, space == "camera"
            ends = ((left - 2 * em, y), (left + 2 * em, y))
            sketch.flat_box(*ends, 2 * em, Pen("accent", alpha=0.45, tag=space))
            write(space, left - text_width(space, True) * em / 2, y, "text", True)
            write(about, left + 3.8 * em, y, "text")
            if step:
                colour = "frustum" if is_ours else "muted"
                pen = Pen(colour, 3.4 if is_ours else 1.6, tag=space)
                sketch.flat_arrow((left, y - pitch + 1.2 * em), (left, y - 1.2 * em), pen)
                write(step, left + em, y - pitch / 2, colour, is_ours)
                ends = (
                    (left + em, y - pitch / 2),
                    (left + (1 + text_width(step)) * em, y - pitch / 2),
                )
                sketch.flat_box(*ends, 1.5 * em, Pen("field", alpha=0, tag=space))


LESSON = Lesson("What a view matrix is for", [TwoViews(), Map()])
