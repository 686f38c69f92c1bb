"""Readings of a view matrix: each is one account of the camera that its author meant."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app.doctor.faults import fault_named, fix_for_form
from app.doctor.measured import Measured
from app.doctor.mistakes import invert
from app.doctor.shapes import Axes, RecoveredPose, recover_pose, shape_of
from app.maths.conventions import Convention, Signs
from app.maths.formatting import number, sentence, vector
from app.maths.vectors import Vec3, angle_deg, vec3

COLLAPSE_FIX = (
    "Choose an up that is not parallel to target − eye, such as (0, 0, −1) for looking straight "
    "down, and keep the eye away from the target."
)
_ASK_FOR_CAMERA = "Give the intended eye, target and up to narrow this down."


@dataclass(frozen=True)
class Reading:
    fault: str
    title: str
    explanation: str
    fix: str
    eye: Vec3 | None = None
    forward: Vec3 | None = None
    up: Vec3 | None = None
    world_signs: Signs = (1, 1, 1)
    """From our world to the user's own, whose z may be mirrored."""

    def __str__(self) -> str:
        return f"{self.fault}: {self.title}"

    @property
    def placement(self) -> RecoveredPose:
        return RecoveredPose(self.eye, self.forward, self.up)

    @property
    def own_world(self) -> RecoveredPose:
        """As the user's own program shows it."""
        signs = np.array(self.world_signs)
        return RecoveredPose(*(part and vec3(signs * part + 0.0) for part in self.placement))

    def as_finding(self) -> dict[str, str]:
        words = {"title": self.title, "explanation": self.explanation, "fix": self.fix}
        return {"fault": self.fault, **words}

    def as_json(self) -> dict[str, Any]:
        return (
            self.as_finding()
            | pose_as_json(self.placement)
            | {"own_world": pose_as_json(self.own_world)}
        )


def pose_as_json(pose: RecoveredPose) -> dict[str, Any]:
    return {key: value and list(value) for key, value in pose._asdict().items()}


def describe(placement: RecoveredPose, between: str = ", ") -> str:
    """As in "eye (0, 0, 5), forward (0, 0, −1), up (0, 1, 0)"."""
    parts = placement._asdict().items()
    return between.join(
        f"{name} {vector(round(part, 6) for part in value)}" for name, value in parts if value
    )


def read_alone(view: Measured, convention: Convention) -> list[Reading]:
    """What can be said with no intended camera. The first takes the matrix as it is."""
    shape, axes = shape_of(view), Axes(view)
    if not view.values[3].any():
        return [never_set("view matrix", view)]
    if shape == "rigid":
        return _rigid_readings(view, convention)
    if shape == "mirrored":
        lead = "The matrix is mirrored, and only the intended camera can tell in which axis."
        if convention.name == "opengl":
            lead += " Unity's worldToCameraMatrix is rightly so: for that, give --from unity."
        return [
            _reading("x-mirrored", lead, _flipped(view, -1, 1, 1)),
            _reading("forward-not-negated", lead, _flipped(view, 1, 1, -1)),
        ]
    if shape == "collapsed" and view.is_affine and not axes.lengths[0] > 1e-6:
        return [_collapsed(view)]
    if shape in ("scaled", "skewed") and axes.volume > 0 and (name := _telltale(axes)):
        return [_reading(name, summary(view), view)]
    return [unknown(summary(view), _ASK_FOR_CAMERA, recover_pose(view))]


def unknown(explanation: str, fix: str, placement: RecoveredPose) -> Reading:
    return Reading("unknown", "No known fault fits", explanation, fix, *placement)


def never_set(name: str, matrix: Measured) -> Reading:
    said = "Its last row is zero: it was built on zeros, or multiplied entry by entry"
    if not matrix.values.any():
        said = "Every entry is zero: it was never set, or was built on a matrix of zeros"
    fix = (
        "Start from the identity, as glm::mat4(1.0f) or np.eye(4), and check that the matrix is "
        "set before it is used."
    )
    explanation = f"{said}. With w = 0, nothing that goes through the {name} is drawn."
    return Reading("never-set", f"The {name} was never set", explanation, fix)


def one_entry(row: int, column: int, placement: RecoveredPose) -> Reading:
    explanation = f"Every entry is right but [{row}][{column}], counted as [row][column] from 0."
    fix = "Look for a wrong sign or index in the line that sets that entry."
    return Reading("one-entry", "One wrong entry", explanation, fix, *placement)


def summary(view: Measured) -> str:
    """One sentence on what the matrix does to space."""
    shape, axes = shape_of(view), Axes(view)
    if shape == "projective":
        return f"The last row is {vector(view.values[3])}, where a view matrix has (0, 0, 0, 1)."
    if shape == "collapsed":
        return "The matrix is singular: its axes lie in one plane, so it flattens the scene."
    mirrored = "mirrored and " if axes.volume < 0 else ""
    if shape == "scaled":
        return f"The matrix is {mirrored}scaled: its axes have lengths {vector(axes.lengths)}."
    if shape == "skewed":
        angles = {
            f"{'xyz'[a]} and {'xyz'[b]}": angle_deg(axes.rows[a], axes.rows[b])
            for a, b in ((0, 1), (0, 2), (1, 2))
        }
        worst = max(angles, key=lambda pair: abs(angles[pair] - 90))
        return f"The matrix is {mirrored}skewed: {worst} meet at {number(angles[worst])}°, not 90°."
    if np.array_equal(view.values, np.eye(4)):
        return "The matrix is the identity, which is rigid, but may never have been set."
    return f"The matrix is {shape}."


def _rigid_readings(view: Measured, convention: Convention) -> list[Reading]:
    """The same numbers are a camera in four conventions."""
    is_pose, has_y_down = convention.camera_to_world, convention.axis_signs[1] < 0
    first = Reading(
        "none",
        "A valid camera pose" if is_pose else "A valid view matrix",
        f"{summary(view)} It only turns and moves, as a camera's matrix should.",
        "Give the intended eye, target and up to learn whether it is the camera that you meant.",
        *recover_pose(view),
    )
    # Each is inverted in its own axes, and only then turned to ours.
    own = np.outer([*convention.axis_signs, 1], [*convention.world_signs, 1])
    inverse = view.scaled(own).through(invert).scaled(own)
    way = "world to camera" if is_pose else "camera to world"
    axes = f"{'OpenGL' if has_y_down else 'OpenCV'}'s axes"
    readings = [first]
    for name, title, mended in (
        ("inverse", way, inverse),
        ("opencv-axes", axes, _opencv(view)),
        ("inverse+opencv-axes", f"{way}, with {axes}", _opencv(inverse)),
    ):
        fix = fix_for_form(fault_named(name), convention, convention.row_vectors)
        explanation = f"This is the camera in another convention: {title}."
        readings.append(
            Reading(name, sentence(title)[:-1], explanation, fix, *recover_pose(mended))
        )
    return readings


def _telltale(axes: Axes) -> str | None:
    """Three faults leave a mark on the axes, whatever the camera."""
    x_unit, y_unit, z_unit = map(axes.is_unit, range(3))
    if not axes.orthogonal:
        only_y_leans = axes.perpendicular(0, 1) and axes.perpendicular(0, 2)
        return "up-not-orthogonalised" if only_y_leans and x_unit and z_unit else None
    if z_unit and axes.same_length(0, 1):
        return "side-not-normalised"
    return "forward-not-normalised" if x_unit and y_unit else None


def _collapsed(view: Measured) -> Reading:
    cause = (
        "The x and y axes collapsed: up was parallel to the view direction, or zero, so up × z "
        "is zero and the whole scene lands on one line."
        if Axes(view).lengths[2]
        else "All three axes collapsed: eye and target coincide, so there is no view direction."
    )
    return Reading("collapsed-axes", "Collapsed axes", cause, COLLAPSE_FIX, *recover_pose(view))


def _reading(name: str, lead: str, mended: Measured) -> Reading:
    fault = fault_named(name)
    explanation = f"{lead} {fault.explanation}"
    return Reading(name, fault.title, explanation, fault.fix, *recover_pose(mended))


def _opencv(view: Measured) -> Measured:
    return _flipped(view, 1, -1, -1)


def _flipped(view: Measured, *signs: int) -> Measured:
    return view.scaled(np.array([*signs, 1])[:, None])
