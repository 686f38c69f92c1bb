"""Where the scene in the window came from, what of it is on disk, and its steps of undo."""

import os
from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

from app.files.scene_file import MAX_BYTES
from app.files.text import read_bytes
from app.maths.errors import InputError
from app.scene.display import Display
from app.scene.scene import Scene

MAX_STEPS = 500


@dataclass(eq=False)
class Document:
    """New and Open each start one. Undo may return to it, and so brings back its path."""

    saved: tuple[Scene, Display]
    """As its file has it, or as it began if it has none."""
    path: Path | None = None
    """The scene file that Save writes."""
    content: bytes | None = None
    """What that file held when it was last read or written."""
    is_slide: bool = False
    """In a deck, turning its pages is no change."""

    def __post_init__(self) -> None:
        self.first_scene, self.last_display = self.saved
        self.last_scene = self.first_scene
        self.mark = os.urandom(6).hex()
        """Tells its recovery copy from those of all other windows."""

    def is_unsaved(self, scene: Scene, display: Display) -> bool:
        """Only looking around is no change, though the viewpoint is saved with the rest."""
        now, then = (
            replace(each.reframed(), motion=None, watched=None) for each in (display, self.saved[1])
        )
        return scene != self.saved[0] or (now != then and not self.is_slide)

    def has_changed_on_disk(self) -> bool:
        """A file that is gone has nothing to lose."""
        return self.path is not None and content_of(self.path) not in (None, self.content)


def content_of(path: Path) -> bytes | None:
    """Of a scene file. A pipe is left alone, as it can be read only once."""
    try:
        return read_bytes(path, MAX_BYTES) if path.is_file() else None
    except (InputError, OSError):
        return None


State: TypeAlias = tuple[Scene, Document]


class History:
    def __init__(self, state: State) -> None:
        self.present = state
        self.past: deque[State] = deque(maxlen=MAX_STEPS)
        self.future: list[State] = []

    def record(self, state: State) -> None:
        if state != self.present:
            self.past.append(self.present)
            self.future.clear()
            self.present = state

    def documents(self) -> set[Document]:
        return {document for _, document in (*self.past, self.present, *self.future)}

    def undo(self) -> State:
        if self.past:
            self.future.append(self.present)
            self.present = self.past.pop()
        return self.present

    def redo(self) -> State:
        if self.future:
            self.past.append(self.present)
            self.present = self.future.pop()
        return self.present
