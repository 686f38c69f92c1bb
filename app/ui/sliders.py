"""Sliders that hold a float64, and take any typed value. ImGui's own round to float32."""

import math
import re
from dataclasses import dataclass

from imgui_bundle import imgui

from app.maths.formatting import number
from app.maths.rounding import round_step, snap
from app.maths.vectors import VectorLike
from app.ui.theme import em, packed, rgba
from app.ui.widgets import LABEL_EMS, label, show_tooltip, tooltip
from app.viewer.controls import Slider

_HOW = "Drag, with Shift for fine steps, or click to type."
_DRAG_EMS, _BETWEEN_EMS = 16, 1.0
_MAX_FRAMES_TO_WAIT = 5
_TYPING = imgui.InputTextFlags_.auto_select_all | imgui.InputTextFlags_.enter_returns_true


@dataclass
class _Editing:
    """Only one slider is in use at a time."""

    typing: int = 0
    text: str = ""
    typed_over: str = ""
    wants_focus: bool = False
    frames_waited: int = 0
    was_drawn: bool = False
    passes_on: bool = False
    """Tab was pressed, so the next slider takes the keyboard."""
    must_finish: bool = False
    """A shortcut was pressed, so the field is left as if by Enter."""
    unrounded: float = 0.0
    span: float = 1.0
    has_moved: bool = False


_editing = _Editing()


def is_typing() -> bool:
    return bool(_editing.typing)


def awaits_keyboard() -> bool:
    """A field takes some frames to get it. Ask once a frame."""
    _editing.frames_waited += 1
    return is_typing() and _editing.wants_focus and _editing.frames_waited <= _MAX_FRAMES_TO_WAIT


def finish_typing() -> None:
    _editing.must_finish = is_typing()


def end_frame() -> None:
    """A field that was not drawn, as its tab has closed, is given up."""
    if not _editing.was_drawn:
        _editing.typing = 0
    _editing.passes_on = _editing.was_drawn = _editing.must_finish = False


def parse_number(text: str) -> float | None:
    """Takes 1.5, 1,5, −2, 1e-3, 16:9 and 1/3."""
    try:
        top, *bottom = map(
            float,
            re.split("[:/]", text.replace("−", "-").replace(",", ".").rstrip("° "), maxsplit=1),
        )
        return top / bottom[0] if bottom else top
    except (ValueError, ZeroDivisionError):
        return None


def number_row(control: Slider, shares_line: bool = False) -> float | None:
    """The new value, if it was changed. With `shares_line`, it leaves room for another."""
    label(control.name)
    width = imgui.get_content_region_avail().x
    if shares_line:
        width = (width - em(LABEL_EMS) - em(_BETWEEN_EMS)) / 2
    name, value, limits, about, _, unit, *_ = control
    return slider(name, value, limits, width, about, "accent", unit)


def start_second_of_pair() -> None:
    imgui.same_line(spacing=em(_BETWEEN_EMS))


def vector_headings() -> None:
    """Over the columns of `vector_row`."""
    start, canvas = imgui.get_cursor_screen_pos(), imgui.get_window_draw_list()
    gap = imgui.get_style().item_spacing.x
    pitch = (imgui.get_content_region_avail().x - em(LABEL_EMS) + gap) / 3
    canvas.add_text(start, packed("muted"), "world")
    for index, name in enumerate("xyz"):
        x = (
            start.x
            + em(LABEL_EMS)
            + (index + 0.5) * pitch
            - (gap + imgui.calc_text_size(name).x) / 2
        )
        canvas.add_text((round(x), start.y), packed(f"world {name}"), name)
    imgui.dummy((0, em(0.9)))


def vector_row(
    name: str, value: tuple[float, ...], centre: VectorLike, reach: float, about: str, colour: str
) -> tuple[float, ...] | None:
    """Of space, in the axes' colours, or of the plane, in its own."""
    label(name, colour)
    gaps = (len(value) - 1) * imgui.get_style().item_spacing.x
    width, changed = (imgui.get_content_region_avail().x - gaps) / len(value), None
    for index, axis in enumerate("xyz" if len(value) == 3 else "12"):
        if index:
            imgui.same_line()
        limits = (centre[index] - reach, centre[index] + reach)
        which = f"This is its {axis}." if axis.isalpha() else f"This is its coordinate {axis}."
        paint = f"world {axis}" if axis.isalpha() else colour
        part = slider(
            f"{name} {axis}", value[index], limits, width, f"{about} {which}".strip(), paint
        )
        if part is not None:
            changed = (*value[:index], part, *value[index + 1 :])
    return changed


def slider(
    name: str,
    value: float,
    limits: tuple[float, float],
    width: float,
    about: str,
    colour: str,
    unit: str = "",
) -> float | None:
    """`limits` set the bar's travel and the pace of a drag. They never clamp the value."""
    identity, width = imgui.get_id(name), max(1, width)
    if _editing.passes_on:
        _start_typing(identity, value)
    if _editing.typing == identity:
        return _text_field(name, width)

    imgui.invisible_button(name, (width, imgui.get_frame_height()))
    changed = _drag(value, limits, width)
    if imgui.is_item_deactivated() and not _editing.has_moved:
        _start_typing(identity, value)
    if imgui.is_item_hovered():
        imgui.set_mouse_cursor(imgui.MouseCursor_.resize_ew)
    tooltip(f"{about} {_HOW}")
    _draw(value if changed is None else changed, limits, colour, unit)
    return changed


def _start_typing(identity: int, value: float) -> None:
    _editing.was_drawn, _editing.frames_waited = True, 0
    _editing.text = _editing.typed_over = f"{value:.12g}"
    _editing.typing, _editing.wants_focus, _editing.passes_on = identity, True, False


def _text_field(name: str, width: float) -> float | None:
    _editing.was_drawn = True
    if _editing.wants_focus:
        imgui.set_keyboard_focus_here()
    imgui.set_next_item_width(width)
    is_readable = parse_number(_editing.text) is not None
    imgui.push_style_color(imgui.Col_.text, rgba("text" if is_readable else "bad"))
    is_entered, _editing.text = imgui.input_text(f"##typed {name}", _editing.text, _TYPING)
    imgui.pop_style_color()
    is_active, value = imgui.is_item_active(), parse_number(_editing.text)
    if value is None:
        show_tooltip("Type a number, such as −1.5, 2e3 or 16:9. Escape keeps the old one.")
    _editing.wants_focus = (_editing.wants_focus and not is_active) or (
        is_entered and value is None
    )
    _editing.passes_on = is_active and imgui.is_key_pressed(imgui.Key.tab)
    if _editing.must_finish and value is not None:
        imgui.internal.clear_active_id()
    elif _editing.wants_focus or (is_active and not _editing.passes_on):
        return None
    _editing.typing = 0
    is_cancelled = imgui.is_key_pressed(imgui.Key.escape) or _editing.text == _editing.typed_over
    return None if is_cancelled else value


def _drag(value: float, limits: tuple[float, float], width: float) -> float | None:
    io = imgui.get_io()
    if imgui.is_item_activated():
        _editing.unrounded = value if math.isfinite(value) else limits[1]
        _editing.span, _editing.has_moved = limits[1] - limits[0], False
    if not imgui.is_item_active() or not imgui.is_mouse_dragging(0, 2):
        return None
    pixels = io.mouse_delta.x if _editing.has_moved else imgui.get_mouse_drag_delta(0, 2).x
    _editing.has_moved = True
    pace = _editing.span / max(width, em(_DRAG_EMS)) * (0.1 if io.key_shift else 1)
    if not pixels or not 0 < pace < math.inf or abs(_editing.unrounded) > 1e15 * pace:
        return None
    _editing.unrounded += pixels * pace
    return snap(_editing.unrounded, round_step(pace))


def _draw(value: float, limits: tuple[float, float], colour: str, unit: str) -> None:
    start, end = imgui.get_item_rect_min(), imgui.get_item_rect_max()
    canvas = imgui.get_window_draw_list()
    is_hot = imgui.is_item_hovered() or imgui.is_item_active()
    rounding = imgui.get_style().frame_rounding
    canvas.add_rect_filled(start, end, packed("border" if is_hot else "field"), rounding)

    def place_of(amount: float) -> float:
        share = (amount - limits[0]) / (limits[1] - limits[0] or 1)
        travel = end.x - start.x - 2 * rounding
        return start.x + rounding + travel * (min(share, 1) if share > 0 else 0)

    # Far from the origin, zero is out of reach, and the bar grows from the middle.
    zero = place_of(0 if limits[0] <= 0 <= limits[1] else sum(limits) / 2)
    left, right = sorted((zero, place_of(value)))
    # The bar runs along the foot, clear of the number.
    canvas.add_rect_filled((left - 1, end.y - em(0.2)), (right + 1, end.y), packed(colour))

    room = end.x - start.x - em(0.3)
    forms = (
        number(value, beside=limits[1] - limits[0]),
        number(value, 1),
        f"{value:.4g}",
        f"{value:.2g}",
    )
    text = next((form for form in forms if imgui.calc_text_size(form).x <= room), forms[-1]) + unit
    size = imgui.calc_text_size(text)
    place = (round((start.x + end.x - size.x) / 2), round((start.y + end.y - size.y) / 2 - 1))
    canvas.add_text(place, packed("text"), text)
