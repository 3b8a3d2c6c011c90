"""A vertical section as a legacy VTK file, for ParaView and the like.

The layout is that of "Simple Legacy Formats" in the VTK documentation, version 3.0.
"""

import re
from collections.abc import Mapping

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.text import to_ascii

_LONGEST_TITLE = 255


def vtk_bytes(title: str, x: Array, z: Array, fields: Mapping[str, Array]) -> bytes:
    """A structured grid in the plane y = 0, with z up. All arrays are (column, row).

    A blank value is written as `nan`. A name's spaces and punctuation become underscores.
    """
    if x.ndim != 2 or any(np.shape(values) != x.shape for values in (z, *fields.values())):
        raise ValueError("x, z and every field must be (column, row) arrays of one shape")
    lines = [
        "# vtk DataFile Version 3.0",
        to_ascii(" ".join(title.split()))[:_LONGEST_TITLE] or "section",
        "ASCII",
        "DATASET STRUCTURED_GRID",
        f"DIMENSIONS {x.shape[0]} {x.shape[1]} 1",
        f"POINTS {x.size} double",
        *(f"{across} 0 {up}" for across, up in zip(_numbers(x), _numbers(z), strict=True)),
        f"POINT_DATA {x.size}",
    ]
    for number, (name, values) in enumerate(fields.items()):
        word = re.sub(r"\W+", "_", to_ascii(name)).strip("_") or "value"
        # VTK's reader keeps only the first SCALARS unless told otherwise, but every array of a FIELD.
        if number == 1:
            lines.append(f"FIELD FieldData {len(fields) - 1}")
        lines.append(
            f"{word} 1 {x.size} double" if number else f"SCALARS {word} double 1\nLOOKUP_TABLE default"
        )
        lines += _numbers(values)
    return "\n".join([*lines, ""]).encode("ascii")


def _numbers(values: Array) -> list[str]:
    """In the file's order, in which the column changes fastest."""
    return [f"{value:z.10g}" for value in np.asarray(values, float).ravel(order="F").tolist()]
