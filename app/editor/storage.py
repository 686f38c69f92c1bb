"""New, Open, Save, Export and Quit, so that none of them loses work."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

from app.editor import deck
from app.editor.actions import with_surface_for
from app.editor.deck import slides_of
from app.editor.document import Document, State, content_of
from app.editor.editor import Editor
from app.editor.jobs import Job, in_background
from app.editor.preferences import Preferences
from app.editor.recovery import Recovery
from app.figures.export import VECTOR_SUFFIXES, Options, export, require_format, surface_note
from app.files import OnProgress
from app.files.atomic import require_writable
from app.files.decks import deck_of, read_deck
from app.files.opening import Opened, is_scene_file, open_path
from app.files.teapot import as_mesh
from app.maths.errors import InputError
from app.maths.formatting import sentence
from app.scene.display import Display
from app.scene.draft import draft_of
from app.scene.facets import facets_of
from app.scene.mesh import Teapot
from app.scene.scene import Scene

Action: TypeAlias = Callable[[], None]


class Question(NamedTuple):
    """Cancel is always an answer too. The first is the one that Enter gives."""

    text: str
    answers: Mapping[str, Action]


class NameRequest(NamedTuple):
    """Asks where to save."""

    then: Action


class Storage:
    def __init__(self, editor: Editor, recovery: Recovery) -> None:
        self._editor, self.recovery = editor, recovery
        self.preferences = Preferences(recovery.folder)
        editor.before_leaving = self.keep
        self.request: Question | NameRequest | None = None
        """What the window must ask before anything goes on."""
        self.offer = next(iter(recovery.copies()), None)
        """The last edited scene, until the user has started on other work."""
        self.job: Job | None = None
        self.is_closing = False
        self._waiting: deque[Action] = deque()
        self._is_kept = True

    def new(self) -> None:
        def start() -> None:
            display = self._editor.display.reframed()
            display = replace(display, world_up="y", tab="scene", surface=Display.surface)
            self._editor.start(Document((Scene(), display)))

        self._once_safe(start)

    def quit(self) -> None:
        leave = partial(self._once_safe, partial(setattr, self, "is_closing", True))
        if self.job:
            self.request = Question(f"{self.job.label} is not done yet.", {"Quit anyway": leave})
        else:
            leave()

    def undo(self) -> None:
        self._editor.commit()
        self._step(self._editor.history.past, self._editor.undo)

    def redo(self) -> None:
        self._editor.commit()
        self._step(self._editor.history.future, self._editor.redo)

    def open(self, *paths: Path) -> None:
        if scenes := deck_of(paths):
            self._waiting.append(partial(self._once_safe, partial(self._read_deck, scenes)))
        else:
            self._waiting.extend(partial(self._open, path) for path in paths)
        self.offer = None

    def locate(self, path: Path) -> None:
        """Mends the scene's missing link, and leaves its camera and placement as they are."""
        self._waiting.append(partial(self._read, path, self._relink))

    def save(self, then: Action = lambda: None) -> None:
        document = self._editor.document
        if not document.path:
            self.ask_for_name(then)
            return
        answers: dict[str, Action] = {"Save as…": partial(self.ask_for_name, then)}
        write = partial(self.save_as, document.path, then)
        if document.has_changed_on_disk():
            text = f"{document.path.name} has been changed by something else since it was opened."
            self.request = Question(text, answers | {"Replace it": write})
            return
        try:
            write()
        except InputError as error:
            self.request = Question(sentence(str(error)), answers)

    def ask_for_name(self, then: Action = lambda: None) -> None:
        self.request = NameRequest(then)

    def save_as(self, path: Path, then: Action = lambda: None) -> None:
        self._editor.save(path)
        self.preferences.remember_file(path)
        then()

    def export(self, path: Path, options: Options, draw_frame: Action) -> None:
        """Pixels need OpenGL, so they are drawn on this thread, between calls of `draw_frame`."""
        scene, label = self._editor.scene, f"Drawing {path.name}"
        require_format(path.suffix, options)
        require_writable(path, [*scene.input_files, *filter(None, [self._editor.document.path])])

        def work(progress: OnProgress) -> None:
            progress(0.02)
            export(scene, path, **vars(options) | {"progress": progress})

        def finish(_: None) -> None:
            note = surface_note(path.suffix, options.shown)
            self._editor.notify(f"Exported {path}{f'. {note}' * bool(note)}")

        def start() -> None:
            if path.suffix.lower() in VECTOR_SUFFIXES:
                self.job = in_background(self._editor, label, work, finish)
                return
            job = self.job = Job(label, draw_frame)
            try:
                work(job.report)
                finish(None)
            finally:
                job.is_over = True

        self._waiting.append(start)

    def answer(self, action: Action | None) -> None:
        """To the question that is asked. None is Cancel, which also drops the files that wait."""
        self.request = None
        self._editor.attempt(action or self._waiting.clear)

    def cancel(self) -> None:
        self._waiting.clear()
        if self.job and not self.job.is_over:
            self.job.is_over = True
            self._editor.notify("Cancelled.")

    def attend(self) -> None:
        """Between frames: takes in what has been read, and starts on what waits."""
        self._editor.apply_posted()
        while not (self.job and not self.job.is_over):
            self.job = None
            if self.request or not self._waiting:
                return
            self._editor.attempt(self._waiting.popleft())
            self._editor.wake()

    def keep(self) -> None:
        editor = self._editor
        try:
            self.recovery.keep(editor.document, editor.scene, editor.display)
        except InputError as error:
            if self._is_kept:
                editor.notify(f"Save your work yourself: {error}")
            self._is_kept = False
        else:
            self._is_kept = True

    def _step(self, states: Sequence[State], step: Action) -> None:
        """Undo and redo may leave a document too."""
        if states and states[-1][1] is not self._editor.document:
            self._once_safe(step)
        else:
            step()

    def _once_safe(self, leave: Action) -> None:
        """A scene with no name is not asked about, so long as it has its copy under File."""
        self.keep()
        path = self._editor.document.path
        if self._editor.is_unsaved and (path or not self._is_kept):
            answers: dict[str, Action] = {"Save": partial(self.save, leave), "Don't save": leave}
            self.request = Question(
                f"Save the changes to {path.name if path else 'this scene'}?", answers
            )
        else:
            leave()

    def _open(self, path: Path) -> None:
        scene = self._editor.scene
        if is_scene_file(path):
            self._once_safe(lambda: self._read(path, partial(self._start, content_of(path))))
        elif path.name in (
            link.name for link in (scene.missing_mesh, scene.missing_cameras) if link
        ):
            self._read(path, self._relink)
        else:
            self._read(path, self._join)

    def _read(self, path: Path, take_in: Callable[[Path, Opened], None]) -> None:
        def work(progress: OnProgress) -> Opened:
            opened = open_path(path, lambda done: progress(0.8 * done))
            # What drawing needs is worked out here too, so that the window never stalls on it.
            mesh = as_mesh(opened.saved[0].mesh if opened.saved else opened.mesh or Teapot())
            progress(0.85 if len(mesh.edges) else 0.95)
            draft_of(mesh)
            facets_of(mesh)
            return opened

        def finish(opened: Opened) -> None:
            self._editor.commit()
            self._editor.notify(f"Opened {path}")
            take_in(path, opened)
            # A copy's own name would mean nothing, and its missing link has a notice of its own.
            if path.parent == self.recovery.folder:
                return
            self.preferences.remember_file(path)
            if opened.gaps:
                self._editor.notify(opened.gaps, is_error=True)

        self.job = in_background(self._editor, f"Reading {path.name}", work, finish)

    def _read_deck(self, paths: Sequence[Path]) -> None:
        def work(progress: OnProgress) -> list[Document]:
            return slides_of(paths, read_deck(paths, progress))

        def finish(slides: list[Document]) -> None:
            deck.start(self._editor, slides)
            if deck_of([paths[0].parent]) == list(paths):
                self.preferences.remember_file(paths[0].parent)

        self.job = in_background(self._editor, "Reading the lecture", work, finish)

    def _start(self, content: bytes | None, path: Path, opened: Opened) -> None:
        is_copy = path.parent == self.recovery.folder
        saved = opened.into(Scene(), Display())
        if is_copy:
            self._editor.notify("Restored the scene. It has no file until you save it.")
        self._editor.start(Document(saved) if is_copy else Document(saved, path, content))

    def _join(self, path: Path, opened: Opened) -> None:
        scene, display = opened.into(self._editor.scene, self._editor.display)
        self._editor.apply(
            (scene, with_surface_for(opened.mesh, display) if opened.mesh else display)
        )
        if own := self._editor.document.path:
            self._editor.notify(f"Put {path.name} into {own.name}. Undo takes it out again.")

    def _relink(self, path: Path, opened: Opened) -> None:
        scene = self._editor.scene
        if scene.missing_mesh and opened.mesh:
            scene = replace(scene, mesh=opened.mesh, missing_mesh=None)
        if scene.missing_cameras and opened.cameras:
            opened.cameras.pick(scene.camera_index or 0)
            scene = replace(scene, camera_set=opened.cameras, missing_cameras=None)
        if scene is self._editor.scene:
            raise InputError(f"{path} holds no {'mesh' if scene.missing_mesh else 'cameras'}")
        self._editor.apply(scene)
