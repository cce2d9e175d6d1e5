"""A formula's text as a list of pieces, from formualizer's tokenizer."""

from typing import Any, NamedTuple

import formualizer as fz

__all__: list[str] = []


class Token(NamedTuple):
    """A piece of a formula. ``kind`` is Range (names too), Number, Logical, Open, Close, OpInfix and so on."""

    text: str
    kind: str


OPEN, CLOSE, ONE = Token("(", "Open"), Token(")", "Close"), Token("1", "Number")
PLUS, MINUS, TIMES, OVER = (Token(sign, "OpInfix") for sign in "+-*/")


def tokens(formula: str) -> list[Token] | None:
    """The pieces of a formula that starts with ``=``, or None if it cannot be parsed."""
    try:
        fz.parse(formula)
        pieces: Any = fz.tokenize(formula)
    except (fz.TokenizerError, fz.ParserError):
        return None
    return [
        Token(piece.value, str(piece.token_type if str(piece.subtype) == "None" else piece.subtype)) for piece in pieces
    ]
