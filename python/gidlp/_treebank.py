"""Treebanks, the grammars that are learned from them, and scores against them."""

from __future__ import annotations

import json
import operator
import os
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Optional, SupportsIndex, Union, overload

from gidlp import _native
from gidlp._display import Shown
from gidlp._errors import GrammarWarning
from gidlp._options import whole

# A function that is told how many steps are done, and of how many.
Progress = Optional[Callable[[int, int], object]]


@dataclass(frozen=True)
class GoldSentence:
    """A sentence of a treebank."""

    words: tuple[str, ...]
    tags: tuple[str, ...]
    tree: str
    """Its tree in the `discbracket` format. In CoNLL-U, each word heads a phrase named after its relation."""
    line: int
    """Where it starts in its file."""

    @property
    def tagged(self) -> list[tuple[str, str]]:
        """Each word with its tag, as `Grammar.parse` takes them."""
        return list(zip(self.words, self.tags))


class Treebank:
    """Sentences with their trees, from NEGRA export, discbracket or CoNLL-U. The content tells which.

    Make one with `from_file` or `from_source`. Each raises `TreebankError` if it is malformed.
    Indexing and iterating give a `GoldSentence`. A slice is a treebank, and `+` joins two. It pickles.
    """

    def __init__(self, native: _native.Treebank) -> None:
        if not isinstance(native, _native.Treebank):
            raise TypeError("make a treebank with Treebank.from_file or from_source")
        self._native = native

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], *more: str | os.PathLike[str]) -> Treebank:
        """Reads one file, or several as one treebank."""
        native = _native.Treebank.from_files([path, *more])
        if native.is_legacy():
            message = "a treebank is not Unicode, and was read as Windows-1252"
            warnings.warn(message, GrammarWarning, stacklevel=2)
        return cls(native)

    @classmethod
    def from_source(cls, text: str, name: str = "<treebank>") -> Treebank:
        """Reads a text. `name` stands for it in messages."""
        return cls(_native.Treebank.from_source(name, text))

    @overload
    def __getitem__(self, index: SupportsIndex) -> GoldSentence: ...

    @overload
    def __getitem__(self, index: slice) -> Treebank: ...

    def __getitem__(self, index: SupportsIndex | slice) -> GoldSentence | Treebank:
        places = range(len(self))
        if isinstance(index, slice):
            return Treebank(self._native.select(list(places[index])))
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no index {index} in {self!r}")
        tagged, tree, line = self._native.sentence(places[index])
        words, tags = zip(*tagged)
        return GoldSentence(words, tags, tree, line)

    def __iter__(self) -> Iterator[GoldSentence]:
        return (self[index] for index in range(len(self)))

    def __add__(self, other: Treebank) -> Treebank:
        if not isinstance(other, Treebank):
            return NotImplemented
        return Treebank(self._native.join(other._native))

    def __reduce__(self) -> tuple[Callable[[bytes], Treebank], tuple[bytes]]:
        return _unpickle, (self._native.to_bytes(),)

    def __len__(self) -> int:
        return self._native.size()

    def __repr__(self) -> str:
        return f"<Treebank of {len(self)} sentence{'s' * (len(self) != 1)}>"


# Stored pickles name this function, so it must keep its name and its module.
def _unpickle(data: bytes) -> Treebank:
    return Treebank(_native.Treebank.from_bytes(data))


Trees = Union[Treebank, str, "os.PathLike[str]"]


def native_treebank(given: Trees) -> _native.Treebank:
    return (given if isinstance(given, Treebank) else Treebank.from_file(given))._native


def learn(
    treebank: Trees, *, readable: bool = False, threads: int | None = None, progress: Progress = None
) -> str:
    """The text of a weighted grammar that is read off a `Treebank` or its file, as by `gidlp learn`.

    It aims at accuracy, or with `readable` at few rules. `progress(done, total)` is called after each step.
    """
    native = native_treebank(treebank)
    text, skipped = native.learn(bool(readable), whole("threads", threads) or 0, progress)
    if skipped:
        message = f"left out {skipped} of {native.size()} trees, which need a phrase with more than two gaps"
        warnings.warn(message, GrammarWarning, stacklevel=2)
    return text


@dataclass(frozen=True)
class PhraseScore:
    """How well labelled phrases match, in percent. A figure is `None` where nothing was counted."""

    precision: float | None
    recall: float | None
    f1: float | None


@dataclass(frozen=True)
class ScoredSentence:
    """A sentence whose best tree is not the treebank's."""

    line: int
    sentence: str
    missing: tuple[str, ...]
    """The treebank's phrases that the tree lacks, each as `VP: is … rich`."""
    extra: tuple[str, ...]
    """The tree's phrases that the treebank lacks."""


@dataclass(frozen=True, repr=False)
class Score(Shown):
    """The figures of `gidlp score`. Shares are in percent, and `None` where nothing was counted."""

    sentences: int
    left_out: int
    """How many sentences were not scored, because they have too many words."""
    stopped: int
    """How many hit a limit. They count as having no tree."""
    pruned: bool
    coverage: float | None
    exact_match: float | None
    right_tree_among_parses: float | None
    """This and the next figure need `prune=False`."""
    unlabelled_tree_among_parses: float | None
    phrases: PhraseScore
    discontinuous_phrases: PhraseScore
    unlabelled_attachment: float | None
    """This and the next figure need a CoNLL-U treebank."""
    labelled_attachment: float | None
    worst: tuple[ScoredSentence, ...]
    """The sentences with a wrong phrase, those with the most first."""
    rendered: str = field(compare=False)
    universal_labelled_attachment: float | None = None
    """Labelled attachment without the subtypes of relations, which is the LAS of CoNLL 2018."""
    lost_to_tags: int = 0
    """How many sentences have no parse because of their tags."""
    unknown_tags: tuple[str, ...] = ()
    """The treebank's tags that the grammar lacks."""

    def __str__(self) -> str:
        return self.rendered

    def __repr__(self) -> str:
        f1 = "none" if self.phrases.f1 is None else f"{self.phrases.f1:.2f}"
        return f"<Score of {self.sentences} sentences: F1 {f1}>"


def score(record: str, rendered: str) -> Score:
    """Builds a `Score` from its JSON and its text."""
    fields = json.loads(record)
    for name in ("phrases", "discontinuous_phrases"):
        fields[name] = PhraseScore(**fields[name])
    fields["worst"] = tuple(
        ScoredSentence(one["line"], one["sentence"], tuple(one["missing"]), tuple(one["extra"]))
        for one in fields["worst"]
    )
    fields["unknown_tags"] = tuple(fields["unknown_tags"])
    if fields["stopped"]:
        message = (
            f"{fields['stopped']} of {fields['sentences']} sentences hit a limit, and count as having no tree"
        )
        warnings.warn(message, GrammarWarning, stacklevel=3)
    return Score(**fields, rendered=rendered.rstrip("\n"))
