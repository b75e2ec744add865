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


def optimum(
    found: tuple[str, Iterable[tuple[list[int], str]], str | None, str | None],
    solution: Callable[[list[int]], Solution],
) -> Optimum:
    status, valued, bound, stopped = found
    solutions, values = [solution(places) for places, _ in valued], [number(value) for _, value in valued]
    best = Optimum(status, solutions, values, optional_number(bound))
    if stopped is not None:
        limit = LimitError(stopped)
        limit.best = best
        raise limit
    return best
