"""The window's pictures. Each is made again only when what it shows has changed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from app.draw.marks import Figure, Pane, Picture, Rect, Size
from app.draw.theme import Style
from app.draw.typeset import scrolled, typeset, typeset_column
from app.editor import paging
from app.equations.terms import Page, Prose, in_notation, said
from app.figures.tabs import Extras, observer_picture, shown_pages, title_picture, view_of
from app.files.teapot import as_mesh
from app.scene.display import Display, Place
from app.scene.draft import has_draft
from app.scene.observer import Observer
from app.scene.scene import Scene
from app.ui.glide import Glide
from app.ui.layout import Layout
from app.ui.state import WindowState
from app.viewer.camera_image import CameraImage, image_picture, image_rect

_Value = TypeVar("_Value")
EXAMPLE = "example"
"""The tag of the offer to use a page's example."""
_SMALLEST_PANE = 8
_SMALL_SCALE = 0.6
_GLIDE_SECONDS, _PAGE_GLIDE_SECONDS = 0.32, 0.9
# A page's text grows with its column, to keep about this many ems to a line.
_EMS_A_LINE, _SCROLLBAR = 32, 11


class Panes:
    def __init__(self, state: WindowState) -> None:
        self._state, self._editor = state, state.editor
        self._memory: dict[str, tuple[object, Any]] = {}
        self._at_rest: object = None
        self.glide, self.observer = Glide(), Observer((0, 0, 1), (0, 0, 0))
        self.shown: dict[str, Pane] = {}
        """By name, the lowest first: "observer", "camera", "image 2", "equations" and others."""
        self.text_size: Size = (0, 0)
        """Of the whole of a page's text, which may be more than is shown."""

    def page(self, is_moving: bool = False) -> Page:
        editor, view = self._editor, self._editor.view
        is_slow = is_moving and view.visits_every_vertex and has_draft(as_mesh(editor.scene.mesh))
        if is_slow and "page" in self._memory:
            stale: Page = self._memory["page"][1]
            return stale
        return self._remember("page", _equations, editor.scene, editor.display.reframed())

    def images(self) -> Sequence[CameraImage]:
        return self._remember("images", _images, self._editor.display.place, *self._for_images())

    def figure(self, layout: Layout, density: float, is_moving: bool, seconds: float) -> Figure:
        """`seconds` have passed since the last one."""
        editor, display = self._editor, self._editor.display
        subject = (
            editor.scene.mesh,
            display.on_board and display.lesson,
            editor.view.can_orbit,
            display.has_problem and display.practice.kind,
        )
        share = seconds / (_PAGE_GLIDE_SECONDS if display.lesson else _GLIDE_SECONDS)
        self.observer = self.glide.towards(editor.observer, subject, share, at_once=is_moving)
        style = Style(display.style, min(density, layout.unit), max(1, layout.unit / density))
        rooms = [layout.large, *layout.small]
        if display.swapped and layout.small:
            rooms[:2] = rooms[1::-1]
        drawn = (
            {each.tag for each in self.shown["observer"].picture.regions}
            if "observer" in self.shown
            else set()
        )
        lit = self._state.spotlight and not drawn.isdisjoint(self._state.hovered.split("+"))
        self.shown = {}
        if min(*layout.large.size, *layout.equations.size) >= _SMALLEST_PANE:
            if layout.invitation:
                self._reader_panes(layout, layout.invitation, style, is_moving)
                style = replace(style, text_scale=self._em(layout) / style.scale / 15)
            self._observer_pane(rooms[0], style, layout, lit)
            self._image_panes(rooms[1:], style, is_moving)
            if not layout.invitation:
                self._equations_pane(layout, style, is_moving)
            if layout.title:
                self._add("title", layout.title, title_picture, editor.scene.title, style=style)
        return Figure(layout.size, style.colour("panel"), list(self.shown.values()))

    def _for_images(self) -> tuple[Scene, Display]:
        """Without what no image depends on."""
        return self._editor.scene, replace(self._editor.display.reframed(), stage=0, motion=None)

    def _observer_pane(self, rect: Rect, style: Style, layout: Layout, spotlight: bool) -> None:
        state, editor = self._state, self._editor
        display, title = editor.display.seen_from(self.observer), "OBSERVER"
        if rect != layout.large:  # Labels and bold lines would fill this view.
            display = replace(display, layers=replace(display.layers, labels=False))
            style = Style(style.theme, _SMALL_SCALE * style.scale, style.text_scale / _SMALL_SCALE)
        if layout.invitation:
            title = title * bool(layout.small)
        has_gizmo = (state.has_gizmo or state.is_mesh_selected) and not state.is_presenting
        card = layout.card
        corner = Rect(
            rect.width - round(100 * layout.unit), 0, *(round(n * layout.unit) for n in (100, 130))
        )
        covered = (corner, *([card._replace(x=card.x - rect.x, y=card.y - rect.y)] if card else []))
        extras = Extras(
            title, state.hovered, has_gizmo, state.guide, False, state.handle, covered, spotlight
        )
        self._add(
            "observer", rect, _observer_picture, editor.scene, display, style=style, extras=extras
        )

    def _image_panes(self, rooms: list[Rect], style: Style, is_moving: bool) -> None:
        scene, display = self._for_images()
        if not is_moving:
            self._at_rest = (scene, display)
        quick = has_draft(as_mesh(scene.mesh)) and (scene, display) != self._at_rest
        for index, (image, room) in enumerate(zip(self.images(), rooms, strict=True)):
            name, rect = (
                f"image {index + 1}" if index else "camera",
                image_rect(room, (image.scene or scene).camera),
            )
            self._add(name, rect, image_picture, image, scene, display, style=style, quick=quick)

    def _equations_pane(self, layout: Layout, style: Style, is_moving: bool) -> None:
        shown = [self.page(is_moving)]
        largest = min(max(layout.equations.height / layout.unit / 10.5, 17), 24)
        if layout.card:  # Beneath the header and the footer too.
            largest = 19
            self._add("card", layout.card, Picture, background=style.colour("panel"))
        add = partial(self._add, "equations", layout.equations, style=style)
        add(typeset, shown, hovered=self._state.hovered, titled=False, largest=largest)

    def _em(self, layout: Layout) -> float:
        return min(max(layout.equations.width / _EMS_A_LINE, 15.5 * layout.unit), 23 * layout.unit)

    def _reader_panes(self, layout: Layout, beneath: Rect, style: Style, is_moving: bool) -> None:
        state, display, rect, em = (
            self._state,
            self._editor.display,
            layout.equations,
            self._em(layout),
        )
        room = layout.large._replace(width=rect.x)
        self._add("backdrop", room, Picture, background=style.colour("background"))

        page, width = self.page(is_moving), rect.width - round(_SCROLLBAR * layout.unit)
        if paging.lacks_example(self._editor) and not state.is_presenting:
            offer = Prose("▸ This is clearer with the page's own example. Use it.", "link", EXAMPLE)
            page = replace(page, lines=[[offer], *page.lines])
        is_open, before = state.open_proof == display.place, self._memory.get("length")
        text = self._remember(
            "text", typeset_column, page, width, style, em, state.hovered, is_open
        )
        self._memory["length"] = (
            (
                display.place,
                display.tab,
                display.practice.kind,
                display.practice.seed,
                self._editor.scene,
            ),
            text.size[1],
        )
        has_grown = before and before[0] == self._memory["length"][0] and before[1] < text.size[1]
        if before and has_grown:  # A proof is shown from its start, and a new step at the end.
            state.scroll_to = max(0, round(min(text.size[1] - rect.height, before[1] - 3 * em)))
        self.text_size = text.size
        self._add("equations", rect, scrolled, text, state.scroll)

        invitation = "Try this. " * bool(display.lesson) + paging.page_of(self._editor).invitation
        words = Page("", [said(invitation)], symbols=paging.page_of(self._editor).symbols)
        largest = 0.95 * em / style.text_size(1)
        add = partial(self._add, "invitation", beneath, style=style, largest=largest)
        add(typeset, [in_notation(words, display.names)], titled=False)

    def _add(
        self, name: str, rect: Rect, make: Callable[..., Picture], *inputs: Any, **named: Any
    ) -> None:
        self.shown[name] = Pane(rect, self._remember(name, make, *inputs, size=rect.size, **named))

    def _remember(
        self, name: str, make: Callable[..., _Value], *inputs: Any, **named: Any
    ) -> _Value:
        if name not in self._memory or self._memory[name][0] != (inputs, named):
            self._memory[name] = ((inputs, named), make(*inputs, **named))
        value: _Value = self._memory[name][1]
        return value


def _equations(scene: Scene, display: Display) -> Page:
    return shown_pages([view_of(scene, display)], scene, display)[0]


def _images(place: Place, scene: Scene, display: Display) -> Sequence[CameraImage]:
    """`display` has lost its stage, and with it maybe its place."""
    return view_of(scene, display.at(*place) if display.lesson else display).images(scene, display)


def _observer_picture(
    scene: Scene, display: Display, size: Size, style: Style, extras: Extras
) -> Picture:
    return observer_picture(view_of(scene, display), scene, display, size, style, extras)
