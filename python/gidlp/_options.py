"""The arguments that several functions share."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterable, Sequence
from typing import Any, Union

Sentence = Union[str, Sequence[str], Sequence[tuple[str, str]]]
Codes = Union[str, Iterable[str]]

# A grammar, tree or symbol of NLTK, which may not be installed.
Nltk = Any

_STRATEGIES = ("earley", "head-corner")


def codes(given: Codes) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def whole(name: str, number: int | None, most: int = sys.maxsize) -> int | None:
    """Checks a count. One that is greater than `most` is lowered to it."""
    if number is None:
        return None
    if not hasattr(number, "__index__"):
        raise TypeError(f"{name} is a whole number, not {number!r}")
    if number < 0:
        raise ValueError(f"{name} cannot be negative")
    return min(operator.index(number), most)


def bound(name: str, number: int | None) -> int:
    """The same, where `None` means all."""
    most = whole(name, number)
    return sys.maxsize if most is None else most


def settings(
    exact: bool, strategy: str, max_edges: int | None, timeout: float | None, **switches: bool
) -> dict[str, object]:
    if strategy not in _STRATEGIES:
        raise ValueError(f"there is no strategy {strategy!r}; there are {_STRATEGIES}")
    if timeout is not None and not timeout > 0:
        raise ValueError("a timeout is a number of seconds above 0")
    limits = {"max_edges": whole("max_edges", max_edges), "timeout": timeout}
    switches = {"trace": False, "count_only": False, "prune": False, "exact": exact, **switches}
    return {"strategy": strategy, **limits, **{name: bool(on) for name, on in switches.items()}}
