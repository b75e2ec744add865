"""All solutions of a problem."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from . import _native, _plugins
from ._answers import Optimum, Solution, optimum
from ._errors import InputError
from ._graphs import Named, Path
from ._options import Settings, at_least, goal
from ._problem import Problem
from ._prototype import Constraint


class Family:
    """The solutions of a `Problem`, held as a decision diagram. It has `count()`, as `len` is too small."""

    def __init__(self, native: _native.Family, graph: Named, has_prototype: bool):
        self._native, self._graph, self._has_prototype = native, graph, has_prototype
        self._problem = Problem._of(native.problem(), graph, has_prototype)
        self._of_edges = self._problem._native.is_of_edges()
        self._solution = self._problem._solution_maker()

    @classmethod
    def load(cls, path: Path, graph: Any = None) -> Family:
        """Reads a saved diagram. Its nodes are strings, unless you pass the graph it was built on."""
        native = _native.Family.load(path, _plugins.known)
        saved = native.problem().graph()
        named = Named.of_native(saved) if graph is None else Named.of_networkx(graph)
        if not named.is_like(saved):
            raise InputError(f"{path} was built on other nodes or edges, or on another order of them")
        return cls(native, named, has_prototype=False)

    def save(self, path: Path) -> None:
        """Writes it with its graph and constraints, as `frontis build` does."""
        self._native.save(path)

    def count(self) -> int:
        """The number of solutions."""
        return self._native.count()

    def constrain(self, plugin: str | Constraint, /, **keys: Any) -> Problem:
        """The problem of its members that meet one more constraint."""
        return self._problem.constrain(plugin, **keys)

    def sample(self, n: int = 1, *, seed: int | None = None) -> list[Solution]:
        """Independent, exactly uniform draws; none if it is empty. Without a seed, `random` gives one."""
        seed = random.getrandbits(64) if seed is None else seed % 2**64
        return list(map(self._solution, self._native.sample(at_least(0, "n", n), seed, Settings())))

    def best(self, *, minimize: str | None = None, maximize: str | None = None, top: int = 1) -> Optimum:
        """The `top` best members by `size`, `sum:ATTR`, `cut` or `cut:ATTR`."""
        return optimum(
            self._native.best(goal(minimize, maximize), at_least(1, "top", top), Settings()), self._solution
        )

    def marginals(self) -> dict[Any, Fraction]:
        """For each edge or node, the share of the members that hold it; nothing if there are none."""
        total, counts = self.count(), self._native.marginals(Settings())
        return {
            item: Fraction(count, total)
            for item, count in zip(self._graph.items(self._of_edges), counts, strict=True)
            if total
        }

    def __iter__(self) -> Iterator[Solution]:
        return map(self._solution, self._native.members())

    def __bool__(self) -> bool:
        return self.count() > 0

    def __contains__(self, items: Iterable[Any]) -> bool:
        places = self._graph.places(self._of_edges, items)
        return places is not None and self._native.contains(places)

    def __or__(self, other: Family) -> Family:
        return self._combined("union", other)

    def __and__(self, other: Family) -> Family:
        return self._combined("intersection", other)

    def __sub__(self, other: Family) -> Family:
        return self._combined("difference", other)

    def _combined(self, operation: str, other: Family) -> Family:
        if not isinstance(other, Family):
            raise TypeError(f"a Family combines with a Family, not with {type(other).__name__}")
        native = getattr(self._native, operation)(other._native, Settings())
        return Family(native, self._graph, self._has_prototype or other._has_prototype)

    def __repr__(self) -> str:
        # Python refuses to print integers of thousands of digits.
        count = self.count() if self.count().bit_length() < 1000 else f"about 2^{self.count().bit_length()}"
        return f"<Family of {count} solutions in {self._native.nodes()} nodes>"

    def _repr_svg_(self) -> str | None:
        """A notebook shows one uniform sample."""
        return next((solution._repr_svg_() for solution in self.sample(seed=0)), None)
