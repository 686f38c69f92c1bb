"""Several scene files as one lecture, which a clicker goes through with no question asked."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from app.editor import paging
from app.editor.document import Document, content_of
from app.editor.editor import Editor
from app.scene.display import Display, Place
from app.scene.scene import Scene


def slides_of(paths: Sequence[Path], scenes: Sequence[tuple[Scene, Display]]) -> list[Document]:
    return [
        Document(saved, path, content_of(path), is_slide=True)
        for path, saved in zip(paths, scenes, strict=True)
    ]


def start(editor: Editor, slides: list[Document]) -> None:
    editor.deck = slides
    _show(editor, slides[0], by=1)


def position(editor: Editor) -> str:
    """As in "2 of 5". Empty outside a deck."""
    deck = editor.deck
    return f"{deck.index(editor.document) + 1} of {len(deck)}" if editor.document in deck else ""


def turn(editor: Editor, by: int) -> None:
    """Through a scene's pages and motions, and then on to the next scene."""
    layers = editor.display.layers
    if by > 0 and editor.document in editor.deck and not layers.answer:  # It was a question.
        editor.set_display(layers=replace(layers, answer=True, camera_axes=True))
    elif editor.document not in editor.deck or not _is_at_end(editor, by):
        paging.turn_page(editor, by)
    elif 0 <= (index := editor.deck.index(editor.document) + by) < len(editor.deck):
        _show(editor, editor.deck[index], by)
    else:
        editor.notify(f"This is the {'end' if by > 0 else 'start'} of the lecture.")


def _pages(slide: Document) -> list[Place]:
    """From the page that it was saved at to the end of that lesson."""
    display = slide.saved[1]
    if not display.lesson:
        return []
    pages = [place for place in paging.PLACES if place[0] == display.place[0]]
    names_a_page = display.page_id or display.page or display.stage
    return pages[pages.index(display.place) :] if names_a_page else pages


def _is_at_end(editor: Editor, by: int) -> bool:
    pages, display = _pages(editor.document), editor.display
    if not display.lesson:
        return True
    page = paging.page_of(editor)
    is_under_way = (
        paging.has_motion_waiting(editor) if by > 0 else page.progress(editor.scene, display)
    )
    return not (page.waits and is_under_way) and display.place not in (
        pages[:-1] if by > 0 else pages[1:]
    )


def _show(editor: Editor, slide: Document, by: int) -> None:
    """Edits to the scene that is left stay with it, and in its copy under File."""
    saved = slide.saved[1]
    if slide is not editor.document:
        editor.start(slide)
    now = editor.display
    editor.apply(
        replace(saved, text_scale=now.text_scale, practice=now.practice, watched=now.watched)
    )
    if pages := _pages(slide):
        paging.open_page(editor, pages[0 if by > 0 else -1], plays=by > 0)
        if saved.viewpoint and editor.display.place == saved.place:
            editor.set_observer(saved.viewpoint)
    editor.message = None
