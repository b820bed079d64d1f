"""A report on a corpus: how much of it parses, and what to repair first."""

from __future__ import annotations

import json
from dataclasses import astuple, dataclass, field

from gidlp._display import table

# The most rows of one table in a notebook. The fields have them all.
_MOST_ROWS = 20


@dataclass(frozen=True)
class LengthCoverage:
    """The coverage of the sentences that have from `least` to `most` words."""

    least: int
    most: int | None
    sentences: int
    parsed: int


@dataclass(frozen=True)
class UnknownWord:
    """A word or a tag that the grammar lacks."""

    word: str
    count: int
    alone: int
    """In how many sentences it is the only unknown word."""
    line: int
    """The line of the first sentence that has it."""


@dataclass(frozen=True)
class CauseExample:
    """A rejected sentence, with the headline of its explanation."""

    line: int
    sentence: str
    why: str


@dataclass(frozen=True)
class Cause:
    """A constraint, a feature or a word that is blamed for some rejections."""

    message: str
    count: int
    lines: tuple[int, ...]
    place: str | None
    """Where it is written, as `file:line:column`, if it has one place."""
    words: tuple[tuple[str, int], ...]
    """The few words that are blamed most often, each with its number of sentences."""
    examples: tuple[CauseExample, ...]


@dataclass(frozen=True)
class CorpusSentence:
    """A sentence that is notable for its parses or for its cost."""

    line: int
    sentence: str
    count: str
    """The number of its parses in digits, or `inf`, or `limit`."""
    attempts: int


@dataclass(frozen=True, repr=False)
class CorpusReport:
    """What `gidlp report` finds. It prints as one page, and a notebook shows it as tables."""

    sentences: int
    parsed: int
    coverage: float | None
    """The percentage of sentences that parse, unless there are none."""
    with_unknown_words: int
    rejected: int
    """How many have no parse although the grammar has all their words."""
    explained: int
    """How many of those were explained. If they are fewer, the causes are those of a sample."""
    stopped: int
    """How many hit a limit."""
    pruned: bool
    lengths: tuple[LengthCoverage, ...]
    unknown_words: tuple[UnknownWord, ...]
    unknown_tags: tuple[UnknownWord, ...]
    causes: tuple[Cause, ...]
    most_ambiguous: tuple[CorpusSentence, ...]
    slowest: tuple[CorpusSentence, ...]
    rendered: str = field(compare=False)

    def __str__(self) -> str:
        return self.rendered

    def __repr__(self) -> str:
        return f"<CorpusReport: {self.parsed} of {self.sentences} sentences parse>"

    def _repr_html_(self) -> str:
        totals = (self.sentences, self.parsed, self.with_unknown_words, self.rejected, self.stopped)
        lengths = [
            (f"{it.least} to {it.most}" if it.most else f"{it.least} or more", it.sentences, it.parsed)
            for it in self.lengths
        ]
        causes = [
            (it.count, it.message, it.place or "", "\n".join(map(_example, it.examples)))
            for it in self.causes[:_MOST_ROWS]
        ]
        sample = f"a fixed sample of {self.explained} of " if self.explained < self.rejected else ""
        notable = ("line", "sentence", "parses", "attempts")
        tables = [
            table("Coverage", ("sentences", "parsed", "with unknown words", "rejected", "stopped"), [totals]),
            table("Coverage by length", ("words", "sentences", "parsed"), lengths),
            _unknown("word", self.unknown_words),
            _unknown("tag", self.unknown_tags),
            table(
                f"Causes of {sample}the {self.rejected} rejections",
                ("count", "cause", "place", "examples"),
                causes,
            ),
            table("Most ambiguous", notable, map(astuple, self.most_ambiguous)),
            table("Slowest", notable, map(astuple, self.slowest)),
        ]
        return "".join(tables)


def _example(example: CauseExample) -> str:
    return f"line {example.line}: {example.sentence}\n{example.why}"


def _unknown(noun: str, words: tuple[UnknownWord, ...]) -> str:
    rows = map(astuple, words[:_MOST_ROWS])
    return table(f"Unknown {noun}s: {len(words)}", (noun, "count", "alone", "first line"), rows)


def corpus_report(record: str, rendered: str) -> CorpusReport:
    """Builds a `CorpusReport` from its JSON and its text."""
    fields = json.loads(record)
    for cause in fields["causes"]:
        cause["lines"] = tuple(cause["lines"])
        cause["words"] = tuple(map(tuple, cause["words"]))
        cause["examples"] = tuple(CauseExample(**one) for one in cause["examples"])
    rows: dict[str, type] = {
        "lengths": LengthCoverage,
        "unknown_words": UnknownWord,
        "unknown_tags": UnknownWord,
        "causes": Cause,
        "most_ambiguous": CorpusSentence,
        "slowest": CorpusSentence,
    }
    for name, row in rows.items():
        fields[name] = tuple(row(**one) for one in fields[name])
    return CorpusReport(**fields, rendered=rendered.rstrip("\n"))
