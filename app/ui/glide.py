"""The observer as it is shown, which glides to where the editor's has jumped."""

import math

from app.editor.gestures import between
from app.scene.observer import Observer

# Further than this many times the view's size, or its size that much changed, is another scene.
_MAX_RATIO = 30


class Glide:
    def __init__(self) -> None:
        self._start: Observer | None = None
        self._shown: Observer | None = None
        self._goal: Observer | None = None
        self._subject: object = None
        self._done = 1.0

    @property
    def is_under_way(self) -> bool:
        return self._done < 1

    def towards(self, goal: Observer, subject: object, share: float, at_once: bool) -> Observer:
        """Where it is, that `share` of a glide later. A new `subject` is shown at once."""
        if at_once or subject != self._subject or not self._shown:
            self._done = 1.0
        elif goal != self._goal:
            # The time since the last frame may have been spent asleep.
            self._start, self._done = self._shown, 0.01 if _is_near(self._shown, goal) else 1.0
        else:
            self._done = min(self._done + share, 1.0)
        self._goal, self._subject, self._shown = goal, subject, goal
        if self._start and self.is_under_way:
            self._shown = between(self._start, goal, (1 - math.cos(math.pi * self._done)) / 2)
        return self._shown


def _is_near(a: Observer, b: Observer) -> bool:
    small, large = sorted((a.distance, b.distance))
    return max(large, math.dist(a.target, b.target)) < _MAX_RATIO * small
