"""Constraints written in Python, for a first try of a frontier algorithm."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal

from . import _native
from ._answers import Solution
from ._errors import InputError
from ._graphs import Named


@dataclass(frozen=True)
class Step:
    """One level of the search."""

    item: Any
    """The edge or node to take or skip."""
    ends: tuple[Hashable, ...]
    """An edge's two ends; or a node, then its neighbours that came earlier."""
    entering: frozenset[Hashable]
    """The ends that no earlier step met."""
    leaving: frozenset[Hashable]
    """The ends that no later step meets. Forget them, or equal futures get unequal states."""


class Constraint:
    """Subclass it with `start` and `step`. States are any hashable values but `None`, which rejects."""

    universe: ClassVar[Literal["edges", "vertices"]] = "edges"
    arcs: ClassVar[bool] = False
    """Whether it is right on a directed graph, where `Step.ends` are an arc's tail and head."""
    graph: Any
    """The networkx graph. Frontis sets it on a copy of the constraint, before any call."""

    def start(self) -> Hashable | None:
        """The state before the first step."""
        raise NotImplementedError

    def step(self, state: Any, at: Step, take: bool) -> Hashable | None:
        """The state after taking or skipping `at.item`."""
        raise NotImplementedError

    def accept(self, state: Any) -> bool:
        """Whether a state after the last step is a solution."""
        return True

    def check(self, solution: Solution) -> bool:
        """Whether a set is a solution, by the definition. Left out, the steps decide."""
        raise NotImplementedError


class Walk:
    """A constraint along one order. It numbers each level's states for the native engine."""

    def __init__(self, constraint: Constraint, steps: list[Step]):
        self._constraint, self._steps = constraint, steps
        self._states: list[list[Hashable]] = [[constraint.start()], *([] for _ in steps)]
        self._numbers: list[dict[Hashable, int]] = [{} for _ in steps]

    def starts(self) -> bool:
        return self._states[0][0] is not None

    def step(self, level: int, number: int, take: bool) -> int | None:
        state = self._constraint.step(self._states[level][number], self._steps[level], take)
        if state is None:
            return None
        states = self._states[level + 1]
        number = self._numbers[level].setdefault(state, len(states))
        if number == len(states):
            states.append(state)
        return number

    def accepts(self, number: int) -> bool:
        return bool(self._constraint.accept(self._states[-1][number]))


class Bound:
    """A constraint on one graph, as the native plugin calls it."""

    def __init__(self, constraint: Constraint, graph: Named):
        self._constraint, self._graph = copy.copy(constraint), graph
        self._constraint.graph = graph.networkx
        self._of_edges = constraint.universe == "edges"

    def walk(self, order: Sequence[int]) -> Walk:
        return Walk(self._constraint, self._steps(order))

    def violation(self, places: list[int]) -> str | None:
        if type(self._constraint).check is not Constraint.check:
            holds = self._constraint.check(Solution(self._graph, self._of_edges, places))
            return None if holds else "its check fails"
        state, taken = self._constraint.start(), set(places)
        for place, step in enumerate(self._steps_as_given):
            state = None if state is None else self._constraint.step(state, step, place in taken)
        return None if state is not None and self._constraint.accept(state) else "its steps reject it"

    @cached_property
    def _steps_as_given(self) -> list[Step]:
        return self._steps(range(len(self._graph.items(self._of_edges))))

    def _steps(self, order: Sequence[int]) -> list[Step]:
        items = [self._graph.items(self._of_edges)[place] for place in order]
        if self._of_edges:
            met = [edge[:2] for edge in items]
        else:
            rank, graph = {node: level for level, node in enumerate(items)}, self._graph.networkx
            graph = graph.to_undirected(as_view=True)
            met = [(node, *(other for other in graph[node] if rank[other] < rank[node])) for node in items]
        total = Counter(end for ends in met for end in set(ends))
        steps, seen = [], Counter[Hashable]()
        for item, ends in zip(items, met, strict=True):
            entering = frozenset(end for end in ends if not seen[end])
            seen.update(set(ends))
            steps.append(
                Step(item, ends, entering, frozenset(end for end in ends if seen[end] == total[end]))
            )
        return steps


def as_plugin(constraint: Constraint, graph: Named | None) -> tuple[_native.Plugins, str]:
    """A plugin and its name. Without `graph` it takes any, with ids as nodes."""
    if not isinstance(constraint, Constraint) or constraint.universe not in ("edges", "vertices"):
        raise InputError("expected a plugin's name, or an instance of a Constraint over edges or vertices")

    def bind(native: _native.Graph) -> Bound:
        return Bound(constraint, graph or Named.of_native(native))

    # The dot keeps it apart from every native plugin, also in a saved diagram.
    name = f"python.{type(constraint).__name__}"
    return _native.Plugins.of_prototype(name, constraint.universe == "edges", constraint.arcs, bind), name
