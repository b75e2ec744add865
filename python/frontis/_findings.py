"""The answers to the further questions."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, TypedDict

from ._answers import Solution


@dataclass(frozen=True)
class Survival:
    """A plan, with the exact chance that none of its edges or nodes fails."""

    solution: Solution
    probability: Fraction
    log_bound: float | None = None
    """In `LimitError.partial`, the natural logarithm of a chance that no plan's is above."""


@dataclass(frozen=True)
class Probability:
    """A chance and its complement, each to 15 significant digits, even beyond the range of a float."""

    holds: Decimal
    fails: Decimal

    def __float__(self) -> float:
        return float(self.holds)


@dataclass(frozen=True)
class Tradeoff:
    """A plan that no other improves in one of two objectives without losing in the other."""

    solution: Solution
    values: tuple[int | Fraction, ...]


@dataclass(frozen=True)
class Tightest:
    """The tightest value of a bound that leaves a solution."""

    status: str
    """`optimal`, `infeasible` or `unbounded`; `limit` only in `LimitError.partial`."""
    key: str
    value: int | Fraction | None
    solution: Solution | None


@dataclass(frozen=True)
class SweepRow:
    """The answers for one combination of values. `pandas.DataFrame` takes a list of them."""

    values: dict[str, Any]
    count: int | None
    status: str | None
    """What is proven of the objective. Without one it is only set after a limit."""
    value: int | Fraction | None
    bound: int | Fraction | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Report:
    """A report that was written. A notebook shows it, if it is a figure."""

    path: Path
    plans: int
    count: int | None
    remarks: list[str]
    """What its reader must know: that there is no solution, or that something is left out."""
    failed: bool
    """Whether its cross-check found a disagreement."""

    def _repr_svg_(self) -> str | None:
        return self.path.read_text(encoding="utf-8") if self.path.suffix.lower() == ".svg" else None


class Info(TypedDict, total=False):
    """The fields of `frontis info --json`. Those that do not apply are left out."""

    vertices: int
    edges: int
    components: int
    vertex_attributes: list[str]
    edge_attributes: list[str]
    constraints: list[str]
    count: int
    nodes: int
    frontier: int
    predicted_states: float
    predicted_tallies: float
    outlook: str
    count_outlook: dict[str, str]
    sample_outlook: dict[str, str]
    optimize_outlook: dict[str, str]
    reason: str
    order: list[Any]
