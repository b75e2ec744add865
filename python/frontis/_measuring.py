"""Questions about measures, and about chance."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from . import _native
from ._errors import InputError, LimitError
from ._findings import Probability, Tradeoff
from ._options import Aims, Options, goal
from ._solving import Plan, Solving
from ._values import number

if TYPE_CHECKING:
    from typing_extensions import Unpack

Value = int | Fraction
_MOST_BINS = 1_000_000


class Standing(NamedTuple):
    """The shares of all solutions that lie below a value, at it, and above it."""

    lower: Fraction
    equal: Fraction
    higher: Fraction


class Histogram(Mapping[Value, int]):
    """From each value that a solution has, ascending, to the exact number of those solutions."""

    def __init__(self, native: _native.Histogram):
        self._native = native
        self._counts = {number(value): count for value, count in native.counts()}

    def count(self) -> int:
        """The number of all solutions."""
        return sum(self._counts.values())

    def mean(self) -> Fraction:
        """The exact mean."""
        return Fraction(sum(value * count for value, count in self._counts.items()), self._total())

    def quantile(self, share: float | Fraction) -> Value:
        """The least value that at least this share of the solutions are at or below."""
        if not 0 <= share <= 1:
            raise InputError(f"share is {share}, but must be from 0 to 1")
        wanted, passed = Fraction(str(share)) * self._total(), accumulate(self._counts.values())
        return next(value for value, reached in zip(self._counts, passed, strict=True) if reached >= wanted)

    def standing(self, value: float | Fraction) -> Standing:
        """Where a value lies among all, such as that of `Problem.measure` on a plan."""
        exact, total = Fraction(str(value)), self._total()
        lower = sum(count for own, count in self._counts.items() if own < exact)
        equal = self._counts.get(exact, 0)
        return Standing(*(Fraction(count, total) for count in (lower, equal, total - lower - equal)))

    def bins(self, most: int) -> list[tuple[Value, Value, int]]:
        """At most so many bins of one round width: where each starts, where the next does, and its count."""
        if not 2 <= most <= _MOST_BINS:
            raise InputError(f"most is {most}, but must be from 2 to {_MOST_BINS}")
        return [(number(start), number(end), count) for start, end, count in self._native.bins(most)]

    def __getitem__(self, value: Value) -> int:
        return self._counts[value]

    def __iter__(self) -> Iterator[Value]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        return f"<Histogram of {len(self)} values>"

    def _total(self) -> int:
        if not self._counts:
            raise InputError("there is no solution")
        return self.count()


class Measuring(Solving):
    """The questions of `Problem` about measures. `frontis.measures()` lists those."""

    def measure(self, measure: str, plan: Plan, **options: Unpack[Options]) -> Value:
        """A measure's exact value on a plan, which must be a solution."""
        return number(_native.measure(self._native, measure, self._valid(plan, options)))

    def histogram(self, of: str, **options: Unpack[Options]) -> Histogram:
        """The exact number of solutions at each value of a measure."""
        return Histogram(_native.Histogram(self._native, of, self._settings(options)))

    def tradeoff(
        self, *, minimize: Aims | None = None, maximize: Aims | None = None, **options: Unpack[Options]
    ) -> list[Tradeoff]:
        """For two measures, a plan for each pair of values that none beats, from the best by the first."""
        found, stopped = _native.tradeoff(self._native, goal(minimize, maximize), self._settings(options))
        solution = self._solution_maker()
        front = [Tradeoff(solution(places), tuple(map(number, values))) for places, values in found]
        if stopped is not None:
            limit = LimitError(stopped)
            limit.partial = front
            raise limit
        return front

    def probability(self, failure: str | float | Fraction, **options: Unpack[Options]) -> Probability:
        """The chance that the edges which survive are a solution, where each fails on its own.

        `failure` is the attribute with each edge's probability to fail, or one probability for all.
        """
        holds, fails = _native.probability(self._native, str(failure), self._settings(options))
        return Probability(Decimal(holds), Decimal(fails))

    def _valid(self, plan: Plan, options: Options) -> list[int]:
        places, violations = self._judged(plan, options)
        if places is None:
            raise InputError(f"the plan is no solution: {'; '.join(violations)}")
        return places
