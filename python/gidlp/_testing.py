"""Suites and snapshots."""

from __future__ import annotations

import os
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal

from gidlp import _native
from gidlp._display import Shown
from gidlp._errors import Diagnostics, diagnostics
from gidlp._options import Codes, codes, settings, whole


@dataclass(frozen=True)
class Result:
    """One line of a suite, one snapshot, or one file that could not be used."""

    name: str
    file: str
    line: int | None
    verdict: Literal["passed", "failed", "error"]
    diagnostics: Diagnostics = field(repr=False)
    """What went wrong, and then what the grammar has to do with it."""
    details: str = field(repr=False)
    """The trees or meanings that were found, or how the snapshot differs."""


@dataclass(frozen=True, repr=False)
class Report(Shown):
    """What came of a run of tests. It is true if it `passed`."""

    passed: bool
    """Whether there was a test, all passed, and no warning is denied."""
    results: tuple[Result, ...]
    warnings: Diagnostics
    coverage: str | None
    """The rules and entries that no parse used, if that was asked for."""
    junit: str
    """The results as JUnit XML."""

    @property
    def failures(self) -> tuple[Result, ...]:
        """The results that did not pass."""
        return tuple(result for result in self.results if result.verdict != "passed")

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        parts = [part for result in self.failures for part in (str(result.diagnostics), result.details)]
        parts += [str(self.warnings), self.coverage or "", self._summary()]
        return "\n\n".join(part.rstrip("\n") for part in parts if part)

    def __repr__(self) -> str:
        return f"<Report {self._summary()}>"

    def _summary(self) -> str:
        count = Counter(result.verdict for result in self.results)
        unfinished = f", {count['error']} could not be run" if count["error"] else ""
        return f"{count['passed']} passed, {count['failed']} failed{unfinished}"


def report(fields: dict[str, Any]) -> Report:
    results = (Result(**{**one, "diagnostics": diagnostics(one["diagnostics"])}) for one in fields["results"])
    return Report(**{**fields, "results": tuple(results), "warnings": diagnostics(fields["warnings"])})


def options(
    chosen: dict[str, object], threads: int | None, coverage: bool, deny: Codes, allow: Codes
) -> dict[str, object]:
    levels = {"deny": codes(deny), "allow": codes(allow)}
    return {
        "settings": chosen,
        "threads": whole("threads", threads) or 0,
        "coverage": bool(coverage),
        **levels,
    }


def run_tests(
    *paths: str | os.PathLike[str],
    update: bool = False,
    snapshots: str | os.PathLike[str] | None = None,
    coverage: bool = False,
    deny: Codes = (),
    allow: Codes = (),
    threads: int | None = None,
    exact: bool = False,
    strategy: str = "earley",
    max_edges: int | None = None,
    timeout: float | None = None,
) -> Report:
    """Does what `gidlp test` does: runs the suites that `paths` name or hold, and compares snapshots."""
    chosen = options(settings(exact, strategy, max_edges, timeout), threads, coverage, deny, allow)
    return report(_native.run_tests(list(paths or ["."]), update, snapshots, chosen))
