"""The readings of words."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from gidlp._display import preformatted, table
from gidlp._errors import Place

# A browser is slow to show a longer table.
_ROWS_SHOWN = 1000


@dataclass(frozen=True)
class Piece:
    """A run of a word's letters."""

    text: str
    category: str | None
    """Letters that a word rule quotes have none."""
    place: Place = field(repr=False)
    guessed: bool = field(repr=False)
    """Whether a pattern matched it."""
    depth: int = field(repr=False)
    """1 for a piece of the word itself, 2 for a piece of such a piece, and so on."""
    gloss: str | None = field(default=None, repr=False)
    """The gloss of its entry, pattern or word rule."""


@dataclass(frozen=True)
class Reading:
    """One way to read a word: as an entry, by a pattern, or by a word rule with its pieces."""

    word: str
    category: str
    pieces: tuple[Piece, ...]
    """From left to right, each before those that it is made of. An entry has none."""
    place: Place = field(repr=False)
    guessed: bool = field(repr=False)
    """Whether it uses a pattern."""
    gloss: str | None = field(default=None, repr=False)
    """Such as `house-PL`, if the grammar glosses any of it."""


class Readings(list[Reading]):
    """A list of readings, which a notebook shows as a table."""

    def _repr_html_(self) -> str:
        shown = self[:_ROWS_SHOWN]
        columns = {
            "Word": [one.word for one in shown],
            "Category": [one.category for one in shown],
            "Pieces": [" + ".join(_smallest_pieces(one)) for one in shown],
            "Gloss": [one.gloss or "" for one in shown],
            "From": [f"{one.place.file}:{one.place.line}" + " (pattern)" * one.guessed for one in shown],
        }
        columns = {heading: cells for heading, cells in columns.items() if any(cells)}
        caption = f"{len(self)} reading{'s' * (len(self) != 1)}"
        caption += f", of which these are the first {_ROWS_SHOWN}" * (len(self) > _ROWS_SHOWN)
        return table(caption, list(columns), zip(*columns.values())) or preformatted("no readings")


def _smallest_pieces(reading: Reading) -> list[str]:
    """The letters of the pieces that are not made of further pieces."""
    next_depths = [piece.depth for piece in reading.pieces[1:]] + [0]
    pieces = zip(reading.pieces, next_depths)
    return [piece.text for piece, next_depth in pieces if next_depth <= piece.depth and piece.text]


def reading(rows: list[tuple[Any, ...]]) -> Reading:
    """The first row is the whole word."""
    whole, *pieces = (Piece(text, category, Place(*at), *rest) for text, category, at, *rest in rows)
    return Reading(whole.text, whole.category or "_", tuple(pieces), whole.place, whole.guessed, whole.gloss)
