"""Members by their size or cost, and at random."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _native
from ._answers import Solution
from ._errors import InputError
from ._members import Members, _seed
from ._options import Options

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Amount = int | float | Fraction | Decimal
Cost = str | Mapping[Any, Amount]
"""A measure, such as `sum:length`, or a number for each edge or node."""

# No sum of costs that the native half takes comes near this.
_FAR = 2**124


class Costs(Members):
    """The filters and orders of `Family`."""

    def of_size(
        self,
        size: int | None = None,
        *,
        min: int | None = None,
        max: int | None = None,
        **options: Unpack[Options],
    ) -> Self:
        """The members with exactly `size` edges or nodes, or with from `min` to `max`."""
        if size is not None and (min, max) != (None, None):
            raise InputError("give either a size, or min and max")
        least, most = (min, max) if size is None else (size, size)
        return self.of_cost({}, min=least, max=most, default=1, **options)

    def of_cost(
        self,
        cost: Cost,
        *,
        min: Amount | None = None,
        max: Amount | None = None,
        default: Amount | None = None,
        **options: Unpack[Options],
    ) -> Self:
        """The members whose cost is from `min` to `max`. `default` is for what a mapping leaves out."""
        if min is None and max is None:
            raise InputError("give min, max or both")
        least = None if min is None or min == -math.inf else _exact(min, "min")
        most = None if max is None or max == math.inf else _exact(max, "max")
        if least is None and most is None:
            return self
        if isinstance(cost, str):
            texts = [None if bound is None else str(bound) for bound in (least, most)]
            return self._like(_native.of_measure(self._native, cost, texts, self._settings(options)))
        units, scale = self._units(cost, default)
        bounds = [
            None if least is None else _clamped(math.ceil(least * scale)),
            None if most is None else _clamped(math.floor(most * scale)),
        ]
        return self._like(_native.of_cost(self._native, units, bounds, self._settings(options)))

    def ranked(
        self,
        *,
        minimize: Cost | None = None,
        maximize: Cost | None = None,
        default: Amount | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Solution]:
        """Every member, from the best to the worst. Limits hold anew for each step."""
        cost = maximize if minimize is None else minimize
        if cost is None or (minimize is not None and maximize is not None):
            raise InputError("give either minimize or maximize, with a measure or a mapping of costs")
        if isinstance(cost, str):
            return self._listed(_native.Listing.ranked(self._native, [(minimize is None, cost)]), options)
        units = [-unit if minimize is None else unit for unit in self._units(cost, default)[0]]
        return self._listed(_native.Listing.ranked_by_cost(self._native, units), options)

    def shuffled(self, *, seed: int | None = None, **options: Unpack[Options]) -> Iterator[Solution]:
        """Every member once, in an exactly uniform random order. Limits hold anew for each step."""
        return self._listed(_native.Listing.shuffled(self._native, _seed(seed)), options)

    def _like(self, native: _native.Family) -> Self:
        return type(self)(native, self._graph, self._has_prototype)

    def _listed(self, listing: _native.Listing, options: Options) -> Iterator[Solution]:
        settings = self._settings(options)
        return (self._solution(one) for page in iter(lambda: listing.next_page(settings), []) for one in page)

    def _units(self, cost: Mapping[Any, Amount], default: Amount | None) -> tuple[list[int], int]:
        """Each item's cost as an integer, and what all were multiplied by."""
        given: dict[int, Fraction] = {}
        for item, amount in cost.items():
            [place], exact = self._graph.known_places(self._of_edges, [item]), _exact(amount, repr(item))
            if given.setdefault(place, exact) != exact:
                raise InputError(f"{item!r} has two costs")
        items = self._graph.items(self._of_edges)
        if default is None and len(given) < len(items):
            missing = next(item for place, item in enumerate(items) if place not in given)
            raise InputError(f"{missing!r} has no cost; give one, or a default")
        otherwise = _exact(default or 0, "default")
        amounts = [given.get(place, otherwise) for place in range(len(items))]
        scale = math.lcm(*(amount.denominator for amount in amounts))
        return [_clamped(int(amount * scale)) for amount in amounts], scale


def _exact(amount: Amount, of: str) -> Fraction:
    """A float counts as the decimal that it prints as."""
    try:
        return Fraction(int(amount) if isinstance(amount, bool) else str(amount))
    except ValueError:
        raise InputError(f"{of}: {amount!r} is no finite number") from None


def _clamped(units: int) -> int:
    return max(-_FAR, min(units, _FAR))
