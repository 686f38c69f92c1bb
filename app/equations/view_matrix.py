"""The view matrix and its factors, in the colours of the camera's axes."""

from dataclasses import replace

from app.equations.terms import CellStyle, Line, Maths, Page, Prose, matrix, table
from app.maths.conventions import Convention
from app.maths.formatting import sentence
from app.maths.lookat import Derivation
from app.maths.vectors import Array

_AXES = "xyz"


def by_rows(row: int, column: int) -> tuple[str, str]:
    """Colours a matrix whose rows are the camera's axes."""
    return ("muted", "") if row == 3 else (_AXES[row], "last" if column == 3 else _AXES[row])


def by_columns(row: int, column: int) -> tuple[str, str]:
    """Colours a matrix whose columns are the camera's axes and its eye."""
    name = (*_AXES, "eye")[column]
    return ("muted", "") if row == 3 else (name, name)


def by_rows_of_rotation(row: int, column: int) -> tuple[str, str]:
    return ("muted", "") if column == 3 else by_rows(row, column)


def by_shift(tag: str) -> CellStyle:
    return lambda row, column: ("eye", tag) if column == 3 and row < 3 else ("muted", "")


def view_matrix_page(steps: Derivation, convention: Convention, digits: int) -> Page:
    """The view matrix, or what the convention keeps in its place."""
    title = "View matrix"
    if convention.name != "opengl":
        title = f"{convention.title}: {convention.direction}"
    if steps.failure:
        return Page(title, [[Prose(sentence(f"there is none: {steps.failure}"), "bad")]])
    return Page(title, [_as_written(steps["V"], convention, digits)])


def _as_written(view_from_world: Array, convention: Convention, digits: int) -> Line:
    """The convention's usual matrix as it writes it."""
    written = convention.as_written(convention.usual_matrix(view_from_world))
    style = by_columns if convention.camera_to_world else by_rows
    turned: CellStyle = (
        (lambda row, column: style(column, row)) if convention.row_vectors else style
    )
    entries = replace(matrix(written, digits, turned), steady=True)
    if convention.row_vectors or convention.camera_to_world:
        return [entries]
    return [table([[Maths(name, name, name)] for name in _AXES] + [[Maths("")]]), entries]
