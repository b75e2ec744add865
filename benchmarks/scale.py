"""The tables of runs on disk and among ranks. They give the processor's time, summed over all threads."""

import argparse
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from measure import BUILD, generate, heading, row


@dataclass(frozen=True)
class Used:
    seconds: float
    megabytes: float
    """The peak of the rank that held most."""
    out: str
    log: str

    def logged(self, pattern: str) -> str:
        found = re.search(pattern, self.log)
        return found[1] if found else ""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:,.0f} MB"


def used(folder: Path, arguments: str, launcher: str = "", limiter: str = "") -> Used:
    times = folder / "times"
    times.unlink(missing_ok=True)
    timed = f"/usr/bin/time -q -a -o {times} -f %U,%S,%M"
    words = f"{launcher} {timed} {limiter} {BUILD / 'frontis'} {arguments} --threads 1 -v".split()
    ran = subprocess.run(words, capture_output=True, text=True, check=False)
    ranks = [[float(number) for number in line.split(",")] for line in times.read_text().split()]
    seconds = sum(user + system for user, system, _ in ranks)
    return Used(seconds, max(peak for *_, peak in ranks) / 1024, ran.stdout, ran.stderr)


def agree(*runs: Used) -> None:
    if len({run.out for run in runs}) > 1 or not runs[0].out:
        sys.exit(f"the runs disagree: {runs}")


def problems(folder: Path, side: int) -> dict[str, str]:
    grid, small = generate(folder, "grid", str(side)), generate(folder, "grid", "8")
    return {
        f"Paths, {side}×{side}": f"count {grid} -c path from=1 to={side * side}",
        "8×8 in 8 equal parts": f"count {small} -c partition parts=8 -c lower-bound min=8",
    }


def disk(folder: Path, arguments: argparse.Namespace) -> None:
    work = f"--work-dir {folder / 'work'}"
    heading(
        "Count", "In memory", "With a folder, and room", "In a tenth", "Disk", "Killed at half, and the rest"
    )
    for name, count in problems(folder, arguments.side).items():
        idle, plain = used(folder, "plugins"), used(folder, count)
        limit = idle.megabytes + (plain.megabytes - idle.megabytes) / 10
        cramped = f"{count} {work} --memory-limit {limit:.0f}M"
        roomy, tenth = used(folder, f"{count} {work}"), used(folder, cramped)
        killed = used(folder, f"{count} {work}", limiter=f"prlimit --cpu={max(1, round(roomy.seconds / 2))}")
        rest = used(folder, f"{count} {work}")
        agree(plain, roomy, tenth, rest)
        held = tenth.logged("the disk held (.*) at the most")
        row(name, plain, roomy, tenth, held, f"{killed.seconds:.1f} s + {rest.seconds:.1f} s")


def ranks(folder: Path, arguments: argparse.Namespace) -> None:
    """It needs a build with the feature `mpi`."""
    heading(
        "Count", "Ranks", "Time of all, peak of one", "Bytes sent for a state", "Busiest rank, over the mean"
    )
    for name, count in problems(folder, arguments.side).items():
        first = None
        for size in arguments.ranks:
            run = used(folder, count, f"mpirun --oversubscribe --bind-to none -n {size}")
            first = first or run
            agree(first, run)
            row(
                name,
                size,
                run,
                run.logged(r"([\d.]+) bytes for each"),
                run.logged(r"([\d.]+) times the mean"),
            )
