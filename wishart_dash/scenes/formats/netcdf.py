"""NetCDF: version 4 is HDF5, and SciPy reads the classic format."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wishart_dash.scenes.formats import hdf5
from wishart_dash.scenes.georeference import Georeference
from wishart_dash.scenes.readers.base import Context, Layer, in_memory


def layers(path: Path, context: Context) -> list[Layer]:
    with path.open("rb") as file:
        if file.read(3) != b"CDF":
            return hdf5.layers(path, context)
    from scipy.io import netcdf_file

    context.limits.check_unpacked(path.name, path.stat().st_size)
    with netcdf_file(path, mmap=False) as opened:
        return [
            replace(
                in_memory(name, variable.data, path),
                no_data=float(np.ravel(getattr(variable, "_FillValue", np.nan))[0]),
                gain=float(getattr(variable, "scale_factor", 1)),
                georeference=_georeference(opened.variables, variable.dimensions[-2:]),
                offset=float(getattr(variable, "add_offset", 0)),
            )
            for name, variable in opened.variables.items()
            if name not in opened.dimensions and variable.data.ndim and variable.data.dtype.kind in "fiu"
        ]


def _georeference(variables: Mapping[str, Any], axes: tuple[str, ...]) -> Georeference | None:
    if axes not in hdf5.AXES or not set(axes) <= variables.keys():
        return None
    y, x = (variables[name].data for name in axes)
    return Georeference.of_centres(x, y, 4326 if axes[0].startswith("lat") else None)
