"""The side panel: eye, target and up, and the current tab's controls, which come as data."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from imgui_bundle import imgui

from app.editor import actions, paging
from app.editor.editor import Editor
from app.figures.tabs import TAB_NAMED
from app.scene.display import TABS
from app.ui.commands import Command
from app.ui.menus import menu_button
from app.ui.sliders import number_row, start_second_of_pair, vector_headings, vector_row
from app.ui.state import WindowState
from app.ui.theme import em, packed
from app.ui.widgets import (
    beside,
    button,
    checkbox,
    choice,
    indented,
    inline,
    label,
    listing,
    matrix_table,
    minor_section,
    printable,
    section,
    text_grid,
    words,
)
from app.viewer import controls as data
from app.viewer.controls import Change


def draw_panel(state: WindowState, commands: Mapping[str, Command]) -> None:
    editor, drawer = state.editor, ControlDrawer(state, commands)
    top = imgui.get_window_pos().y
    before = editor.scene.camera
    if not editor.display.is_live:
        vector_headings()
        drawer.draw_all(data.pose_sliders(editor.scene, editor.display))
    if editor.scene.camera != before and not imgui.is_mouse_dragging(0, 2):
        actions.make_room(editor)
    if state.is_presenting:
        return
    imgui.dummy((0, em(0.1)))
    tab_buttons(editor)
    imgui.separator()
    if editor.display.lesson or editor.display.has_problem:
        return

    imgui.begin_child(editor.display.tab)
    state.has_gizmo, display = False, editor.display.seen_from(editor.observer)
    drawer.draw_all(editor.view.controls(editor.scene, display))
    bottom = imgui.get_cursor_screen_pos().y + imgui.get_scroll_y() + em(0.3)
    state.controls_height = (bottom - top) * (imgui.get_io().display_framebuffer_scale.y or 1)
    imgui.end_child()


def tab_buttons(editor: Editor) -> None:
    for index, (name, tab) in enumerate(TAB_NAMED.items()):
        if TABS[name].is_live and not (editor.display.watched or editor.display.is_live):
            continue
        if index:
            beside(name.capitalize())
        if button(name.capitalize(), tab.about, chosen=tab is TAB_NAMED[editor.display.tab]):
            if TABS[name].has_lessons:
                paging.open_learn(editor)
            else:
                editor.set_display(
                    tab=name, board=None if TABS[name].is_diagram else editor.display.board
                )


class ControlDrawer:
    def __init__(self, state: WindowState, commands: Mapping[str, Command]) -> None:
        self._state, self._editor, self._commands = state, state.editor, commands
        self._lit = state.hovered.split("+")

    def draw_all(self, controls: Iterable[data.Control]) -> None:
        for control in controls:
            self.draw(control)

    def draw(self, control: data.Control) -> None:
        match control:
            case data.Words(text, colour):
                words(text, colour)
            case data.Space(has_rule):
                imgui.spacing()
                if has_rule:
                    imgui.separator()
            case data.Slider():
                self._slider(control)
            case data.Pair(left, right):
                self._slider(left, shares_line=True)
                start_second_of_pair()
                self.draw(right)
            case data.VectorSlider(name, parts, reach, about, change, colour, centre):
                self._use(change, vector_row(name, parts, centre, reach, about, colour))
            case data.Switch(title, is_on, about, toggle, is_radio):
                if imgui.radio_button(title, is_on) if is_radio else checkbox(title, is_on, about):
                    self._apply(toggle)
            case data.Choice(name, current, titles, about, change):
                self._use(change, choice(name, current, titles, about))
            case data.TextBox(name, text, change):
                is_changed, typed = imgui.input_text_multiline(
                    f"##{name}", printable(text), (-1, em(5.6))
                )
                self._use(change, typed if is_changed else None)
            case data.Grid(cells, columns, change, submit):
                typed_cells, is_entered = text_grid(cells, columns)
                self._use(change, typed_cells)
                if is_entered and typed_cells is None:
                    self._apply(submit)
            case data.Listing(length, chosen, text_of, change):
                self._use(change, listing(length, chosen, text_of))
            case data.Button():
                self._button(control)
            case data.Menu(title, about, group):
                menu_button(self._editor, self._commands, title, about, group)
            case data.MatrixTable(values):
                matrix_table(values)
            case data.Row():
                self._row(control)
            case data.Fold():
                self._fold(control)

    def _slider(self, control: data.Slider, shares_line: bool = False) -> None:
        new, (low, high) = number_row(control, shares_line), control.limits
        if control.tag and (imgui.is_item_hovered() or imgui.is_item_active()):
            self._state.hovered = control.tag
        elif control.tag and control.tag in self._lit:
            corners = imgui.get_item_rect_min(), imgui.get_item_rect_max()
            imgui.get_window_draw_list().add_rect(
                *corners, packed("frustum"), em(0.25), thickness=2
            )
        # A typed value past the limits is left for `change` to refuse.
        if new is not None and control.is_bounded and imgui.is_item_active():
            new = min(max(new, low), high)
        self._use(control.change, new)

    def _button(self, control: data.Button) -> None:
        title, about, press, is_chosen, message = control
        if not button(title, about, enabled=press is not None, chosen=is_chosen) or not press:
            return
        if isinstance(press, str):
            self._editor.attempt(self._commands[press].run)
        else:
            self._apply(press, message)

    def _row(self, row: data.Row) -> None:
        if row.label is not None:
            label(row.label)
        for index, control in enumerate(row.controls):
            if index:
                beside(getattr(control, "title", ""))
            if isinstance(control, data.Words):
                inline(*control)
            else:
                self.draw(control)

    def _fold(self, fold: data.Fold) -> None:
        # Whether it starts open is part of its identity, so that a change of that takes effect.
        imgui.push_id(f"{fold.title} {fold.starts_open}")
        if (minor_section if fold.is_minor else section)(fold.title, fold.starts_open):
            self._state.has_gizmo |= fold.shows_gizmo
            with indented(fold.is_minor):
                self.draw_all(fold.controls())
        imgui.pop_id()

    def _use(self, change: Callable[[Any], Change], value: object) -> None:
        if value is not None:
            self._apply(partial(change, value))

    def _apply(self, change: Callable[[], Change], message: str = "") -> None:
        editor, stage = self._editor, self._editor.display.stage
        with editor.reporting():
            editor.apply(change())
            if editor.display.stage != stage:
                editor.playback = None
            if message:
                editor.notify(message)
