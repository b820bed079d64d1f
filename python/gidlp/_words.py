"""The readings of words."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from gidlp._errors import Place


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


def reading(rows: list[tuple[Any, ...]]) -> Reading:
    """The first row is the whole word."""
    whole, *pieces = (Piece(text, category, Place(*at), *rest) for text, category, at, *rest in rows)
    return Reading(whole.text, whole.category or "_", tuple(pieces), whole.place, whole.guessed, whole.gloss)
