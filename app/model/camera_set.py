"""All the cameras of one camera file."""

from dataclasses import dataclass
from pathlib import Path

from app.model.camera import Camera


@dataclass(frozen=True, eq=False)
class CameraSet:
    """Poses stay in the file's own world, and in the file's order. Compares by identity."""

    cameras: tuple[Camera, ...]
    names: tuple[str | None, ...]
    path: Path
    notes: tuple[str, ...] = ()
    """What the user should know: distortion that was ignored, an aspect that was assumed."""
