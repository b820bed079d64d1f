"""The `%%gidlp` cell of IPython and Jupyter."""

from __future__ import annotations

import keyword
from importlib import import_module
from typing import Any

from gidlp._errors import CompileError
from gidlp._grammar import Grammar


class CellError(CompileError):
    """IPython shows it without the traceback, which would lead only into gidlp."""

    def _render_traceback_(self) -> list[str]:
        return str(self).splitlines()


def load_ipython_extension(shell: Any) -> None:  # noqa: ANN401
    """Adds `%%gidlp`. Both `import gidlp` and `%load_ext gidlp` call it."""
    display, errors = import_module("IPython.display").display, import_module("IPython.core.error")

    def gidlp(line: str, cell: str) -> None:
        """`%%gidlp NAME` compiles the cell into the variable NAME, by default `grammar`."""
        name = line.strip() or "grammar"
        if not name.isidentifier() or keyword.iskeyword(name):
            raise errors.UsageError(f"%%gidlp takes the name of a variable, and {name!r} is none")
        try:
            # An empty line stands for the `%%gidlp` line, so that line numbers match the cell.
            grammar = Grammar.from_source("\n" + cell, name)
        except CompileError as error:
            raise CellError(error.diagnostics) from None
        shell.user_ns[name] = grammar
        if found := grammar.check():
            display({"text/plain": str(found), "text/html": found._repr_html_()}, raw=True)

    shell.register_magic_function(gidlp, "cell")
