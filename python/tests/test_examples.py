import doctest
import re
import subprocess
import sys
from pathlib import Path

import frontis
import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("name", "says"),
    [("evacuation", "shelter"), ("districts", "GerryChain"), ("ensemble", "ReCom"), ("separators", "agree")],
)
def test_example(name, says, tmp_path):
    script = ROOT / "python/examples" / f"{name}.py"
    ran = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    assert says in ran.stdout


def test_the_package_docstring():
    assert doctest.testmod(frontis) == (0, 2)


@pytest.mark.parametrize("page", ["python", "families"])
def test_the_manuals_code(page, monkeypatch, tmp_path):
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {"__name__": "manual"})
