"""Products of projection, view and model: splitting them, and the ways of multiplying wrongly."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import permutations

import numpy as np

from app.doctor.diagnosis import Diagnosis
from app.doctor.examination import (
    Intent,
    examine_lens,
    examine_view,
    upright,
    with_lens,
    with_notes,
)
from app.doctor.lenses import read_lenses, roundness
from app.doctor.measured import FLOAT32_NOISE, Measured, joined
from app.doctor.mistakes import Mistake, build, invert
from app.doctor.printed import Printed
from app.doctor.readings import Reading, describe, never_set
from app.doctor.roles import Roles
from app.doctor.shapes import Axes, is_orthographic, kind_of, recover_pose, split_product
from app.maths.transforms import homogeneous
from app.maths.vectors import Array

_NO_DEPTH = "An orthographic product cannot show where the eye is along its line of sight."
ELEMENTWISE = Reading(
    "elementwise-product",
    "Multiplied entry by entry",
    "Each entry is the product of the two in its place, which is no "
    "matrix product. w is then zero.",
    "In numpy and PyTorch write projection @ view: there, * multiplies entry by entry.",
)
_ONLY_W = np.outer([0, 0, 0, 1], [0, 0, -1, 0])
_VALID_PRODUCT = Reading(
    "none",
    "A product of matrices",
    "It holds the model matrix, which may account for any move, turn or scale.",
    "Paste the factors apart, with labels.",
)


def examine_product(matrix: Measured, intent: Intent) -> Diagnosis:
    intent = replace(intent, convention=replace(intent.convention, camera_to_world=False))
    if matrix.is_affine and (box := _box_for_pose(matrix, intent)):
        return box
    convention = intent.convention
    _, y_sign, z_sign = convention.axis_signs
    y_sign *= convention.clip_signs[1]
    options = []
    # A flip of y may belong to either factor. Only an intended camera can tell.
    for sign in (y_sign, -y_sign):
        projection, view = split_product(matrix, z_sign, sign)
        found = replace(examine_view(view, intent), kind="view-projection", matrix=matrix.values)
        options.append((found.fault != "none", with_lens(found, projection, intent)))
    is_wrong, best = min(options, key=lambda option: option[0])
    if best is options[1][1] and not (intent.pose or intent.is_convention_named):
        best = with_notes(
            best, "A left-handed program, or one with x mirrored, gives this product too."
        )
    # The lens settles which way the camera looks.
    best = replace(
        best, readings=[r for r in best.readings if is_wrong or r.fault == "none" or not r.forward]
    )
    return with_notes(best, _NO_DEPTH * matrix.is_affine)


def _box_for_pose(matrix: Measured, intent: Intent) -> Diagnosis | None:
    """Sliding the box is the same as moving the eye, so only the camera's axes can be judged."""
    if not (pose := intent.usable_pose):
        return None
    view = build(Mistake.NONE, pose, intent.convention)
    box = _divided(matrix, lambda values: values @ invert(view), intent)
    if (
        not is_orthographic(box)
        or box.values[0, 0] * intent.convention.clip_signs[0] * intent.convention.axis_signs[0] < 0
    ):
        return None
    found = examine_view(Measured(view, np.zeros((4, 4))), intent)
    found = with_lens(replace(found, kind="view-projection", matrix=matrix.values), box, intent)
    return with_notes(found, f"{_NO_DEPTH} With the intended eye, this is its box.")


def misbuilt_products(matrix: Measured, intent: Intent) -> Iterator[Diagnosis]:
    """The intended view and some projection, put together in a wrong way."""
    if not (pose := intent.usable_pose):
        return
    view = build(Mistake.NONE, pose, replace(intent.convention, camera_to_world=False))
    right = _divided(matrix, lambda values: values @ invert(view), intent)
    backwards = _divided(matrix, lambda values: invert(view) @ values, intent)
    ways = []
    # A move or a flip has a projection's pattern too, but a real lens scales depth.
    is_lens = not backwards.is_affine or abs(abs(backwards.values[2, 2]) - 1) > 0.05
    # A camera on an axis fits both orders. Then the right one stands, if it shows the target.
    target = homogeneous(matrix.values, pose.target)
    works = roundness(right) < 99 and abs(target[2]) < target[3]
    if is_lens and not works and roundness(backwards) < min(6, *map(roundness, (matrix, right))):
        ways.append((_wrong_order("view × projection", "projection × view"), backwards))
    if not matrix.values[3].any() and matrix.values.any():
        # The −1 of a perspective meets a zero of the view, and is lost.
        quotient = _divided(
            matrix, lambda values: values / np.where(abs(view) > 1e-9, view, np.inf), intent
        )
        quotient.values[3, 2] = -1
        if roundness(quotient) <= 5 < roundness(replace(matrix, values=matrix.values + _ONLY_W)):
            ways.append((ELEMENTWISE, quotient))
    for fault, lens in ways:
        found = Diagnosis("view-projection", matrix.values, [fault], [], [], findings=[fault])
        lenses = read_lenses(lens, intent.convention.depth or "-1..1")
        yield replace(found, lenses=lenses, view_from_world=np.eye(4), clip_from_view=matrix.values)


def _wrong_order(found: str, wanted: str) -> Reading:
    explanation = f"The factors are right, but this is {found}."
    fix = f"Multiply as {wanted}. A library with row vectors, such as pyrr, takes them in reverse."
    return Reading("product-order", "Multiplied in the wrong order", explanation, fix)


def product_fault(
    product: Measured, factors: Mapping[str, Measured], is_whole: bool
) -> Reading | None:
    """`factors` are in the right order. With one missing, only a known fault is named."""

    def is_made_by(
        names: Sequence[str], multiply: Callable[[Array, Array], Array] = np.matmul
    ) -> bool:
        made = joined(*(factors[name] for name in names)).through(
            lambda values: reduce(multiply, values.reshape(-1, 4, 4))
        )
        return bool((abs(made.values - product.values) <= 1.5 * made.slack + product.slack).all())

    wanted = " × ".join(factors)
    if is_made_by(list(factors)):
        return None
    for order in permutations(factors):
        if is_made_by(order):
            return _wrong_order(" × ".join(order), wanted)
    if is_made_by(list(factors), np.multiply):
        return ELEMENTWISE
    said = f"It is not {wanted}, nor those factors in any other order."
    fix = "Print the factors and their product at the same moment, and check the multiplication."
    return (
        Reading("unknown", "The product does not match its factors", said, fix)
        if is_whole
        else None
    )


def _divided(matrix: Measured, divide: Callable[[Array], Array], intent: Intent) -> Measured:
    """With what is zero within its error set to zero."""
    noise = np.max(intent.pose_error) * np.abs(matrix.values[:, :3]).max(axis=1, keepdims=True)
    sizes = np.abs(matrix.values[:, :3]).max(axis=1, keepdims=True) * FLOAT32_NOISE
    quotient = replace(matrix, error=matrix.error + sizes + noise).through(divide)
    return replace(quotient, values=quotient.values * (abs(quotient.values) > quotient.error))


def lens_or_product(matrix: Measured, mended: Measured, intent: Intent) -> Diagnosis:
    """A broken projection can be a right product too. The intended camera decides, or roundness."""
    lens, product = examine_lens(matrix, intent), examine_product(matrix, intent)
    is_product = product.healthy and (
        intent.pose or roundness(split_product(matrix)[0]) < roundness(mended)
    )
    if is_product:
        return with_notes(
            product, f"If this is the projection alone, it has a fault: {lens.fault}."
        )
    eye = examine_product(matrix, replace(intent, pose=None))
    said = (
        "It is right only as a projection times a camera with "
        f"{describe(eye.readings[0].own_world)}."
    )
    return with_notes(lens, said * eye.healthy)


def product_with_model(product: Measured, main: Printed, roles: Roles, intent: Intent) -> Diagnosis:
    holds_model = main.role == "mvp"
    if holds_model and roles.model:
        model = upright(roles.model.matrix)
        parts = joined(product, model).through(
            lambda v: v[:16].reshape(4, 4) @ invert(v[16:].reshape(4, 4))
        )
        product, holds_model = (parts, False) if np.isfinite(parts.error).all() else (product, True)
    if not product.values.any():
        fault = never_set("product", product)
        return Diagnosis("view-projection", product.values, [fault], [], [], findings=[fault])
    if kind_of(product) != "view" or (
        product.is_affine and Axes(product).orthogonal and not Axes(product).collapsed
    ):
        found = examine_product(product, intent)
        return allowing_for_model(found) if holds_model else found
    said = "It does not split into a projection and a camera"
    found = Diagnosis(
        "view-projection",
        product.values,
        [_VALID_PRODUCT],
        [],
        [],
        view_from_world=np.eye(4),
        clip_from_view=product.values,
    )
    if holds_model and np.linalg.matrix_rank(product.values) == 4:
        return replace(
            found,
            doubt="they cannot be told apart",
            notes=[f"{said}, as the model matrix may stretch it. Paste the three apart."],
        )
    fault = Reading(
        "unknown",
        "Not a projection times a view",
        f"{said}.",
        "Paste the factors apart, with labels.",
    )
    return replace(found, readings=[fault], findings=[fault])


def allowing_for_model(found: Diagnosis) -> Diagnosis:
    """A model matrix in a product may move, turn, scale or mirror it. None of that is a fault."""
    note = "This product holds the model matrix, so its camera is as the object sees it."
    excused = [
        each
        for each in found.findings
        if each.forward and found.shape not in ("projective", "collapsed")
    ]
    if not excused or found.view_from_world is None:
        return with_notes(found, note * (found.expected is None))
    pose = recover_pose(Measured(found.view_from_world, np.zeros((4, 4))))
    readings = [
        *(each for each in found.findings if each not in excused),
        replace(_VALID_PRODUCT, **pose._asdict()),
    ]
    perhaps = f" If the model matrix is the identity, the fault is {excused[0].fault}." * (
        excused[0].fault != "unknown"
    )
    doubt = "it is not the intended view alone" if found.expected is not None else ""
    found = replace(
        found, readings=readings, findings=readings[:-1], doubt=doubt, expected=None, notes=[]
    )
    return with_notes(found, f"{note}{perhaps} Paste the model matrix apart, to judge the camera.")
