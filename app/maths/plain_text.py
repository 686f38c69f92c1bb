"""Maths glyphs in ASCII, for where text cannot be trusted to arrive as it was written."""

import sys

_PAIRS = {
    **dict.fromkeys("−–—‒", "-"),
    **dict.fromkeys("·⋅", "*"),
    **dict.fromkeys("“”", '"'),
    **dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)),
    **{"×": "x", "÷": "/", "⁄": "/", "±": "+-", "√": "sqrt", "‖": "|", "°": " degrees"},
    **{"²": "^2", "⁻": "^-", "¹": "1", "ᵀ": "^T", "ᵏ": "^k", "θ": "theta", "π": "pi", "∞": "inf"},
    **{"≈": "~", "≠": "!=", "≤": "<=", "≥": ">=", "←": "<-", "→": "->", "↦": "->", "↔": "<->"},
    **{"…": "...", "✓": "ok", "✗": "x", "▸": ">"},
}
_TABLE = str.maketrans(_PAIRS)


def without_glyphs(text: str) -> str:
    """Letters, such as those of a file's name, stay."""
    return text.translate(_TABLE)


def for_encoding(text: str, encoding: str) -> str:
    try:
        text.encode(encoding)
    except UnicodeError:
        return without_glyphs(text).encode(encoding, "backslashreplace").decode(encoding)
    return text


class Printable:
    """`print` works on it whatever the encoding of standard output. `repr` keeps every glyph."""

    def __str__(self) -> str:
        return for_encoding(repr(self), getattr(sys.stdout, "encoding", None) or "utf-8")
