"""Pages of equations as data."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from app.equations.markup import renamed, renamed_in_prose
from app.maths.formatting import entries
from app.maths.vectors import Array


@dataclass(frozen=True)
class Maths:
    """Symbols and numbers, written as `markup` describes."""

    text: str
    colour: str = "text"
    """A colour's name in the theme."""
    tag: str = ""
    """What it stands for in the picture. Pointing at either lights both.

    Its operands follow, as in "x+up+z".
    """
    value: float | tuple[float, ...] | None = None
    """The number or numbers in the text, before they were rounded."""


@dataclass(frozen=True)
class Prose:
    """Words, which may be wrapped."""

    text: str
    colour: str = "muted"
    tag: str = ""
    has_maths: bool = False
    """Whether `$` marks formulas. A user's text never does."""


@dataclass(frozen=True)
class Matrix:
    cells: Sequence[Sequence[Maths]]
    bar: int = 0
    """How many columns stand left of the bar, if it is augmented."""
    bracketed: bool = True
    """Without brackets it is a table, with its columns set to the left."""
    steady: bool = False
    """Whether its columns keep their width as the numbers change."""


@dataclass(frozen=True)
class Arrow:
    """From one matrix to the next, with what was done above it."""

    text: str


@dataclass(frozen=True)
class Gap:
    """Parts two equations on one line."""


Term: TypeAlias = Maths | Prose | Matrix | Arrow | Gap
Line: TypeAlias = Sequence[Term]
CellStyle: TypeAlias = Callable[[int, int], tuple[str, str]]
"""Gives the colour and the tag for a row and a column."""
GAP = Gap()


@dataclass(frozen=True)
class Page:
    title: str
    lines: Sequence[Line]
    words: str = ""
    """What the page is about, with formulas between `$`. The title may have those too."""
    question: str = ""
    why: Sequence[Line] = ()
    """The proof that answers the question."""
    symbols: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The colour and the tag of each name that is in the picture."""

    def without_words(self) -> "Page":
        return replace(self, words="", question="", why=())


def said(text: str, colour: str = "text") -> Line:
    """Our own words, with formulas between `$`."""
    return [Prose(text, colour, has_maths=True)]


def in_notation(page: Page, names: Mapping[str, str]) -> Page:
    def maths(term: Maths) -> Maths:
        return replace(term, text=renamed(term.text, names))

    def rename(term: Term) -> Term:
        if isinstance(term, Matrix):
            return replace(term, cells=[list(map(maths, row)) for row in term.cells])
        if isinstance(term, Prose) and term.has_maths:
            return replace(term, text=renamed_in_prose(term.text, names))
        return maths(term) if isinstance(term, Maths) else term

    if not names:
        return page
    lines, why = ([list(map(rename, line)) for line in each] for each in (page.lines, page.why))
    title, words, question = (
        renamed_in_prose(text, names) for text in (page.title, page.words, page.question)
    )
    symbols = {names.get(name, name): style for name, style in page.symbols.items()}
    return Page(title, lines, words, question, why, symbols)


def matrix(values: Array, digits: int, style: CellStyle | None = None) -> Matrix:
    style = style or (lambda row, column: ("text", ""))
    return Matrix(
        [
            [Maths(text, *style(i, j), float(values[i, j])) for j, text in enumerate(row)]
            for i, row in enumerate(entries(values, digits))
        ]
    )


def column(cells: Iterable[Maths]) -> Matrix:
    return Matrix([[cell] for cell in cells])


def table(rows: Iterable[Sequence[Maths]]) -> Matrix:
    return Matrix(list(rows), bracketed=False)


def wrap(line: Line, width_of: Callable[[Term], float], limit: float) -> Iterator[list[Term]]:
    """Rows no wider than `limit`, broken at gaps first, and then before a sign."""
    row: list[Term] = []
    for equation in _split(line, lambda term: isinstance(term, Gap)):
        if row and sum(map(width_of, row + equation)) > limit:
            yield row
            row = []
        for piece in _split(equation, continues):
            if (len(row) > 1 or sum(map(width_of, row)) > limit / 4) and sum(
                map(width_of, row + piece)
            ) > limit:
                yield row
                row = []
            row += piece if row else [term for term in piece if term != GAP]
    if row:
        yield row


def continues(term: Term) -> bool:
    if isinstance(term, Maths):
        return term.text.startswith(("=", "≠", "≈", "→", "+ ", "− "))
    return isinstance(term, Arrow)


def _split(terms: Line, starts_anew: Callable[[Term], bool]) -> list[list[Term]]:
    groups: list[list[Term]] = []
    for term in terms:
        if not groups or starts_anew(term):
            groups.append([])
        groups[-1].append(term)
    return groups
