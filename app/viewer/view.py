"""What a tab, or a page of a lesson, shows. The window and the figures ask it, by no name."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from app.draw.sketch import Sketch
from app.equations.terms import Line, Page
from app.equations.working import Working
from app.scene.display import Display, Place
from app.scene.edits import gaze_of
from app.scene.observer import FRAMED_ASPECT, Observer
from app.scene.scene import Scene
from app.viewer.camera_image import CameraImage
from app.viewer.controls import Control
from app.viewer.handles import Handle, Ring


class View(ABC):
    """It holds no state: every answer is a function of the scene and the display."""

    hint = ""
    """What the pointer can do in the observer's pane."""
    can_orbit = True
    shows_view_matrix = False
    """Whether its equations are the bare matrix, to be copied and compared with pyrr's."""
    leaves_room_for_image = False
    """Whether its controls are few, so that the camera's image can stand below them."""
    visits_every_vertex = False
    """If its equations do, they wait until a drag is over when the mesh is huge."""
    picks_pixels = False
    """Whether a click in the camera's image shows that pixel's ray."""
    shows_point = False
    is_fixed = False
    """Whether its picture is a chart, which no observer moves."""
    links: ClassVar[Mapping[str, Place]] = {}
    """The page of Learn that a click on each tag opens."""

    @abstractmethod
    def equations(self, scene: Scene, display: Display, digits: int) -> Page: ...

    @abstractmethod
    def draw(self, sketch: Sketch, scene: Scene, display: Display, observer: Observer) -> None: ...

    @abstractmethod
    def direction(self, scene: Scene, display: Display) -> Observer:
        """From where it is best seen, at any distance."""

    @abstractmethod
    def framed(self, observer: Observer, scene: Scene, display: Display, aspect: float) -> Observer:
        """From the same direction, with everything in sight."""

    def observer(self, scene: Scene, display: Display, aspect: float = FRAMED_ASPECT) -> Observer:
        """The display's, or the default until the user has moved it."""
        if display.viewpoint:
            return display.viewpoint
        return self.framed(self.direction(scene, display), scene, display, aspect)

    def opening_observer(self, scene: Scene, display: Display, aspect: float) -> Observer:
        """The window's default. There the user can step back, so it need not show everything."""
        return self.observer(scene, display, aspect)

    def handles(
        self, scene: Scene, display: Display, observer: Observer
    ) -> Iterable[Handle | Ring]:
        return ()

    def controls(self, scene: Scene, display: Display) -> Iterable[Control]:
        return ()

    def images(self, scene: Scene, display: Display) -> Sequence[CameraImage]:
        """Beside the observer's pane. The first is the camera's own."""
        return ()

    def givens(self, scene: Scene, display: Display) -> Sequence[Line]:
        """The numbers that it starts from."""
        w, camera = Working(4), scene.camera
        aim = ("f", gaze_of(camera)) if display.gaze else ("target", camera.target)
        lines = [w.line(f"eye = # ; {aim[0]} = # ; up = #", camera.eye, aim[1], camera.up)]
        if display.marks_point or self.shows_point:
            lines.append(w.line("p = #", scene.probe))
        return lines

    def caption(self, scene: Scene, display: Display) -> str:
        """For a figure that has no equations beside it."""
        return ""

    def entered(self, scene: Scene) -> Scene:
        """The scene with the camera in effect that this view is about."""
        return scene


class Tab:
    def __init__(self, about: str, hint: str, view: View) -> None:
        """`hint` is for the status line, when the pointer is over nothing."""
        self.about, self.hint, self._view = about, hint, view

    def current(self, scene: Scene, display: Display) -> View:
        return self._view

    def in_figure(self, scene: Scene, display: Display) -> Sequence[View]:
        """The first gives the picture, and all give their equations."""
        return [self.current(scene, display)]
