"""Which paths make a deck, and reading all of its scenes before any is shown."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from app.files import OnProgress
from app.files.cameras import load_cameras
from app.files.opening import is_scene_file
from app.files.scene_file import load_scene
from app.maths.errors import InputError
from app.scene.display import Display
from app.scene.scene import Scene

MAX_SCENES = 200


def deck_of(paths: Sequence[Path]) -> list[Path]:
    """Several scene files in their order, or a folder's by name. Empty if they are no deck."""
    are_folders = list(map(os.path.isdir, paths))
    if are_folders == [False]:
        return []
    parts = [
        _scenes_in(path) if is_folder else [path] * is_scene_file(path)
        for path, is_folder in zip(paths, are_folders, strict=True)
    ]
    return [path for part in parts for path in part] if all(parts) else []


def read_deck(
    paths: Sequence[Path], progress: OnProgress = lambda done: None
) -> list[tuple[Scene, Display]]:
    """Raises one error that names every broken file."""
    if len(paths) > MAX_SCENES:
        raise InputError(f"a lecture may have up to {MAX_SCENES} scenes, not {len(paths):,}")
    scenes, problems = [], []
    for index, path in enumerate(paths):
        progress(index / len(paths))
        try:
            scenes.append(load_scene(path))
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join([*problems, "Mend or remove these, and the lecture can start."]))
    return scenes


def _scenes_in(folder: Path) -> list[Path]:
    """None in a folder of cameras. 2.json comes before 10.json."""

    def order(path: Path) -> list[tuple[int, str]]:
        return [
            (int(digits or 0), text)
            for digits, text in re.findall(r"([0-9]*)([^0-9]*)", path.stem.lower())
        ]

    with suppress(OSError):
        named = (path for path in folder.iterdir() if path.suffix.lower() == ".json")
        scenes = [path for path in named if not path.name.startswith(".") and is_scene_file(path)]
        with suppress(InputError):
            if scenes and load_cameras(folder):
                return []
        return sorted(scenes, key=order)
    return []
