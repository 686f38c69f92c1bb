"""The ways in which a projection goes wrong. Each is a row of data."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from app.doctor.lenses import DecodedProjection, digits_of, roundness
from app.doctor.measured import Measured
from app.doctor.readings import Reading, never_set
from app.doctor.shapes import is_perspective
from app.maths.conventions import Convention
from app.maths.formatting import number
from app.maths.vectors import Array

_NEAR_FIX = "Give near and far as distances in front of the eye, with 0 < near < far: say 0.1, 100."
_DEPTH_TO_0_1 = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0.5, 0.5], [0, 0, 0, 1]])
_ASPECT_LEEWAY, _STATED_LEEWAY = 0.03, 0.02
# The planes that people type, to try in a wrong formula.
_NEARS = np.outer([1, 1.5, 2, 2.5, 3, 4, 5], 10.0 ** np.arange(-4, 3)).reshape(-1, 1)
_FARS = np.outer([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9], 10.0 ** np.arange(7)).reshape(1, -1)
# Wrong values of [2][2] and [2][3], from the right ones a and b, and near and far.
_DEPTH_ROWS: dict[str, Callable[..., tuple[Any, Any]]] = {
    "[2][2] has the wrong sign": lambda a, b, n, f: (-a, b),
    "[2][3] has the wrong sign, as it has if near and far are given negative": lambda a, b, n, f: (
        a,
        -b,
    ),
    "[2][2] and [2][3] are exchanged": lambda a, b, n, f: (b, a),
    "[2][2] is upside down": lambda a, b, n, f: (1 / a, b),
    "[2][2] lacks the brackets round far + near": lambda a, b, n, f: (-f + n / (f - n), b),
    "[2][2] lacks the brackets round far − near": lambda a, b, n, f: (-(f + n) / f - n, b),
    "[2][3] lacks the brackets round far − near": lambda a, b, n, f: (a, -2 * n - n),
    "[2][3] is not divided by far − near": lambda a, b, n, f: (a, -2 * f * n),
    "[2][3] has far + near for far · near": lambda a, b, n, f: (a, -2 * (f + n) / (f - n)),
    "[2][2] has far · near for far + near": lambda a, b, n, f: (b / 2, b),
}


class LensValues(NamedTuple):
    fov_y_deg: float
    aspect: float
    near: float
    far: float


@dataclass(frozen=True, eq=False)
class Evidence:
    """A projection for column vectors, and all else that is known of it."""

    matrix: Measured
    lenses: Sequence[DecodedProjection]
    convention: Convention
    size: tuple[int, int] | None = None
    stated: Mapping[str, float] = field(default_factory=dict)
    """The text's own fov, aspect, near and far."""
    intended_fov_deg: float | None = None

    @property
    def focal(self) -> tuple[float, float]:
        """The y scale, and its error."""
        scale = abs(self.matrix.values[3, 2])
        return self.matrix.values[1, 1] / scale, self.matrix.slack[1, 1] / scale


@dataclass(frozen=True)
class LensFault:
    name: str
    title: str
    fix: str
    commit: Callable[[LensValues], Array]
    """The matrix that a perspective() with this fault returns."""
    explain: Callable[[Evidence], str]
    """What shows it in these numbers, or nothing. It is asked only of a perspective."""
    undo: Callable[[Array], Array] | None = None
    """For a fault that breaks the pattern of a projection: the matrix without it."""


def formula(fov_y_deg: float, aspect: float, near: float, far: float) -> Array:
    """OpenGL's perspective, whatever it is given."""
    with np.errstate(all="ignore"):
        focal, span = 1 / np.tan(np.radians(fov_y_deg) / 2), np.float64(near - far)
        depth = [0, 0, (far + near) / span, 2 * far * near / span]
        return np.array([[focal / aspect, 0, 0, 0], [0, focal, 0, 0], depth, [0, 0, -1, 0]])


def _changed(matrix: Array, row: int, column: int, value: float) -> Array:
    changed = matrix.copy()
    changed[row, column] = value
    return changed


def _near_far_sign(evidence: Evidence) -> str:
    values, convention, lens = evidence.matrix.values, evidence.convention, evidence.lenses[0]
    if values[3, 2] < 0 or values[2, 2] > 0 or convention.left_handed:
        return ""
    said = "This is the textbook's formula for negative near and far, with w = z,"
    if lens.valid and values[2, 2] < -0.5 * values[3, 2]:
        other = " It is right only as a left-handed lens with reversed depth."
        return (
            f"{said} but it was given positive ones, so the picture is upside "
            f"down.{other * (not convention.negative_w)}"
        )
    if not lens.valid and convention.negative_w:
        return (
            f"{said} but the top of the window was taken from a negative near, so the "
            "picture is upside down."
        )
    return ""


def _w_sign(evidence: Evidence) -> str:
    values = evidence.matrix.values
    mended = replace(evidence.matrix, values=_changed(values, 3, 2, -values[3, 2]))
    if evidence.lenses[0].valid or values[3, 2] < 0 or roundness(mended) > 4:
        return ""
    return (
        "[3][2] is 1 where it should be −1, so w is negative in front of "
        "the eye, and all is clipped."
    )


def _depth_row(evidence: Evidence) -> str:
    """Tries each wrong formula on the planes that people type, unless the right one fits those."""
    matrix, stated = evidence.matrix, evidence.stated
    nears, fars = (
        np.array([[stated[k]]]) if k in stated else g for k, g in (("near", _NEARS), ("far", _FARS))
    )
    has_planes = "near" in stated and "far" in stated
    if has_planes and any(_has_planes(lens, stated) for lens in evidence.lenses):
        return ""
    # A zero is what near = 0 gives. A wrong formula of a tiny near would fit it only by chance.
    if not has_planes and (roundness(matrix) <= 5 or not matrix.values[2, 3]):
        return ""
    signs = np.array([-matrix.values[3, 2], abs(matrix.values[3, 2])])
    seen, slack = matrix.values[2, 2:] / signs, matrix.slack[2, 2:] / abs(signs)
    right = ((fars + nears) / (nears - fars), 2 * fars * nears / (nears - fars))
    for said, wrong in _DEPTH_ROWS.items():
        a, b = wrong(*right, nears, fars)
        fits = (abs(a - seen[0]) <= slack[0]) & (abs(b - seen[1]) <= slack[1]) & (fars >= 4 * nears)
        # A lens that is valid as it stands is doubted only on the strength of many digits.
        if fits.any() and (has_planes or not evidence.lenses[0].valid or slack.max() < 1e-5):
            row, column = np.argwhere(fits)[0]
            planes = f"near {number(nears[row, 0])} and far {number(fars[0, column])}"
            return f"The third row is a wrong formula of {planes}: {said}."
    if has_planes and evidence.lenses[0].valid:
        planes = f"near {number(stated['near'])} and far {number(stated['far'])}"
        return f"The third row is not that of {planes}, which the text gives."
    return ""


def _has_planes(lens: DecodedProjection, stated: Mapping[str, float]) -> bool:
    """Far is judged by its reciprocal, since few digits cannot tell a long way from infinity."""
    near, far = sorted((abs(stated["near"]), abs(stated["far"])))
    is_near = math.isclose(lens.near, near, rel_tol=_STATED_LEEWAY, abs_tol=1e-3 * near)
    return is_near and bool(far) and abs(near / (lens.far or math.inf) - near / far) < 0.003


def _bad_near(evidence: Evidence) -> str:
    if (lens := evidence.lenses[0]).valid or lens.near > 0:
        return ""
    if lens.near == 0:
        return (
            "The projection was built with near = 0, as far as its digits show. Every point "
            "then gets the same depth, that of the far plane, so the depth test cannot order "
            "surfaces and may reject them all."
        )
    return (
        f"The projection was built with a negative near, {number(lens.near, 4)}. Depth then "
        "runs backwards, and what should be seen falls outside the depth range and is clipped."
    )


def _gives(angle_rad: float, focal: float, slack: float) -> bool:
    return bool(abs(math.tan(angle_rad / 2) * focal - 1) <= slack / abs(focal) + 2e-6)


def _degrees(evidence: Evidence) -> str:
    """Looks for a likely number of degrees whose tangent, taken as radians, gives the y scale."""
    lens, (focal, slack), values = evidence.lenses[0], evidence.focal, evidence.matrix.values
    given = (evidence.stated.get("fov"), evidence.intended_fov_deg)
    intended = [angle for angle in given if angle and math.pi < angle < 180]
    # The round number may be the horizontal angle, or one in radians.
    wide = math.degrees(2 * math.atan(lens.aspect / abs(focal)))
    meant = [
        *intended,
        round(lens.fov_y_deg or 0),
        math.degrees(round(math.radians(lens.fov_y_deg or 0), 1)),
    ]
    is_round = any(_gives(math.radians(angle), abs(focal), slack) for angle in meant)
    is_round |= slack < 1e-5 and _gives(
        math.radians(round(wide)), abs(focal) / lens.aspect, 2 * slack
    )
    if is_round and not lens.x_flipped:
        return ""
    # With few digits, some whole number or other would fit by chance.
    usual = (
        range(10, 151) if slack < 1e-5 else range(20, 121, 5) if slack < 1e-3 else (30, 45, 60, 90)
    )
    # A flip of y for Vulkan may lie on top, but x keeps the tangent's sign.
    signed = {focal, math.copysign(focal, values[0, 0])}
    passed = next(
        (a for a in [*intended, *usual] if any(_gives(a, f, slack) for f in signed)), None
    )
    if passed is None:
        return ""
    return (
        f"The field of view is {number(lens.fov_y_deg or 0, 1)}°, which is what comes of passing "
        f"{number(passed)} degrees where radians are expected."
    ) + " The tangent is negative there, so the picture flips too." * (math.tan(passed / 2) < 0)


def _radians_twice(evidence: Evidence) -> str:
    fov, (focal, slack) = evidence.lenses[0].fov_y_deg or 0, evidence.focal
    meant = round(2 * math.degrees(fov)) / 2
    # A round angle was meant, and a whole focal length is one in pixels.
    is_meant = _gives(math.radians(round(fov, 1)), abs(focal), slack) or _pixels_in_clip(evidence)
    fits = _gives(math.radians(math.radians(meant)), abs(focal), 2 * slack + 1e-4 * abs(focal))
    if is_meant or not (fits and 10 <= meant <= 170):
        return ""
    return (
        f"The field of view is {number(fov)}°, which is {number(meant)}° converted to "
        "radians twice."
    )


def _pixels_in_clip(evidence: Evidence) -> str:
    lens, (focal, _) = evidence.lenses[0], evidence.focal
    if abs(focal) < 150 or not (max(map(abs, lens.shift)) > 20 or digits_of(abs(focal), 1e-4) <= 5):
        return ""
    return (
        f"The y scale is {number(abs(focal))}, like a focal length in pixels. Here it is taken in "
        f"NDC, so the field of view is {number(lens.fov_y_deg or 0)}°."
    )


def _aspect(evidence: Evidence) -> str:
    seen, size = evidence.lenses[0].aspect, evidence.size
    wanted = size[0] / size[1] if size else evidence.stated.get("aspect", 0)
    slack = evidence.matrix.slack.diagonal()[:2] / abs(evidence.matrix.values.diagonal()[:2])

    def is_about(aspect: float, leeway: float = 1e-4) -> bool:
        return bool(abs(seen - aspect) <= aspect * (slack.sum() + leeway))

    is_hidden = evidence.convention.square_ndc and not size
    if wanted <= 0 or is_hidden or is_about(wanted, _ASPECT_LEEWAY):
        return ""
    where = "the window's, {}×{},".format(*size) if size else "the text's"
    said = (
        f"The lens's aspect is {number(seen)}, but {where} is {number(wanted)}, so the "
        "picture is stretched."
    )
    if is_about(wanted // 1):
        return f"{said} Integer division of width by height gives just that."
    return said + " That is height over width." * is_about(1 / wanted)


def _exchanged(evidence: Evidence) -> str:
    """The aspect is then a round angle in radians, and the angle in radians a screen's aspect."""
    lens, degrees = evidence.lenses[0], math.degrees(evidence.lenses[0].aspect)
    angle = math.radians(lens.fov_y_deg or 0)
    aspects = (evidence.stated.get("aspect", 1), 1, 4 / 3, 3 / 2, 16 / 10, 16 / 9)
    if (
        not any(abs(angle - each) < 1e-3 for each in aspects)
        or abs(degrees - round(degrees)) > 0.01
    ):
        return ""
    return (
        f"The aspect is {number(lens.aspect)}, which is {round(degrees)}° "
        "in radians, and the field "
        f"of view is {number(angle)} radians."
    ) * (20 <= degrees <= 120)


def _with_depth(values: LensValues, said: str) -> Array:
    matrix = formula(*values)
    matrix[2, 2:] = _DEPTH_ROWS[said](*matrix[2, 2:], values.near, values.far)
    return matrix


_ROWS = (
    LensFault(
        "last-entry-one",
        "Last entry 1, not 0",
        "Set [3][3] to 0. A perspective that is begun as the identity keeps a 1 there.",
        lambda values: _changed(formula(*values), 3, 3, 1),
        lambda _: (
            "The last entry is 1, so w is the depth plus 1, and the perspective is distorted."
        ),
        lambda matrix: _changed(matrix, 3, 3, matrix[3, 3] - 1),
    ),
    LensFault(
        "w-missing",
        "The −1 that makes w is missing",
        "Set [3][2] to −1. It is lost too if projection and view are multiplied entry by entry.",
        lambda values: _changed(formula(*values), 3, 2, 0),
        lambda _: "The last row is zero, so w is zero for every point, and all are clipped.",
        lambda matrix: _changed(matrix, 3, 2, matrix[3, 2] - 1),
    ),
    LensFault(
        "depth-fix-transposed",
        "Depth correction transposed",
        "The correction's third row must be (0, 0, 0.5, 0.5). Constructors such as cgmath's and "
        "GLM's take columns, so typing the rows transposes it.",
        lambda values: _DEPTH_TO_0_1.T @ formula(*values),
        lambda _: (
            "The matrix that takes depth from −1..1 to 0..1 was applied transposed, so it "
            "changed w, and the far plane lands at depth 1/3. Near and far themselves are fine."
        ),
        lambda matrix: np.linalg.solve(_DEPTH_TO_0_1.T, matrix),
    ),
    LensFault(
        "near-far-sign",
        "Near and far have the wrong sign",
        "In that formula near and far are z values, such as −0.1 and −100, and top is "
        "|near|·tan(fov/2).",
        lambda values: formula(*values) * [1, 1, -1, 1] * [[1], [1], [-1], [1]],
        _near_far_sign,
    ),
    LensFault(
        "one-entry",
        "w has the wrong sign",
        "Set [3][2] to −1.",
        lambda values: _changed(formula(*values), 3, 2, 1),
        _w_sign,
    ),
    LensFault(
        "depth-row",
        "Wrong depth formula",
        "The third row is (0, 0, −(far + near) / (far − near), −2·far·near / (far − near)).",
        lambda values: _with_depth(values, next(iter(_DEPTH_ROWS))),
        _depth_row,
    ),
    LensFault(
        "bad-near",
        "Near is zero or negative",
        _NEAR_FIX,
        lambda values: formula(*values._replace(near=0)),
        _bad_near,
    ),
    LensFault(
        "degrees-as-radians",
        "Degrees passed as radians",
        "Convert the field of view to radians first.",
        lambda values: formula(*values._replace(fov_y_deg=math.degrees(values.fov_y_deg))),
        _degrees,
    ),
    LensFault(
        "radians-twice",
        "Radians converted twice",
        "This function takes degrees, or converts them itself: pass the angle as it is.",
        lambda values: formula(*values._replace(fov_y_deg=math.radians(values.fov_y_deg))),
        _radians_twice,
    ),
    LensFault(
        "focal-units",
        "Focal length in the wrong units",
        "In a projection the scales are 2·fx / width and 2·fy / height.",
        lambda values: np.vstack(
            [(formula(*values)[:2] * [[360 * values.aspect], [360]]).round(), formula(*values)[2:]]
        ),
        _pixels_in_clip,
    ),
    LensFault(
        "fov-aspect-swapped",
        "Field of view and aspect swapped",
        "Exchange the two arguments. GLM takes the angle first, and nalgebra the aspect.",
        lambda values: formula(
            math.degrees(values.aspect), math.radians(values.fov_y_deg), *values[2:]
        ),
        _exchanged,
    ),
    LensFault(
        "aspect-mismatch",
        "The aspect is not the window's",
        "Pass width / height as floats, and again whenever the window is resized.",
        lambda values: formula(*values._replace(aspect=1 if abs(values.aspect - 1) > 0.1 else 2)),
        _aspect,
    ),
)
LENS_FAULTS = {row.name: row for row in _ROWS}
# Of these only the first that shows is named, since each is one account of the same two entries.
_RIVALS = (
    ("near-far-sign", "one-entry", "depth-row", "bad-near"),
    ("degrees-as-radians", "radians-twice", "focal-units", "fov-aspect-swapped"),
)


def undone(matrix: Measured) -> tuple[LensFault, Measured] | None:
    """For what is no projection as it stands: the fault without which it would be one."""
    for row in _ROWS:
        if row.undo and not (is_perspective(matrix) or matrix.is_affine):
            mended = matrix.through(row.undo)
            mended = replace(mended, values=mended.values * (abs(mended.values) > mended.error))
            has_w = abs(abs(mended.values[3, 2]) - 1) <= mended.slack[3, 2]
            if has_w and is_perspective(mended) and roundness(mended) < 99:
                return row, mended
    return None


def lens_findings(evidence: Evidence, broken: LensFault | None = None) -> list[Reading]:
    """`broken` is the fault that was undone to get the evidence's matrix."""
    if not evidence.lenses:
        return [_no_projection(evidence.matrix)]
    lens = evidence.lenses[0]
    rows = [row for row in _ROWS if row is broken or (not row.undo and lens.fov_y_deg)]
    said = {row.name: words for row in rows if (words := row.explain(evidence))}
    for rivals in _RIVALS:
        for name in [name for name in rivals if name in said][1:]:
            del said[name]
    found = [
        Reading(n, LENS_FAULTS[n].title, words, LENS_FAULTS[n].fix) for n, words in said.items()
    ]
    if not lens.valid and said.keys().isdisjoint(_RIVALS[0]):
        explanation = "No depth range gives this projection a far plane beyond its near plane."
        found.insert(0, Reading("unknown", "Far is not beyond near", explanation, _NEAR_FIX))
    if said.keys().isdisjoint(_RIVALS[1]) and (other := _other_fov(evidence)):
        found.append(other)
    return found


def lens_notes(evidence: Evidence) -> Iterator[str]:
    if not evidence.lenses or not (lens := evidence.lenses[0]).valid:
        return
    if lens.depth.startswith("1") and evidence.convention.depth != lens.depth:
        yield "Depth is reversed. If you did not mean that, near and far were passed exchanged."
    elif len(evidence.lenses) > 1:
        yield "The numbers fit more than one depth range; your graphics API decides which holds."
    is_flipped = lens.fov_y_deg and lens.y_flipped and not lens.x_flipped
    if is_flipped and evidence.convention.clip_signs[1] > 0:
        yield "The projection flips y, as Vulkan needs. In OpenGL the picture is upside down."
    if (
        lens.fov_y_deg
        and lens.far is None
        and lens.depth != "1..0"
        and evidence.matrix.error[2, 2] > 1e-6
    ):
        yield "With so few digits, a far plane that is merely distant looks infinite."
    if lens.height and (stretched := _aspect(evidence)):
        yield f"{stretched} For a flat overlay that may be meant."


def _other_fov(evidence: Evidence) -> Reading | None:
    """The text's own angle may be in radians or degrees, and vertical or horizontal."""
    lens, stated = evidence.lenses[0], evidence.stated.get("fov")
    if not (stated and lens.fov_y_deg):
        return None
    wide = math.degrees(2 * math.atan(lens.aspect / abs(evidence.focal[0])))
    meant = math.degrees(stated) if stated < math.pi else stated
    if any(
        math.isclose(a, b, rel_tol=_STATED_LEEWAY)
        for a in (lens.fov_y_deg, wide)
        for b in (meant, stated)
    ):
        return None
    explanation = (
        f"The text gives {number(meant)}°, but the matrix has {number(lens.fov_y_deg, 1)}°."
    )
    return Reading(
        "unknown",
        "Another field of view",
        explanation,
        "The y scale is 1 / tan(fov / 2), with the angle in radians.",
    )


def _no_projection(matrix: Measured) -> Reading:
    if not matrix.values.any():
        return never_set("projection", matrix)
    pattern = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 1], [0, 0, 1, 0]], bool)
    strays = [f"[{row}][{column}]" for row, column in np.argwhere((matrix.values != 0) != pattern)]
    explanation = "It has the pattern of neither a perspective nor an orthographic matrix."
    if len(strays) <= 3:
        explanation += (
            f" It differs from a perspective's in {' and '.join(strays)}, as [row][column]."
        )
    fix = "A perspective is zero but for [0][0], [1][1], [2][2], [2][3], and −1 in [3][2]."
    return Reading("unknown", "Not a projection", explanation, fix)
