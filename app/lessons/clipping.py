"""The lesson on what the frustum cuts off."""

from collections.abc import Iterator

from app.equations.terms import Line, Maths, said, table
from app.equations.working import Working
from app.lessons.camera_page import WholeWorldPage
from app.lessons.lesson import Lesson
from app.maths.clipping import PLANE_NAMES
from app.scene.display import Display
from app.scene.presets import PRESETS
from app.scene.scene import Scene
from app.viewer.camera_image import visibility, why_empty
from app.viewer.controls import Control, camera_slider

_TESTS = ("~x < −~w", "~x > ~w", "~y < −~w", "~y > ~w", "~z < −~w", "~z > ~w")


class Planes(WholeWorldPage):
    title = "What is cut off, and why"
    words = (
        "A mesh is made of corners, each called a vertex. Only what lies inside all six "
        "planes of the frustum is drawn. Cutting off the rest is "
        "called clipping. In clip coordinates $(~x, ~y, ~z, ~w)$, each plane is one "
        "comparison with "
        "$~w$. A black screen often means that every vertex fails one of them."
    )
    question = "Why test before dividing by $~w$?"
    invitation = (
        "Drag the outline of the near plane into the mesh. The count beside near "
        "rises, and the image gets a hole."
    )
    example, sliders = PRESETS["cut-off"], "eye target"
    named_planes, visits_every_vertex = PLANE_NAMES, True

    def lines(self, w: Working, scene: Scene, display: Display) -> Iterator[Line]:
        counts = visibility(scene)

        def row(name: str, test: str) -> list[Maths]:
            count = counts.outside[name]
            cells = (
                (f"{name}:", "text"),
                (test, "text"),
                (f"  {count:,}", "bad" if count else "text"),
            )
            return [Maths(text, colour, name) for text, colour in cells]

        yield said(
            f"{counts.inside:,} of {counts.vertices:,} vertices are inside. Outside each plane:"
        )
        yield [table(map(row, PLANE_NAMES, _TESTS))]
        if reason := why_empty(scene):
            yield said(reason, "bad")

    def why(self, w: Working, scene: Scene, display: Display) -> Iterator[Line]:
        yield said(
            "Behind the $eye$, $~w$ is negative. Dividing by it would bring "
            "what is back there into "
            "the picture, upside down."
        )

    def controls(self, scene: Scene, display: Display) -> Iterator[Control]:
        yield from super().controls(scene, display)
        for name in ("near", "far"):
            about = f"The distance to the {name} plane."
            yield camera_slider(scene, name, name, 6 * scene.sphere[1], about)


LESSON = Lesson("What is cut off", [Planes()])
