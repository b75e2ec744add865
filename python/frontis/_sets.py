"""Families as sets of sets."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native
from ._costs import Costs
from ._errors import InputError
from ._options import Options, Settings

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Sets(Costs):
    """The set operations of `Family`. Two families must be over the same edges, or the same nodes."""

    def union(self, *others: Self, **options: Unpack[Options]) -> Self:
        """The members of any of the families: `|`."""
        return self._combined("union", others, options)

    def intersection(self, *others: Self, **options: Unpack[Options]) -> Self:
        """The members of all the families: `&`."""
        return self._combined("intersection", others, options)

    def difference(self, *others: Self, **options: Unpack[Options]) -> Self:
        """The members that are in none of the others: `-`."""
        return self._combined("difference", others, options)

    def symmetric_difference(self, other: Self, **options: Unpack[Options]) -> Self:
        """The members of exactly one of the two: `^`."""
        return self._combined("symmetric_difference", [other], options)

    def join(self, other: Self, **options: Unpack[Options]) -> Self:
        """Each union of a member with one of the other."""
        return self._combined("join", [other], options)

    def meet(self, other: Self, **options: Unpack[Options]) -> Self:
        """Each intersection of a member with one of the other."""
        return self._combined("meet", [other], options)

    def quotient(self, divisor: Self, **options: Unpack[Options]) -> Self:
        """The sets that share nothing with any member of the divisor, and with each make a member: `/`."""
        return self._combined("quotient", [divisor], options)

    def remainder(self, divisor: Self, **options: Unpack[Options]) -> Self:
        """The members that are not in the join of the divisor with the quotient: `%`."""
        return self._combined("remainder", [divisor], options)

    def including(self, part: Any, **options: Unpack[Options]) -> Self:
        """The members that hold a node, an edge, all of a list of those, or some member of a family.

        A set of edges holds the nodes at which they end. What could be a node or an edge is the node.
        """
        return self._by_part("including", part, options)

    def excluding(self, part: Any, **options: Unpack[Options]) -> Self:
        """The members that `including` leaves out."""
        return self._by_part("excluding", part, options)

    def within(self, whole: Self | Iterable[Any], **options: Unpack[Options]) -> Self:
        """The members that lie within a set of edges or nodes, or within some member of a family."""
        return self._combined("within", [self._as_family(whole)], options)

    def not_within(self, whole: Self | Iterable[Any], **options: Unpack[Options]) -> Self:
        """The members that `within` leaves out."""
        return self._combined("not_within", [self._as_family(whole)], options)

    def invert(self, **options: Unpack[Options]) -> Self:
        """The sets that are no members: `~`."""
        return self._reshaped("invert", options)

    def complement(self, **options: Unpack[Options]) -> Self:
        """For each member, the edges or nodes that it lacks."""
        return self._reshaped("complement", options)

    def minimal(self, **options: Unpack[Options]) -> Self:
        """The members that contain no other."""
        return self._reshaped("minimal", options)

    def maximal(self, **options: Unpack[Options]) -> Self:
        """The members that lie within no other."""
        return self._reshaped("maximal", options)

    def hitting(self, **options: Unpack[Options]) -> Self:
        """The sets that share an edge or node with every member."""
        return self._reshaped("hitting", options)

    def flip(self, item: Any, **options: Unpack[Options]) -> Self:
        """Each member with an edge or node put in where it lacks, and taken out elsewhere."""
        return self._reshaped("flip", options, *self._graph.known_places(self._of_edges, [item]))

    def one_added(self, **options: Unpack[Options]) -> Self:
        """The sets that are a member with one more edge or node."""
        return self._reshaped("one_added", options)

    def one_removed(self, **options: Unpack[Options]) -> Self:
        """The sets that are a member without one of its edges or nodes."""
        return self._reshaped("one_removed", options)

    def one_exchanged(self, **options: Unpack[Options]) -> Self:
        """The sets that are a member with one edge or node exchanged for another."""
        return self._reshaped("one_exchanged", options)

    def vertex_sets(self, **options: Unpack[Options]) -> Self:
        """For each set of edges, the nodes at which they end."""
        return self._reshaped("vertex_sets", options)

    def issubset(self, other: Self, **options: Unpack[Options]) -> bool:
        """Whether the other has all its members: `<=`."""
        return self._compared(other, options) in (-1, 0)

    def issuperset(self, other: Self, **options: Unpack[Options]) -> bool:
        """Whether it has all the other's members: `>=`."""
        return self._compared(other, options) in (0, 1)

    def isdisjoint(self, other: Self, **options: Unpack[Options]) -> bool:
        """Whether the two have no member in common."""
        settings = self._settings_with(other, options)
        return _native.are_disjoint(self._native, other._native, settings)

    def __or__(self, other: Self) -> Self:
        return self.union(other)

    def __and__(self, other: Self) -> Self:
        return self.intersection(other)

    def __sub__(self, other: Self) -> Self:
        return self.difference(other)

    def __xor__(self, other: Self) -> Self:
        return self.symmetric_difference(other)

    def __truediv__(self, divisor: Self) -> Self:
        return self.quotient(divisor)

    __floordiv__ = __truediv__

    def __mod__(self, divisor: Self) -> Self:
        return self.remainder(divisor)

    def __invert__(self) -> Self:
        return self.invert()

    def __le__(self, other: Self) -> bool:
        return self.issubset(other)

    def __ge__(self, other: Self) -> bool:
        return self.issuperset(other)

    def __lt__(self, other: Self) -> bool:
        return self._compared(other, {}) == -1

    def __gt__(self, other: Self) -> bool:
        return self._compared(other, {}) == 1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sets):
            return NotImplemented
        try:
            return self is other or (self.count() == other.count() and self._compared(other, {}) == 0)
        except InputError:
            # They are over other edges or nodes.
            return False

    def __hash__(self) -> int:
        return hash((self._of_edges, self.count()))

    def __len__(self) -> int:
        if self.count().bit_length() > 63:
            raise OverflowError("this family is too large for len(); use count()")
        return self.count()

    def _settings_with(self, other: Sets, options: Options) -> Settings:
        if not isinstance(other, Sets):
            raise TypeError(f"a Family combines with a Family, not with {type(other).__name__}")
        return (other if other._has_prototype else self)._settings(options)

    def _compared(self, other: Sets, options: Options) -> int | None:
        settings = self._settings_with(other, options)
        return _native.compared(self._native, other._native, settings)

    def _combined(self, operation: str, others: Iterable[Sets], options: Options) -> Self:
        result = self
        for other in others:
            settings = result._settings_with(other, options)
            native = _native.combined(operation, result._native, other._native, settings)
            result = type(self)(native, self._graph, result._has_prototype or other._has_prototype)
        return result

    def _reshaped(self, operation: str, options: Options, item: int = 0) -> Self:
        return self._like(_native.reshaped(operation, self._native, item, self._settings(options)))

    def _of_sets(self, sets: Iterable[Iterable[Any]], options: Options) -> Self:
        places = [self._graph.known_places(self._of_edges, items) for items in sets]
        return self._like(_native.listing(self._native, places, self._settings(options)))

    def _as_family(self, given: Sets | Iterable[Any]) -> Sets:
        return given if isinstance(given, Sets) else self._of_sets([given], {})

    def _by_part(self, operation: str, part: Any, options: Options) -> Self:
        if isinstance(part, Sets):
            return self._combined(operation, [part], options)
        if isinstance(part, str) or not isinstance(part, Iterable) or self._graph._is_node(part):
            return self._reshaped(f"{operation}_vertex", options, *self._graph.known_places(False, [part]))
        if self._of_edges and isinstance(part, tuple) and part and self._graph._is_node(part[0]):
            return self._reshaped(f"{operation}_edge", options, *self._graph.known_places(True, [part]))
        return self._combined(operation, [self._as_family(part)], options)
