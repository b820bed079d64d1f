"""The parses of one sentence."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import SupportsIndex, overload

from gidlp import _native
from gidlp._display import Shown, preformatted, row
from gidlp._errors import Diagnostics, LimitError, Place, diagnostics
from gidlp._options import Codes, bound
from gidlp._tree import Tree, style

_TREES_SHOWN = 4

# An index reaches a tree by unpacking all before it, which for more than these would seem to hang.
_MOST_INDEXED = 1_000_000

# Python limits the digits that it converts to an `int` at once, and the limit may be as low as 640.
_DIGITS = 600


@dataclass(frozen=True, repr=False)
class Explanation(Shown):
    """Why a sentence has no parse. As a string it shows the places in the grammar."""

    message: str
    """The headline of the likeliest reason."""
    words: tuple[int, ...]
    """The positions of the words that the headline blames."""
    diagnostics: Diagnostics
    """Each reason, the likeliest first."""

    def __str__(self) -> str:
        return str(self.diagnostics)

    def __repr__(self) -> str:
        return f"<Explanation {self.message!r}>"


@dataclass(frozen=True)
class Alternative:
    """One answer to a choice."""

    text: str
    place: Place | None
    """The rule or entry behind it."""
    share: float | None
    """The part of the parses that have it, from 0 to 1, unless they are infinitely many."""
    weight_share: float | None
    """The same for the sum of their weights."""


@dataclass(frozen=True)
class Choice(Shown):
    """A question that tells parses apart. Each parse gives one of its alternatives."""

    question: str
    words: tuple[int, ...]
    """The positions of the words that it is about."""
    alternatives: tuple[Alternative, ...]
    rendered: str = field(repr=False)

    def __str__(self) -> str:
        return self.rendered


class Forest:
    """All parses of one sentence, packed. It is true if there is one.

    Iterating unpacks one tree after another, the heaviest first. Of infinitely many, those without a
    cycle are given. An index or a slice counts in the same order, and unpacks all trees up to the last
    that it asks for. A forest has no `len`, since its `count` may be too large for one.
    """

    def __init__(self, native: _native.Forest, count_only: bool) -> None:
        self._native, self._count_only = native, count_only

    @property
    def _parses_kept(self) -> _native.Forest:
        if self._count_only:
            raise ValueError("this forest has no trees, since it was parsed with count_only")
        return self._native

    @cached_property
    def count(self) -> int | float:
        """The exact number of parses: an `int` of any size, or `math.inf`."""
        digits, count = self.count_text, 0
        if digits == "inf":
            return math.inf
        for start in range(0, len(digits), _DIGITS):
            piece = digits[start : start + _DIGITS]
            count = count * 10 ** len(piece) + int(piece)
        return count

    @property
    def count_text(self) -> str:
        """The count in digits, or `inf`. Python refuses `str(count)` past 4,300 digits."""
        return self._native.count()

    @property
    def sentence(self) -> str:
        """The text that was given."""
        return self._native.sentence()

    @property
    def words(self) -> tuple[str, ...]:
        """The words that it was read as."""
        return tuple(self._native.words())

    @property
    def unknown_words(self) -> tuple[str, ...]:
        """Each word that the grammar lacks, once. With one, there is no parse."""
        return tuple(self._native.unknown_words())

    @property
    def changes(self) -> tuple[str, ...]:
        """A note on each token that was read differently from how it was written."""
        return tuple(self._native.changes())

    @property
    def stats(self) -> dict[str, int]:
        """The chart's `active_edges`, `passive_edges` and `attempts`."""
        return self._native.stats()

    @property
    def trace(self) -> list[str]:
        """Each prediction and completion, if the sentence was parsed with `trace=True`."""
        return self._native.trace()

    @property
    def pruned(self) -> bool:
        """Whether it was parsed with `prune=True`, so that it may lack parses, even the heaviest."""
        return self._native.is_pruned()

    def best(self) -> Tree | None:
        """The heaviest tree, if there is one."""
        return next(iter(self), None)

    def why(self) -> Explanation | None:
        """Why the sentence has no parse, or `None` if it has one."""
        why = self._native.why()
        if why is None:
            return None
        reasons = diagnostics(why[0])
        return Explanation(reasons[0].message, tuple(why[1]), reasons)

    def fragments(self) -> Tree | None:
        """For a rejected sentence, the fewest and then heaviest phrases that cover it, under one node."""
        native = self._native.fragments()
        return None if native is None else Tree(native)

    def meanings(self) -> list[str]:
        """The different meanings of its parses."""
        return self._parses_kept.meanings()

    def choices(self) -> list[Choice]:
        """The few choices that tell its parses apart. No tree is unpacked."""
        choices = []
        for question, words, answers, rendered in self._parses_kept.choices():
            alternatives = tuple(
                Alternative(text, at and Place(*at), *shares) for text, at, *shares in answers
            )
            choices.append(Choice(question, tuple(words), alternatives, rendered.rstrip("\n")))
        return choices

    def render(
        self,
        format: str = "tree",
        *,
        max_trees: int | None = 10,
        domains: bool = False,
        show: Codes | None = None,
        meanings: bool = False,
        pieces: bool = False,
        preterminals: bool = False,
        color: bool = False,
        width: int | None = None,
    ) -> str:
        """Its first trees, or with `max_trees=None` all, as one file of `gidlp parse --format`."""
        switches = {"meanings": meanings, "pieces": pieces, "preterminals": preterminals, "color": color}
        chosen = style(format, width, show, domains=domains, **switches)
        return self._parses_kept.render(chosen, bound("max_trees", max_trees))

    def __iter__(self) -> Iterator[Tree]:
        return map(Tree, iter(self._parses_kept.trees().advance, None))

    @overload
    def __getitem__(self, index: SupportsIndex) -> Tree: ...

    @overload
    def __getitem__(self, index: slice) -> list[Tree]: ...

    def __getitem__(self, index: SupportsIndex | slice) -> Tree | list[Tree]:
        if isinstance(index, slice):
            return self._trees_at(self._places(index))
        place = operator.index(index)
        is_inside = -self.count <= place < self.count
        found = self._trees_at(self._places(slice(place, place + 1 or None)) if is_inside else range(0))
        if not found:
            raise IndexError(f"there is no tree at index {place} of {self!r}")
        return found[0]

    def _places(self, chosen: slice) -> range:
        if isinstance(self.count, int):
            return range(self.count)[chosen]
        start, stop, step = (operator.index(part or 0) for part in (chosen.start, chosen.stop, chosen.step))
        if min(start, stop, step) < 0 or chosen.stop is None:
            raise IndexError("infinitely many parses have no end to count from or to slice up to")
        return range(stop)[chosen]

    def _trees_at(self, places: range) -> list[Tree]:
        native = self._parses_kept
        if not places:
            return []
        first, last = sorted([places[0], places[-1]])
        if last >= _MOST_INDEXED:
            raise LimitError(
                f"an index reaches only the first {_MOST_INDEXED:,} trees; iterate to go further"
            )
        # A loop over the indexes goes on from the last tree. Taking the iterator out keeps it from other threads.
        done, trees = vars(self).pop("_last_indexed", (math.inf, None))
        if done > first:
            done, trees = 0, iter(native.trees().advance, None)
        found = [Tree(tree) for tree in islice(trees, first - done, last + 1 - done, abs(places.step))]
        vars(self)["_last_indexed"] = (last + 1, trees)
        return found if places.step > 0 else found[::-1]

    def __bool__(self) -> bool:
        return self.count != 0

    def __repr__(self) -> str:
        return f"<Forest {self.sentence!r}: {self._parses()}>"

    def _parses(self) -> str:
        count = self.count_text
        named = {"0": "no parse", "1": "1 parse", "inf": "infinitely many parses"}
        return named.get(count, f"{count} parses") + " after pruning" * (self.pruned and count != "0")

    def _repr_html_(self) -> str:
        lines, pictures = [f"{' '.join(self.words)}: {self._parses()}"], []
        try:
            for tree in () if self._count_only else islice(self, _TREES_SHOWN):
                pictures.append(tree._repr_svg_() or preformatted(str(tree)))
        except LimitError as error:
            lines.append(str(error))
        if self.count > len(pictures) == _TREES_SHOWN:
            lines[0] += f", of which these are the first {_TREES_SHOWN}"
        if not self:
            lines.append(str(self.why()))
        return preformatted("\n".join(lines)) + row(pictures)
