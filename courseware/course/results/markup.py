"""A lesson's Markdown and maths, for pages that run no script and for cells of a workbook."""

import re
from functools import cache
from typing import Any

from markupsafe import Markup, escape

from courseware.sheets.maths import plain_maths

__all__: list[str] = []


@cache
def as_html(markdown: str, *, inline: bool = False) -> Markup:
    """Maths becomes MathML. Any HTML in it stays text.

    >>> as_html("**<b>** $k$", inline=True).striptags()
    '<b> k'
    """
    return Markup(_renderer().renderInline(markdown) if inline else _renderer().render(markdown))


def as_text(markdown: str) -> str:
    r"""
    >>> as_text("**Predict.** Is $\\tau_i$ or\n`dt` larger?")
    'Predict. Is tau_i or dt larger?'
    """
    bare = re.sub(r"\*\*|`", "", plain_maths(markdown))
    return re.sub(r"(?<!\n)\n(?![\n|-])", " ", bare).strip()


@cache
def _renderer() -> Any:
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    renderer = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    return renderer.use(dollarmath_plugin, allow_digits=False, double_inline=True, renderer=_maths)


def _maths(latex: str, options: dict[str, Any]) -> str:
    from latex2mathml.converter import convert

    try:
        return convert(latex, display="block" if options["display_mode"] else "inline")
    except Exception:  # it has no one error for what it cannot read
        return escape(latex)
