"""NLTK's grammars in our notation."""

from __future__ import annotations

import os
import warnings

from gidlp import _native
from gidlp._errors import GrammarWarning, diagnostics
from gidlp._options import Nltk


def import_nltk(grammar: str | os.PathLike[str] | Nltk, *, lossy: bool = False) -> str:
    """The `.gidlp` text of an NLTK grammar, as `gidlp import` prints it.

    `grammar` is a `CFG`, `PCFG` or `FeatureGrammar`, the text of one, or the path of its file. What cannot
    carry over raises `CompileError`, or if `lossy` is left out with a `GrammarWarning`.
    """
    if isinstance(grammar, str) and "->" in grammar:
        text, lost = _native.import_nltk("<nltk>", grammar, lossy)
    elif isinstance(grammar, (str, os.PathLike)):
        text, lost = _native.import_nltk(grammar, None, lossy)
    elif not hasattr(grammar, "productions"):
        raise TypeError(f"expected an NLTK grammar, its text or its path, not {type(grammar).__name__}")
    elif isinstance(grammar.start(), dict):
        lines = [f"% start {grammar.start()!r}", *map(_feature_production, grammar.productions())]
        text, lost = _native.import_nltk("<nltk>.fcfg", "\n".join(lines), lossy)
    else:
        return _plain(grammar)
    for warning in diagnostics(lost):
        warnings.warn(str(warning), GrammarWarning, stacklevel=2)
    return text


def _feature_production(production: Nltk) -> str:
    def write(symbol: object) -> str:
        if not isinstance(symbol, str):
            return repr(symbol)
        if "'" in symbol and '"' in symbol:
            raise ValueError(f"NLTK's notation cannot hold the word {symbol!r}")
        return f'"{symbol}"' if "'" in symbol else f"'{symbol}'"

    return " ".join([write(production.lhs()), "->", *map(write, production.rhs())])


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _name(symbol: Nltk) -> str:
    name = str(symbol.symbol())
    if name.isascii() and name.isalpha():
        return name
    return f"_ & {_quoted(name)}" if "`" in name else f"`{name}`"


def _plain(grammar: Nltk) -> str:
    """A grammar from a treebank has names such as `PRP$`, which NLTK's own notation cannot hold."""
    lines = [f"start({_name(grammar.start())})"]
    for production in grammar.productions():
        daughters = production.rhs() or [""]
        arrow = "->" if len(daughters) == 1 and isinstance(daughters[0], str) else "=>"
        right = ", ".join(_quoted(one) if isinstance(one, str) else _name(one) for one in daughters)
        weight = float(production.prob()) if hasattr(production, "prob") else 1.0
        if weight > 0:
            clause = f"; weight {weight!r}" if weight < 1 else ""
            lines.append(f"{_name(production.lhs())} {arrow} {right}{clause}")
    return "\n".join(lines) + "\n"
