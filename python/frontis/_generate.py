"""Seeded test instances."""

from decimal import Decimal
from typing import Any

import networkx as nx

from . import _native
from ._graphs import Named


def generate(kind: str, size: int | tuple[int, int] | str, *, seed: int = 1) -> Any:
    """The networkx graph of `frontis generate`, with nodes from 1. A grid's size may be `(rows, columns)`."""
    text = "x".join(map(str, size)) if isinstance(size, tuple) else str(size)
    native = _native.Problem.generated(kind, text, seed % 2**64).graph()
    graph = nx.relabel_nodes(Named.of_native(native).networkx, int)
    # They have two decimals, which a float prints as they are.
    for *_, attributes in (*graph.nodes(data=True), *graph.edges(data=True)):
        attributes.update(
            {name: float(value) for name, value in attributes.items() if isinstance(value, Decimal)}
        )
    return graph
