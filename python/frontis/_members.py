"""Questions about the members of a family."""

from __future__ import annotations

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _native
from ._answers import Optimum, Solution
from ._graphs import Named, Path
from ._options import Aims, Options, at_least, goal
from ._solving import Solving, assignment_of
from ._values import optimum

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Members:
    """The core of `Family`."""

    def __init__(self, native: _native.Family, graph: Named, has_prototype: bool):
        self._native, self._graph, self._has_prototype = native, graph, has_prototype
        problem = Solving._of(native.problem(), graph, has_prototype)
        self._of_edges = problem._native.is_of_edges()
        self._solution, self._settings, self._judged = (
            problem._solution_maker(),
            problem._settings,
            problem._judged,
        )

    def save(self, path: Path) -> None:
        """Writes it with its graph and constraints, as `frontis build` does."""
        self._native.save(path)

    def export(self, path: Path, **options: Unpack[Options]) -> None:
        """Writes its ZDD for Graphviz, as `.dot`, or for Graphillion, as `.graphillion`."""
        self._native.export(path, self._settings(options))

    def count(self) -> int:
        """The number of solutions."""
        return self._native.count()

    def sample(self, n: int = 1, *, seed: int | None = None, **options: Unpack[Options]) -> list[Solution]:
        """Independent, exactly uniform draws; none if it is empty. Without a seed, `random` gives one."""
        drawn = self._native.sample(at_least(0, "n", n), _seed(seed), self._settings(options))
        return list(map(self._solution, drawn))

    def best(
        self,
        *,
        minimize: Aims | None = None,
        maximize: Aims | None = None,
        top: int = 1,
        **options: Unpack[Options],
    ) -> Optimum:
        """The `top` best members by a measure."""
        found = self._native.best(goal(minimize, maximize), at_least(1, "top", top), self._settings(options))
        return optimum(found, self._solution)

    def marginals(self, **options: Unpack[Options]) -> dict[Any, Fraction]:
        """For each edge or node, the share of the members that hold it; nothing if there are none."""
        total, counts = self.count(), self._native.marginals(self._settings(options))
        return {
            item: Fraction(count, total)
            for item, count in zip(self._graph.items(self._of_edges), counts, strict=True)
            if total
        }

    def __iter__(self) -> Iterator[Solution]:
        return map(self._solution, self._native.members())

    def __bool__(self) -> bool:
        return self.count() > 0

    def __contains__(self, items: Any) -> bool:
        if assignment_of(items) is not None:
            return not self._judged(items, {})[1]
        places = self._graph.places(self._of_edges, items)
        return places is not None and self._native.contains(places)

    def __repr__(self) -> str:
        # Python refuses to print integers of thousands of digits.
        count = self.count() if self.count().bit_length() < 1000 else f"about 2^{self.count().bit_length()}"
        return f"<Family of {count} solutions in {self._native.nodes()} nodes>"

    def _repr_svg_(self) -> str | None:
        """A notebook shows one uniform sample."""
        return next((solution._repr_svg_() for solution in self.sample(seed=0)), None)


def _seed(seed: int | None) -> int:
    return random.getrandbits(64) if seed is None else seed % 2**64
