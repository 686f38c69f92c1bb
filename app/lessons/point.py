"""The lesson that follows one point from the model to its pixel."""

from collections.abc import Iterator

import numpy as np

from app.draw.marks import Size
from app.equations.terms import Line, said
from app.equations.working import Working
from app.lessons.camera_page import WholeWorldPage
from app.lessons.lesson import Lesson
from app.lessons.quantities import Quantities, extended
from app.maths.tracing import PointTrace, trace_point
from app.maths.transforms import apply
from app.scene.camera import Camera
from app.scene.display import Display
from app.scene.presets import PRESETS
from app.scene.scene import Scene

_IMAGE_HEIGHT = 720


class Chain(WholeWorldPage):
    title = "One point, from the model to its pixel"
    words = (
        "Every corner of a mesh, called a vertex, takes this way to the screen. The model matrix "
        "$M$ places it in the world. Then come $V$, the projection $M_{proj}$, and the "
        "division by $~w$. "
        "Last, NDC is stretched over the image, whose pixels count from its top left corner."
    )
    invitation = (
        "Click a vertex in the camera's image. Then $p_{pixel}$ is the pixel that you clicked."
    )
    example, sliders, shows_point = PRESETS["tidy"], "eye target", True

    def lines(self, w: Working, scene: Scene, display: Display) -> Iterator[Line]:
        q, trace, size = Quantities(w, scene), follow_point(scene), image_size(scene.camera)
        yield w.line("p_{model} = #", extended(w.given(trace.model)))
        yield w.line("p_{world} = M p_{model} = #", extended(q.p))
        yield w.line("p_{cam} = V p_{world} = #", extended(q.p_cam))
        yield w.line("p_{clip} = M_{proj} p_{cam} = #", q.p_clip)
        if trace.pixel(size) is not None:
            ndc = q.p_clip[:3] / q.p_clip[3]
            yield w.line("p_{NDC} = p_{clip} ÷ ~w = #", ndc)
            yield w.line(
                "p_{pixel} = #", np.array([(ndc[0] + 1) * size[0], (1 - ndc[1]) * size[1]]) / 2
            )
            yield said("The image is {}×{} pixels.".format(*size))
        yield said(f"The point {trace.fate}.", "good" if trace.inside else "bad")


LESSON = Lesson("Follow one point", [Chain()])


def follow_point(scene: Scene) -> PointTrace:
    """The scene's point. Raises `DegenerateCamera` if the camera has no matrices."""
    camera, model = scene.camera, apply(np.linalg.inv(scene.world_from_model), scene.probe)
    return trace_point(
        model, np.array([*scene.probe, 1]), camera.view_from_world, camera.clip_from_view
    )


def image_size(camera: Camera) -> Size:
    return (max(1, round(_IMAGE_HEIGHT * camera.aspect)), _IMAGE_HEIGHT)
