"""All that the package gives out."""

from gidlp._corpus import Cause, CauseExample, CorpusReport, CorpusSentence, LengthCoverage, UnknownWord
from gidlp._errors import (
    CompileError,
    Diagnostic,
    Diagnostics,
    Edit,
    Error,
    Fix,
    GrammarWarning,
    InternalError,
    Label,
    LimitError,
    ParseError,
    Place,
    TreebankError,
)
from gidlp._forest import Alternative, Choice, Explanation, Forest
from gidlp._grammar import Grammar, check, check_source, format_source
from gidlp._magic import load_ipython_extension
from gidlp._nltk import import_nltk
from gidlp._tdl import import_tdl
from gidlp._testing import Report, Result, run_tests
from gidlp._tree import BrokenPreference, Features, Node, Tree
from gidlp._treebank import GoldSentence, PhraseScore, Score, ScoredSentence, Treebank, learn
from gidlp._words import Piece, Reading, Readings

__all__ = [
    "Alternative",
    "BrokenPreference",
    "Cause",
    "CauseExample",
    "Choice",
    "CompileError",
    "CorpusReport",
    "CorpusSentence",
    "Diagnostic",
    "Diagnostics",
    "Edit",
    "Error",
    "Explanation",
    "Features",
    "Fix",
    "Forest",
    "GoldSentence",
    "Grammar",
    "GrammarWarning",
    "InternalError",
    "Label",
    "LengthCoverage",
    "LimitError",
    "Node",
    "ParseError",
    "PhraseScore",
    "Piece",
    "Place",
    "Reading",
    "Readings",
    "Report",
    "Result",
    "Score",
    "ScoredSentence",
    "Tree",
    "Treebank",
    "TreebankError",
    "UnknownWord",
    "check",
    "check_source",
    "format_source",
    "import_nltk",
    "import_tdl",
    "learn",
    "load_ipython_extension",
    "run_tests",
]

# A traceback names an exception as users know it.
for _class in [globals()[name] for name in __all__ if name.endswith(("Error", "Warning"))]:
    _class.__module__ = "gidlp"
