"""Questions that take several runs, and those that write a file."""

from __future__ import annotations

import json
import pathlib
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from . import _native
from ._errors import InputError, LimitError
from ._findings import Info, Report, Survival, SweepRow, Tightest
from ._graphs import Path
from ._measuring import Measuring
from ._options import Aims, Options, Settings, at_least, goal, optional_goal
from ._plugins import key_name
from ._solving import Plan
from ._values import optional_number

if TYPE_CHECKING:
    from typing_extensions import Unpack

Answer = TypeVar("Answer", Survival, Tightest, list[SweepRow], Report)


class Questions(Measuring):
    """The further questions of `Problem`."""

    def info(self, *, order: bool = False, **options: Unpack[Options]) -> Info:
        """Describes it and predicts the work. `order` adds the edges or nodes in the order of the levels."""
        text, count, places = _native.info(self._native, order, self._settings(options))
        items = self._graph.items(self._native.is_of_edges())
        facts = json.loads(text) | {"count": count, "order": places and [items[place] for place in places]}
        return cast(Info, {name: fact for name, fact in facts.items() if fact is not None})

    def assignments(self, **options: Unpack[Options]) -> dict[tuple[Hashable, Hashable], Fraction]:
        """For each node and root, the share of the solutions that have both in one part, unless that is 0."""
        counts, nodes = _native.assignments(self._native, self._settings(options)), self._graph.nodes
        if counts is None:
            raise InputError("no constraint gives roots and tells which one each node goes to, as sspf does")
        # Each solution sends the first node to one root.
        total = sum(count for node, _, count in counts if node == counts[0][0])
        return {(nodes[node], nodes[root]): Fraction(count, total) for node, root, count in counts}

    def survive(
        self,
        failure: str | float | Fraction,
        plan: Plan | None = None,
        *,
        start: Plan | None = None,
        **options: Unpack[Options],
    ) -> Survival | None:
        """The chance that `plan` survives or, without one, the solution most likely to, if there is any.

        `failure` is the attribute with each edge's probability to fail, or one probability for all.
        """
        places = None if plan is None else self._valid(plan, options)
        found = _native.survive(self._native, str(failure), places, *self._from(start, options))
        if found is None:
            return None
        return _whole(Survival(self._solution_maker()(found[0]), Fraction(*found[1:3]), found[3]), found[4])

    def tighten(
        self, key: str, *, toward: Literal["least", "greatest"] | None = None, **options: Unpack[Options]
    ) -> Tightest:
        """The tightest value of `key` or `plugin.key` that still leaves a solution.

        Unless `toward` says otherwise, that is the greatest for a key named like `min`, and else the least.
        """
        if toward not in (None, "least", "greatest"):
            raise InputError(f"toward is {toward!r}, but must be least or greatest")
        upwards = None if toward is None else toward == "greatest"
        status, name, value, places, stopped = _native.tighten(
            self._native, key_name(key), upwards, self._settings(options)
        )
        solution = None if places is None else self._solution_maker()(places)
        return _whole(Tightest(status, name, optional_number(value), solution), stopped)

    def sweep(
        self,
        over: Mapping[str, Iterable[Any]],
        *,
        minimize: Aims | None = None,
        maximize: Aims | None = None,
        start: Plan | None = None,
        **options: Unpack[Options],
    ) -> list[SweepRow]:
        """The count, and the optimum if there is an objective, for each combination of the keys' values."""
        values = {key: list(own) for key, own in over.items()}
        words = [(key_name(key), [self._word(value) for value in own]) for key, own in values.items()]
        found = _native.sweep(
            self._native, words, optional_goal(minimize, maximize), *self._from(start, options)
        )
        rows = [
            SweepRow(
                dict(zip(values, chosen, strict=True)), count, status, *map(optional_number, (value, bound))
            )
            for chosen, (bound, count, status, value, _) in zip(product(*values.values()), found, strict=True)
        ]
        return _whole(rows, next((row[-1] for row in found if row[-1]), None))

    def report(
        self,
        path: Path,
        *,
        minimize: Aims | None = None,
        maximize: Aims | None = None,
        plan: Plan | None = None,
        of: str | None = None,
        ensemble: int | None = None,
        share: str | None = None,
        samples: int | None = None,
        seed: int = 1,
        marginals: bool = False,
        crosscheck: bool = False,
        weight: str | None = None,
        capacity: str | None = None,
        export: str | None = None,
        start: Plan | None = None,
        **options: Unpack[Options],
    ) -> Report:
        """Writes a page, a figure, a table or a map layer by the path's ending, as `frontis report` does."""
        wanted: dict[str, object] = {
            "goal": optional_goal(minimize, maximize),
            "plan": None if plan is None else self._valid(plan, options),
            "of": of,
            "ensemble": None if ensemble is None else at_least(1, "ensemble", ensemble),
            "share": share,
            "samples": None if samples is None else at_least(0, "samples", samples),
            "seed": seed % 2**64,
            "marginals": marginals,
            "crosscheck": crosscheck,
            "weight": weight,
            "capacity": capacity,
            "export": export,
        }
        plans, count, remarks, is_incomplete, failed = _native.report(
            self._native, path, wanted, *self._from(start, options)
        )
        report = Report(pathlib.Path(path), plans, count, remarks, failed)
        return _whole(report, " ".join(remarks) if is_incomplete else None)

    def write_model(
        self,
        path: Path,
        *,
        minimize: str | None = None,
        maximize: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        """Writes its MIP as `.lp` or `.mps`. With `cuts`, or without a complete model, it solves first."""
        _native.write_model(self._native, path, goal(minimize, maximize), self._settings(options))

    def _from(self, start: Plan | None, options: Options) -> tuple[list[int] | None, Settings]:
        return None if start is None else self._start(start, options), self._settings(options)

    def _word(self, value: Any) -> str:
        setting = self._graph.setting(value)
        return setting if isinstance(setting, str) else ",".join(setting)


def _whole(answer: Answer, stopped: str | None) -> Answer:
    if stopped is not None:
        limit = LimitError(stopped)
        limit.partial = answer
        raise limit
    return answer
