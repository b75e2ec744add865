"""How to solve, and what to optimise."""

from dataclasses import dataclass

from ._errors import InputError


@dataclass(frozen=True)
class Settings:
    engine: str = "auto"
    threads: int | None = None
    time_limit: float | None = None
    memory_limit: int | None = None

    def __post_init__(self) -> None:
        if any(value is not None and value < 0 for value in (self.threads, self.memory_limit)):
            raise InputError("threads and memory_limit must not be negative")


def goal(minimize: str | None, maximize: str | None) -> tuple[bool, str]:
    if minimize is not None and maximize is None:
        return False, minimize
    if maximize is not None and minimize is None:
        return True, maximize
    raise InputError("give either minimize or maximize, with size, sum:ATTR, cut or cut:ATTR")


def at_least(least: int, name: str, value: int) -> int:
    if value < least:
        raise InputError(f"{name} is {value}, but must be at least {least}")
    return value
