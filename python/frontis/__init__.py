"""Count, optimise and sample the subgraphs that meet a set of constraints, exactly.

>>> import networkx as nx
>>> Problem(nx.grid_2d_graph(4, 4)).constrain("path", from_=(0, 0), to=(3, 3)).count()
184
"""

from ._answers import Crosscheck, Optimum, Run, Solution
from ._errors import FrontisError, InputError, LimitError, PluginError
from ._estimates import Ensemble, Estimate, EstimatedShares, Share
from ._findings import Info, Probability, Report, Survival, SweepRow, Tightest, Tradeoff
from ._generate import generate
from ._measuring import Histogram, Standing
from ._native import __version__
from ._options import Options, Progress
from ._plugins import (
    KeyInfo,
    MeasureInfo,
    PluginInfo,
    Verification,
    load_plugin,
    measures,
    new_plugin,
    plugins,
    verify,
)
from ._problem import Family, Problem
from ._prototype import Constraint, Step
from ._reading import ReadOptions

__all__ = [
    "Constraint",
    "Crosscheck",
    "Ensemble",
    "Estimate",
    "EstimatedShares",
    "Family",
    "FrontisError",
    "Histogram",
    "Info",
    "InputError",
    "KeyInfo",
    "LimitError",
    "MeasureInfo",
    "Optimum",
    "Options",
    "PluginError",
    "PluginInfo",
    "Probability",
    "Problem",
    "Progress",
    "ReadOptions",
    "Report",
    "Run",
    "Share",
    "Solution",
    "Standing",
    "Step",
    "Survival",
    "SweepRow",
    "Tightest",
    "Tradeoff",
    "Verification",
    "__version__",
    "generate",
    "load_plugin",
    "measures",
    "new_plugin",
    "plugins",
    "verify",
]
