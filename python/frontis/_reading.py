"""Files and GeoDataFrames, as the readers of the command line take them."""

from __future__ import annotations

import json
import os
import pathlib
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from . import _native
from ._errors import InputError

Path = str | os.PathLike[str]


class ReadOptions(TypedDict, total=False):
    """The keywords of `Problem` that say how to read a file or a GeoDataFrame, as on the command line."""

    simple: bool
    directed: bool
    read_as: Literal["edges", "matrix", "metis", "gal", "gwt"]
    header: bool
    edges: Path
    islands: Literal["keep", "drop", "join"]
    layer: str
    id: str
    adjacency: Literal["rook", "queen"]
    tolerance: float
    network: Literal["walk", "bike", "drive"]
    clip: Sequence[float] | Path | Any
    """West, south, east and north; or polygons, in a file or a GeoDataFrame."""
    crs: str
    points: Path | Sequence[Any] | Any
    """A file, a GeoDataFrame, a DataFrame with coordinates, or a list of those."""
    points_crs: str


def is_map(value: Any) -> bool:
    """Whether it is a GeoDataFrame or a GeoSeries. Asking this way needs no GeoPandas."""
    return hasattr(value, "geom_type") and hasattr(value, "set_crs")


def read(source: Any, options: Mapping[str, Any]) -> _native.Graph:
    """What was merged, dropped or assumed becomes a warning."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            native, notes = _native.Graph.read(
                _as_file(source, folder, "GeoDataFrame"), _as_json(options, folder), folder + os.sep
            )
        except InputError as error:
            raise InputError(str(error).replace(folder + os.sep, "")) from None
    for note in notes:
        warnings.warn(note, stacklevel=4)
    return native


def problem(path: Path, options: Mapping[str, Any], plugins: _native.Plugins) -> _native.Problem:
    """That of a problem file or a saved diagram."""
    with tempfile.TemporaryDirectory() as folder:
        return _native.Problem.open(path, _as_json(options, folder), plugins)


def _as_json(options: Mapping[str, Any], folder: str) -> str:
    """Tables are written into `folder`."""
    given = {key.replace("_", "-"): value for key, value in options.items() if value is not None}
    if "points" in given:
        tables = given["points"] if isinstance(given["points"], list | tuple) else [given["points"]]
        names = ["points"] if len(tables) == 1 else [f"points{n + 1}" for n in range(len(tables))]
        given["points"] = [_as_file(table, folder, name) for table, name in zip(tables, names, strict=True)]
    if "clip" in given:
        given["clip"] = _as_file(given["clip"], folder, "clip")
    return json.dumps(given, default=_plain)


def _plain(value: Any) -> Any:
    """A path, a NumPy value, or anything else that is known by its text, such as a system of pyproj."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _as_file(value: Any, folder: str, name: str) -> Any:
    """The path of a copy if it is a table; else the value itself."""
    path = pathlib.Path(folder, name)
    if is_map(value):
        crs = value.crs and (
            f"EPSG:{code}" if (code := value.crs.to_epsg()) else value.crs.to_wkt("WKT1_GDAL")
        )
        features = value.set_crs(None, allow_override=True).to_json(default=str)
        path.write_text(f'{{"crs": {json.dumps(crs)}, {features[1:]}', encoding="utf-8")
    elif hasattr(value, "to_csv") and hasattr(value, "columns"):
        value.to_csv(path, index=False)
    else:
        return value
    return str(path)
