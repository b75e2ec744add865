"""A graph with constraints."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _native, _plugins
from ._answers import Crosscheck, Optimum, Run, Solution, optimum, optional_number
from ._errors import InputError
from ._graphs import Named, Path
from ._options import Settings, at_least, goal
from ._prototype import Constraint, as_plugin

if TYPE_CHECKING:
    from ._family import Family


class Problem:
    """A networkx graph or a graph file, with constraints that all hold at once. It never changes.

    The methods that solve take `engine` (`auto`, `zdd`, `dnnf`, `cuts`, `compact`, `brute`), `threads`,
    `time_limit` in seconds and `memory_limit` in bytes. A limit that is reached raises `LimitError`.
    """

    def __init__(self, graph: Any, vertices: Path | None = None):
        """With a file, `vertices` is a table of attributes, joined by id. Its nodes are strings."""
        if isinstance(graph, str | PathLike):
            self._graph = Named.of_file(graph, vertices)
        elif vertices is None:
            self._graph = Named.of_networkx(graph)
        else:
            raise InputError("vertices goes with a file; a networkx graph holds its own attributes")
        self._native = _native.Problem(self._graph.native)
        self._has_prototype = False

    @classmethod
    def _of(cls, native: _native.Problem, graph: Named, has_prototype: bool) -> Problem:
        problem = cls.__new__(cls)
        problem._native, problem._graph, problem._has_prototype = native, graph, has_prototype
        return problem

    def constrain(self, plugin: str | Constraint, /, **keys: Any) -> Problem:
        """This problem with one more constraint: a plugin by its name, or a `Constraint`.

        Keys are those of `frontis plugins NAME`, with `_` for `-`; write `from_` and `with_`. Nodes and
        edges are your own objects, and several go in a list.
        """
        plugins, name = (
            (_plugins.known, plugin) if isinstance(plugin, str) else as_plugin(plugin, self._graph)
        )
        settings = {
            _plugins.key_name(key): self._graph.setting(value)
            for key, value in keys.items()
            if value is not None
        }
        narrowed = copy.copy(self)
        narrowed._native = self._native.constrained(plugins, name, settings)
        narrowed._has_prototype |= not isinstance(plugin, str)
        return narrowed

    def count(self, **options: Any) -> int:
        """The number of solutions. It needs far less memory than `family`."""
        return self._native.count(self._settings(options))

    def family(self, **options: Any) -> Family:
        """All solutions, as a diagram."""
        from ._family import Family

        return Family(self._native.family(self._settings(options)), self._graph, self._has_prototype)

    def best(
        self, *, minimize: str | None = None, maximize: str | None = None, top: int = 1, **options: Any
    ) -> Optimum:
        """The `top` best solutions by `size`, `sum:ATTR`, `cut` or `cut:ATTR`, without building them all."""
        found = self._native.optimize(
            goal(minimize, maximize), at_least(1, "top", top), self._settings(options)
        )
        return optimum(found, self._solution_maker())

    def crosscheck(
        self, *, minimize: str | None = None, maximize: str | None = None, **options: Any
    ) -> Crosscheck:
        """Compares the optima of every engine and method that applies; with no objective, their counts."""
        wanted = None if minimize is None and maximize is None else goal(minimize, maximize)
        agree, attempts, disagreements = self._native.crosscheck(wanted, self._settings(options))
        runs = [
            Run(engine, status, optional_number(value), optional_number(bound), count, seconds)
            for engine, status, value, bound, count, seconds in attempts
        ]
        return Crosscheck(agree, runs, disagreements)

    def violations(self, items: Iterable[Any]) -> list[str]:
        """What a set of edges or nodes violates; nothing if it is a solution."""
        places = self._graph.places(self._native.is_of_edges(), items)
        if places is None:
            raise InputError("the set holds an edge or node that the graph lacks")
        return self._native.check(places)

    def obstacle(self) -> str | None:
        """A simple reason why there is no solution, if a constraint knows one."""
        return self._native.obstacle()

    def _settings(self, options: dict[str, Any]) -> Settings:
        # Python's steps hold the GIL anyway, and on one thread their states get the same numbers each time.
        return Settings(**(options | {"threads": 1} if self._has_prototype else options))

    def _solution_maker(self) -> Callable[[list[int]], Solution]:
        of_edges = self._native.is_of_edges()
        return lambda places: Solution(self._graph, of_edges, places, self._native.draw)
