"""Samples and estimates, also where the family of all solutions is out of reach."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from . import _native
from ._answers import Solution
from ._errors import InputError, LimitError
from ._estimates import Ensemble, Estimate, EstimatedShares, Share
from ._options import Options, Settings, at_least
from ._solving import Solving
from ._values import number

if TYPE_CHECKING:
    from typing_extensions import Unpack

Method = Literal["auto", "exact", "rejection", "weighted"]
Answer = TypeVar("Answer", list[Solution], Ensemble, Estimate, EstimatedShares)


class EstimateOptions(Options, total=False):
    """The keywords of an estimate. It narrows until the first of `precision`, `draws` and `time_limit`."""

    seed: int | None
    confidence: float
    precision: float | None
    draws: int | None
    method: Method
    width: int | None


class Sampling(Solving):
    """The samples and estimates of `Problem`. After a limit, `LimitError.partial` holds what was found."""

    def sample(
        self,
        n: int = 1,
        *,
        seed: int | None = None,
        method: Literal["auto", "exact", "rejection"] = "auto",
        **options: Unpack[Options],
    ) -> list[Solution]:
        """Independent, exactly uniform solutions, if there are any. Without a seed, `random` gives one."""
        if cast(str, method) == "weighted":
            raise InputError("weighted samples need their weights: use ensemble")
        wanted = (at_least(0, "n", n), _seed(seed), method)
        drawn, stopped = _native.sample(self._native, wanted, self._settings(options))
        return _unless(stopped, list(map(self._solution_maker(), drawn)))

    def ensemble(
        self,
        n: int,
        *,
        measures: Iterable[str] = (),
        seed: int | None = None,
        method: Method = "auto",
        **options: Unpack[Options],
    ) -> Ensemble:
        """The samples of `sample` as a table of parts, with measures. Only `weighted` is not uniform."""
        names = [measures] if isinstance(measures, str) else list(measures)
        parts, values, logarithms, count, used, effective_size, stopped = _native.ensemble(
            self._native, (at_least(0, "n", n), _seed(seed), method), names, self._settings(options)
        )
        weights = _normalised(logarithms) if used == "weighted" else None
        by_name = dict(zip(names, values, strict=True))
        return _unless(
            stopped, Ensemble(self._graph.nodes, by_name, weights, effective_size, count, used, parts)
        )

    def estimate_count(self, **options: Unpack[EstimateOptions]) -> Estimate:
        """The number of solutions if that is in reach, and else an estimate with an interval."""
        total = _native.estimate(self._native, None, *self._asked(options))
        return _unless(total[-1], _estimate(total))

    def estimate_probability(
        self, failure: str | float | Fraction, **options: Unpack[EstimateOptions]
    ) -> Estimate:
        """The same for the chance that the edges which survive are a solution."""
        total = _native.estimate(self._native, str(failure), *self._asked(options))
        return _unless(total[-1], _estimate(total))

    def estimate_marginals(self, **options: Unpack[EstimateOptions]) -> EstimatedShares:
        """For each edge or node, the share of the solutions that hold it."""
        total, parts, pairs = _native.estimate_marginals(self._native, *self._asked(options))
        items, nodes = self._graph.items(self._native.is_of_edges()), self._graph.nodes
        shares = {item: Share(*part) for item, part in zip(items, parts, strict=True)}
        assignments = {(nodes[node], nodes[root]): Share(*part) for node, root, part in pairs}
        return _unless(total[-1], EstimatedShares(_estimate(total), shares, assignments))

    def estimate_histogram(
        self, measure: str, *, bins: int | None = None, **options: Unpack[EstimateOptions]
    ) -> EstimatedShares:
        """The share of the solutions at each value that was seen, or in each of at most so many bins."""
        most = None if bins is None else at_least(2, "bins", bins)
        total, rows = _native.estimate_histogram(self._native, measure, most, *self._asked(options))
        shares = {tuple(map(number, ends)) if bins else number(ends[0]): Share(*part) for ends, part in rows}
        return _unless(total[-1], EstimatedShares(_estimate(total), shares, {}))

    def _asked(self, options: EstimateOptions) -> tuple[dict[str, Any], Settings]:
        rest: dict[str, Any] = dict(options)
        usual = {"confidence": 0.95, "precision": None, "draws": None, "method": "auto", "width": None}
        asked = {key: rest.pop(key, value) for key, value in usual.items()}
        for key in ("draws", "width"):
            if asked[key] is not None:
                at_least(1, key, asked[key])
        asked["seed"] = _seed(rest.pop("seed", None))
        return asked, self._settings(cast(Options, rest))


def _seed(seed: int | None) -> int:
    return random.getrandbits(64) if seed is None else seed % 2**64


def _normalised(logarithms: list[float]) -> list[float]:
    greatest = max(logarithms, default=0.0)
    weights = [math.exp(own - greatest) for own in logarithms]
    total = math.fsum(weights)
    return [weight / total for weight in weights]


def _estimate(total: _native._Total) -> Estimate:
    estimate, low, high = total[:3]
    return Estimate(None if estimate is None else Decimal(estimate), Decimal(low), Decimal(high), *total[3:8])


def _unless(stopped: str | None, answer: Answer) -> Answer:
    if stopped is not None:
        limit = LimitError(stopped)
        limit.partial = answer
        raise limit
    return answer
