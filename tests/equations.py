"""Reads the equations of a page as a student would, and works out each side.

The symbols get their values from the caller, and each number counts as what is on show.
"""

import re

import numpy as np
from numpy.testing import assert_allclose

from app.equations.terms import Gap, Maths, Matrix, Prose

NUMBER = r"\d+(?:\.\d+)?(?:e−?\d+)?"
NAME = r"(?:\[[a-z][₀-₉]*\]|~?[A-Za-zθ]+[₀-₉]*)(?:_\{[^}]*\})?"
TOKEN = re.compile(rf"{NUMBER}|{NAME}|⁻¹|\}}/\{{|√\{{|\S")
SIGNS = ("=", "≠", "≈")
FUNCTIONS = {"sin": np.sin, "cos": np.cos, "tan": np.tan}


def lines_of(page):
    return [*page.lines, *page.why]


def words_on(page):
    prose = (term.text for line in lines_of(page) for term in line if isinstance(term, Prose))
    return " ".join([page.title, page.words, page.question, *prose])


def equations_on(page):
    """Lists of terms. A row of a table is one, and a line that ends in = goes on."""
    terms = []
    for line in lines_of(page):
        for term in [*line, Gap()]:
            if isinstance(term, Matrix) and not term.bracketed:
                yield from map(list, term.cells)
            elif not isinstance(term, Gap | Prose):
                terms.append(term)
            elif terms and not getattr(terms[-1], "text", "").endswith("="):
                yield terms
                terms = []
    yield from ([Maths(text)] for text in words_on(page).split("$")[1::2] if "=" in text)


def text_of(terms):
    return " ".join(getattr(term, "text", "[…]") for term in terms)


def assert_holds(terms, symbols, tolerance=1e-6):
    """Returns how many signs of equality it tested."""
    reader = Reader(terms, symbols)
    left, count = reader.sum(), 0
    while reader.tokens:
        sign = reader.take(*SIGNS)
        assert sign, f"cannot read {text_of(terms)}"
        left, right = alike(left, reader.sum())
        assert left.shape == right.shape, text_of(terms)
        # A question mark stands for anything.
        a, b = (np.where(np.isnan(left + right), 0, side) for side in (left, right))
        assert not np.isnan(left + right).all(), text_of(terms)
        if sign == "≠":
            assert not np.allclose(a, b, atol=1e-3), text_of(terms)
        else:
            limit = 2e-3 if sign == "≈" else tolerance
            assert_allclose(a, b, rtol=limit, atol=limit, err_msg=text_of(terms))
        left, count = right, count + 1
    return count


def evaluate(term, symbols=None):
    reader = Reader([Maths(term) if isinstance(term, str) else term], symbols)
    value = reader.sum()
    assert not reader.tokens
    return value


def alike(a, b):
    """Where a point or a 3×3 meets something homogeneous, it becomes homogeneous too."""
    a, b = np.asarray(a, float), np.asarray(b, float)
    if a.ndim and b.ndim and {len(a), len(b)} == {3, 4}:
        return homogeneous(a), homogeneous(b)
    return a, b


def homogeneous(value):
    whole = np.eye(4) if value.ndim == 2 else np.ones(4)
    whole[tuple(map(slice, value.shape))] = value
    return whole


def assembled(term, symbols):
    """A matrix of numbers, of rows between dashes, of columns, or of blocks."""
    if "—" in term.cells[-1][0].text:
        texts = (row[0].text.strip("— ").replace("?", "(?, ?, ?)") for row in term.cells)
        return np.array([evaluate(text, symbols) for text in texts])
    rows = [[np.asarray(evaluate(cell, symbols), float) for cell in row] for row in term.cells]
    if rows[0][0].ndim == 2:
        (linear, offset), (zero, one) = rows
        return np.block(
            [[linear[:3, :3], offset.reshape(-1, 1) * np.ones((3, 1))], [zero * np.ones(3), one]]
        )
    whole = np.vstack([np.array(row).T for row in rows])
    return whole[:, 0] if whole.shape[1] == 1 < len(whole) else whole


class Reader:
    def __init__(self, terms, symbols):
        self.symbols, self.tokens = symbols or {}, []
        for term in terms:
            is_matrix = isinstance(term, Matrix)
            self.tokens += [assembled(term, symbols)] if is_matrix else TOKEN.findall(term.text)

    def sees(self, *signs):
        return bool(self.tokens) and isinstance(self.tokens[0], str) and self.tokens[0] in signs

    def take(self, *signs):
        return self.tokens.pop(0) if self.sees(*signs) else None

    def sum(self, closer=""):
        value = self.product(closer)
        while sign := self.take("+", "−"):
            value = value + (1 if sign == "+" else -1) * self.product(closer)
        return value

    def product(self, closer):
        value = self.factor()
        while self.tokens and not self.sees(*SIGNS, "+", "−", ",", closer):
            sign = self.take("·", "×", "/", "÷")
            a, b = alike(value, self.factor())
            value = a / b if sign in ("/", "÷") else np.cross(a, b) if sign == "×" else np.dot(a, b)
        return value

    def factor(self):
        if self.take("−"):
            return -self.factor()
        value = self.atom()
        after = {
            "ᵀ": np.transpose,
            "⁻¹": np.linalg.inv,
            "²": np.square,
            "ᵏ": lambda base: base ** self.symbols["~k"],
            "°": np.radians,
        }
        while sign := self.take(*after):
            value = after[sign](value)
        return value

    def atom(self):
        if self.take("‖"):
            return np.linalg.norm(self.inside("‖"))
        if self.take("√{"):
            return np.sqrt(self.inside("}"))
        if self.take("{"):
            return self.inside("}/{") / self.inside("}")
        if self.take("("):
            return self.inside(")")
        token = self.tokens.pop(0)
        if not isinstance(token, str):
            return token
        if token == "?" or re.fullmatch(NUMBER, token):
            value = np.float64(token.replace("−", "-").replace("?", "nan"))
            # As in (0.5 of R): the symbol says what a part of it is.
            return self.symbols["of"](value, self.factor()) if self.take("of") else value
        if token in FUNCTIONS:
            return FUNCTIONS[token](self.factor())
        if part := token not in self.symbols and re.fullmatch("~([a-z]+)([₁₂₃])", token):
            return np.float64(self.symbols[part[1]]["₁₂₃".index(part[2])])
        value = self.symbols[token]
        return value(self.atom()) if callable(value) else np.asarray(value, float)

    def inside(self, closer):
        values = [self.sum(closer)]
        while self.take(","):
            values.append(self.sum(closer))
        assert self.take(closer)
        return np.array(values) if len(values) > 1 else values[0]
