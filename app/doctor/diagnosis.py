"""The doctor's findings on what was given."""

import textwrap
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from app.doctor.lenses import DecodedProjection
from app.doctor.pinhole import Pinhole
from app.doctor.readings import Reading, describe
from app.doctor.shapes import Kind, Shape
from app.doctor.sight import Sight
from app.maths.formatting import matrix_lines, number
from app.maths.plain_text import Printable
from app.maths.tracing import PointTrace
from app.maths.vectors import Array

_KINDS = {
    "view": "The matrix",
    "projection": "A projection matrix",
    "view-projection": "A projection times a view matrix",
    "intrinsics": "As an OpenGL projection, with near 0.1 and far 100",
    "camera-matrix": "A camera matrix, K·[R t]",
    "model": "A model matrix",
}


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis(Printable):
    kind: Kind
    matrix: Array
    """As it was read, for column vectors."""
    readings: list[Reading]
    """Best first, and never empty."""
    lenses: list[DecodedProjection]
    notes: list[str]
    shape: Shape | None = None
    view: Array | None = None
    """The view matrix, or a product's share of it, in the convention that it was given in."""
    expected: Array | None = None
    differs: Array | None = None
    """Which entries of `view` are not those of `expected`."""
    trace: PointTrace | None = None
    point_matters: bool = False
    """Whether the traced point is one that the user means to see."""
    view_from_world: Array | None = None
    clip_from_view: Array | None = None
    world_from_model: Array | None = None
    """These three are in OpenGL's convention, faults and all, ready to draw with."""
    findings: list[Reading] = field(default_factory=list)
    """What is wrong, the worst first."""
    intrinsics: Pinhole | None = None
    sight: Sight | None = None
    """What becomes of the object, if one was given."""
    doubt: str = ""
    """What may be wrong, though the numbers cannot show it."""

    @property
    def fault(self) -> str:
        """Of the matrices. An object that is out of sight is only among the `findings`."""
        return self.readings[0].fault

    @property
    def healthy(self) -> bool:
        return not self.findings

    @property
    def headline(self) -> str:
        if self.findings:
            return self.findings[0].title
        return self.readings[0].title + (f", but {self.doubt}" if self.doubt else "")

    @property
    def camera_readings(self) -> list[Reading]:
        """Those that place a camera."""
        return [reading for reading in self.readings if reading.forward]

    @property
    def alternatives(self) -> list[Reading]:
        """The other accounts of the view matrix."""
        return [each for each in self.camera_readings[1:] if each not in self.findings]

    def differences(self) -> list[dict[str, Any]]:
        if self.view is None or self.expected is None or self.differs is None:
            return []
        return [
            {"row": i, "column": j, "found": self.view[i, j], "expected": self.expected[i, j]}
            for i, j in np.argwhere(self.differs).tolist()
        ]

    def corrections(self) -> list[str]:
        return [_difference(**entry) for entry in self.differences()]

    def as_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "healthy": self.healthy,
            "findings": [finding.as_finding() for finding in self.findings],
            "matrix": self.matrix.tolist(),
            "shape": self.shape,
            "readings": [reading.as_json() for reading in self.readings],
            "lenses": [lens.as_json() for lens in self.lenses],
            "intrinsics": self.intrinsics and self.intrinsics.as_json(),
            "view": None if self.view is None else self.view.tolist(),
            "expected": None if self.expected is None else self.expected.tolist(),
            "differences": self.differences(),
            "point": self.trace and self.trace.as_json(),
            "object": self.sight and self.sight.as_json(),
            "notes": self.notes,
        }

    def __repr__(self) -> str:
        paragraphs = [
            [str(each), *_wrap(each.explanation), *_wrap(f"Fix: {each.fix}")]
            for each in self.findings
        ]
        if self.healthy:
            paragraphs = [[f"none: {self.headline}", *_wrap(self.readings[0].explanation)]]
        shape = f" ({self.shape})" if self.shape and self.kind == "view" else ""
        paragraphs.append([f"{_KINDS[self.kind]}{shape}:", *matrix_lines(self.matrix)])
        if self.kind != "view" and self.view is not None:
            paragraphs.append(["Its view matrix:", *matrix_lines(self.view)])
        if changes := self.corrections():
            paragraphs.append(["The entries that differ, as [row][column] from 0:", *changes])
        for first in self.camera_readings[:1]:
            is_meant = self.expected is not None and first.fault not in ("none", "unknown")
            is_other = not is_meant and first.fault not in ("none", "unknown")
            which = " that was meant" * is_meant + f", if read as {first.fault}" * is_other
            paragraphs.append([f"The camera{which}:", describe(first.own_world)])
        if others := self.alternatives:
            lead = "In other conventions it is:" if self.expected is None else "These fit as well:"
            said = (describe(r.own_world) if self.expected is None else r.fault for r in others)
            paragraphs.append(
                [lead, *(f"{r.title}: {text}" for r, text in zip(others, said, strict=True))]
            )
        if lenses := [*filter(None, [self.intrinsics]), *self.lenses]:
            paragraphs.append(["The lens:", *map(str, lenses)])
        blocks = ["\n  ".join(paragraph) for paragraph in paragraphs]
        return "\n\n".join(blocks + ["\n".join(_wrap(note)) for note in self.notes])


def _difference(row: int, column: int, found: float, expected: float) -> str:
    digits = next((n for n in range(4, 12) if number(found, n) != number(expected, n)), 4)
    return f"[{row}][{column}] is {number(found, digits)}, and should be {number(expected, digits)}"


def _wrap(text: str) -> list[str]:
    return textwrap.wrap(text, 88)
