"""Families as sets of sets."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._members import Members
from ._options import Settings

if TYPE_CHECKING:
    from typing_extensions import Self


class Sets(Members):
    """The set operations of `Family`."""

    def __or__(self, other: Self) -> Self:
        return self._combined("union", other)

    def __and__(self, other: Self) -> Self:
        return self._combined("intersection", other)

    def __sub__(self, other: Self) -> Self:
        return self._combined("difference", other)

    def _combined(self, operation: str, other: Self) -> Self:
        if not isinstance(other, Sets):
            raise TypeError(f"a Family combines with a Family, not with {type(other).__name__}")
        native = getattr(self._native, operation)(other._native, Settings())
        return type(self)(native, self._graph, self._has_prototype or other._has_prototype)
