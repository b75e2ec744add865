"""How to solve, and what to optimise."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from typing import NamedTuple, TypedDict

from ._errors import InputError

Aims = str | Sequence[str]
"""A measure, or several in order: each decides among the ties of those before. `-` before one reverses it."""


class Progress(NamedTuple):
    """How far a run has come."""

    stage: str
    done: int
    total: int
    """All steps of this stage; 0 if that is not known."""
    detail: str


class Options(TypedDict, total=False):
    """The keywords of every method that may take long. A limit that is reached raises `LimitError`."""

    engine: str
    """As `--engine` on the command line."""
    gap: float | Fraction | None
    """Stop optimising once the best plan is proven to be within this fraction of the optimum."""
    threads: int | None
    time_limit: float | None
    """In seconds."""
    memory_limit: int | None
    """In bytes, beyond what the process holds when the call starts."""
    work_dir: str | PathLike[str] | None
    """For what does not fit the memory. A stopped `count`, `histogram` or `optimize` goes on from it."""
    disk_limit: int | None
    """The most bytes to keep in that folder."""
    checkpoint_every: float | None
    """The least seconds between two checkpoints there."""
    progress: Callable[[Progress], object] | None
    """Called now and then, on the calling thread. An exception in it stops the run."""


@dataclass(frozen=True)
class Settings:
    """`Options` with their defaults, as the native half reads them."""

    engine: str = "auto"
    gap: float | Fraction | None = None
    threads: int | None = None
    time_limit: float | None = None
    memory_limit: int | None = None
    work_dir: str | PathLike[str] | None = None
    disk_limit: int | None = None
    checkpoint_every: float | None = None
    progress: Callable[[Progress], object] | None = None

    def __post_init__(self) -> None:
        if any(
            value is not None and value < 0 for value in (self.threads, self.memory_limit, self.disk_limit)
        ):
            raise InputError("threads, memory_limit and disk_limit must not be negative")

    @property
    def gap_text(self) -> str | None:
        if self.gap is not None and not 0 <= self.gap < 1:
            raise InputError(f"gap is {self.gap}, but must be a fraction from 0 to below 1")
        return None if self.gap is None else str(self.gap)

    def report(self, stage: str, done: int, total: int, detail: str) -> None:
        if self.progress is not None:
            self.progress(Progress(stage, done, total, detail))


def goal(minimize: Aims | None, maximize: Aims | None) -> list[tuple[bool, str]]:
    aims = maximize if minimize is None else minimize
    if aims is None or (minimize is not None and maximize is not None):
        raise InputError('give either minimize or maximize; to mix them, write minimize=["cut", "-size"]')
    measures = [aims] if isinstance(aims, str) else aims
    return [(one.startswith("-") != (minimize is None), one.removeprefix("-")) for one in measures]


def optional_goal(minimize: Aims | None, maximize: Aims | None) -> list[tuple[bool, str]] | None:
    return None if minimize is None and maximize is None else goal(minimize, maximize)


def at_least(least: int, name: str, value: int) -> int:
    if value < least:
        raise InputError(f"{name} is {value}, but must be at least {least}")
    return value
