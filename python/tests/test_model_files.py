"""Written models, as another solver reads them."""

import json
import os
import subprocess
from pathlib import Path

import highspy
import networkx as nx
import pytest

ROOT = Path(__file__).parents[2]
FRONTIS = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release/frontis"


def solved_twice(folder, file, weights, problem):
    """Our optimum on a ring with long ids, that of HiGHS on the written model, and our warnings."""
    ring = nx.cycle_graph(f"{'é' * 600}\n{place}" for place in range(len(weights)))
    nx.set_node_attributes(ring, dict(zip(ring, weights, strict=True)), "w")
    nx.set_edge_attributes(ring, {edge: 1.5 + place for place, edge in enumerate(ring.edges)}, "c")
    nx.write_graphml(ring, folder / "ring.graphml")
    words = f"optimize ring.graphml {problem} --engine compact --json --write-model {file}".split()
    ran = subprocess.run([FRONTIS, *words], cwd=folder, capture_output=True, text=True, check=True)
    assert max(map(len, (folder / file).read_text().splitlines())) < 255
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(str(folder / file)) != highspy.HighsStatus.kError
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return json.loads(ran.stdout)["value"], solver.getObjectiveValue(), ran.stderr


@pytest.mark.parametrize("file", ["model.lp", "model.mps"])
@pytest.mark.parametrize("bound", ["capacity max=1.05", "lower-bound min=0.45", "balance ratio=1.9"])
@pytest.mark.parametrize("third", [0.3, 0.1 + 0.2])
def test_the_optimum_is_the_same(tmp_path, file, bound, third):
    problem = f"-c partition parts=3 -c {bound} weight=w --minimize cut:c"
    ours, theirs, warnings = solved_twice(tmp_path, file, [0.7, 0.2, third, 0.5, 0.4, 0.1], problem)
    assert theirs == pytest.approx(ours)
    assert ("floats cannot hold" in warnings) == (third != 0.3)


@pytest.mark.parametrize(("file", "sign"), [("model.lp", 1), ("model.mps", -1)])
def test_only_an_lp_file_maximises(tmp_path, file, sign):
    ours, theirs, warnings = solved_twice(tmp_path, file, [1] * 5, "-c partition parts=2 --maximize cut:c")
    assert (ours, theirs) == (10, pytest.approx(sign * 10))
    assert ("negated" in warnings) == (sign < 0)
