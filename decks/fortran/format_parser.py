"""fortranformat's parser, without the rest of its package.

The package's `__init__` looks up its own version, and the modules that this loads are a tenth of a short run.
So the parser's modules are loaded as those of an empty package with the same folder.
"""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_PACKAGE = "_fortranformat_parts"


def _part(name: str) -> ModuleType:
    if _PACKAGE not in sys.modules:
        spec = find_spec("fortranformat")
        if not (spec and spec.submodule_search_locations):
            raise ModuleNotFoundError("No module named 'fortranformat'")
        package = ModuleType(_PACKAGE)
        package.__path__ = spec.submodule_search_locations
        sys.modules[_PACKAGE] = package
    return import_module(f"{_PACKAGE}.{name}")


_lexer, _parser = _part("_lexer"), _part("_parser")


def descriptors_of(text: str) -> tuple[list[Any], list[Any]]:
    """Those of the first pass through a FORMAT, and those that it then repeats. Raises ValueError."""
    try:
        first_pass, reversion = _parser.parser(_lexer.lexer(text))
    except (_lexer.InvalidFormat, _parser.InvalidFormat, IndexError, TypeError) as failure:
        raise ValueError(str(failure)) from None
    return first_pass, reversion
