"""A native graph beside the user's own nodes and edges."""

from __future__ import annotations

import math
import numbers
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from os import PathLike
from typing import Any

import networkx as nx

from . import _native, _reading
from ._answers import Edge
from ._errors import InputError
from ._options import Settings

Path = str | PathLike[str]


class Named:
    """Translates between positions in a native graph and the objects that they stand for."""

    def __init__(
        self, native: _native.Graph, nodes: Sequence[Hashable], edges: Sequence[Edge], source: Any = None
    ):
        self.native, self.nodes, self.edges, self._source = native, nodes, edges, source
        self.ids = dict(zip(nodes, native.ids(), strict=True))
        self.rows: Any = None
        """The row of each node, if they came from a GeoDataFrame."""

    @classmethod
    def of_native(cls, native: _native.Graph) -> Named:
        """Nodes are the ids. With parallel edges, each edge has its number among them as a key."""
        ids, seen, is_directed = native.ids(), Counter[tuple[int, int]](), native.is_directed()
        edges: list[Edge] = []
        for u, v in native.ends():
            pair = (u, v) if is_directed or u < v else (v, u)
            edges.append((ids[u], ids[v], seen[pair]))
            seen[pair] += 1
        return cls(native, ids, edges if len(seen) < len(edges) else [edge[:2] for edge in edges])

    @classmethod
    def of_file(cls, path: Path, options: Mapping[str, Any]) -> Named:
        return cls.of_native(_reading.read(path, options))

    @classmethod
    def of_map(cls, frame: Any, options: Mapping[str, Any]) -> Named:
        """The nodes of polygons are the labels of the index or of the column `id`. Those of lines are new."""
        frame = frame if hasattr(frame, "columns") else frame.to_frame("geometry")
        if not frame.geom_type.isin(["Polygon", "MultiPolygon", "GeometryCollection"]).any():
            return cls.of_native(_reading.read(frame.reset_index(drop=True), options))
        column = options.get("id")
        if column is not None and column not in frame:
            raise InputError(f"the GeoDataFrame has no column {column!r} for ids")
        labels = list(frame.index if column is None else frame[column])
        if len(set(labels)) < len(labels):
            raise InputError(f"the GeoDataFrame's {column or 'index'} is not unique, and so gives no ids")
        ids = _distinct_ids(labels)
        native = _reading.read(frame.set_axis(ids), {**options, "id": None})
        row_of, named = {name: row for row, name in enumerate(ids)}, cls.of_native(native)
        nodes = [labels[row_of[name]] for name in native.ids()]
        edges = [(labels[row_of[str(u)]], labels[row_of[str(v)]], *key) for u, v, *key in named.edges]
        named = cls(native, nodes, edges)
        named.rows = frame.iloc[[row_of[name] for name in native.ids()]]
        return named

    @classmethod
    def of_networkx(cls, graph: Any, directed: bool = False) -> Named:
        """With `directed`, an edge of an undirected graph becomes an arc each way."""
        if not isinstance(graph, nx.Graph):
            raise InputError(f"expected a networkx graph or a path, not {type(graph).__name__}")
        if graph.is_directed() and not directed:
            raise InputError(
                "the graph is directed; keep its arcs with Problem(graph, directed=True), or pass "
                "graph.to_undirected() or osmnx.convert.to_undirected(graph)"
            )
        if directed and not graph.is_directed():
            graph = graph.to_directed()
        nodes = list(graph)
        place = {node: index for index, node in enumerate(nodes)}
        rows = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
        native = _native.Graph(
            _distinct_ids(nodes),
            [(place[row[0]], place[row[1]]) for row in rows],
            _columns([graph.nodes[node] for node in nodes]),
            _columns([row[-1] for row in rows]),
        )
        return cls(native.directed() if directed else native, nodes, [tuple(row[:-1]) for row in rows], graph)

    def __reduce__(self) -> tuple[Any, ...]:
        # A saved diagram holds all of a graph, and that of all sets of nodes adds little to it.
        carrier = _native.all_sets(self.native, False, Settings(threads=1))
        return self._unpickled, (_native.to_bytes(carrier), self.nodes, self.edges)

    @classmethod
    def _unpickled(cls, carrier: bytes, nodes: Sequence[Hashable], edges: Sequence[Edge]) -> Named:
        return cls(_native.from_bytes(carrier, None).problem().graph(), nodes, edges)

    def is_like(self, native: _native.Graph) -> bool:
        own, other = ((one.ids(), one.ends(), one.is_directed()) for one in (self.native, native))
        return own == other

    @cached_property
    def networkx(self) -> Any:
        """The user's graph, or else one with the attributes as numbers where they are."""
        if self._source is not None:
            return self._source
        simple, multi = (
            (nx.DiGraph, nx.MultiDiGraph) if self.native.is_directed() else (nx.Graph, nx.MultiGraph)
        )
        graph = multi() if any(len(edge) == 3 for edge in self.edges) else simple()
        graph.add_nodes_from(self.nodes)
        graph.add_edges_from((*edge, {}) for edge in self.edges)
        for of_edges, view in ((False, graph.nodes), (True, graph.edges)):
            for name, texts in self.native.columns(of_edges):
                for item, text in zip(self.items(of_edges), texts, strict=True):
                    if text:
                        view[item][name] = _parsed(text)
        return graph

    def items(self, of_edges: bool) -> Sequence[Any]:
        return self.edges if of_edges else self.nodes

    def parts(self, of_edges: bool, places: list[int]) -> list[list[Hashable]]:
        return [[self.nodes[place] for place in part] for part in self.native.parts(of_edges, places)]

    @cached_property
    def _edge_places(self) -> dict[Hashable, list[int]]:
        places: dict[Hashable, list[int]] = defaultdict(list)
        is_directed = self.native.is_directed()
        for index, (u, v, *key) in enumerate(self.edges):
            backwards = [] if is_directed else [(v, u), (v, u, *key)]
            for spelling in {(u, v), (u, v, *key), *backwards}:
                places[spelling].append(index)
        return dict(places)

    @cached_property
    def _node_places(self) -> dict[Hashable, list[int]]:
        return {node: [index] for index, node in enumerate(self.nodes)}

    def places(self, of_edges: bool, items: Iterable[Any]) -> list[int] | None:
        """The positions of some edges or nodes; `None` if the graph lacks one."""
        known, found = self._edge_places if of_edges else self._node_places, set()
        for item in items:
            places = known.get(tuple(item) if isinstance(item, list) else item, [])
            if len(places) > 1:
                raise InputError(f"there are parallel edges {item!r}; give each as (u, v, key)")
            if not places:
                return None
            found.add(places[0])
        return sorted(found)

    def known_places(self, of_edges: bool, items: Iterable[Any]) -> list[int]:
        """As `places`, but an edge or node that the graph lacks is an error."""
        items = list(items)
        places = self.places(of_edges, items)
        if places is None:
            unknown = next(item for item in items if self.places(of_edges, [item]) is None)
            raise InputError(f"the graph lacks the {'edge' if of_edges else 'node'} {unknown!r}")
        return places

    def setting(self, value: Any) -> str | list[str]:
        """A keyword argument as the text that the command line would give."""
        is_one = isinstance(value, str) or not isinstance(value, Iterable) or self._is_node(value)
        return self._word(value) if is_one else [self._word(member) for member in value]

    def _is_node(self, value: Any) -> bool:
        try:
            return not isinstance(value, bool) and value in self.ids
        except TypeError:
            return False

    def _word(self, value: Any) -> str:
        if self._is_node(value):
            return self.ids[value]
        if isinstance(value, tuple | list) and len(value) == 2 and all(map(self._is_node, value)):
            return "-".join(self.ids[end] for end in value)
        return word(value)


def word(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _distinct_ids(nodes: Sequence[Hashable]) -> list[str]:
    """Each node's `str`. Where that is taken, numbers keep it, as they also stand in keys such as `parts`."""
    ids, taken = [""] * len(nodes), set()
    for index in sorted(range(len(nodes)), key=lambda index: not isinstance(nodes[index], numbers.Number)):
        name = str(nodes[index])
        while name in taken:
            name += f"#{index}"
        ids[index] = name
        taken.add(name)
    return ids


def _text(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool):
        return str(int(value))
    # Geometries mean nothing to a plugin, and can be long.
    return "" if hasattr(value, "geom_type") else str(value)


def _columns(rows: Sequence[Mapping[Any, Any]]) -> list[tuple[str, list[str]]]:
    names = dict.fromkeys(name for row in rows for name in row)
    return [(str(name), [_text(row.get(name)) for row in rows]) for name in names]


def _parsed(text: str) -> int | Decimal | str:
    try:
        number = Decimal(text)
    except ArithmeticError:
        return text
    return int(text) if text.removeprefix("-").isdecimal() else number if number.is_finite() else text
