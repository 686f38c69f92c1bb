"""Tries a user's own lookAt on many cameras, and names its fault."""

import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from app.doctor.calling import Calls, CannotCall, Result, call_for_all
from app.doctor.faults import FAULTS, Fault, fix_for_form
from app.doctor.matching import cost, lone_wrong_entry, matches_among, matching_faults
from app.doctor.measured import Measured
from app.doctor.mistakes import Mistake, Pose, build
from app.doctor.readings import one_entry
from app.doctor.shapes import RecoveredPose
from app.doctor.steps import account, wrong_steps
from app.maths.conventions import SOURCES, Convention, convention_named
from app.maths.formatting import matrix_lines, sentence, vector
from app.maths.plain_text import Printable
from app.maths.vectors import Array, angle_deg, cross, length, unit, vec3
from app.scene.display import require_choice

COUNT = 240
_ORIGIN, _Y, _Z = (0, 0, 0), (0, 1, 0), (0, 0, 1)
_SIMPLE = (
    ((0, 0, 5), _ORIGIN, _Y),
    ((5, 0, 0), _ORIGIN, _Y),
    ((0, 0, -5), _ORIGIN, _Y),
    ((-5, 0, 0), _ORIGIN, _Y),
    ((3, 0, 4), _ORIGIN, _Y),
    ((0, 3, 4), _ORIGIN, _Y),
    ((0, -3, 4), _ORIGIN, _Y),
    ((1, 0, 5), (1, 0, 0), _Y),
    (_ORIGIN, (0, 0, -1), _Y),
    (_ORIGIN, (3, 0, 4), _Y),
    ((0, 0, 5), _ORIGIN, (1, 0, 0)),
    ((0, 0, 5), _ORIGIN, (0, 2, 0)),
    ((0, 0, 5), _ORIGIN, (0, -1, 0)),
    ((0, -5, 0), _ORIGIN, _Z),
    ((0, 5, 0), _ORIGIN, (0, 0, -1)),
    ((3, 2, 4), _Y, _Y),
    ((-3, 2, -4), _Y, _Y),
    ((3, 2, 4), _Z, _Z),
    ((0, 10, 1), _ORIGIN, _Y),
    ((0, -10, 1), _ORIGIN, _Y),
    ((0, 100, 1), _ORIGIN, _Y),
    ((0, 0, 0.5), _ORIGIN, _Y),
    ((2, 2, 2), (2, 5, 3), (1, 0, 1)),
)
_SEARCHED = 8
# A fault must explain this share of the wrong answers to be named.
_MAJORITY = 0.6
_UNKNOWN_FIX = "Run it on the example, and compare its x, y and z with the expected rows."
LAYOUTS = ("rows", "columns")
# Room for float32, and for a small number added to a length to avoid dividing by zero.
_LEEWAY = 2e-5
# Many functions take another up when the view is this near to theirs, and rightly.
_STEEP_DEG = 8.2
WAY_FORWARD = (
    "Call it yourself, with an expression in eye, target and up that gives the matrix's numbers, "
    'such as --call "Camera(Vec(*eye), Vec(*target), Vec(*up)).view().rows".'
)
# The usual ones first, as several conventions have the same matrix.
_OTHERS = (
    *("opengl", "opencv", "nerf", "opencv-pose", "direct3d", "pytorch3d", "unity"),
    *("direct3d-pose", "pytorch3d-pose"),
)


@cache
def trial_poses() -> tuple[Pose, ...]:
    poses = [Pose(*map(vec3, pose)) for pose in _SIMPLE]
    random = np.random.default_rng(1975)
    while len(poses) < COUNT:
        # Whole numbers come first; then decimals, at sizes from centimetres to kilometres.
        is_plain = len(poses) < COUNT / 2
        eye, target, up = random.uniform(-9, 9, (3, 3)).round(0 if is_plain else 2) + 0.0
        scale = 1 if is_plain else random.choice([0.01, 1, 1, 100])
        up = up if len(poses) % 2 else np.array(_Y)
        if length(eye - target) >= 2 and up.any() and 8 < angle_deg(up, target - eye) < 172:
            poses.append(
                Pose(vec3((eye * scale).round(4)), vec3((target * scale).round(4)), vec3(up))
            )
    return tuple(poses)


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(Printable):
    fault: str
    explanation: str
    fix: str
    tried: int
    wrong: int = 0
    example: Pose | None = None
    """The simplest camera that shows the fault."""
    returned: Array | None = None
    expected: Array | None = None
    right_as: list[str] | None = None
    """For a function that is judged wrong: the flags under which it is wholly right."""
    was_called: bool = True
    """If not, nothing is known of it, and the explanation says why."""

    @property
    def healthy(self) -> bool:
        return self.fault == "none"

    def as_json(self) -> dict[str, Any]:
        example = None
        if self.example:
            matrices = {"returned": self.returned, "expected": self.expected}
            example = {name: list(value) for name, value in self.example._asdict().items()} | {
                name: None if matrix is None else matrix.tolist()
                for name, matrix in matrices.items()
            }
        words = {"fault": self.fault, "explanation": self.explanation, "fix": self.fix}
        return {
            **words,
            "example": example,
            "tried": self.tried,
            "wrong": self.wrong,
            "right_as": self.right_as,
        }

    def __repr__(self) -> str:
        blocks = [textwrap.fill(f"{self.fault}: {self.explanation}", 88)]
        if self.right_as:
            other = (
                f"It is right only in another convention, {' '.join(self.right_as)}. "
                f"{_described(self.right_as)}"
            )
            blocks = [
                textwrap.fill(other, 88),
                f"If you did not mean that, this is its fault.\n{blocks[0]}",
            ]
        if not self.healthy:
            blocks.append(textwrap.fill(f"Fix: {self.fix}", 88))
        if self.example:
            eye, target, up = (vector(part, 4) for part in self.example)
            blocks.append(f"The simplest camera that shows it: eye {eye}, target {target}, up {up}")
        for title, matrix in (("Returned:", self.returned), ("Expected:", self.expected)):
            if matrix is not None:
                blocks.append("\n  ".join([title, *matrix_lines(matrix)]))
        return "\n\n".join(blocks)


class _Trial(NamedTuple):
    given: Pose
    """As the function got it, with its own up if it has a fixed one."""
    pose: Pose
    """As it is judged: in our world, and at the origin if only a rotation came back."""
    seen: Measured | str
    """The matrix for column vectors, or why there is none."""


class _Taken(NamedTuple):
    """All the results, taken in one way."""

    trials: list[_Trial]
    convention: Convention
    by_columns: bool
    remark: str

    def is_right(self, trial: _Trial) -> bool:
        if isinstance(trial.seen, str):
            return False
        wrong = wrong_steps(trial.seen, trial.pose, self.convention)
        if wrong and _from_pole(trial.pose) < _STEEP_DEG:
            return self.shows(FAULTS["wrong-up"], trial) or self.shows(FAULTS["cross-order"], trial)
        return not wrong

    def shows(self, fault: Fault, trial: _Trial) -> bool:
        seen = trial.seen
        return not isinstance(seen, str) and bool(
            matches_among([fault], seen, trial.pose, self.convention)
        )


def _from_pole(pose: Pose) -> float:
    return 90 - abs(90 - angle_deg(pose.up, np.subtract(pose.target, pose.eye)))


def check_look_at(
    function: Callable[..., Any], *, convention: str = "opengl", layout: str | None = None
) -> Verdict:
    """Its arguments are bound by their names. What it prints is dropped.

    `layout` is "rows", or "columns" for pyrr's. A PyGLM matrix needs neither.
    """
    require_flags(convention, layout)
    try:
        return judge(call_for_all(function, trial_poses()), convention, layout)
    except CannotCall as error:
        fix = "Wrap it in a function of eye, target and up that returns the matrix."
        return Verdict("unknown", f"It could not be called: {error}.", fix, 0, was_called=False)


def require_flags(convention: str, layout: str | None) -> None:
    convention_named(convention, SOURCES)
    if layout is not None:
        require_choice("layout", layout, LAYOUTS)


def judge(
    calls: Calls, convention: str, layout: str | None, errors: Sequence[Array] = ()
) -> Verdict:
    """`errors` are those of printing, for each camera."""

    def is_right(taken: _Taken) -> bool:
        return all(map(taken.is_right, taken.trials[::-1]))

    name = convention_named(convention, SOURCES).name
    with np.errstate(all="ignore"):
        ways = list(_ways_to_take(calls, SOURCES[name], layout, errors))
        if right := next(filter(is_right, ways), None):
            said = f"It is right for all {len(right.trials)} cameras. {right.remark}".strip()
            return Verdict("none", said, FAULTS["none"].fix, len(right.trials))
        best = min(
            map(_verdict_of, ways), key=lambda v: (v.fault == "unknown", cost(v.fault), v.wrong)
        )
        others = sorted(_OTHERS, key=lambda each: each == "direct3d" and _is_rotation(calls))
        hint = "If it is stored by columns, as OpenGL reads it, give --layout columns."
        hint *= "transposed" in best.fault.split("+") and not layout
        for laid, other in product((None, "columns"), dict.fromkeys((name, *others))):
            flags = ["--from", other] * (other != "opengl" or name != "opengl")
            flags += ["--layout", laid or "rows"] * bool(laid or layout)
            for taken in _ways_to_take(calls, SOURCES[other], laid, errors):
                if is_right(taken):
                    return replace(best, right_as=flags)
                is_close = sum(map(taken.is_right, taken.trials[-_SEARCHED:])) > _SEARCHED / 2
                if is_close and not hint and best.wrong > best.tried / 2:
                    hint = f"It is right for most cameras with {' '.join(flags)}."
    return replace(best, fix=f"{hint} Else: {best.fix}") if hint else best


def _is_rotation(calls: Calls) -> bool:
    return any(np.shape(each.get("matrix", ())) == (3, 3) for each in calls.results[0])


def _described(flags: list[str]) -> str:
    convention = SOURCES[flags[1] if flags[0] == "--from" else "opengl"]
    return (
        f"That is {convention.direction}, with axes that point "
        f"{convention.axes}{', laid out by columns' * ('columns' in flags)}."
    )


def _ways_to_take(
    calls: Calls, convention: Convention, layout: str | None, errors: Sequence[Array]
) -> Iterator[_Taken]:
    # A 4×4 shows which way it is laid out. A 3×3 does not, so it must be the convention's way.
    own = ["columns", *["rows"] * (not _is_rotation(calls))] if convention.row_vectors else ["rows"]
    layouts = [layout] if layout else own
    axes = np.eye(3)[[1, 2, 0]]
    ups = [None] if calls.takes_up else [*axes, *(0 - axes[:2] if calls.has_negative_axis else ())]
    # The cameras may be in a left-handed convention's own world, or in ours.
    worlds = (True, False) if convention.left_handed else (False,)
    for results, laid, up, is_own in product(calls.results, layouts, ups, worlds):
        backwards = "That direction must point from the target to the eye."
        trials, remarks = [], {f"{calls.remark} {backwards * (results is not calls.results[0])}"}
        for index, (given, result) in enumerate(zip(trial_poses(), results, strict=True)):
            given = given if up is None else given._replace(up=vec3(up))
            if up is None or 1 < angle_deg(up, np.subtract(given.target, given.eye)) < 179:
                is_position = calls.returns_position and not convention.camera_to_world
                rounding = errors[index] if errors else 0
                trial, remark = _trial(given, result, laid == "columns", is_position, rounding)
                trials.append(trial._replace(pose=trial.pose.mirrored) if is_own else trial)
                remarks.add(remark)
        remarks.add("" if up is None else f"Its up is fixed, at {vector(up)}.")
        yield _Taken(
            trials, convention, laid == "columns", " ".join(" ".join(sorted(remarks)).split())
        )


def _trial(
    given: Pose, result: Result, by_columns: bool, is_position: bool, rounding: Array | float
) -> tuple[_Trial, str]:
    if "error" in result:
        return _Trial(given, given, sentence(result["error"])), ""
    values, pose, remark = np.array(result["matrix"]), given, ""
    is_turned = values.shape == (4, 3) or (
        values.shape != (3, 4) and (by_columns or result.get("by_columns"))
    )
    values, rounding = (values.T, np.transpose(rounding)) if is_turned else (values, rounding)
    matrix = np.eye(4)
    matrix[: len(values), : len(values[0])] = values
    if "vector" in result:
        matrix[:3, 3] = result["vector"]
        # Beside a rotation, the camera's position will do as well as t.
        if is_position and np.allclose(result["vector"], given.eye, 1e-6, 0) and any(given.eye):
            remark = "Its vector is taken as the camera's position, and not as t."
            matrix[:3, 3] = -matrix[:3, :3] @ given.eye
    elif values.shape == (3, 3):
        pose = Pose((0.0, 0.0, 0.0), vec3(np.subtract(given.target, given.eye)), given.up)
        remark = "It returns a 3×3, so only the rotation is judged."
    if not np.isfinite(matrix).all():
        said = "It returned NaN or an infinite number, as comes of normalising a zero vector."
        return _Trial(given, pose, said), remark
    forward = np.subtract(given.target, given.eye)
    # An epsilon in a length matters more, the shorter the vector is.
    shortest = min(1, length(forward), length(cross(unit(given.up), unit(forward))))
    sizes = np.ones((4, 4))
    sizes[:3, 3] = sizes[3, :3] = max(1, length(given.eye))
    return _Trial(given, pose, Measured(matrix, _LEEWAY / shortest * sizes + rounding)), remark


def _verdict_of(taken: _Taken) -> Verdict:
    convention, tried = taken.convention, len(taken.trials)
    wrong = [trial for trial in taken.trials if not taken.is_right(trial)]
    # The later cameras are the more general, and so tell faults apart.
    searched = [
        (t.seen, t.pose)
        for t in wrong[::-1][:: -(-len(wrong) // _SEARCHED)]
        if isinstance(t.seen, Measured)
    ]
    suspects = {m.fault for seen, pose in searched for m in matching_faults(seen, pose, convention)}
    shown = {fault: [trial for trial in wrong if taken.shows(fault, trial)] for fault in suspects}
    ranked = sorted(shown, key=lambda fault: (-len(shown[fault]), cost(fault.name), fault.name))
    places = {lone_wrong_entry(seen, pose, convention) for seen, pose in searched}
    example = wrong[0]
    if ranked and len(shown[best := ranked[0]]) >= _MAJORITY * len(wrong):
        name, explanation, example = best.name, best.explanation, shown[best][0]
        fix = fix_for_form(best, convention, taken.by_columns)
    elif len(places) == 1 and (place := places.pop()):
        reading = one_entry(*((place[1], place[0]) if taken.by_columns else place), RecoveredPose())
        name, explanation, fix = reading.fault, reading.explanation, reading.fix
    elif isinstance(example.seen, str):
        name, explanation, fix = "unknown", example.seen, "Run it on the example."
    else:
        steps = account(*(searched or [(example.seen, example.pose)])[0], convention)[0]
        name, explanation, fix = (
            "unknown",
            f"No known fault gives its results. {steps}",
            _UNKNOWN_FIX,
        )

    count = f"all {tried}" if len(wrong) == tried else f"{len(wrong)} of {tried}"
    widest = math.ceil(max(_from_pole(trial.pose) for trial in wrong))
    steep = f", which all look within {widest}° of straight up or down" * (widest < 30)
    explanation = f"{explanation} It is wrong for {count} cameras{steep}. {taken.remark}".strip()
    returned = None if isinstance(example.seen, str) else example.seen.values
    expected = build(Mistake.NONE, example.pose, convention)
    return Verdict(name, explanation, fix, tried, len(wrong), example.given, returned, expected)
