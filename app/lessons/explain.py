"""The derivation of a scene's view matrix, for people and for programs."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

from app.equations.report import Report
from app.equations.terms import Line, Page, Prose, in_notation
from app.equations.working import Working
from app.files.teapot import as_mesh
from app.lessons.course import PAGES
from app.lessons.point import follow_point, image_size
from app.lessons.quantities import Quantities
from app.maths.formatting import number
from app.scene.camera import Camera
from app.scene.display import Display, Place
from app.scene.scene import Scene
from app.viewer.camera_image import visibility

_DIGITS = 4
# The pages that derive a camera's matrices, and those of them that follow a point.
_DERIVATION = (
    "frame/forward frame/z frame/x frame/y frame/up view-matrix/rotation "
    "view-matrix/fourth-coordinate view-matrix/product view-matrix/last-column "
    "inverse/place inverse/undo inverse/point"
)
_ABOUT_A_POINT = (("inverse", "point"), ("point", "chain"))


@dataclass(frozen=True, repr=False)
class Explanation(Report):
    scene: Scene
    display: Display = Display()  # noqa: RUF009 (it is immutable)
    """Gives the notation. With Learn open, also the lesson or the page to keep to."""
    brief: bool = False

    def pages(self) -> list[Page]:
        pages = self._lesson() if self.display.lesson else self._derivation()
        return [page.without_words() if self.brief else page for page in pages]

    def _lesson(self) -> Iterator[Page]:
        lesson, page = self.display.stop, self.display.page_id
        return self._at(*(each for each in PAGES if each[0] == lesson and page in ("", each[1])))

    def _derivation(self) -> Iterator[Page]:
        working = Working(_DIGITS, self.display.exact)
        yield in_notation(working.page(self._givens), self.display.names)
        yield from self._at(*((a, b) for a, b in (each.split("/") for each in _DERIVATION.split())))
        yield working.page(self._lens)
        yield from self._at(("point", "chain"), ("clipping", "planes"))

    def _at(self, *places: Place) -> Iterator[Page]:
        for place in places:
            if self.scene.point or self.display.lesson or place not in _ABOUT_A_POINT:
                display = replace(self.display.at(*place), motion=None)
                yield PAGES[place].stand_in(self.scene).equations(self.scene, display, _DIGITS)

    def _givens(self, w: Working) -> Page:
        q, aim = Quantities(w, self.scene), "f" if self.display.gaze else "target"
        line = replace(w, digits=6).line(
            f"eye = # ; {aim} = # ; up = #", q.eye, getattr(q, aim), q.up
        )
        return Page("The camera", [line])

    def _lens(self, w: Working) -> Page:
        camera = self.scene.camera
        size = f"perspective, fov {number(camera.fov_y_deg)}°"
        if camera.ortho_height is not None:
            size = f"orthographic, height {number(camera.ortho_height, _DIGITS)}"
        far = "infinite" if camera.far is None else number(camera.far, _DIGITS)
        lens = (
            f"{size}, aspect {number(camera.aspect)}, near "
            f"{number(camera.near, _DIGITS)}, far {far}"
        )
        product: Line = w.line("M_{proj} = #", w.matrix(Quantities(w, self.scene).projection))
        return Page("The lens, and its projection matrix", [[Prose(lens)], product])

    def as_json(self) -> dict[str, Any]:
        scene, camera = self.scene, self.scene.camera
        mesh, counts = as_mesh(scene.mesh), visibility(scene)
        document = {
            "camera": _camera_json(camera),
            "basis": {name: camera.derivation[name].tolist() for name in "xyz"},
            "view": camera.view_from_world.tolist(),
            "inverse": camera.world_from_view.tolist(),
            "projection": camera.clip_from_view.tolist(),
            "model": scene.world_from_model.tolist(),
            "mesh": {
                "triangles": len(mesh.triangles),
                "min": mesh.surface_bounds[0].tolist(),
                "max": mesh.surface_bounds[1].tolist(),
                "area": mesh.area,
            },
            "visibility": {
                "vertices": counts.vertices,
                "inside": counts.inside,
                "outside": counts.outside,
                "behind": counts.behind,
            },
        }
        return document | ({"point": _point_json(scene)} if scene.point else {})


def explain(
    scene: Scene | Camera | None = None,
    *,
    exact: bool = False,
    notation: str = "xyz",
    gaze: bool = False,
    lesson: str | None = None,
    page: str | None = None,
    brief: bool = False,
) -> Explanation:
    """Raises `DegenerateCamera` if the camera has no matrices. `brief` leaves out the words."""
    scene = Scene(camera=scene) if isinstance(scene, Camera) else scene or Scene()
    if scene.camera.problem:
        raise scene.camera.problem.with_traceback(None)
    display = Display(notation=notation, gaze=gaze, exact=exact)
    return Explanation(scene, display.with_options(lesson=lesson, page=page), brief)


def _camera_json(camera: Camera) -> dict[str, Any]:
    fields = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(camera).items()}
    return fields if camera.ortho_height is None else fields | {"fov_y_deg": None}


def _point_json(scene: Scene) -> dict[str, Any]:
    trace, size = follow_point(scene), image_size(scene.camera)
    spaces = {name: value for name, value in trace.as_json().items() if name != "remedies"}
    pixel = trace.pixel(size)
    return spaces | {"pixel": None if pixel is None else pixel.tolist(), "size": list(size)}
