"""Exceptions, with the messages of the command line."""

from __future__ import annotations

from ._answers import Optimum, Solution
from ._estimates import Ensemble, Estimate, EstimatedShares
from ._findings import Report, Survival, SweepRow, Tightest, Tradeoff

_Sampled = list[Solution] | Ensemble | Estimate | EstimatedShares


class FrontisError(Exception):
    """The base of all errors of Frontis."""


class InputError(FrontisError, ValueError):
    """A file, key or value is wrong."""


class LimitError(FrontisError):
    """Time or memory ran out."""

    best: Optimum | None = None
    """After an optimisation, the best solution found and the proven bound."""
    partial: Survival | Tightest | list[SweepRow] | list[Tradeoff] | Report | _Sampled | None = None
    """After `survive`, `tighten`, `sweep`, `tradeoff`, `report`, samples or an estimate, what was found."""


class PluginError(FrontisError):
    """A plugin failed or broke its contract."""
