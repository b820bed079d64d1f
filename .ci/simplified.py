"""Runs a script, with NLTK's simplifier applied to each logic expression that it reads.

usage: simplified.py SCRIPT [ARGUMENT...]

NLTK can work out a meaning such as `(a & b)(x)`, but cannot read it. gidlp prints that as
`(\\F.F(x))(a & b)`, which NLTK reads, and which simplifies to its own term.
"""

import runpy
import sys

from nltk.sem.logic import Expression

read = Expression.fromstring
Expression.fromstring = lambda text: read(text).simplify()
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")
