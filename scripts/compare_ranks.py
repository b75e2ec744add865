#!/usr/bin/env python3
"""Compares runs under Open MPI with plain ones, on seeded random problems. All ranks stay on this machine."""

import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

LAUNCH = ["mpirun", "--quiet", "--oversubscribe", "--bind-to", "none"]
ENVIRONMENT = os.environ | {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    # Containers often forbid reading another process's memory.
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}
Ran = subprocess.CompletedProcess[str]


def run(words: list[str]) -> Ran:
    return subprocess.run(words, capture_output=True, text=True, env=ENVIRONMENT, timeout=120, check=False)


def launch(binary: str, *groups: tuple[int, str]) -> Ran:
    """Each group is a number of ranks, with their arguments."""
    words = [word for ranks, own in groups for word in (":", "-n", str(ranks), binary, *own.split())]
    return run(LAUNCH + words[1:])


def expect(holds: bool, ran: Ran) -> None:
    if not holds:
        sys.exit(f"{' '.join(ran.args)}\nended with {ran.returncode}:\n{ran.stdout}{ran.stderr}")


def random_map(folder: Path, seed: int) -> Path:
    """A grid of 4 by 5 with some diagonals."""
    draw, path = random.Random(seed), folder / f"map-{seed}.json"
    edges = [(v, v + 1) for v in range(20) if v % 5 < 4] + [(v, v + 5) for v in range(15)]
    edges += [(v, v + 6) for v in range(15) if v % 5 < 4 and draw.random() < 0.4]
    nodes = [{"id": v, "weight": draw.randint(1, 99)} for v in range(20)]
    path.write_text(json.dumps({"nodes": nodes, "links": [{"source": u, "target": v} for u, v in edges]}))
    return path


def compare_answers(plain: str, binary: str, folder: Path) -> None:
    balanced = "-c partition parts=3 -c balance weight=weight tolerance=0.1"
    questions = [
        ("count", "-c acyclic"),
        ("count", "-c path from=0 to=19 max-edges=12"),
        ("count", balanced),
        ("histogram", "-c partition parts=2 --of cut"),
        ("histogram", f"{balanced} --of cut"),
    ]
    for seed, (verb, rest) in enumerate(questions):
        arguments = f"{verb} {random_map(folder, seed)} {rest} --engine zdd --json"
        expected = run([plain, *arguments.split()])
        expect(expected.returncode == 0, expected)
        for ranks in (1, 2, 3):
            on_disk = f" --work-dir {folder / 'work'}" if (seed + ranks) % 2 else ""
            ran = launch(binary, (ranks, arguments + on_disk))
            # So few paths may be counted while the orders are tried, which leaves nothing to divide.
            is_divided = not ran.stderr or "path" in rest
            expect((ran.returncode, ran.stdout) == (0, expected.stdout) and is_divided, ran)

    arguments = f"optimize {random_map(folder, 5)} {balanced} --minimize cut --json"
    best, ran = json.loads(run([plain, *arguments.split()]).stdout), launch(binary, (3, arguments))
    expect(ran.returncode == 0 and json.loads(ran.stdout)["value"] == best["value"], ran)

    arguments = f"count {random_map(folder, 9)} {balanced} --json"
    count = int(json.loads(run([plain, *arguments.split()]).stdout)["count"])
    for method, draws in (("rejection", 3001), ("weighted --width 40", 61)):
        ran = launch(binary, (3, f"{arguments} --estimate --seed 1 --method {method} --draws {draws}"))
        expect(ran.returncode == 0 and not ran.stderr, ran)
        found = json.loads(ran.stdout)
        expect(found["draws"] == draws and float(found["low"]) <= count <= float(found["high"]), ran)

    arguments = f"sample {random_map(folder, 6)} {balanced} --seed 1"
    ran = launch(binary, (2, arguments))
    expect(ran.stdout == run([plain, *arguments.split()]).stdout and ran.stderr.count("one rank") == 1, ran)


def compare_failures(plain: str, binary: str, folder: Path) -> None:
    def fails_once(ran: Ran, status: int, words: str) -> None:
        is_once = ran.stderr.count("error:") == 1 and words in ran.stderr
        expect(ran.returncode == status and is_once and not ran.stdout, ran)

    count = f"count {random_map(folder, 7)} -c partition parts=4 --engine zdd"
    other = count.replace("map-7", random_map(folder, 8).stem)
    fails_once(launch(binary, (2, count), (1, other)), 2, "rank 2: it differs from rank 0 in its graph")
    fails_once(launch(binary, (1, count), (2, count.replace("map-7", "missing"))), 2, "missing")
    fails_once(launch(binary, (2, count), (1, f"{count} --memory-limit 1M")), 3, "rank 2: the memory limit")

    # The levels outgrow the disk limit only after the first checkpoints.
    count = "count instances/grid-6x6.txt -c partition parts=4 --engine zdd"
    kept = f"{count} --work-dir {folder / 'kept'} --checkpoint-every 0"
    fails_once(launch(binary, (2, kept), (1, f"{kept} --disk-limit 4K")), 3, "disk limit")
    ran = launch(binary, (2, f"{kept} -v"))
    is_right = ran.stdout == run([plain, *count.split()]).stdout
    expect(is_right and "going on from" in ran.stderr and not any((folder / "kept").glob("*")), ran)


def main() -> None:
    plain, binary = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        compare_answers(plain, binary, Path(folder))
        compare_failures(plain, binary, Path(folder))
    print("One, two and three ranks agree with the plain run.")


if __name__ == "__main__":
    main()
