"""What is wrong in itself with a draw's matrices, wherever its object may be."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import combinations

import numpy as np

from app.doctor.examination import Intent, examine_lens
from app.doctor.lens_faults import undone
from app.doctor.lenses import roundness
from app.doctor.measured import Measured
from app.doctor.products import ELEMENTWISE
from app.doctor.readings import COLLAPSE_FIX, Reading, never_set
from app.doctor.shapes import Axes, is_perspective, split_product
from app.maths.conventions import SOURCES
from app.maths.formatting import number, sentence
from app.maths.vectors import Array
from app.watcher.frames import Draw, Factor
from app.watcher.passes import (
    VIEW_ROLES,
    Pass,
    exactly,
    has_depth_along_w,
    is_affine,
    is_transposed,
)

_LESS = {0x0201: "GL_LESS", 0x0203: "GL_LEQUAL"}
_PERSPECTIVE_PLACES = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 1], [0, 0, 0, 0]], bool)
# These still give a picture. The other faults of a lens are believed only if nothing is drawn.
_VISIBLE = ("degrees-as-radians", "radians-twice", "fov-aspect-swapped", "aspect-mismatch")
_DRAWS_TRIED = 20
_SCREENS = (1, 5 / 4, 4 / 3, 3 / 2, 16 / 10, 16 / 9)
_SET_FIX = (
    "Set it after glUseProgram, and before the draw. Start it from the identity, as "
    "glm::mat4(1.0f) or np.eye(4)."
)


def draw_fault(draw: Draw) -> Reading | None:
    """The first that is found, as each would hide the next."""
    factors = draw.factors if draw.order is not None else None
    if factors is None:
        # Its formula is unknown, so a zero may be harmless. It is blamed only for a blank.
        used = [Factor(name, draw.uniforms[name]) for name in draw.used]
        factors = (used or draw.likely_factors) if draw.samples == 0 else ()
        return next(filter(None, (_unusable(each, draw) for each in factors)), None)
    for each in factors:
        if fault := _unusable(each, draw):
            return fault
    return _transposed(factors, draw) or _order(factors, draw) or _w_zero(draw)


def _unusable(factor: Factor, draw: Draw) -> Reading | None:
    matrix, title = factor.matrix, factor.title
    if factor.form == "inverse({})":
        matrix = draw.uniforms[factor.name]
    if not np.isfinite(matrix).all():
        cause = "Look for a division by zero, or a vector of length zero that is normalised."
        fixes = {
            "view": COLLAPSE_FIX,
            "projection": "Keep near from far, and the aspect from zero.",
        }
        said = f"Some entries of {title} are NaN or infinite, so nothing that uses it is drawn."
        return Reading("not-finite", f"{title} is not finite", said, fixes.get(factor.role, cause))
    if matrix[3].any():
        return None
    if not matrix.any() and (block := draw.blocks.get(factor.name)):
        said = f"It is in the uniform block “{block}”, which has no buffer, or has zeros there."
        fix = (
            "Bind the block and its buffer to the same point, with glUniformBlockBinding and "
            "glBindBufferBase, and write the matrix into the buffer. glUniformMatrix4fv cannot."
        )
        return Reading("never-set", f"{title} is all zeros", said, fix)
    if not matrix.any():
        return _never_set(factor, draw.missing)
    has_pattern = matrix[2, 3] and not matrix[~_PERSPECTIVE_PLACES].any()
    if has_pattern and factor.role in ("mvp", "view-projection"):
        return replace(ELEMENTWISE, title=f"{title} was multiplied entry by entry")
    if factor.role == "projection" and undone(exactly(matrix)):
        return None  # The lens's own fault says more.
    return never_set(f"matrix {title}", exactly(matrix))


def _never_set(factor: Factor, missing: Sequence[str]) -> Reading:
    def likeness(name: str) -> float:
        has_role = factor.role and Factor(name, factor.matrix).role == factor.role
        return max(
            SequenceMatcher(None, name.lower(), factor.name.lower()).ratio(), 0.75 * bool(has_role)
        )

    title, nearest = factor.title, max(missing, key=likeness, default="")
    if nearest and likeness(nearest) >= 0.7:
        return Reading(
            "no-such-uniform",
            f"“{nearest}” is not in your shader, so {title} is still zero",
            f"glGetUniformLocation gave −1 for “{nearest}”. OpenGL ignores a value that is set "
            "there, and reports no error.",
            f"Look it up as {title}.",
        )
    said = (
        f"Every entry of {title} is zero. It was never set, or was set while another program was "
        "in use, or was built on a matrix of zeros."
    )
    if missing:
        said += f" These names were looked up, but are not in the shader: {', '.join(missing[:5])}."
    return Reading("never-set", f"{title} is all zeros", said, _SET_FIX)


def _transposed(factors: Sequence[Factor], draw: Draw) -> Reading | None:
    wrong = [each for each in factors if is_transposed(each.matrix)]
    # The identity with one entry in its last row is a perspective too, if a plain one.
    is_plain = len(wrong) == 1 and is_affine(wrong[0].matrix.T) and not wrong[0].matrix[3, :2].any()
    has_other = sum(not is_affine(each.matrix) for each in factors) > 1
    if not wrong or (is_plain and not has_other and draw.samples != 0):
        return None
    names = " and ".join(each.title for each in wrong)
    fix = (
        "Change the transpose argument of glUniformMatrix4fv: GL_FALSE for GLM and pyrr, and "
        "GL_TRUE for a matrix that is stored row by row. With moderngl, write the bytes of its .T."
    )
    if wrong[0].form == "transpose({})":
        fix = "The shader has the vector on the left. Put it on the right, as in matrix * vector."
    said = (
        f"The shader gets {names} with rows and columns exchanged, so what should move a vertex "
        "changes its w."
    )
    return Reading("transposed", f"{names} {'are' if wrong[1:] else 'is'} transposed", said, fix)


def _order(factors: Sequence[Factor], draw: Draw) -> Reading | None:
    for outer, inner in combinations(factors, 2):
        is_exchanged = (
            outer.role == "projection" and is_affine(outer.matrix) and inner.role == "view"
        )
        if is_exchanged and has_depth_along_w(inner.matrix) and not has_depth_along_w(draw.product):
            said = f"{inner.title} holds a projection, and {outer.title} does not."
            fix = "Upload each matrix to its own uniform."
            return Reading(
                "product-order", f"{outer.title} and {inner.title} are exchanged", said, fix
            )
        is_placing = outer.role in ("model", "model-view", *VIEW_ROLES) and is_affine(outer.matrix)
        is_lens = has_depth_along_w(inner.matrix) or inner.role == "projection"
        is_broken = is_lens and is_affine(outer.matrix) and draw.samples == 0
        if is_lens and (is_placing or (is_broken and not has_depth_along_w(draw.product))):
            first = "the projection must come first"
        elif outer.role == "model" and inner.role == "view" and "model" in outer.name.lower():
            first = "the view must come before the model"
        else:
            continue
        if not np.allclose(outer.matrix @ inner.matrix, inner.matrix @ outer.matrix, atol=1e-6):
            return Reading(
                "product-order",
                f"Your shader computes {' · '.join(map(str, factors))}",
                f"A vertex meets the matrices from right to left, so {first}.",
                "Write projection * view * model * position.",
            )
    if factors and _is_view_times_lens(factors[0].matrix):
        fix = "Multiply as projection × view. With row vectors, as in pyrr, it is the reverse."
        if factors[0].name == "GL_PROJECTION":
            fix = (
                "Call gluLookAt after glMatrixMode(GL_MODELVIEW), or at least after gluPerspective."
            )
        said = f"{factors[0].title} is a view times a projection. The projection must come first."
        return Reading("product-order", "Multiplied in the wrong order", said, fix)
    return None


def _is_view_times_lens(matrix: Array) -> bool:
    """The lens's last row survives, and three of its columns become the view's axes."""
    x, y, z, w = matrix[3].tolist()
    if x or y or w or abs(z) != 1 or has_depth_along_w(matrix):
        return False
    columns = np.eye(4)
    columns[:3, :3] = matrix[:3, [0, 1, 3]].T
    return Axes(exactly(columns)).orthogonal and not Axes(exactly(columns)).collapsed


def _w_zero(draw: Draw) -> Reading | None:
    if draw.samples != 0 or draw.inner[0, 3].any() or not draw.is_exact or draw.is_sky:
        return None
    # Stars are drawn so on purpose, through a lens that has no far plane.
    if (
        has_depth_along_w(draw.product)
        and abs(draw.product[2, :3]).sum() <= abs(draw.product[3, :3]).sum()
    ):
        return None
    return Reading(
        "w-zero",
        "The vertex has w = 0",
        "With w = 0 it is a direction, so every translation is dropped, the camera's too.",
        "In the vertex shader, write vec4(position, 1.0).",
    )


def lens_faults(group: Pass, fills_window: bool) -> Iterator[Reading]:
    """Of a pass whose draws have no fault of their own."""
    draw, parts = group.subject, group.parts
    if draw.order is None or draw.is_sky or is_affine(parts.outer) or not group.size:
        return
    names = [each for each in draw.factors or () if not is_affine(each.matrix)]
    is_alone = [each.role for each in names] == ["projection"] or parts.view is not None
    is_blank = all(each.samples == 0 for each in group.draws)
    size = group.size if fills_window and _may_be_stretched(group) else None
    for fault in _of_lens(parts.outer.tobytes(), is_alone, size):
        if is_blank or fault.fault in (*_VISIBLE, "bad-near", "last-entry-one"):
            yield fault
    yield from _swapped(parts.outer, draw)


def _may_be_stretched(group: Pass) -> bool:
    """Some programs put the aspect into the model's scale, and some choose an odd one."""
    if not (group.rig and group.rig.lens and group.size):
        return False
    (width, height), aspect = group.size, group.rig.lens.aspect
    slips = (*_SCREENS, width // height, height / width)
    if abs(aspect * height / width - 1) < 0.01 or not np.isclose(aspect, slips, 0.003).any():
        return False
    models = (group.world_from_model(each) for each in group.draws[:_DRAWS_TRIED])
    seen = (group.rig.view_from_world @ each for each in models if each is not None)
    return any(abs(x - y) < 0.02 * y for x, y in (np.linalg.norm(m[:2, :3], axis=1) for m in seen))


@lru_cache(maxsize=32)
def _of_lens(data: bytes, is_alone: bool, size: tuple[int, int] | None) -> list[Reading]:
    matrix, intent = (
        exactly(np.frombuffer(data).reshape(4, 4)),
        Intent(SOURCES["opengl"], size=size),
    )
    if is_alone and (is_perspective(matrix) or _is_broken_lens(matrix)):
        return [each for each in examine_lens(matrix, intent).findings if each.fault != "unknown"]
    if not has_depth_along_w(matrix.values):
        return []
    projection, view = split_product(matrix)
    values = projection.values * (abs(projection.values) > projection.error)
    if not Axes(view).orthogonal:
        return []
    # A model that is stretched along one of the camera's axes looks just like another lens.
    is_askew = all(
        np.count_nonzero(abs(row) > 1e-3 * abs(row).max()) > 1 for row in view.values[:2, :3]
    )
    is_inverted = bool(size and np.isclose(values[1, 1] / values[0, 0], size[1] / size[0]))
    believed = {
        *_VISIBLE[:2],
        *_VISIBLE[2:] * (is_askew or is_inverted),
        *["bad-near"] * (not values[2, 3]),
    }
    found = examine_lens(replace(projection, values=values), intent).findings
    return [each for each in found if each.fault in believed]


def _is_broken_lens(matrix: Measured) -> bool:
    """A right lens times a step back looks like one whose last entry was left at 1."""
    if not (broken := undone(matrix)):
        return False
    return not matrix.values[3].any() or roundness(broken[1]) < roundness(split_product(matrix)[0])


def _swapped(lens: Array, draw: Draw) -> Iterator[Reading]:
    """Depth is slope + offset / w, and must grow with w under the usual test."""
    test = _LESS.get(draw.state.depth)
    if not (test and has_depth_along_w(lens)) or draw.state.is_reversed:
        return
    slope = lens[2, :3] @ lens[3, :3] / (lens[3, :3] @ lens[3, :3])
    offset = lens[2, 3] - slope * lens[3, 3]
    if offset > 0 and slope < -1:
        near, far = (number(float(f"{offset / (end - slope):.3g}")) for end in (-1, 1))
        yield Reading(
            "near-far-swapped",
            "Near and far are exchanged",
            sentence(
                f"near is {near} and far is {far}, so depth runs backwards. The depth test is "
                f"still {test}, so what is farthest hides the rest"
            ),
            "Pass near before far. If you meant reversed depth, use GL_GREATER, and clear it to 0.",
        )
