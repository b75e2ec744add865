"""Estimates with their intervals, and ensembles of samples."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from importlib import import_module
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Estimate:
    """A count or a probability with an interval. Decimals keep exponents beyond those of a float."""

    estimate: Decimal | None
    """`None` if only bounds are known."""
    low: Decimal
    high: Decimal
    confidence: float
    interval: str
    """What it rests on: `exact`, `guaranteed`, `approximate` or `bounds`."""
    method: str
    draws: int
    """The draws from a superset, or the weighted sweeps."""
    effective_size: float


class Share(NamedTuple):
    """A share of the solutions. Its interval is of the same kind and confidence as the count's."""

    estimate: float | None
    low: float
    high: float


@dataclass(frozen=True)
class EstimatedShares:
    """Shares of the solutions, and their number."""

    count: Estimate
    shares: dict[Any, Share]
    """By edge or node; in a histogram by value, or by the two ends of a bin."""
    assignments: dict[tuple[Hashable, Hashable], Share]
    """In marginals with roots, for each node and root that were seen in one part."""


@dataclass(frozen=True)
class Ensemble:
    """Samples as one table. Each item is a sample's `{node: part}`, as GerryChain's `Partition` takes it.

    Parts are numbered from 1, and a node that is in none has 0.
    """

    nodes: Sequence[Hashable] = field(repr=False)
    measures: dict[str, list[float]] = field(repr=False)
    """For each measure, its value in each sample."""
    weights: list[float] | None = field(repr=False)
    """For weighted samples, each one's weight. They sum to 1."""
    effective_size: float | None
    """For weighted samples, how many uniform ones would tell as much."""
    count: int | None
    """The number of all solutions, if it is known."""
    method: str
    _parts: bytes = field(repr=False)

    def __len__(self) -> int:
        return len(self._parts) // (4 * max(len(self.nodes), 1))

    def __getitem__(self, index: int) -> dict[Hashable, int]:
        first = range(len(self))[index] * len(self.nodes)
        row = memoryview(self._parts).cast("i")[first : first + len(self.nodes)]
        return dict(zip(self.nodes, row, strict=True))

    def __iter__(self) -> Iterator[dict[Hashable, int]]:
        return map(self.__getitem__, range(len(self)))

    def to_numpy(self) -> Any:
        """An array with a row for each sample and a column for each node. redist takes its transpose."""
        parts = import_module("numpy").frombuffer(self._parts, dtype="int32")
        return parts.reshape(len(self), len(self.nodes)).copy()

    def to_pandas(self) -> Any:
        """A frame with a row for each sample, and columns for `weight`, the measures and the nodes."""
        pandas = import_module("pandas")
        own = ({} if self.weights is None else {"weight": self.weights}) | self.measures
        parts = pandas.DataFrame(self.to_numpy(), columns=pandas.Index(self.nodes, tupleize_cols=False))
        return pandas.concat([pandas.DataFrame(own, index=parts.index), parts], axis=1)
