"""Diagnostics, and the exceptions that carry them."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from gidlp._display import Shown, preformatted


@dataclass(frozen=True)
class Place:
    """A stretch of a file. Lines and columns count from 1, and the end is just past it."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Label:
    """A place that a diagnostic marks, and what it says there."""

    place: Place
    message: str


@dataclass(frozen=True)
class Edit:
    """A place, and the text that it is to have."""

    place: Place
    text: str


@dataclass(frozen=True)
class Fix:
    """One way to repair a mistake. `gidlp check --fix` applies those that are `certain`."""

    title: str
    certain: bool
    edits: tuple[Edit, ...]


@dataclass(frozen=True, repr=False)
class Diagnostic(Shown):
    """An error, a warning or a note. As a string it is `rendered`: the message with its source."""

    code: str
    severity: Literal["error", "warning", "note"]
    message: str
    file: str | None
    line: int | None
    column: int | None
    labels: tuple[Label, ...]
    help: tuple[str, ...]
    fixes: tuple[Fix, ...]
    rendered: str

    def __str__(self) -> str:
        return self.rendered

    def __repr__(self) -> str:
        place = f"{self.labels[0].place}: " if self.labels else ""
        return f"<Diagnostic {place}{self.severity}[{self.code}]: {self.message!r}>"


class Diagnostics(list[Diagnostic], Shown):
    """A list of diagnostics that shows them with their source."""

    def __str__(self) -> str:
        return "\n\n".join(map(str, self))

    def _repr_html_(self) -> str:
        return preformatted(str(self) or "no errors, no warnings")


def _place(fields: dict[str, Any]) -> Place:
    return Place(*(fields[name] for name in ("file", "line", "column", "end_line", "end_column")))


def _fix(fields: dict[str, Any]) -> Fix:
    edits = tuple(Edit(_place(edit), edit["text"]) for edit in fields["edits"])
    return Fix(fields["title"], fields["certain"], edits)


def diagnostic(rendered: tuple[str, str]) -> Diagnostic:
    """Builds a `Diagnostic` from its JSON and its text."""
    fields = json.loads(rendered[0])
    place = fields if fields["labels"] else {}
    return Diagnostic(
        code=fields["code"],
        severity=fields["severity"],
        message=fields["message"],
        file=place.get("file"),
        line=place.get("line"),
        column=place.get("column"),
        labels=tuple(Label(_place(label), label["message"]) for label in fields["labels"]),
        help=tuple(fields["help"]),
        fixes=tuple(map(_fix, fields["fixes"])),
        rendered=rendered[1].rstrip("\n"),
    )


def diagnostics(rendered: Iterable[tuple[str, str]]) -> Diagnostics:
    return Diagnostics(map(diagnostic, rendered))


class Error(Exception):
    """The base of the exceptions of gidlp."""


class DiagnosedError(Error):
    """An exception with `diagnostics`. Its other fields are those of the first."""

    def __init__(self, diagnostics: Diagnostics) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics
        first = diagnostics[0]
        self.code, self.message, self.help = first.code, first.message, first.help
        self.file, self.line, self.column = first.file, first.line, first.column

    def __str__(self) -> str:
        shown, hidden = self.diagnostics[:25], self.diagnostics[25:]
        return "\n\n".join(map(str, shown)) + (f"\n\nand {len(hidden)} more" if hidden else "")


class CompileError(DiagnosedError):
    """A grammar has errors, or cannot be imported."""


class ParseError(DiagnosedError):
    """A parse hit a limit, or a spliced list was not known. A rejected sentence raises nothing."""

    sentence: str | None = None


class LimitError(Error):
    """A tree cannot be unpacked, be written in a format, or have its meaning worked out."""


class TreebankError(Error):
    """A treebank is malformed at this `file` and `line`, or has no tree to learn from."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file, self.line = file, line


class InternalError(Error):
    """A fault in gidlp itself."""


class GrammarWarning(UserWarning):
    """Something was left out of an import, a search or a score, or a file is not Unicode."""


def compile_error(rendered: list[tuple[str, str]]) -> CompileError:
    return CompileError(diagnostics(rendered))


def parse_error(rendered: tuple[str, str], sentence: str | None) -> ParseError:
    error = ParseError(diagnostics([rendered]))
    error.sentence = sentence
    return error
