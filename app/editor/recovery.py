"""Keeps a copy of each edited scene, so that neither closing the window nor a crash loses it."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from weakref import WeakKeyDictionary

import platformdirs

from app.editor.document import Document
from app.files.scene_file import save_scene
from app.maths.errors import InputError
from app.scene.display import Display
from app.scene.scene import Scene

# Counted apart, so that work which is safe in its own file never pushes out work that is not.
MAX_COPIES, MAX_SAVED_COPIES = 8, 4
_SAVED = "saved-"
_LONGEST_NAME = 40


def state_folder() -> Path:
    """XDG_STATE_HOME moves it on every system."""
    if home := os.environ.get("XDG_STATE_HOME"):
        return Path(home, "lookat-lab")
    return platformdirs.user_state_path("lookat-lab", appauthor=False)


class Copy(NamedTuple):
    written: float
    path: Path

    @property
    def was_saved(self) -> bool:
        return self.path.name.startswith(_SAVED)

    @property
    def title(self) -> str:
        name = self.path.stem.partition(" ")[2] or "Scene"
        when = time.strftime("%d %b %H:%M", time.localtime(self.written))
        return f"{name}, {when}" + " (saved)" * self.was_saved


class Recovery:
    """Each document has a file of its own, so that two windows never write the same one."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or state_folder()
        self._own: WeakKeyDictionary[Document, tuple[Path, Scene, Display]] = WeakKeyDictionary()

    def copies(self, besides: Document | None = None) -> list[Copy]:
        """The newest first."""
        found = []
        with suppress(OSError):
            for path in self.folder.glob("*.json"):
                with suppress(OSError):  # Another window may just have removed it.
                    found += [Copy(path.stat().st_mtime, path)] if path.is_file() else []
        others = (copy for copy in found if not (besides and besides.mark in copy.path.name))
        return sorted(others, reverse=True)

    def keep(self, document: Document, scene: Scene, display: Display) -> None:
        """A scene that has only been looked at gets no copy, and so pushes none out."""
        old, *kept = self._own.get(document) or (None,)
        is_unsaved = document.is_unsaved(scene, display)
        try:
            if scene != document.first_scene or (document.path and is_unsaved):
                source = document.path or next(iter(scene.input_files), Path("Teapot"))
                name = (
                    f"{_SAVED * (not is_unsaved)}{document.mark} {source.name[:_LONGEST_NAME]}.json"
                )
                path = self.folder / name
                if (old, *kept) != (path, scene, display) or not path.exists():
                    self._write(document, path, scene, display)
            else:
                path = None
                self._own.pop(document, None)
            if old and old != path:
                old.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"cannot keep a copy in {self.folder}: {error.strerror}") from None

    def _write(self, document: Document, path: Path, scene: Scene, display: Display) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        save_scene(path, scene, display)
        self._own[document] = (path, scene, display)
        is_saved = path.name.startswith(_SAVED)
        alike = [copy for copy in self.copies(besides=document) if copy.was_saved == is_saved]
        for copy in alike[(MAX_SAVED_COPIES if is_saved else MAX_COPIES) - 1 :]:
            copy.path.unlink(missing_ok=True)
