"""Every command that has a key. The menus, the keyboard and the help all read this table."""

from collections.abc import Callable
from dataclasses import dataclass

from imgui_bundle import imgui

from app.ui import actions
from app.ui.dialogs import Dialogs
from app.ui.workbench import Workbench


@dataclass(frozen=True)
class Command:
    title: str
    keys: str
    """As "Ctrl+Y, Ctrl+Shift+Z"."""
    run: Callable[[], object]
    is_enabled: Callable[[], object] = lambda: True


def make_commands(bench: Workbench, dialogs: Dialogs) -> dict[str, Command]:
    def save() -> None:
        if bench.path:
            bench.save(bench.path)
        else:
            dialogs.ask_to_save()

    def restore() -> None:
        if bench.recovery.offer:
            bench.open(bench.recovery.offer)

    def paste() -> None:
        actions.paste_matrix(bench, imgui.get_clipboard_text() or "")

    def copy_latex() -> None:
        copy(bench, actions.derivation_as_latex(bench), "the derivation as LaTeX")

    def toggle_present() -> None:
        bench.is_presenting = not bench.is_presenting

    return {
        "new": Command("New scene", "Ctrl+N", lambda: actions.start_afresh(bench)),
        "open": Command("Open…", "Ctrl+O", dialogs.ask_to_open),
        "restore": Command("Restore last scene", "", restore, lambda: bench.recovery.offer),
        "save": Command("Save", "Ctrl+S", save),
        "save as": Command("Save as…", "Ctrl+Shift+S", dialogs.ask_to_save),
        "export": Command("Export picture…", "Ctrl+E", dialogs.ask_to_export),
        "quit": Command("Quit", "Ctrl+Q", bench.close),
        "undo": Command("Undo", "Ctrl+Z", bench.undo, lambda: bench.history.past),
        "redo": Command("Redo", "Ctrl+Y, Ctrl+Shift+Z", bench.redo, lambda: bench.history.future),
        "copy": Command("Copy the camera", "Ctrl+C", lambda: copy_camera(bench, None)),
        "latex": Command("Copy the derivation as LaTeX", "Ctrl+L", copy_latex),
        "paste": Command("Paste a matrix", "Ctrl+V", paste),
        "reset": Command("Reset the camera", "R", lambda: actions.reset_camera(bench)),
        "swap": Command(
            "Swap the views", "S", lambda: bench.show(swapped=not bench.display.swapped)
        ),
        "frame": Command("Frame all", "F", lambda: actions.frame_everything(bench)),
        "front": Command("Front", "1", lambda: actions.view_from(bench, "front")),
        "side": Command("Side", "2", lambda: actions.view_from(bench, "side")),
        "top": Command("Top", "3", lambda: actions.view_from(bench, "top")),
        "look": Command(
            "Look from the camera", "C", lambda: actions.look_from_camera(bench), bench.shows_world
        ),
        "put": Command(
            "Put the camera here",
            "Shift+C",
            lambda: actions.put_camera_here(bench),
            bench.shows_world,
        ),
        "larger": Command("Larger text", "Ctrl+=, Ctrl++", lambda: actions.resize_text(bench, 1)),
        "smaller": Command("Smaller text", "Ctrl+-", lambda: actions.resize_text(bench, -1)),
        "present": Command("Present", "F11, F5", toggle_present),
        "next": Command("Learn: next", "PageDown", lambda: actions.turn_page(bench, 1)),
        "back": Command("Learn: back", "PageUp", lambda: actions.turn_page(bench, -1)),
        "play": Command("Play the pipeline", "Space", lambda: actions.play_or_pause(bench)),
        "next camera": Command(
            "The file's next camera", "Right", lambda: actions.step_camera(bench, 1)
        ),
        "last camera": Command("The camera before", "Left", lambda: actions.step_camera(bench, -1)),
        "help": Command("Controls", "F1", dialogs.show_help),
    }


def copy(bench: Workbench, text: str, what: str) -> None:
    imgui.set_clipboard_text(text)
    bench.say(f"Copied {what}.")


def copy_camera(bench: Workbench, form: str | None) -> None:
    text, title = actions.camera_as_text(bench, form), bench.display.shown_convention.title
    copy(bench, text, f"the camera, in {title}'s convention")
