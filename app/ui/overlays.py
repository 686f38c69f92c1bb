"""The controls that lie over and around the pictures, and the status line."""

import re
from collections.abc import Mapping
from dataclasses import replace

from imgui_bundle import imgui

from app.editor import actions, deck, paging
from app.editor.editor import Editor
from app.equations.terms import Page
from app.figures.tabs import TAB_NAMED
from app.maths.formatting import number, sentence
from app.maths.reference import distance_from_pyrr
from app.scene.edits import fix_for
from app.ui.axis_widget import draw_axis_widget
from app.ui.commands import Command
from app.ui.keys import in_own_keys
from app.ui.layout import Divider, Layout, Splits
from app.ui.menus import menu_button
from app.ui.panes import Panes
from app.ui.state import WindowState
from app.ui.theme import em, floating, packed, region
from app.ui.widgets import button, button_width, inline, printable, to_the_right, tooltip, words
from app.viewer.fixes import fix_for_empty_image

_QUESTION = "How is it made?"


def draw_overlays(
    state: WindowState,
    panes: Panes,
    layout: Layout,
    commands: Mapping[str, Command],
    is_moving: bool,
) -> None:
    editor = state.editor
    pictures = (
        layout.large._replace(width=layout.equations.x) if layout.invitation else layout.large
    )
    if not state.is_presenting:
        with floating("view buttons", pictures, (1, 0)):
            if not editor.view.is_fixed:
                _view_buttons(editor, commands, can_swap=bool(layout.small))
            is_small = editor.display.swapped and layout.small
            if editor.view.can_orbit and not (is_small or layout.invitation):
                draw_axis_widget(editor, panes.observer)
        for divider in layout.dividers:
            _divider(state.splits, divider, layout)
        with region("status", layout.status, is_bar=True):
            _status(state)
    if (pane := panes.shown.get("camera")) and not editor.display.on_board:
        fix = fix_for(editor.scene)
        # Looking for one takes time, so it waits until a drag is over.
        is_dragged = is_moving and editor.scene is not editor.history.present[0]
        if not (fix or is_dragged or editor.display.is_staged) and pane.picture.is_empty:
            fix = fix_for_empty_image(editor.scene)
        if fix:
            with floating("fix", layout.clear_of_card(pane.rect), (0.5, 1)):
                if button(fix.label, chosen=True):
                    editor.apply(replace(editor.scene, camera=fix.camera))
                    actions.make_room(editor)
    if not layout.invitation:
        with region("header", layout.header, is_bar=True):
            _header(state, panes.page(is_moving), commands)
    if layout.footer.height and not (layout.invitation or state.is_presenting):
        with region("footer", layout.footer, is_bar=True):
            _footer(editor)
    if text := _trouble(editor):
        with floating("trouble", layout.clear_of_card(layout.large), (0.5, 1)):
            _notice(editor, commands, text, layout.large.width / layout.unit / 16 - 3)


def _view_buttons(editor: Editor, commands: Mapping[str, Command], can_swap: bool) -> None:
    if can_swap:
        if button("Swap", "S. Exchange the large view and the small one."):
            commands["swap"].run()
        if editor.display.swapped:
            return
        imgui.same_line()
    if button("Frame all", "F. Bring everything into sight."):
        editor.attempt(commands["frame"].run)


def _divider(splits: Splits, divider: Divider, layout: Layout) -> None:
    """A double click puts it back."""
    ratio, name = imgui.get_io().display_framebuffer_scale.x or 1, f"{divider.name} divider"
    with region(name, divider.rect, is_bare=True):
        imgui.invisible_button(name, imgui.get_window_size())
        if imgui.is_item_hovered() or imgui.is_item_active():
            kinds = imgui.MouseCursor_
            imgui.set_mouse_cursor(kinds.resize_ew if divider.is_upright else kinds.resize_ns)
            corners = imgui.get_item_rect_min(), imgui.get_item_rect_max()
            imgui.get_window_draw_list().add_rect_filled(*corners, packed("accent"))
        if imgui.is_item_hovered() and imgui.is_mouse_double_clicked(0):
            setattr(splits, divider.name, None)
        elif imgui.is_item_active() and imgui.is_mouse_dragging(0, 2):
            at, (width, height) = imgui.get_mouse_pos(), layout.size
            bottom = layout.status.y - at.y * ratio
            share = 1 - at.x * ratio / width if divider.is_upright else bottom / height
            setattr(splits, divider.name, share)


def _header(state: WindowState, page: Page, commands: Mapping[str, Command]) -> None:
    editor = state.editor
    if state.is_presenting or not (editor.view.shows_view_matrix and editor.display.layers.answer):
        inline(page.title.upper(), "muted")
        return
    is_ours = editor.display.convention == "opengl"
    inline("VIEW MATRIX" if is_ours else page.title, "muted" if is_ours else "frustum")
    if not is_ours:
        imgui.same_line()
        if button("×", "Back to OpenGL's convention."):
            editor.set_display(convention="opengl")
    if to_the_right(button_width("Copy as ▾")):
        menu_button(editor, commands, "Copy as ▾", "", "copy as")


def _footer(editor: Editor) -> None:
    camera = editor.scene.camera
    if camera.derivation.failure:
        inline("Nothing to compare with pyrr", "muted")
    else:
        distance = distance_from_pyrr(camera.derivation)
        agrees = distance <= 1e-6 * max(1, abs(camera.view_from_world).max())
        amount = f"{distance:.0e}".replace("-", "−") if distance else number(distance)
        said = "✓ Matches pyrr's lookAt" if agrees else f"Differs from pyrr by {amount}"
        inline(said, "good" if agrees else "bad")
        tooltip(f"pyrr is a maths library. No entry of its matrix differs by over {amount}.")
    if to_the_right(imgui.calc_text_size(_QUESTION).x) and imgui.text_link(_QUESTION):
        paging.open_page(editor, ("frame", "forward"))


def _status(state: WindowState) -> None:
    editor, storage = state.editor, state.storage
    if job := storage.job:
        imgui.progress_bar(job.fraction, (em(12), 0))
        imgui.same_line()
        if button("Cancel", "Escape"):
            storage.cancel()
        imgui.same_line()
        inline(job.label)
    elif editor.message and not editor.message.is_error:
        inline(editor.message.text)
    elif (offer := storage.offer) and not (editor.history.past or editor.display.is_live):
        inline(f"Last edited: {offer.title}.")
        imgui.same_line()
        if button("Restore it", chosen=True):
            storage.open(offer.path)
        imgui.same_line()
        if button("Not now", "It stays in the File menu."):
            storage.offer = None
    else:
        slide = deck.position(editor)
        idle = (
            f"Scene {slide}. PageDown goes on, and F11 presents."
            if slide
            else TAB_NAMED[editor.display.tab].hint
        )
        idle += " F1 lists every control."
        inline(in_own_keys(state.hint or idle), "muted")


def _trouble(editor: Editor) -> str:
    """An error until it is dismissed, and a missing file until it is found."""
    if editor.message and editor.message.is_error:
        text = editor.message.text
        starts_with_file = re.match(r"\S*[/.\\]", text)
        return text if starts_with_file or not text[:1].isalpha() else sentence(text)
    if link := editor.scene.missing_mesh:
        return f"The mesh {link.name} could not be read. The teapot is shown instead."
    link = editor.scene.missing_cameras
    return f"The camera file {link.name} could not be read." if link else ""


def _notice(editor: Editor, commands: Mapping[str, Command], text: str, max_ems: float) -> None:
    """Over the large view, where a long message has room to wrap."""
    width = min(imgui.calc_text_size(printable(text[:200])).x + em(2), em(max_ems))
    flags = imgui.ChildFlags_.frame_style | imgui.ChildFlags_.auto_resize_y
    imgui.begin_child("message", (max(width, em(10)), 0), flags)
    words(text[:600], "bad")
    if editor.message and editor.message.is_error:
        if button("OK", chosen=True):
            editor.message = None
        imgui.same_line()
    if (editor.scene.missing_mesh or editor.scene.missing_cameras) and button(
        "Locate…", chosen=True
    ):
        commands["locate"].run()
    imgui.end_child()
