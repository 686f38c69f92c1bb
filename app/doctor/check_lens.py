"""Tries a user's own perspective function on many lenses, and names its fault."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from app.doctor.calling import Calls, CannotCall, Result, call_for_lenses
from app.doctor.check import require_flags
from app.doctor.lens_faults import LENS_FAULTS, LensValues, formula
from app.maths.conventions import SOURCES, Convention, convention_named
from app.maths.errors import InputError
from app.maths.formatting import matrix_lines, sentence
from app.maths.plain_text import Printable
from app.maths.projection import in_depth_range
from app.maths.vectors import Array

# The first is the example, if it shows the fault.
LENSES = [
    LensValues(*angles, *depths)
    for depths, angles in product(
        ((2.0, 10.0), (0.1, 100.0), (1.0, 3.0), (0.5, 1000.0)),
        product((60.0, 90.0, 45.0, 27.5, 120.0), (2.0, 4 / 3, 1.0, 0.6)),
    )
]
# Room for float32, and for a π that was typed as 3.14159.
_LEEWAY = 2e-5
_ERRORS = (
    (
        "fov-not-halved",
        "The tangent is of the whole field of view.",
        "Take the tangent of half the angle.",
        lambda v: formula(*v._replace(fov_y_deg=2 * v.fov_y_deg)),
    ),
    (
        "tangent-not-inverted",
        "The scales hold the tangent, and not 1 over it.",
        "The y scale is 1 / tan(fov / 2).",
        lambda v: formula(*v._replace(fov_y_deg=180 - v.fov_y_deg)),
    ),
    (
        "aspect-inverted",
        "The x scale is multiplied by the aspect.",
        "Divide the x scale by the aspect.",
        lambda v: formula(*v._replace(aspect=1 / v.aspect)),
    ),
    (
        "aspect-ignored",
        "The aspect is not used.",
        "Divide the x scale by the aspect.",
        lambda v: formula(*v._replace(aspect=1)),
    ),
    (
        "fov-horizontal",
        "The field of view is taken from side to side.",
        "It runs from bottom to top: only the x scale has the aspect.",
        lambda v: formula(*v) * [[v.aspect], [v.aspect], [1], [1]],
    ),
    (
        "near-far-swapped",
        "Near goes to 1, and far to −1.",
        "Negate both entries of the third row.",
        lambda v: formula(*v) * [[1], [1], [-1], [1]],
    ),
    (
        "depth-0-to-1",
        "Near goes to 0, as in Direct3D and Vulkan, and not to −1.",
        LENS_FAULTS["depth-row"].fix,
        lambda v: in_depth_range(formula(*v), "0..1"),
    ),
    (
        "left-handed",
        "It is for a camera that looks down +z.",
        "Negate the third column.",
        lambda v: formula(*v) * [1, 1, -1, 1],
    ),
)
_OF_THE_DOCTOR = (
    "degrees-as-radians",
    "radians-twice",
    "last-entry-one",
    "w-missing",
    "one-entry",
    "near-far-sign",
)


@dataclass(frozen=True, eq=False, repr=False)
class LensVerdict(Printable):
    fault: str
    explanation: str
    fix: str
    wrong: int = 0
    example: LensValues | None = None
    returned: Array | None = None
    expected: Array | None = None
    right_as: list[str] | None = None
    was_called: bool = True

    @property
    def healthy(self) -> bool:
        return self.fault == "none"

    def as_json(self) -> dict[str, Any]:
        matrices = {"returned": self.returned, "expected": self.expected}
        lists = {name: None if each is None else each.tolist() for name, each in matrices.items()}
        words = {"fault": self.fault, "explanation": self.explanation, "fix": self.fix}
        counts = {"tried": len(LENSES) * self.was_called, "wrong": self.wrong}
        return words | {
            "example": self.example and self.example._asdict() | lists,
            **counts,
            "right_as": self.right_as,
        }

    def __repr__(self) -> str:
        texts = [f"{self.fault}: {self.explanation}", *[f"Fix: {self.fix}"] * (not self.healthy)]
        texts += [f"It is right with {' '.join(self.right_as)}."] if self.right_as else []
        texts += (
            [
                "It shows with fov {:g}°, aspect {:.4g}, near {:g} and far {:g}.".format(
                    *self.example
                )
            ]
            if self.example
            else []
        )
        matrices = (("Returned:", self.returned), ("Expected:", self.expected))
        tables = (
            "\n  ".join([title, *matrix_lines(each)])
            for title, each in matrices
            if each is not None
        )
        return "\n\n".join([*(textwrap.fill(text, 88) for text in texts), *tables])


def check_perspective(
    function: Callable[..., Any], *, convention: str = "opengl", layout: str | None = None
) -> LensVerdict:
    """It is called as function(fov_y_deg, aspect, near, far)."""
    require_flags(convention, layout)
    try:
        return judge_lens(call_for_lenses(function, LENSES), convention, layout)
    except CannotCall as error:
        fix = "Wrap it in a function of fov_y_deg, aspect, near and far that returns the matrix."
        return LensVerdict("unknown", f"It could not be called: {error}.", fix, was_called=False)


def judge_lens(
    calls: Calls, convention: str, layout: str | None, errors: Sequence[Array] = ()
) -> LensVerdict:
    """`errors` are those of printing, for each lens."""
    source, results = convention_named(convention, SOURCES), calls.results[0]
    if source.depth is None:
        raise InputError(f"{source.title} has no projection matrix to compare with")
    slack = [float(each.max()) for each in errors] or [0.0] * len(LENSES)

    def misses(make: Callable[[LensValues], Array], by_columns: bool) -> list[int]:
        found = (_matrix(result, by_columns) for result in results)
        with np.errstate(all="ignore"):
            return [
                index
                for index, (seen, lens) in enumerate(zip(found, LENSES, strict=True))
                if seen is None
                or not (
                    abs(seen - (made := make(lens)))
                    <= _LEEWAY * (1 + abs(made)) + slack[index] + 1e-9 * made**2
                ).all()
            ]

    by_columns = layout == "columns" if layout else source.row_vectors
    if not (wrong := misses(partial(_expected, source), by_columns)):
        return LensVerdict(
            "none", f"It is right for all {len(LENSES)} lenses.", "Nothing needs to change."
        )
    others = (
        ["--from", name] * (name != "opengl" or source.name != "opengl")
        + ["--layout", laid] * (laid == "columns" or other.row_vectors or bool(layout))
        for name, other in SOURCES.items()
        for laid in ("rows", "columns")
        if other.depth and not misses(partial(_expected, other), laid == "columns")
    )
    lens, seen = LENSES[wrong[0]], _matrix(results[wrong[0]], by_columns)
    named = (
        row[:3] for row in _faults(source) if len(misses(row[3], by_columns)) <= len(LENSES) / 5
    )
    fault, explanation, fix = next(named, None) or _account(results[wrong[0]], seen, lens, source)
    count = f"{explanation} It is wrong for {len(wrong)} of {len(LENSES)} lenses."
    return LensVerdict(
        fault, count, fix, len(wrong), lens, seen, _expected(source, lens), next(others, None)
    )


def _faults(source: Convention) -> Iterator[tuple[str, str, str, Callable[[LensValues], Array]]]:
    """Each with the matrix that it returns."""
    fix = "Transpose it. If it is stored by columns, as OpenGL reads it, give --layout columns."
    yield (
        "transposed",
        "Rows and columns are exchanged.",
        fix,
        lambda lens: _expected(source, lens).T,
    )
    doctors = (
        (name, f"{LENS_FAULTS[name].title}.", LENS_FAULTS[name].fix, LENS_FAULTS[name].commit)
        for name in _OF_THE_DOCTOR
    )
    for name, explanation, fix, commit in (*doctors, *_ERRORS):
        yield name, explanation, fix, partial(_expected, source, make=commit)


def _account(
    result: Result, seen: Array | None, lens: LensValues, source: Convention
) -> tuple[str, str, str]:
    """Of one wrong result that no formula above gives."""
    if seen is None or not np.isfinite(seen).all():
        return (
            "unknown",
            sentence(result.get("error", "it returned no 4×4 of finite numbers")),
            "Run it on the example.",
        )
    differs = ~np.isclose(seen, _expected(source, lens), rtol=1e-3, atol=1e-3)
    if differs[2].any() and not differs[[0, 1, 3]].any():
        return "depth-row", "The third row is wrong.", LENS_FAULTS["depth-row"].fix
    places = ", ".join(f"[{row}][{column}]" for row, column in np.argwhere(differs))
    where = (
        f" They differ in {places}, as [row][column] from 0."
        if places
        else " They are close, but not close enough."
    )
    return "unknown", f"No known fault gives its results.{where}", "Compare them on the example."


def _expected(
    source: Convention,
    lens: LensValues,
    make: Callable[[LensValues], Array] = lambda lens: formula(*lens),
) -> Array:
    if source.negative_w:
        return in_depth_range(make(lens), "negative")
    matrix = source.projection(make(lens), lens.aspect)
    return make(lens) if matrix is None else matrix


def _matrix(result: Result, by_columns: bool) -> Array | None:
    values = np.array(result.get("matrix", ()))
    if values.shape != (4, 4):
        return None
    return values.T if by_columns or result.get("by_columns") else values
