"""A compiled grammar, and the checks of one that may have errors."""

from __future__ import annotations

import json
import math
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, overload

from gidlp import _native
from gidlp._corpus import CorpusReport, corpus_report
from gidlp._errors import Diagnostics, GrammarWarning, ParseError, diagnostics
from gidlp._forest import Forest
from gidlp._nltk import import_nltk
from gidlp._options import Codes, Nltk, Sentence, bound, codes, settings, whole
from gidlp._testing import Report, options, report
from gidlp._treebank import Progress, Score, Trees, learn, native_treebank, score
from gidlp._words import Readings, reading

# How many sentences are generated if nothing else bounds them.
_DEFAULT_LIMIT = 20


class Grammar:
    """A grammar without errors. Threads may share it, and it pickles with all that it includes.

    Make one with `from_file`, `from_source`, `from_nltk` or `from_treebank`. The first three raise
    `CompileError` if it has errors, and take a `start` and a `max_gaps` that override its own.
    """

    def __init__(self, native: _native.Grammar) -> None:
        if not isinstance(native, _native.Grammar):
            raise TypeError("make a grammar with Grammar.from_file, from_source or from_nltk")
        self._native = native

    @classmethod
    def from_file(
        cls, path: str | os.PathLike[str], *, start: str | None = None, max_gaps: int | None = None
    ) -> Grammar:
        """Compiles a `.gidlp` file with all that it includes."""
        return cls(_native.Grammar.from_file(path, start, whole("max_gaps", max_gaps, 2**32 - 1)))

    @classmethod
    def from_source(
        cls, text: str, name: str = "<source>", *, start: str | None = None, max_gaps: int | None = None
    ) -> Grammar:
        """Compiles a text that includes nothing. `name` stands for it in messages."""
        return cls(_native.Grammar.from_source(name, text, start, whole("max_gaps", max_gaps, 2**32 - 1)))

    @classmethod
    def from_nltk(
        cls,
        grammar: str | os.PathLike[str] | Nltk,
        *,
        lossy: bool = False,
        start: str | None = None,
        max_gaps: int | None = None,
    ) -> Grammar:
        """Compiles what `import_nltk` makes of an NLTK grammar, its text or its file."""
        return cls.from_source(
            import_nltk(grammar, lossy=lossy), "<imported>", start=start, max_gaps=max_gaps
        )

    @classmethod
    def from_treebank(
        cls, treebank: Trees, *, readable: bool = False, threads: int | None = None, progress: Progress = None
    ) -> Grammar:
        """Compiles what `learn` reads off a `Treebank` or its file."""
        return cls.from_source(
            learn(treebank, readable=readable, threads=threads, progress=progress), "<learned>"
        )

    @property
    def name(self) -> str:
        """Its path, or the name that it was given."""
        return self._native.name()

    def check(self, *, deny: Codes = (), allow: Codes = ()) -> Diagnostics:
        """Its warnings. See `gidlp.check`."""
        return diagnostics(self._native.check(codes(deny), codes(allow)))

    def compiled_text(self) -> str:
        """The grammar without sugar, as `gidlp compile` prints it."""
        return self._native.compiled_text()

    def compiled_json(self) -> dict[str, Any]:
        """What `gidlp compile --format json` prints, as Python's `json` reads it."""
        return dict(json.loads(self._native.compiled_json()))

    def parse(
        self,
        sentence: Sentence,
        *,
        exact: bool = False,
        strategy: str = "earley",
        max_edges: int | None = None,
        timeout: float | None = None,
        count_only: bool = False,
        prune: bool = False,
        trace: bool = False,
    ) -> Forest:
        """Parses a string, which is read as `gidlp parse` reads it, or a list of words or (word, tag) pairs.

        A rejected sentence gives a forest with the count 0. A limit raises `ParseError`: `max_edges`, by
        default about 2 GiB, or the `timeout` in seconds. `count_only` is faster, but gives no trees.
        `prune` finds a good parse of a long sentence sooner, and may miss the best one.
        """
        chosen = settings(
            exact, strategy, max_edges, timeout, count_only=count_only, prune=prune, trace=trace
        )
        return Forest(self._native.parse(sentence, chosen), count_only)

    @overload
    def parse_many(
        self,
        sentences: Iterable[Sentence],
        *,
        return_errors: Literal[False] = False,
        threads: int | None = None,
        exact: bool = False,
        strategy: str = "earley",
        max_edges: int | None = None,
        timeout: float | None = None,
        count_only: bool = False,
        prune: bool = False,
    ) -> Iterator[Forest]: ...

    @overload
    def parse_many(
        self,
        sentences: Iterable[Sentence],
        *,
        return_errors: bool,
        threads: int | None = None,
        exact: bool = False,
        strategy: str = "earley",
        max_edges: int | None = None,
        timeout: float | None = None,
        count_only: bool = False,
        prune: bool = False,
    ) -> Iterator[Forest | ParseError]: ...

    def parse_many(
        self,
        sentences: Iterable[Sentence],
        *,
        return_errors: bool = False,
        threads: int | None = None,
        exact: bool = False,
        strategy: str = "earley",
        max_edges: int | None = None,
        timeout: float | None = None,
        count_only: bool = False,
        prune: bool = False,
    ) -> Iterator[Forest | ParseError]:
        """Parses on all cores, and gives the forests in the order of the sentences.

        Only a few dozen sentences for each thread are taken ahead, so `sentences` may be an open file, or
        have no end. With `return_errors`, a sentence that hits a limit gives its `ParseError` in place of
        a forest, and the rest go on.
        """
        if isinstance(sentences, str):
            raise TypeError("parse_many takes an iterable of sentences; for one sentence, use parse")
        chosen = settings(exact, strategy, max_edges, timeout, count_only=count_only, prune=prune)
        return _each(
            self._native.parse_many(iter(sentences), chosen, whole("threads", threads) or 0),
            return_errors,
            count_only,
        )

    def generate(
        self,
        *,
        max_words: int | None = None,
        limit: int | None = None,
        seed: int | None = None,
        using: tuple[str | os.PathLike[str], int] | None = None,
        max_edges: int | None = None,
    ) -> list[str]:
        """Sentences of the grammar: the shortest first, or with a `seed` random ones.

        It gives at most `limit`. That is 20 by default, but `max_words` without a `seed` gives all.
        With `using=(file, line)`, each has a parse that uses a rule or an entry on that line.
        """
        if limit is None and (max_words is None or seed is not None):
            limit = _DEFAULT_LIMIT
        found = self._generate(None, using, limit=limit, max_words=max_words, seed=seed, max_edges=max_edges)
        return [sentence for sentence, _ in found]

    def orders(
        self, words: str | Sequence[str], *, limit: int | None = None, max_edges: int | None = None
    ) -> dict[str, float]:
        """Each order of these words that the grammar accepts with its best weight, the heaviest first.

        The words are a string, which is read as by `parse`, or a list.
        """
        if not (isinstance(words, Sequence) and all(isinstance(word, str) for word in words)):
            raise TypeError("orders takes a string or a list of words")
        found = self._generate(words, None, limit=limit, max_words=None, seed=None, max_edges=max_edges)
        return {order: float(f"{math.exp(log_weight):.15g}") for order, log_weight in found}

    def _generate(self, orders: object, using: object, **numbers: int | None) -> list[tuple[str, float]]:
        wanted = {name: whole(name, number, 2**64 - 1) for name, number in numbers.items()}
        sentences, left_out = self._native.generate({"orders": orders, "using": using, **wanted})
        if left_out is not None:
            warnings.warn(left_out, GrammarWarning, stacklevel=3)
        return sentences

    def lookup(self, word: str, *, limit: int | None = None) -> Readings:
        """The readings of a word, each with its category and its pieces."""
        return Readings(map(reading, _native.lookup(self._native, word, bound("limit", limit))))

    def forms(self, piece: str, *, limit: int = 1000) -> Readings:
        """The words that have this piece, such as a stem. A `GrammarWarning` says if there are more."""
        forms, is_complete = _native.forms(self._native, piece, bound("limit", limit))
        if not is_complete:
            warnings.warn(f"{piece!r} has more than these {len(forms)} forms", GrammarWarning, stacklevel=2)
        return Readings(map(reading, forms))

    def test(
        self,
        suite: str | os.PathLike[str],
        *,
        coverage: bool = False,
        deny: Codes = (),
        allow: Codes = (),
        threads: int | None = None,
        exact: bool = False,
        strategy: str = "earley",
        max_edges: int | None = None,
        timeout: float | None = None,
    ) -> Report:
        """Runs a suite: its text, or the path of its `.test` file. No snapshot is compared."""
        chosen = options(settings(exact, strategy, max_edges, timeout), threads, coverage, deny, allow)
        if isinstance(suite, str) and not (suite.endswith(".test") and "\n" not in suite):
            return report(_native.run_suite(self._native, "<suite>", suite, chosen))
        return report(_native.run_suite(self._native, suite, None, chosen))

    def score(
        self,
        treebank: Trees,
        *,
        max_words: int | None = 40,
        tags: bool = True,
        features: bool = False,
        prune: bool = True,
        threads: int | None = None,
        progress: Progress = None,
        strategy: str = "earley",
        max_edges: int | None = None,
        timeout: float | None = None,
    ) -> Score:
        """Parses the sentences of a `Treebank` or its file, and compares the best trees with its own.

        Longer ones than `max_words` are left out. With `tags`, the parser is given the treebank's,
        and with `features` the FEATS of CoNLL-U as well.
        `progress(done, total)` is called after each sentence.
        """
        wanted = {
            "settings": settings(False, strategy, max_edges, timeout, prune=prune),
            "max_words": bound("max_words", max_words),
            "tags": bool(tags),
            "features": bool(features),
            "threads": whole("threads", threads) or 0,
            "progress": progress,
        }
        return score(*native_treebank(treebank).score(self._native, wanted))

    def report(
        self,
        corpus: str | os.PathLike[str] | Iterable[Sentence],
        *,
        input_format: str = "lines",
        tags: bool = False,
        features: bool = False,
        multiword: bool = False,
        explain: int | None = None,
        threads: int | None = None,
        progress: Progress = None,
        exact: bool = False,
        prune: bool = False,
        strategy: str = "earley",
        max_edges: int | None = None,
        timeout: float | None = None,
    ) -> CorpusReport:
        """How much of a corpus parses, and what to repair first, as `gidlp report` says it.

        The corpus is the path of a file in `input_format`, or an iterable of sentences. `tags`, `features`
        and `multiword` are for a CoNLL-U file. A malformed line raises `ValueError`. `explain` is how many
        rejections to explain; by default they are as many as take about as long as parsing did.
        `progress(parsed, explained)` is called after each sentence and each explanation.
        """
        is_file = isinstance(corpus, (str, os.PathLike))
        if input_format != "lines" and not is_file:
            raise ValueError("input_format is for a file, so the corpus must be its path")
        if input_format != "conllu" and (features or multiword or (tags and input_format != "tagged")):
            raise ValueError("tags, features and multiword need input_format='conllu'")
        wanted = {
            "settings": settings(exact, strategy, max_edges, timeout, prune=prune),
            "input_format": input_format,
            "tags": bool(tags),
            "features": bool(features),
            "multiword": bool(multiword),
            "explain": whole("explain", explain),
            "threads": whole("threads", threads) or 0,
            "progress": progress,
        }
        if not isinstance(corpus, (str, os.PathLike)):
            return corpus_report(*_native.report_sentences(self._native, iter(corpus), wanted))
        rendered, legacy_line = _native.report_file(self._native, corpus, wanted)
        if legacy_line is not None:
            message = f"line {legacy_line} of the corpus is not Unicode, and was read as Windows-1252"
            warnings.warn(message, GrammarWarning, stacklevel=2)
        return corpus_report(*rendered)

    def diff(self, new: Grammar) -> str:
        """What `gidlp diff` says of the two. It is empty if they are the same grammar."""
        return _native.diff(self._native, new._native)

    def __reduce__(self) -> tuple[Callable[[bytes], Grammar], tuple[bytes]]:
        return _unpickle, (self._native.to_bytes(),)

    def __repr__(self) -> str:
        return f"<Grammar {self.name!r}>"


# A pool sends the grammar again with each chunk of work, and a worker should compile it once.
_last_unpickled: dict[bytes, Grammar] = {}


def _unpickle(data: bytes) -> Grammar:
    grammar = _last_unpickled.get(data) or Grammar(_native.Grammar.from_bytes(data))
    _last_unpickled.clear()
    _last_unpickled[data] = grammar
    return grammar


def _each(forests: _native.Forests, return_errors: bool, count_only: bool) -> Iterator[Forest | ParseError]:
    while True:
        try:
            forest = forests.advance()
        except ParseError as error:
            if not return_errors:
                raise
            yield error
            continue
        if forest is None:
            return
        yield Forest(forest, count_only)


def check(path: str | os.PathLike[str], *, deny: Codes = (), allow: Codes = ()) -> Diagnostics:
    """The errors and warnings of a grammar's file, or of the grammars in a folder.

    `deny` makes warnings errors, and `allow` leaves them out. Each takes codes, or `"warnings"` for all.
    """
    return Diagnostics(dict.fromkeys(diagnostics(_native.check(path, codes(deny), codes(allow)))))


def check_source(text: str, name: str = "<source>", *, deny: Codes = (), allow: Codes = ()) -> Diagnostics:
    """Like `check`, for a text that includes nothing."""
    return diagnostics(_native.check_source(name, text, codes(deny), codes(allow)))


def format_source(text: str, name: str = "<source>") -> str:
    """A grammar's text in the layout of `gidlp fmt`. A syntax error raises `CompileError`."""
    return _native.format_source(name, text)
