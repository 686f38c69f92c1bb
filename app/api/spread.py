"""Figures with more in them than the camera's image: a main view, and a column beside it."""

from dataclasses import replace

from app.core.formatting import sentence
from app.model.display import Display
from app.model.scene import Scene
from app.picture.camera_view import camera_picture, image_rect
from app.picture.marks import Pane, Rect
from app.picture.observer_view import Extras, observer_picture
from app.picture.theme import Look
from app.picture.typeset import typeset
from app.sheets.formula import Page, Prose
from app.sheets.lessons import lesson_pages
from app.sheets.lookat import view_matrix_line

OBSERVER_TITLE, CAMERA_TITLE = "OBSERVER", "CAMERA'S IMAGE"


def spread(
    scene: Scene, display: Display, view: str, whole: Rect, look: Look, matrix: bool, quick: bool
) -> list[Pane]:
    pasted = None
    if display.tab == "doctor":
        from app.api.consultation import consult

        consultation = consult(scene)
        scene, pasted = consultation.scene, consultation.pasted
    has_image = view == "both" and not display.on_board
    has_pages = matrix or (view == "both" and display.lesson is not None)
    pages = _pages(scene, display) if has_pages else []
    share = 0.44 if pages and display.lesson else 0.36 if pages or has_image else 0
    main = whole._replace(width=max(1, round(whole.width * (1 - share))))
    margin = min(round(14 * look.scale), (whole.width - main.width) // 4, whole.height // 4)
    column = Rect(main.width, margin, whole.width - main.width - margin, whole.height - 2 * margin)

    if view == "camera":
        main = image_rect(main, scene.camera)
        panes = [Pane(main, camera_picture(scene, display, main.size, look))]
    else:
        extras = Extras(OBSERVER_TITLE if has_image else "", pasted=pasted)
        panes = [Pane(main, observer_picture(scene, display, main.size, look, extras))]
    if column.width < 2 or column.height < 4:
        return panes

    if has_image:
        height = column.height * (0.24 if len(pages) > 1 else 0.5 if pages else 1)
        rect = image_rect(column._replace(height=max(1, round(height))), scene.camera)
        panes.append(
            Pane(rect, camera_picture(scene, display, rect.size, look, CAMERA_TITLE, quick))
        )
        column = column._replace(y=column.y + round(height), height=column.height - round(height))
    if pages:
        sheet = typeset(pages, column.size, look, largest=19)
        panes.append(Pane(column, replace(sheet, background=look.colour("background"))))
    return panes


def matrix_page(scene: Scene, display: Display) -> Page:
    """The view matrix, or what the display's convention keeps in its place."""
    convention, steps = display.shown_convention, scene.camera.derivation
    title = "View matrix"
    if convention.name != "opengl":
        title = f"{convention.title}: {convention.direction}"
    if steps.failure:
        return Page(title, [[Prose(sentence(f"there is none: {steps.failure}"), "bad")]])
    return Page(title, [view_matrix_line(steps["V"], convention, 3)])


def _pages(scene: Scene, display: Display) -> list[Page]:
    return lesson_pages(scene, display) if display.lesson else [matrix_page(scene, display)]
