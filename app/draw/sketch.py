"""Draws in 3D and yields flat marks. Lines are projected in float64, so nothing jitters."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from app.draw.labels import Label, box_of, place_labels, plate_under
from app.draw.marks import (
    DepthTest,
    Fill,
    HitRegion,
    Picture,
    Size,
    Text,
    Wire,
    has_coloured_points,
    stroke_row,
    strokes,
)
from app.draw.theme import Colour, Style
from app.equations.markup import renamed
from app.maths.clipping import PLANES, clip_polygon, clip_segments
from app.maths.projection import pixel_from_ndc
from app.maths.transforms import homogeneous
from app.maths.vectors import Array, Vec2, VectorLike, length, unit
from app.scene.fitting import sphere_around
from app.scene.mesh import Mesh

_DASH = 5.0
_FAINTEST = 0.33
_HEAD_LENGTH, _HEAD_WIDTH = 4.2, 1.7
_MAX_LINES_TO_AVOID = 150
_FEW_LINES = 12
_PLATE_ALPHA = 0.85
_UNLIT = 0.22


@dataclass(frozen=True)
class Pen:
    colour: str
    width: float = 1.5
    alpha: float = 1.0
    dashed: bool = False
    tag: str = ""
    """What the mark stands for. It can be pointed at, and is heavier while hovered."""


class Sketch:
    def __init__(
        self,
        clip_from_world: Array,
        size: Size,
        style: Style,
        hovered: str = "",
        labelled: bool = True,
        names: Mapping[str, str] | None = None,
        spotlight: bool = False,
        hidden: Collection[str] = (),
    ) -> None:
        """Labels are formulas, with `names` for the usual ones. A spotlight dims the unhovered.

        `hidden` holds the tags of marks to leave out, or "wires", or "numbers" for those in labels.
        """
        self._hidden = hidden
        self._lit, self._names = set(filter(None, hovered.split("+"))), names or {}
        self._dims = spotlight and bool(hovered)
        self.size, self.style, self.hovered, self.labelled = size, style, hovered, labelled
        self._clip_from_world = clip_from_world
        self._clip_plane: Array | None = None
        self._opacity = 1.0
        self._ground: list[Array] = []
        self._wires: list[Wire] = []
        self._fills: list[Fill] = []
        self._strokes: list[list[float]] = []
        self._dots: list[list[float]] = []
        self._labels: list[Label] = []
        self._texts: list[Text] = []
        self._regions: list[HitRegion] = []
        self._taken: list[Sequence[float]] = []
        self.depth_test: DepthTest | None = None
        self._subject: Sequence[float] | None = None

    @contextmanager
    def through(
        self, matrix: Array, clip_plane: Array | None = None, opacity: float = 1.0
    ) -> Iterator[None]:
        """Inside, points pass through any 4×4 first, and are cut at `clip_plane`."""
        before = (self._clip_from_world, self._clip_plane, self._opacity)
        if clip_plane is None and self._clip_plane is not None:
            clip_plane = self._clip_plane @ matrix
        self._clip_from_world, self._clip_plane = self._clip_from_world @ matrix, clip_plane
        self._opacity *= opacity
        yield
        self._clip_from_world, self._clip_plane, self._opacity = before

    def pixel(self, point: VectorLike) -> Vec2 | None:
        """None if the point is not in the picture."""
        whole = np.array([*point, 1.0])
        x, y, z, w = (self._clip_from_world @ whole).tolist()
        if not (0 < w < math.inf and abs(x) <= w and abs(y) <= w and z >= -w):
            return None
        if self._clip_plane is not None and self._clip_plane @ whole < 0:
            return None
        return ((1 + x / w) * self.size[0] / 2, (1 - y / w) * self.size[1] / 2)

    def line(self, start: VectorLike, end: VectorLike, pen: Pen) -> None:
        self.lines(np.array([[start, end]], float), pen)

    def lines(self, segments: Array, pen: Pen) -> None:
        is_few = len(segments) <= _FEW_LINES
        for start, end in (
            self._project_few(segments) if is_few else self._project(segments)[0].tolist()
        ):
            self.flat_line(start, end, pen)

    def path(self, points: Array, pen: Pen, closed: bool = False) -> None:
        indices = list(pairwise([*range(len(points)), *([0] if closed else [])]))
        self.lines(points[indices], pen)

    def arrow(self, start: VectorLike, end: VectorLike, pen: Pen, label: str = "") -> None:
        tail, tip = self.pixel(start), self.pixel(end)
        if tip and not tail:
            tail = next(iter(self._project_few(np.array([[start, end]], float))), [tip])[0]
        if tail and tip:
            self.flat_arrow(tail, tip, pen, label)
        else:
            self.line(start, end, pen)

    def dot(self, point: VectorLike, pen: Pen, label: str = "", hollow: bool = False) -> None:
        """`pen.width` is its diameter."""
        if pen.tag in self._hidden or not (at := self.pixel(point)):
            return
        scale, colour = self.style.scale, self._colour(pen, pen.alpha)
        if pen.tag:
            self._regions.append(HitRegion(pen.tag, at, at, (pen.width / 2 + 7) * scale))
        if pen.tag in self._lit:
            glow = self.style.colour(pen.colour, 0.35)
            self._dots.append(stroke_row(at, at, glow, (pen.width + 14) * scale))
        self._dots.append(stroke_row(at, at, colour, pen.width * scale))
        if hollow:
            hole = self.style.colour("background")
            self._dots.append(stroke_row(at, at, hole, (pen.width - 4) * scale))
        self.reserve([*at, pen.width * scale / 2, pen.width * scale / 2])
        self.flat_label(at, label, pen)

    def polygon(self, corners: Array, pen: Pen) -> None:
        whole = np.column_stack([corners, np.ones(len(corners))])
        inside = clip_polygon(whole, self._planes()) @ self._clip_from_world.T
        if len(inside) > 2 and (inside[:, 3] > 0).all():
            colour = self._colour(pen, pen.alpha)
            self._fills.append(Fill(pixel_from_ndc(inside / inside[:, 3:], self.size), colour))

    def label(self, point: VectorLike, text: str, pen: Pen) -> None:
        if at := self.pixel(point):
            self.flat_label(at, text, pen)

    def ground(self, segments: Array, alphas: Array | float, pen: Pen) -> None:
        """Many thin lines beneath all else, each with a strength of its own."""
        pixels, kept = self._project(segments)
        rows = np.tile(self._row((0, 0), (0, 0), pen), (len(pixels), 1))
        rows[:, :4] = pixels.reshape(-1, 4)
        rows[:, 7] *= np.broadcast_to(alphas, kept.shape)[kept]
        self._ground.append(rows[rows[:, 7] > 0])

    def wire(
        self,
        mesh: Mesh,
        pen: Pen,
        hidden_lines: str = "shown",
        camera_clip_from_model: Array | None = None,
        *,
        is_shaded: bool = False,
        is_image: bool = False,
    ) -> None:
        """With `is_image` it is as that camera sees it: cut off by its planes, and lit from it."""
        matrix, width = self._clip_from_world, max(1.0, pen.width * self.style.scale)
        if "wires" in self._hidden or not np.isfinite(matrix).all() or not matrix.any():
            return
        seen = camera_clip_from_model if is_image and camera_clip_from_model is not None else matrix
        alpha, light, towards = pen.alpha * self._opacity, None, None
        if is_shaded and len(mesh.triangles):
            alpha, light = self._opacity, np.linalg.svd(seen[[0, 1, 3]] / abs(seen).max())[2][3]
        elif has_coloured_points(mesh):
            alpha = self._opacity
        else:
            # w grows with depth under a perspective; an orthographic lens has only z to go by.
            away = seen[3, :3] if seen[3, :3].any() else seen[2, :3]
            towards = -unit(away) if away.any() else None
            alpha *= _lightening(mesh, matrix, self.size[1] / width)
        name = "surface" if light is not None and pen.colour == "mesh" else pen.colour
        style = (self.style.colour(name, alpha * (0.4 if self._dims else 1)), width, hidden_lines)
        cuts = (self._clip_plane, camera_clip_from_model)
        self._wires.append(Wire(mesh, matrix, *style, *cuts, towards, is_image, light))

    @contextmanager
    def onto(self, world_from_image: Array, clip_from_model: Array) -> Iterator[bool]:
        """Inside, a model lands where another camera sees it, on a rectangle in the world.

        `world_from_image` takes that camera's NDC there, whatever z is. It yields whether the
        rectangle is wholly in front of us, without which nothing may be drawn.
        """
        before, to_clip = self._clip_from_world, self._clip_from_world @ world_from_image
        nearest = to_clip[3, 3] - abs(to_clip[3, :2]).sum()
        # The other camera's depth is kept, so that its hidden parts stay hidden.
        to_clip[2] = (0, 0, 0.9 * nearest, 0)
        self._clip_from_world = to_clip @ clip_from_model
        yield bool(nearest > 0 and self._clip_plane is None)
        self._clip_from_world = before

    def keep_labels_off(self, points: Array) -> None:
        clip = homogeneous(self._clip_from_world, points)
        if self._opacity > 0.6 and (clip[:, 3] > 0).all():
            pixels = pixel_from_ndc(clip / clip[:, 3:], self.size)
            low, high = pixels.min(axis=0), pixels.max(axis=0)
            self._subject = [*(low + high) / 2, *(high - low) / 2]

    def flat_line(self, start: Vec2, end: Vec2, pen: Pen) -> None:
        if pen.tag in self._hidden:
            return
        self._strokes.append(self._row(start, end, pen))
        if pen.tag and start != end:
            self._regions.append(HitRegion(pen.tag, start, end, 6 * self.style.scale))

    def flat_polygon(self, corners: Sequence[Vec2], pen: Pen) -> None:
        self._fills.append(Fill(np.array(corners), self._colour(pen, pen.alpha)))

    def flat_box(self, start: Vec2, end: Vec2, height: float, pen: Pen) -> None:
        """A bar with round ends, beneath lines and text."""
        colour = self.style.colour(pen.colour, 1 if pen.tag in self._lit else pen.alpha)
        self._strokes.insert(0, stroke_row(start, end, colour, height))
        self._regions += [HitRegion(pen.tag, start, end, height / 2)] * bool(pen.tag)

    def flat_arrow(self, tail: Vec2, tip: Vec2, pen: Pen, label: str = "") -> None:
        if pen.tag in self._hidden:
            return
        along = complex(*tip) - complex(*tail)
        row = self._row(tail, tip, pen)
        ahead = along / abs(along) if along else 0j
        weight = min(row[8] / 2 + 1.6 * self.style.scale, abs(along) / _HEAD_LENGTH / 1.5)
        base = complex(*tip) - ahead * weight * _HEAD_LENGTH
        wings = [base + side * ahead * weight * _HEAD_WIDTH for side in (1j, -1j)]
        corners = np.array([tip, *((wing.real, wing.imag) for wing in wings)])
        self._fills.append(Fill(corners, self.style.colour(pen.colour, row[7])))
        self.flat_line(tail, (base.real, base.imag), pen)
        self.reserve([*corners.mean(axis=0).tolist(), weight * _HEAD_WIDTH, weight * _HEAD_WIDTH])
        self.flat_label(tip, label, pen, (ahead.real, ahead.imag))

    def flat_label(self, at: Vec2, text: str, pen: Pen, outward: Vec2 = (0.5, -0.5)) -> None:
        if "numbers" in self._hidden:
            name = text.partition(" = ")[0]
            text = name * (not re.search("[0-9]", name))
        if text and self.labelled and self._opacity > 0.6 and pen.tag not in self._hidden:
            text, size = renamed(text, self._names), self.style.text_size()
            words = Text(text, *at, size, self._colour(pen, 1), False, True, is_maths=True)
            self._labels.append(Label(words, outward))

    def text(self, text: Text) -> None:
        """In a fixed place, which labels then avoid."""
        self._texts.append(text)
        self.reserve(box_of(text))

    def reserve(self, box: Sequence[float]) -> None:
        """Keeps labels out of a box, given by its centre and half sizes."""
        self._taken.append(box)

    def finish(self, background: str = "background") -> Picture:
        lines = strokes(self._strokes)
        # Labels stay where they are under a spotlight.
        strong = lines[lines[:, 7] > 0.45 * (_UNLIT if self._dims else 1)][:_MAX_LINES_TO_AVOID]
        labels, leaders = place_labels(self._labels, self.size, strong, self._taken, self._subject)
        texts = self._texts + labels
        plate_colour = self.style.colour(background, _PLATE_ALPHA)
        return Picture(
            self.size,
            self.style.colour(background),
            np.concatenate([strokes(), *self._ground]),
            self._wires,
            strokes([plate_under(text, plate_colour) for text in texts]),
            self._fills,
            np.concatenate([lines, strokes([*leaders, *self._dots])]),
            texts,
            self._regions,
            depth_test=self.depth_test,
        )

    def _colour(self, pen: Pen, alpha: float) -> Colour:
        share = _UNLIT if self._dims and pen.tag not in self._lit else 1
        return self.style.colour(pen.colour, alpha * share * self._opacity)

    def _row(self, start: Vec2, end: Vec2, pen: Pen) -> list[float]:
        hovered = pen.tag in self._lit
        colour = self._colour(pen, 1 if hovered else pen.alpha)
        width = (pen.width + 2.2 * hovered) * self.style.scale
        dash = max(_DASH * self.style.scale, 1.6 * width) * pen.dashed
        return stroke_row(start, end, colour, width, dash)

    def _planes(self) -> Array:
        """The picture's sides and its near plane, in the coordinates being drawn in."""
        planes = PLANES[:5] @ self._clip_from_world
        return planes if self._clip_plane is None else np.vstack([planes, self._clip_plane])

    def _project_few(self, segments: Array) -> list[list[Vec2]]:
        """As `_project`, in plain Python, which for a few is several times quicker."""
        rows = np.concatenate([self._clip_from_world[[0, 1, 3]], self._planes()])
        half_width, half_height, found = self.size[0] / 2, self.size[1] / 2, []
        for a, b in (segments @ rows[:, :3].T + rows[:, 3]).tolist():
            enter, leave = 0.0, 1.0
            for p, q in zip(a[3:], b[3:], strict=True):
                if p < 0:
                    enter = max(enter, p / (p - q)) if q >= 0 else 2
                elif q < 0:
                    leave = min(leave, p / (p - q))
            ends = [[a[i] * (1 - t) + b[i] * t for i in range(3)] for t in (enter, leave)]
            if enter <= leave and all(w > 0 and math.isfinite(x + y + w) for x, y, w in ends):
                ndc = [(min(max(x / w, -1), 1), min(max(y / w, -1), 1)) for x, y, w in ends]
                found.append([((1 + x) * half_width, (1 - y) * half_height) for x, y in ndc])
        return found

    def _project(self, segments: Array) -> tuple[Array, Array]:
        """(k, 2, 2) pixels, and which of the segments they are."""
        whole = np.ones((len(segments), 2, 4))
        whole[..., :3] = segments
        inside, kept = clip_segments(whole, self._planes())
        clip = (inside.reshape(-1, 4) @ self._clip_from_world.T).reshape(-1, 2, 4)
        usable = (clip[..., 3] > 0).all(axis=1) & np.isfinite(clip).all(axis=(1, 2))
        kept[kept] = usable
        ndc = np.clip(clip[usable, :, :2] / clip[usable, :, 3:], -1, 1)
        return pixel_from_ndc(ndc, self.size), kept


def _lightening(mesh: Mesh, clip_from_model: Array, height: float) -> float:
    """Lines that would run together are drawn fainter, so that the shape still shows."""
    centre, radius = sphere_around(mesh.bulk)
    w = float(homogeneous(clip_from_model, centre)[3])
    across = height * radius * length(clip_from_model[1, :3])
    crowding = w * math.sqrt(mesh.mark_count)
    return min(max(0.22 * across / crowding, _FAINTEST), 1.0) if crowding > 0 else 1.0
