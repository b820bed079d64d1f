"""HTML for notebooks. A user's text stays text: it is escaped, and hidden from MathJax."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence

_NO_MATH = "tex2jax_ignore mathjax_ignore"


def preformatted(text: str) -> str:
    style = "font-family: var(--jp-code-font-family, monospace); line-height: 1.2; white-space: pre; overflow-x: auto"
    return f'<pre class="{_NO_MATH}" style="{style}">{html.escape(text)}</pre>'


def inline(svg: str) -> str:
    """An SVG file as an element."""
    return svg[svg.index("<svg") :].replace("<svg", f'<svg class="{_NO_MATH}"', 1)


def row(pictures: list[str]) -> str:
    cells = "".join(f'<div style="max-width: 100%; overflow-x: auto">{one}</div>' for one in pictures)
    return f'<div class="{_NO_MATH}" style="display: flex; flex-wrap: wrap; gap: 1em">{cells}</div>'


def table(caption: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table, or nothing if it has no rows. A line break in a cell is kept."""

    def line(tag: str, cells: Sequence[object]) -> str:
        style = "text-align: left; white-space: pre-line"
        return (
            "<tr>"
            + "".join(f'<{tag} style="{style}">{html.escape(str(one))}</{tag}>' for one in cells)
            + "</tr>"
        )

    body = "".join(line("td", cells) for cells in rows)
    head = f"<caption>{html.escape(caption)}</caption><thead>{line('th', headings)}</thead>"
    return body and f'<table class="{_NO_MATH}">{head}<tbody>{body}</tbody></table>'


class Shown:
    """A notebook shows it as it prints."""

    def _repr_html_(self) -> str:
        return preformatted(str(self))
