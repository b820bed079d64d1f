"""One parse."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any, Union

from gidlp import _native
from gidlp._display import inline
from gidlp._errors import Diagnostic, LimitError, Place, diagnostics
from gidlp._options import Codes, Nltk, codes, whole

Value = Union[str, None, "Features", list["Value"]]


def style(format: str, width: int | None, show: Codes | None, **switches: bool) -> dict[str, Any]:
    return {
        "format": format,
        "width": whole("width", width),
        "show": None if show is None else codes(show),
        **{name: bool(on) for name, on in switches.items()},
    }


@dataclass(frozen=True)
class BrokenPreference:
    """One place where a parse breaks a preference, and pays its `factor`."""

    message: str
    factor: float
    place: Place
    sides: tuple[tuple[int, ...], ...]
    """The positions of the words of each side."""


class Tree:
    """One parse of a sentence. As a string it is in the `discbracket` format.

    Two trees are equal if they have the same words, categories, rules, pieces, weight and meaning. Where
    those rules are written does not matter.
    """

    def __init__(self, native: _native.Tree) -> None:
        self._native = native

    @property
    def words(self) -> tuple[str, ...]:
        """The words of the sentence."""
        return tuple(self._native.words())

    @property
    def root(self) -> Node:
        """The node of the start category."""
        return self.nodes[0]

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        """Its phrases and entries, mothers before daughters."""
        parts, words = json.loads(self.render("json")), self.words
        nodes: list[Any] = parts["nodes"]
        for fields in reversed(nodes):
            children = tuple(nodes[child] for child in fields["children"])
            nodes[fields["id"]] = Node(fields, children, words, parts["values"])
        return tuple(nodes)

    @property
    def weight(self) -> float:
        """The product of its factors. On a long sentence it can round to 0."""
        return math.exp(self.log_weight)

    @property
    def log_weight(self) -> float:
        """The natural logarithm of its weight."""
        return self._native.log_weight()

    @property
    def broken_preferences(self) -> tuple[BrokenPreference, ...]:
        """Each factor that it pays for a preference."""
        return tuple(
            BrokenPreference(message, factor, Place(*place), tuple(map(tuple, sides)))
            for message, factor, place, sides in self._native.broken_preferences()
        )

    @cached_property
    def meaning(self) -> str | None:
        """Its meaning in beta normal form, in the notation of NLTK's logic. Not every tree has one."""
        return self._native.meaning()[0]

    def why_no_meaning(self) -> Diagnostic | None:
        """The rule that lacks a `means`, if the tree has no meaning."""
        return next(iter(diagnostics(self._native.meaning()[1])), None)

    def domains(self) -> Tree:
        """The tree of word order domains."""
        return Tree(self._native.domains())

    def render(
        self,
        format: str = "tree",
        *,
        show: Codes | None = None,
        meanings: bool = False,
        pieces: bool = False,
        preterminals: bool = False,
        color: bool = False,
        width: int | None = None,
    ) -> str:
        """The tree as `gidlp parse --format` writes it.

        The formats are `tree`, `json`, `discbracket`, `export`, `svg`, `latex`, `dot`, `meaning`, `igt`
        and `gb4e`.
        A picture has only the features whose paths are in `show`, and may have each node's `meanings` and
        each word's `pieces`. `preterminals` puts one tag over each word. `color` and `width` are for `tree`.
        """
        switches = {"meanings": meanings, "pieces": pieces, "preterminals": preterminals, "color": color}
        return self._native.render(style(format, width, show, domains=False, **switches))

    def to_nltk(self, *, indices: bool = False) -> Nltk:
        """The same tree for NLTK, with type names as labels.

        Daughters stand in the order of their first words, so the leaves of a discontinuous tree are
        not in the order of the sentence. With `indices` they are positions in `words`, which is how
        `nltk.Tree.pretty_print(words)` takes such a tree.
        """
        nltk = import_module("nltk")
        words, made = self.words, dict[Node, Any]()
        for node in reversed(self.nodes):
            parts, place = [], 0
            for child in node.children:
                place = child.positions[0] if child.positions else place
                parts.append((place, made.pop(child)))
            own = set(node.positions).difference(*(child.positions for child in node.children))
            parts += [(position, position if indices else words[position]) for position in own]
            parts.sort(key=lambda part: part[0])
            made[node] = nltk.Tree(node.name, [part for _, part in parts])
        return made[self.root]

    @cached_property
    def _content(self) -> str:
        """Its JSON without the places in the grammar, and without the numbers that stand for values."""
        left_out = ("source", "value")
        parts = json.loads(
            self.render("json"),
            object_pairs_hook=lambda pairs: {name: part for name, part in pairs if name not in left_out},
        )
        return json.dumps([parts["nodes"], parts["log_weight"], parts["meaning"]])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        return self is other or (str(self) == str(other) and self._content == other._content)

    def __hash__(self) -> int:
        return hash(str(self))

    def __str__(self) -> str:
        return self.render("discbracket").rstrip("\n")

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def _repr_svg_(self) -> str | None:
        try:
            return inline(self.render("svg"))
        except LimitError:
            return None


class Node:
    """A phrase or a lexical entry in a tree."""

    parent: Node | None = None
    """Its mother. The root has none."""

    def __init__(
        self,
        fields: dict[str, Any],
        children: tuple[Node, ...],
        words: tuple[str, ...],
        values: list[dict[str, Any]],
    ) -> None:
        self.name: str = fields["name"]
        """The name of its category's type: `np` for `np[case: acc]`."""
        self.category: str = fields["category"]
        """Its category in the finished parse, in the notation of grammars."""
        self.features: Features = Features(values, fields["value"])
        """The features of that category."""
        self.children: tuple[Node, ...] = children
        """Its daughters, in the order of their first words. A word is no node."""
        self.positions: tuple[int, ...] = tuple(fields["yield"])
        """Where its words stand in the sentence, from 0."""
        self.words: tuple[str, ...] = tuple(words[position] for position in self.positions)
        """Its yield."""
        self.rule: str | None = fields["rule"]
        """The rule or entry that made it."""
        self.gloss: str | None = fields.get("gloss")
        """The gloss of a word, such as `house-PL`, if the grammar glosses any of it."""
        source = fields["source"] or {}
        self.file: str | None = source.get("file")
        self.line: int | None = source.get("line")
        for child in children:
            child.parent = self

    # A pickle holds a node with what is under it, and nothing above it.
    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "parent"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # After `copy.copy` the children are still those of the original.
        for child in self.children:
            child.parent = child.parent or self

    def __repr__(self) -> str:
        return f"<Node {self.category} {' '.join(self.words)!r}>"


class Features(Mapping[str, Value]):
    """A feature structure, as a mapping that cannot be changed.

    An atom is a string, an unknown value is `None`, and a whole list is a list. The arguments of a
    term such as `np(acc)` are the features `"1"`, `"2"` and so on.
    """

    def __init__(self, values: list[dict[str, Any]], index: int) -> None:
        self._values = values
        self._features: dict[str, int] = values[index]["features"]
        self.type: str | None = values[index]["type"]
        """The name of its type, if anything is known of that."""

    def to_dict(self, *, type_key: str | None = None) -> dict[str, Any]:
        """The same as plain dicts and lists all the way down, as `json.dumps` takes them.

        With a `type_key`, each dict has the type of its structure under that key. A structure that is
        shared becomes one dict in both places.
        """
        made: dict[int, dict[str, Any]] = {}
        pending: list[tuple[Features, dict[str, Any]]] = []

        def plain(value: Value) -> object:
            if isinstance(value, list):
                return [plain(member) for member in value]
            if not isinstance(value, Features):
                return value
            if type_key in value._features:
                raise ValueError(f"the type_key {type_key!r} is the name of a feature")
            key = id(value._features)
            if key not in made:
                made[key] = {} if type_key is None else {type_key: value.type}
                pending.append((value, made[key]))
            return made[key]

        plain(self)
        while pending:
            structure, own = pending.pop()
            own.update({feature: plain(value) for feature, value in structure.items()})
        return made[id(self._features)]

    def __getitem__(self, feature: str) -> Value:
        return self._value(self._features[feature])

    def __iter__(self) -> Iterator[str]:
        return iter(self._features)

    def __len__(self) -> int:
        return len(self._features)

    def __repr__(self) -> str:
        return f"{self.type or ''}{dict(self)}"

    def _value(self, index: int) -> Value:
        members, rest = [], self._values[index]
        while rest["type"] == "cons" and rest["features"].keys() == {"first", "rest"}:
            members.append(rest["features"]["first"])
            rest = self._values[rest["features"]["rest"]]
        if rest["type"] == "nil" and not rest["features"]:
            return [self._value(member) for member in members]
        value = Features(self._values, index)
        return value if value else value.type
