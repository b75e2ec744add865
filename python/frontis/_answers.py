"""Solutions and results, in the user's own nodes."""

from __future__ import annotations

import pathlib
import tempfile
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from os import PathLike
from typing import Any, Protocol

Edge = tuple[Hashable, ...]
"""`(u, v)`, or `(u, v, key)` in a multigraph."""


class Names(Protocol):
    """A graph's own nodes and edges, by their positions."""

    rows: Any

    def items(self, of_edges: bool) -> Sequence[Any]: ...
    def places(self, of_edges: bool, items: Iterable[Any]) -> list[int] | None: ...
    def parts(self, of_edges: bool, places: list[int]) -> list[list[Hashable]]: ...


class Drawer(Protocol):
    """What pictures a solution of its problem."""

    def draw(self, items: list[int]) -> str: ...
    def write_map(self, items: list[int], path: str | PathLike[str], layer: str | None) -> None: ...


class Solution:
    """A set of edges or of nodes. Iterating gives those."""

    def __init__(self, graph: Names, of_edges: bool, places: list[int], drawer: Drawer | None = None):
        self._graph, self._of_edges, self._places, self._drawer = graph, of_edges, places, drawer

    @property
    def edges(self) -> list[Edge]:
        """Its edges; none for a set of nodes."""
        return list(self) if self._of_edges else []

    @property
    def vertices(self) -> list[Hashable]:
        """Its nodes; none for a set of edges."""
        return [] if self._of_edges else list(self)

    @cached_property
    def parts(self) -> list[list[Hashable]]:
        """The components of its edges, lone nodes too; for nodes, those of the graph without them."""
        return self._graph.parts(self._of_edges, self._places)

    @property
    def assignment(self) -> dict[Hashable, int]:
        """Each node's number in `parts`, as GerryChain takes it."""
        return {node: number for number, part in enumerate(self.parts) for node in part}

    def write_map(self, path: str | PathLike[str], layer: str | None = None) -> None:
        """Writes a GeoPackage or GeoJSON by the path's ending: one layer, or that format's usual ones."""
        if self._drawer is None:
            raise ValueError("only a solution that a problem gave has a map")
        self._drawer.write_map(self._places, path, layer)

    def to_geodataframe(self, layer: str = "vertices") -> Any:
        """The `vertices`, `edges`, `districts` or `points` of its map, each with its `part`, counted from 1.

        Polygons that came as a GeoDataFrame keep their index and columns. This needs GeoPandas.
        """
        import geopandas

        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "plan.gpkg")
            self.write_map(path, layer)
            frame = geopandas.read_file(path)
        if layer != "vertices" or self._graph.rows is None:
            return frame
        return self._graph.rows.assign(part=frame["part"].to_numpy())

    def __iter__(self) -> Iterator[Any]:
        return map(self._graph.items(self._of_edges).__getitem__, self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __contains__(self, item: object) -> bool:
        places = self._graph.places(self._of_edges, [item])
        return places is not None and places[0] in self._places

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and list(self) == list(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"Solution({'edges' if self._of_edges else 'vertices'}={list(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        """Its picture needs its problem, which stays behind."""
        return Solution, (self._graph, self._of_edges, self._places)

    def _repr_svg_(self) -> str | None:
        return self._drawer.draw(self._places) if self._drawer else None


@dataclass(frozen=True)
class Optimum:
    """The best solutions, best first, with their exact values."""

    status: str
    """`optimal`, `infeasible` or `gap`; `limit` only in `LimitError.best` and for `on_solution`."""
    solutions: list[Solution]
    values: list[int | Fraction]
    bound: int | Fraction | None
    engine: str | None = field(default=None, compare=False)
    """The one that found the best solution."""

    @property
    def gap(self) -> Fraction | None:
        """How far the bound is from the value, as a fraction of the value."""
        if self.value is None or self.bound is None or (self.value == 0 and self.bound != 0):
            return None
        return abs(Fraction(self.value - self.bound) / (self.value or 1))

    @property
    def solution(self) -> Solution | None:
        return next(iter(self.solutions), None)

    @property
    def value(self) -> int | Fraction | None:
        return next(iter(self.values), None)

    def _repr_svg_(self) -> str | None:
        return None if self.solution is None else self.solution._repr_svg_()


@dataclass(frozen=True)
class Run:
    """One engine's answer in a cross-check."""

    engine: str
    status: str
    value: int | Fraction | None
    bound: int | Fraction | None
    count: int | None
    seconds: float


@dataclass(frozen=True)
class Crosscheck:
    """`agree` is true only if at least two runs finished and none contradicts another."""

    agree: bool
    runs: list[Run]
    disagreements: list[str]
