"""`Problem` and `Family`. Each gives the other, so they meet here, and their bases hold the rest."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._exchange import Exchange
from ._options import Options
from ._prototype import Constraint
from ._questions import Questions
from ._sampling import Sampling

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Problem(Sampling, Questions):
    """A networkx graph or a graph file, with constraints that all hold at once. It never changes.

    The methods that solve take the keywords of `Options`. A limit that is reached raises `LimitError`.
    """

    def family(self, **options: Unpack[Options]) -> Family:
        """All solutions, as a diagram."""
        return Family(self._native.family(self._settings(options)), self._graph, self._has_prototype)


class Family(Exchange):
    """The solutions of a `Problem`, held as a decision diagram. It behaves as a frozen set of sets."""

    @property
    def problem(self) -> Problem:
        """The problem whose solutions are its members."""
        return Problem._of(self._native.problem(), self._graph, self._has_prototype)

    def constrain(self, plugin: str | Constraint, /, **keys: Any) -> Problem:
        """The problem of its members that meet one more constraint."""
        return self.problem.constrain(plugin, **keys)
