"""`Problem` and `Family`. Each gives the other, so they meet here, and their bases hold the rest."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native, _plugins
from ._errors import InputError
from ._graphs import Named, Path
from ._options import Options
from ._prototype import Constraint
from ._questions import Questions
from ._sets import Sets

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Problem(Questions):
    """A networkx graph or a graph file, with constraints that all hold at once. It never changes.

    The methods that solve take the keywords of `Options`. A limit that is reached raises `LimitError`.
    """

    def family(self, **options: Unpack[Options]) -> Family:
        """All solutions, as a diagram."""
        return Family(self._native.family(self._settings(options)), self._graph, self._has_prototype)


class Family(Sets):
    """The solutions of a `Problem`, held as a decision diagram. It has `count()`, as `len` is too small."""

    @classmethod
    def load(cls, path: Path, graph: Any = None) -> Family:
        """Reads a saved diagram. Its nodes are strings, unless you pass the graph it was built on."""
        native = _native.Family.load(path, _plugins.known)
        saved = native.problem().graph()
        named = Named.of_native(saved) if graph is None else Named.of_networkx(graph)
        if not named.is_like(saved):
            raise InputError(f"{path} was built on other nodes or edges, or on another order of them")
        return cls(native, named, has_prototype=False)

    @property
    def problem(self) -> Problem:
        """The problem whose solutions are its members."""
        return Problem._of(self._native.problem(), self._graph, self._has_prototype)

    def constrain(self, plugin: str | Constraint, /, **keys: Any) -> Problem:
        """The problem of its members that meet one more constraint."""
        return self.problem.constrain(plugin, **keys)
