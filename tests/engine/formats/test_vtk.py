"""The legacy VTK layout: x changes fastest, then the rows."""

import numpy as np
import pytest

from seisdeck.engine.formats.vtk import vtk_bytes

X, Z = np.meshgrid([0.0, 2.5, 500000.25], [10.0, 9.0], indexing="ij")


def test_points_and_values_are_in_the_order_of_the_specification():
    fields = {"velocity (m/s)": np.array([[1, 4], [2, 5], [3, np.nan]]), "rays": np.arange(6).reshape(3, 2)}
    header, title, body = vtk_bytes("Line\n7", X, Z, fields).decode("ascii").split("\n", 2)
    assert (header, title) == ("# vtk DataFile Version 3.0", "Line 7")
    assert " ".join(body.split()) == (
        "ASCII DATASET STRUCTURED_GRID DIMENSIONS 3 2 1 POINTS 6 double "
        "0 0 10 2.5 0 10 500000.25 0 10 0 0 9 2.5 0 9 500000.25 0 9 "
        "POINT_DATA 6 SCALARS velocity_m_s double 1 LOOKUP_TABLE default 1 2 3 4 5 nan "
        "FIELD FieldData 1 rays 1 6 double 0 2 4 1 3 5"
    )


def test_a_long_title_fits_the_256_characters_allowed():
    assert len(vtk_bytes("é" * 400, X, Z, {}).splitlines(keepends=True)[1]) == 256


def test_a_transposed_field_is_refused():
    with pytest.raises(ValueError, match="one shape"):
        vtk_bytes("", X, Z, {"velocity": X.T})
