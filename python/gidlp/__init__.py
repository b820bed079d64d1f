"""A compiler and parser for Generalized ID/LP grammars: free word order and discontinuous constituents.

>>> import gidlp
>>> grammar = gidlp.Grammar.from_source('''
... start(s)
... s -> n, v
... n -> "canis"
... v -> "dormit"
... ''')
>>> forest = grammar.parse("dormit canis")
>>> forest.count
1
>>> print(forest.best())
(s (v 0=dormit) (n 1=canis))
"""

import sys

from gidlp import _native

__version__ = _native.VERSION

TYPE_CHECKING = False

if TYPE_CHECKING:
    from gidlp._public import *
    from gidlp._public import __all__ as __all__
else:
    # The command imports this package too, and starts sooner without the rest of it.
    def __getattr__(name: str) -> object:
        if name.startswith("_") and name != "__all__":
            raise AttributeError(f"module 'gidlp' has no attribute {name!r}")
        from gidlp import _public

        globals().update({own: getattr(_public, own) for own in ["__all__", *_public.__all__]})
        if name not in globals():
            raise AttributeError(f"module 'gidlp' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]

    if "IPython" in sys.modules and (_shell := sys.modules["IPython"].get_ipython()):
        __getattr__("load_ipython_extension")(_shell)
