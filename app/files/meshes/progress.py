"""Telling the caller how far a load has come, which is also its chance to cancel."""

from collections.abc import Callable
from dataclasses import dataclass


class Interrupted(BaseException):
    """Carries what the caller's callback raised past the handlers of the readers' own errors."""

    def __init__(self, reason: Exception) -> None:
        self.reason = reason


@dataclass(frozen=True)
class Progress:
    """One stretch of the whole load, from the fraction `start` to `end`."""

    callback: Callable[[float], None] | None = None
    start: float = 0.0
    end: float = 1.0

    def part(self, start: float, end: float) -> "Progress":
        return Progress(self.callback, self._overall(start), self._overall(end))

    def report(self, fraction: float) -> None:
        if self.callback:
            try:
                self.callback(self._overall(fraction))
            except Exception as reason:
                raise Interrupted(reason) from None

    def _overall(self, fraction: float) -> float:
        return min(self.start + fraction * (self.end - self.start), self.end)
