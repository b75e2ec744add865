"""Families from lists, from Graphillion and from pickles, and back."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import networkx as nx

from . import _native, _plugins
from ._answers import Edge
from ._errors import InputError
from ._graphs import Named, Path
from ._members import Members
from ._options import Options, Settings
from ._sets import Sets
from ._solving import Solving

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Universe = Literal["edges", "vertices"]


class Exchange(Sets):
    """The other ways to a `Family`. Each `graph` is what `Problem` takes, or a problem or family on it."""

    @classmethod
    def all_sets(cls, graph: Any, universe: Universe = "edges", **options: Unpack[Options]) -> Self:
        """Every set of a graph's edges, or of its nodes."""
        named = _named(graph)
        return cls(_native.all_sets(named.native, _is_of_edges(universe), Settings(**options)), named, False)

    @classmethod
    def from_sets(
        cls,
        graph: Any,
        sets: Iterable[Iterable[Any]],
        universe: Universe | None = None,
        **options: Unpack[Options],
    ) -> Self:
        """The family of these sets. They hold edges, unless `universe` or a problem or family says nodes."""
        if isinstance(graph, cls) and (universe is None or _is_of_edges(universe) == graph._of_edges):
            return graph._of_sets(sets, options)
        if universe is None:
            universe = (
                "vertices" if isinstance(graph, Solving) and not graph._native.is_of_edges() else "edges"
            )
        return cls.all_sets(graph, universe, **options)._of_sets(sets, options)

    @classmethod
    def load(cls, path: Path, graph: Any = None) -> Self:
        """Reads a saved diagram, or a dump named `.graphillion` with its `.universe.json`.

        Its nodes are strings, unless you pass the graph it was built on.
        """
        if graph is not None and str(path).lower().endswith(".graphillion"):
            named = _named(graph)
            return cls(_native.load_graphillion(path, named.native, Settings()), named, False)
        native = _native.Family.load(path, _plugins.known)
        saved = native.problem().graph()
        if saved.is_directed() and isinstance(graph, nx.Graph):
            graph = Solving(graph, directed=True)
        named = Named.of_native(saved) if graph is None else _named(graph)
        if not named.is_like(saved):
            raise InputError(f"{path} was built on other nodes or edges, or on another order of them")
        return cls(native, named, has_prototype=False)

    @classmethod
    def from_graphillion(
        cls,
        source: Any,
        universe: Sequence[Any] | None = None,
        graph: Any = None,
        **options: Unpack[Options],
    ) -> Self:
        """The family of a `GraphSet`, `VertexSetSet` or `DiGraphSet`, or of the text that its `dumps` gave.

        The text needs the list that its `universe()` gave. Without a graph, that list is the graph.
        """
        if universe is None and isinstance(source, str):
            raise InputError("a dump holds no edges: give the list of its universe() too")
        listed = list(source.universe() if universe is None else universe)
        kind, named = type(source).__name__, None if graph is None else _named(graph)
        are_nodes = named is not None and all(map(named._is_node, listed))
        are_pairs = all(isinstance(item, tuple | list) and len(item) in (2, 3) for item in listed)
        of_edges = are_pairs and not are_nodes if isinstance(source, str) else kind != "VertexSetSet"
        named = named or _named_by(listed, of_edges, kind == "DiGraphSet")
        order = [named.known_places(of_edges, [item[:2] if of_edges else item])[0] for item in listed]
        dump = source if isinstance(source, str) else source.dumps()
        return cls(
            _native.from_graphillion(named.native, of_edges, order, dump, Settings(**options)), named, False
        )

    def to_graphillion(self, **options: Unpack[Options]) -> tuple[str, list[Any]]:
        """The text for Graphillion's `loads`, and the list for its `set_universe(traversal="as-is")`."""
        dump, order = _native.to_graphillion(self._native, self._settings(options))
        items = self._graph.items(self._of_edges)
        return dump, [items[place][:2] if self._of_edges else items[place] for place in order]

    def __reduce__(self) -> tuple[Any, ...]:
        return self._unpickled, (_native.to_bytes(self._native), self._graph.nodes, self._graph.edges)

    @classmethod
    def _unpickled(cls, saved: bytes, nodes: Sequence[Hashable], edges: Sequence[Edge]) -> Self:
        native = _native.from_bytes(saved, _plugins.known)
        return cls(native, Named(native.problem().graph(), nodes, edges), False)


def _is_of_edges(universe: str) -> bool:
    if universe not in ("edges", "vertices"):
        raise InputError(f"universe is {universe!r}, but must be edges or vertices")
    return universe == "edges"


def _named(graph: Any) -> Named:
    return (graph if isinstance(graph, Solving | Members) else Solving(graph))._graph


def _named_by(universe: list[Any], of_edges: bool, is_directed: bool) -> Named:
    """The graph of a universe of Graphillion, in which an edge's third entry is its weight."""
    if not of_edges:
        return _named(nx.empty_graph(universe))
    arcs = {(edge[0], edge[1]) for edge in universe}
    is_directed = is_directed or any((v, u) in arcs for u, v in arcs)
    graph = nx.DiGraph() if is_directed else nx.Graph()
    has_weights = any(len(edge) == 3 for edge in universe)
    for u, v, *weight in universe:
        graph.add_edge(u, v, **({"weight": (*weight, 1)[0]} if has_weights else {}))
    return _named(Solving(graph, directed=True) if is_directed else graph)
