"""The native half's answers as Python's values."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction

from ._answers import Optimum, Solution
from ._errors import LimitError


def number(text: str) -> int | Fraction:
    exact = Fraction(text)
    return exact.numerator if exact.denominator == 1 else exact


def optional_number(text: str | None) -> int | Fraction | None:
    return None if text is None else number(text)


Found = tuple[str, Iterable[tuple[list[int], str]], str | None, str | None]


def standing(found: Found, solution: Callable[[list[int]], Solution], engine: str | None) -> Optimum:
    status, valued, bound, _ = found
    solutions, values = [solution(places) for places, _ in valued], [number(value) for _, value in valued]
    return Optimum(status, solutions, values, optional_number(bound), engine)


def optimum(found: Found, solution: Callable[[list[int]], Solution], engine: str | None = None) -> Optimum:
    """A gap that was asked for is an answer. Any other stop is raised."""
    best, stopped = standing(found, solution, engine), found[3]
    if stopped is not None and best.status != "gap":
        limit = LimitError(stopped)
        limit.best = best
        raise limit
    return best
