"""Runs a command, and takes its time and its peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
# A child's peak memory starts from that of the process that forks it, so a small one does the forking.
GNU_TIME = ["/usr/bin/time", "-f", "%M", "-o"]
Key = TypeVar("Key")


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    out: str | None
    """Its standard output; `None` if it failed or ran out of time or memory."""

    @property
    def answer(self) -> dict[str, Any]:
        return dict(json.loads(self.out)) if self.out else {}

    def __str__(self) -> str:
        figures = f"{self.seconds:.{3 if self.seconds < 0.1 else 2}f} s, {self.megabytes:,.0f} MB"
        return figures if self.out is not None else f"stopped at {figures}"


def measure(
    command: Sequence[str | Path], patience: float, threads: int | None = None, may_stop: bool = False
) -> Measured:
    """The whole process. A run of under 15 s is made three times, and the fastest counts.

    With `may_stop`, the answer of a run that reached its own limit counts too.
    """
    first = _once(command, patience, threads, may_stop)
    again = [
        _once(command, patience, threads, may_stop)
        for _ in range(2 if first.out is not None and first.seconds < 15 else 0)
    ]
    return min([first, *again], key=lambda run: run.seconds)


def by_turns(
    commands: Mapping[Key, Sequence[str | Path]], rounds: int, patience: float
) -> dict[Key, Measured]:
    """Each command's median run. They take turns, so that all see the same load on the machine."""
    runs = [{key: _once(command, patience, None) for key, command in commands.items()} for _ in range(rounds)]
    return {
        key: sorted((one[key] for one in runs), key=lambda run: run.seconds)[rounds // 2] for key in commands
    }


def _once(
    command: Sequence[str | Path], patience: float, threads: int | None, may_stop: bool = False
) -> Measured:
    environment = os.environ | ({"OMP_NUM_THREADS": str(threads)} if threads else {})
    with tempfile.NamedTemporaryFile("r") as peak:
        started = time.perf_counter()
        ran = subprocess.run(
            [*GNU_TIME, peak.name, "timeout", str(patience), *command],
            capture_output=True,
            text=True,
            env=environment,
            check=False,
        )
        seconds = time.perf_counter() - started
        megabytes = int(peak.read().split()[-1]) / 1024
    if ran.returncode in (1, 2, 4) and "bad_alloc" not in ran.stderr:
        sys.exit(f"{' '.join(map(str, command))}: {ran.stderr}")
    return Measured(seconds, megabytes, ran.stdout if ran.returncode in (0, 3 * may_stop) else None)


def command_for(arguments: str, threads: int | None) -> list[str | Path]:
    return [
        BUILD / "frontis",
        *arguments.split(),
        "--json",
        *(["--threads", str(threads)] if threads else []),
    ]


def frontis(arguments: str, patience: float = 60, threads: int | None = None) -> Measured:
    return measure(command_for(arguments, threads), patience)


def generate(folder: Path, kind: str, size: str, extension: str = "json") -> Path:
    path = folder / f"{kind}-{size}.{extension}"
    subprocess.run(
        [BUILD / "frontis", "generate", kind, size, "--seed", "1", "-o", path],
        check=True,
        capture_output=True,
    )
    return path


def agreed(runs: Iterable[Measured], field: str) -> str:
    """The answer that all finished runs gave. A benchmark of wrong answers is worthless, so others end it."""
    answers = {str(run.answer[field]) for run in runs if run.out is not None}
    if len(answers) > 1:
        sys.exit(f"the runs disagree: {answers}")
    answer = answers.pop() if answers else "?"
    return answer if len(answer) < 16 else f"{answer[0]}.{answer[1:3]}e{len(answer) - 1}"


def heading(*columns: str) -> None:
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
