"""Exceptions, with the messages of the command line."""

from __future__ import annotations

from ._answers import Optimum


class FrontisError(Exception):
    """The base of all errors of Frontis."""


class InputError(FrontisError, ValueError):
    """A file, key or value is wrong."""


class LimitError(FrontisError):
    """Time or memory ran out."""

    best: Optimum | None = None
    """After an optimisation, the best solution found and the proven bound."""


class PluginError(FrontisError):
    """A plugin failed or broke its contract."""
