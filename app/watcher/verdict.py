"""Judges frame after frame, and reports only what lasts, or is wrong in itself."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from app.doctor.readings import Reading
from app.doctor.shapes import RecoveredPose
from app.maths.vectors import cross
from app.watcher.blank import FEW_SAMPLES, NO_CAUSE, NO_DRAW, samples_of, unshown, why_blank
from app.watcher.frames import Frame
from app.watcher.matrix_faults import draw_fault, lens_faults
from app.watcher.passes import Pass, main_pass, passes_of
from app.watcher.report import Finding

# In recorded frames: how long a fault must last to be believed, and to be kept once it has gone.
_BELIEVED, _KEPT, _RECEDED = 2, 30, 20
_MAX_FINDINGS, _MAX_FLIP_GAP = 16, 10
# By this frame, what was on its way into the picture should be there.
_ARRIVED = 100
# A right program may pass through any of these, so they stand only while they hold.
_PASSING = {
    *("aspect-mismatch", "degrees-as-radians", "radians-twice", "nothing-drawn", "culled"),
    *("outside-frustum", "too-small", "camera-inside", "singular-model", "fov-aspect-swapped"),
}
_EVENTS = {"not-finite", "camera-flips"}
_MILD = {"aspect-mismatch", "camera-flips"}
_FLIP = Reading(
    "camera-flips",
    "The camera flips over",
    "It looked past straight up or down, and up reversed from one frame to the next.",
    "Keep the pitch between −89° and 89°, or turn up along with the camera.",
)


@dataclass
class _Streak:
    finding: Finding
    needed: int
    length: int = 0


def finding_of(reading: Reading, frame: Frame) -> Finding:
    return Finding(**reading.as_finding(), frame=frame.number, seen_in=frame)


class Judge:
    def __init__(self) -> None:
        self.blank_since: int | None = None
        """The frame from which nothing has been in sight."""
        self._streaks: dict[object, _Streak] = {}
        self._kept: dict[object, Finding] = {}
        self._count, self.has_shown, self._has_drawn = 0, False, False
        self._has_reached_screen = False
        self._main: Pass | None = None
        self._last_pose: tuple[int, RecoveredPose] | None = None

    @property
    def findings(self) -> list[Finding]:
        """The worst first, and then the earliest."""
        standing = {
            key: streak.finding
            for key, streak in self._streaks.items()
            if streak.length >= min(streak.needed, self._count)
        }
        found = (standing | self._kept).values()
        return sorted(found, key=lambda each: (each.fault in _MILD, each.frame))[:_MAX_FINDINGS]

    def add(self, frame: Frame, given: Iterable[Reading] | None = None) -> None:
        """`given` are the faults of printed matrices, which have no state to examine."""
        readings = [*(self._examine(frame) if given is None else given), *self._flips(frame)]
        before, self._streaks = self._streaks, {}
        self._count += 1
        for reading in readings:
            key = (
                reading.fault,
                reading.title * (reading.fault in ("never-set", "no-such-uniform")),
            )
            if key in self._streaks:
                continue
            is_receding = reading.fault == "outside-frustum" and self.has_shown
            new = _Streak(finding_of(reading, frame), _RECEDED if is_receding else _BELIEVED)
            streak = self._streaks[key] = before.get(key, new)
            streak.length += 1
            # The first frames may come before the window has a size.
            is_event = reading.fault in _EVENTS and frame.number >= _BELIEVED
            is_settled = streak.length >= _KEPT and reading.fault not in _PASSING
            if (is_event or is_settled) and len(self._kept) < _MAX_FINDINGS:
                self._kept.setdefault(key, streak.finding)

    def _examine(self, frame: Frame) -> list[Reading]:
        if not (main := main_pass(frame)):
            self._has_drawn |= frame.has_copies
            return [] if self._has_drawn else [NO_DRAW]
        self._has_drawn, found, before, self._main = True, [], self._main, main
        for each in passes_of(frame):
            if not each.size:
                continue  # Its window is minimised, or has no size yet.
            faults = list(filter(None, map(draw_fault, each.unlike_draws())))
            found += faults
            found += (
                [] if faults else lens_faults(each, each is main and _fills_window(main, frame))
            )
        if (hidden := unshown(frame)) and not self._has_reached_screen:
            return [*found, hidden]
        self._has_reached_screen = frame.is_swapped
        samples = samples_of(frame, main)
        if samples != 0:
            self.blank_since = None
        elif self.blank_since is None:
            self.blank_since = frame.number
        is_explained = any(each.fault not in _MILD for each in found)
        if samples is None or samples > FEW_SAMPLES:
            self.has_shown = True
        elif not is_explained and (cause := why_blank(frame, main, samples)):
            # Once the world has been seen, the user may just be looking at the sky.
            is_lasting = cause.fault == "depth-not-cleared" or cause.title.endswith("far plane")
            is_early = frame.number < _ARRIVED and _may_be_arriving(cause, main, before)
            found += [cause] * (is_lasting or not (self.has_shown or is_early))
        return found

    def _flips(self, frame: Frame) -> Iterator[Reading]:
        main = main_pass(frame)
        if not (main and main.rig and main.rig.pose.up):
            return
        before, self._last_pose = self._last_pose, (frame.number, main.rig.pose)
        if (
            before
            and frame.number - before[0] <= _MAX_FLIP_GAP
            and _has_flipped(before[1], main.rig.pose)
        ):
            yield _FLIP


def _fills_window(main: Pass, frame: Frame) -> bool:
    """A picture for a texture may have any shape, as it is stretched again later."""
    others = (each for each in passes_of(frame) if each.is_on_screen)
    return all(np.prod(each.size or 0) <= np.prod(main.size or 0) for each in others)


def _may_be_arriving(cause: Reading, main: Pass, before: Pass | None) -> bool:
    """Things slide in from the side, or fade in, at the start of many a right program."""
    is_aside = cause is NO_CAUSE or "is outside" in cause.title
    if not (is_aside and before):
        return False
    return len(before.draws) != len(main.draws) or any(
        a.mesh is not b.mesh or not np.array_equal(a.product[:, 3], b.product[:, 3])
        for a, b in zip(before.draws, main.draws, strict=True)
    )


def _has_flipped(before: RecoveredPose, after: RecoveredPose) -> bool:
    """Whether a level camera crossed the pole of one of the world's axes, and turned over."""
    forwards, ups = np.array([before.forward, after.forward]), np.array([before.up, after.up])
    if ups[0] @ ups[1] > -0.8 or forwards[0] @ forwards[1] < 0.8:
        return False
    pole = int(abs(forwards[0]).argmax())
    level = np.delete(forwards, pole, axis=1)
    is_level = all(abs(cross(*pair)[pole]) < 1e-3 for pair in zip(forwards, ups, strict=True))
    return bool(is_level and level[0] @ level[1] < 0)
