"""Every verb and option of the command line is in Python, under the names that the manual gives."""

import functools
import inspect
import os
import re
import subprocess
from pathlib import Path

import frontis
import pytest

ROOT = Path(__file__).parents[2]
BINARY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release/frontis"
PAGE = (ROOT / "docs/library.md").read_text(encoding="utf-8")

# How the answer is printed, which a library leaves to its caller.
PRINTING = {"json", "csv", "verbose", "help", "limit", "format", "output"}
# The options that are spelled otherwise: as another keyword, or as a function.
SPELLINGS = {
    "constraint": "Problem.constrain",
    "plugin": "load_plugin",
    "write_model": "Problem.write_model",
    "solution": "plan items Histogram.standing",
    "better": "Histogram.standing",
    "bins": "Histogram.bins",
    "method": "Problem.sample",
    "measure": "Problem.ensemble",
    "least": "toward",
    "greatest": "toward",
}


def helps(*words):
    return subprocess.run([BINARY, *words, "--help"], capture_output=True, text=True, check=True).stdout


def verbs():
    listed = re.findall(r"^  ([a-z-]+) ", helps().split("Commands:\n")[1].split("\n\n")[0], re.MULTILINE)
    assert len(listed) > 20
    return [verb for verb in listed if verb not in ("completions", "manual", "help")]


def found(name):
    return functools.reduce(lambda owner, part: getattr(owner, part, None), name.split("."), frontis)


@pytest.mark.parametrize("verb", verbs())
def test_a_verb_has_a_counterpart_with_its_options(verb):
    row = re.search(rf"^\| `{verb}` \|.*\|(.*)\|$", PAGE, re.MULTILINE)
    assert row, f"docs/library.md gives no counterpart of {verb}"
    functions = [found(name) for name in re.findall("`(.*?)`", row[1])]
    assert functions
    assert all(map(callable, functions))

    keywords = {*frontis.Options.__annotations__, *frontis.ReadOptions.__annotations__}
    keywords.update(*(inspect.signature(function).parameters for function in (*functions, frontis.Problem)))
    options = {
        name.replace("-", "_")
        for name in re.findall(r"^ {2,6}(?:-\w, )?--([a-z-]+)", helps(verb), re.MULTILINE)
    }
    assert "threads" in options
    if "estimate" in options:
        assert found(f"Problem.estimate_{verb}")
        keywords |= {"estimate", *found("_sampling.EstimateOptions").__annotations__}
    spelled = {option: SPELLINGS.get(option, "").split() for option in options - PRINTING - keywords}
    assert [
        option for option, names in spelled.items() if not any(n in keywords or found(n) for n in names)
    ] == []


def test_every_operation_of_combine_is_a_method():
    spellings = {"intersect": "intersection", "subtract": "difference", "compare": "issubset"}
    operations = re.findall(r"^ +- ([a-z-]+):", helps("combine").split("<A>\n")[0], re.MULTILINE)
    assert len(operations) > 15
    assert [
        one for one in operations if not found("Family." + spellings.get(one, one.replace("-", "_")))
    ] == []
