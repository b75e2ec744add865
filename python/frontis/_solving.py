"""A graph with constraints, and the questions that take one run."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _native, _plugins, _reading
from ._answers import Crosscheck, Optimum, Run, Solution
from ._errors import InputError
from ._graphs import Named, Path
from ._options import Aims, Options, Settings, at_least, goal, optional_goal
from ._prototype import Constraint, as_plugin
from ._reading import ReadOptions, is_map
from ._values import optimum, optional_number, standing

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Plan = Iterable[Any] | Mapping[Any, Hashable] | Path
"""Edges or nodes; each node's part, as a mapping or a GerryChain partition; or a file that `check` reads."""


class Solving:
    """The core of `Problem`."""

    def __init__(self, graph: Any, vertices: Path | None = None, **reading: Unpack[ReadOptions]):
        """A file holds a graph, a problem or a saved diagram, and its nodes are strings.

        `vertices` is a table of their attributes, joined by id.
        """
        given = {key: value for key, value in {"vertices": vertices, **reading}.items() if value is not None}
        if isinstance(graph, str | PathLike) and _native.Problem.is_in(graph):
            self._native, self._has_prototype = _reading.problem(graph, given, _plugins.known), False
            self._graph = Named.of_native(self._native.graph())
            return
        if isinstance(graph, str | PathLike):
            self._graph = Named.of_file(graph, given)
        elif is_map(graph):
            self._graph = Named.of_map(graph, given)
        elif not given.keys() - {"directed"}:
            self._graph = Named.of_networkx(graph, bool(given.get("directed")))
        else:
            raise InputError(
                f"{min(given.keys() - {'directed'})} goes with a file; a networkx graph is taken as it is"
            )
        self._native = _native.Problem(self._graph.native)
        self._has_prototype = False

    @classmethod
    def _of(cls, native: _native.Problem, graph: Named, has_prototype: bool) -> Self:
        problem = cls.__new__(cls)
        problem._native, problem._graph, problem._has_prototype = native, graph, has_prototype
        return problem

    def constrain(self, plugin: str | Constraint, /, **keys: Any) -> Self:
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

    def count(self, **options: Unpack[Options]) -> int:
        """The number of solutions. It needs far less memory than `family`."""
        return self._native.count(self._settings(options))

    def best(
        self,
        *,
        minimize: Aims | None = None,
        maximize: Aims | None = None,
        top: int = 1,
        start: Plan | None = None,
        seed: int = 0,
        on_solution: Callable[[Optimum], object] | None = None,
        **options: Unpack[Options],
    ) -> Optimum:
        """The `top` best solutions by a measure, or by several in order, without building them all."""
        make = self._solution_maker()

        def listener(better: Any) -> object:
            return on_solution and on_solution(standing(better[0], make, better[1]))

        wishes: dict[str, object] = {
            "top": at_least(1, "top", top),
            "start": None if start is None else self._start(start, options),
            "seed": seed % 2**64,
            "listener": on_solution and listener,
        }
        found, engine = _native.search(
            self._native, goal(minimize, maximize), wishes, self._settings(options)
        )
        return optimum(found, make, engine)

    def crosscheck(
        self, *, minimize: Aims | None = None, maximize: Aims | None = None, **options: Unpack[Options]
    ) -> Crosscheck:
        """Compares the optima of every engine and method that applies; with no objective, their counts."""
        wanted = optional_goal(minimize, maximize)
        agree, attempts, disagreements = self._native.crosscheck(wanted, self._settings(options))
        runs = [
            Run(engine, status, optional_number(value), optional_number(bound), count, seconds)
            for engine, status, value, bound, count, seconds in attempts
        ]
        return Crosscheck(agree, runs, disagreements)

    def violations(self, items: Plan, **options: Unpack[Options]) -> list[str]:
        """What a plan violates; nothing if it is a solution. One that gives only each node's part is a
        solution if some solution has exactly those parts."""
        return self._judged(items, options)[1]

    def obstacle(self) -> str | None:
        """A simple reason why there is no solution, if a constraint knows one."""
        return self._native.obstacle()

    def _judged(self, plan: Any, options: Options) -> tuple[list[int] | None, list[str]]:
        """The solution that a plan stands for, or what it violates."""
        if isinstance(plan, str | PathLike):
            return self._native.check_file(plan, self._settings(options))
        if (labels := assignment_of(plan)) is not None:
            texts: dict[Hashable, str] = {}
            assignment = [
                (self._graph.known_places(False, [node])[0], texts.setdefault(label, repr(label)))
                for node, label in labels.items()
                if label is not None and label == label
            ]
            return self._native.check_assignment(assignment, self._settings(options))
        places = self._graph.known_places(self._native.is_of_edges(), plan)
        violations = self._native.check(places)
        return None if violations else places, violations

    def _start(self, plan: Plan, options: Options) -> list[int]:
        """A plan that is no solution still guides the search, if its parts are whole."""
        places, violations = self._judged(plan, options)
        if places is None and self._native.is_of_edges():
            unconstrained = self._of(_native.Problem(self._native.graph()), self._graph, False)
            places = unconstrained._judged(plan, options)[0]
        if places is None:
            raise InputError(f"no search can start from this plan: {violations[0]}")
        return places

    def _settings(self, options: Options) -> Settings:
        # Python's steps hold the GIL anyway, and on one thread their states get the same numbers each time.
        settings = Settings(**options)
        return replace(settings, threads=1) if self._has_prototype else settings

    def _solution_maker(self) -> Callable[[list[int]], Solution]:
        of_edges = self._native.is_of_edges()
        return lambda places: Solution(self._graph, of_edges, places, self._native)


def assignment_of(plan: Any) -> Any:
    """What gives each node's part by its `items()`, if the plan is of that kind."""
    labels = plan if isinstance(plan, Solution) else getattr(plan, "assignment", plan)
    # A pandas Series is no Mapping. A view of a graph's nodes or edges is one, but stands for its keys.
    return labels if hasattr(labels, "items") and not isinstance(labels, Set) else None
