"""DELPH-IN grammars in our notation."""

from __future__ import annotations

import os
import warnings

from gidlp import _native
from gidlp._errors import GrammarWarning, diagnostics


def import_tdl(config: str | os.PathLike[str], *, lossy: bool = False) -> str:
    """The `.gidlp` text of a TDL grammar, as `gidlp import` prints it.

    `config` is the path of its configuration for ACE, usually `ace/config.tdl`. What cannot carry over raises
    `CompileError`, or if `lossy` is left out with a `GrammarWarning`.
    """
    text, lost = _native.import_tdl(config, lossy)
    for warning in diagnostics(lost):
        warnings.warn(str(warning), GrammarWarning, stacklevel=2)
    return text
