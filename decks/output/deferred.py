"""Large parts of a result that are made only when something reads them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

Item = TypeVar("Item")


class Deferred(Sequence[Item]):
    """A table's column or a plot's series. Only the few that were read last are kept.

    `make` must give the same each time, and must pickle, since results pass between processes.
    """

    def __init__(self, length: int, make: Callable[[], Sequence[Item] | NDArray[Any]]) -> None:
        self._length, self.make = length, make

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return _made(self)[index]

    def __iter__(self) -> Iterator[Item]:
        yield from _made(self)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(_made(self), dtype=dtype, copy=copy)


@lru_cache(maxsize=12)
def _made(deferred: Deferred[Any]) -> Any:
    return deferred.make()
