"""Loading and testing plugins."""

import json
import pathlib
from dataclasses import dataclass
from typing import Any

from . import _native
from ._graphs import Path, word
from ._options import Settings, at_least
from ._prototype import Constraint, as_plugin

# Shared libraries belong to the process, and so does the list of them.
known = _native.Plugins()


def load_plugin(path: Path) -> list[str]:
    """Makes the plugins of a shared library available, and returns their names. They run with your rights."""
    global known
    known, names = known.with_library(path)
    return names


@dataclass(frozen=True)
class KeyInfo:
    """One key of a plugin, spelled as on the command line."""

    name: str
    help: str
    required: bool
    choices: list[str]


@dataclass(frozen=True)
class PluginInfo:
    """A plugin, as `frontis plugins` describes it."""

    name: str
    about: str
    universe: str | None
    """`edges` or `vertices`; `None` if its solutions may be either."""
    capabilities: list[str]
    keys: list[KeyInfo]
    file: str | None


def plugins() -> dict[str, PluginInfo]:
    """Every plugin that `constrain` takes, by its name."""
    return {
        name: PluginInfo(name, about, universe, capabilities, [KeyInfo(**key) for key in keys], file)
        for name, about, universe, capabilities, keys, file in map(json.loads, known.described())
    }


@dataclass(frozen=True)
class MeasureInfo:
    """A measure, as `frontis plugins` describes it."""

    name: str
    usage: str
    about: str
    needs: str | None
    """The constraint that a problem must have for it."""
    capabilities: list[str]


def measures() -> list[MeasureInfo]:
    """Every measure. A problem knows those that were loaded when its last constraint was added."""
    return [MeasureInfo(**fields) for fields in json.loads(known.measures())]


def new_plugin(folder: Path) -> pathlib.Path:
    """Writes the Rust crate of a plugin with the folder's name. Returns the library that Cargo will build."""
    return pathlib.Path(folder, _native.Plugins.write_crate(folder))


def key_name(argument: str) -> str:
    """`max_distance` is `max-distance`, and `from_` is `from`."""
    return argument.rstrip("_").replace("_", "-")


@dataclass(frozen=True)
class Verification:
    """True if the plugin passed. Its text holds the smallest failing case, if there is one."""

    passed: bool
    report: str

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.report


def verify(plugin: str | Constraint, /, *, trials: int = 100, seed: int = 0, **keys: Any) -> Verification:
    """Tests a plugin's capabilities against its plain check, on small random graphs and orders.

    Their nodes are strings with a `weight`, and their edges have a `length`.
    """
    among, name = (known, plugin) if isinstance(plugin, str) else as_plugin(plugin, None)
    words = [f"{key_name(key)}={word(value)}" for key, value in keys.items()]
    return Verification(
        *among.verify(name, words, at_least(1, "trials", trials), at_least(0, "seed", seed), Settings())
    )
