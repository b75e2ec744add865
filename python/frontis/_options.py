"""How to solve, and what to optimise."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

from ._errors import InputError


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
    threads: int | None
    time_limit: float | None
    """In seconds."""
    memory_limit: int | None
    """In bytes, beyond what the process holds when the call starts."""
    progress: Callable[[Progress], object] | None
    """Called now and then, on the calling thread. An exception in it stops the run."""


@dataclass(frozen=True)
class Settings:
    """`Options` with their defaults, as the native half reads them."""

    engine: str = "auto"
    threads: int | None = None
    time_limit: float | None = None
    memory_limit: int | None = None
    progress: Callable[[Progress], object] | None = None

    def __post_init__(self) -> None:
        if any(value is not None and value < 0 for value in (self.threads, self.memory_limit)):
            raise InputError("threads and memory_limit must not be negative")

    def report(self, stage: str, done: int, total: int, detail: str) -> None:
        if self.progress is not None:
            self.progress(Progress(stage, done, total, detail))


def goal(minimize: str | None, maximize: str | None) -> tuple[bool, str]:
    if minimize is not None and maximize is None:
        return False, minimize
    if maximize is not None and minimize is None:
        return True, maximize
    raise InputError("give either minimize or maximize, with size, sum:ATTR, cut or cut:ATTR")


def optional_goal(minimize: str | None, maximize: str | None) -> tuple[bool, str] | None:
    return None if minimize is None and maximize is None else goal(minimize, maximize)


def at_least(least: int, name: str, value: int) -> int:
    if value < least:
        raise InputError(f"{name} is {value}, but must be at least {least}")
    return value
