"""Opens the samples' output with other people's readers: VTK and h5py. It needs a Release build."""
import pathlib
import subprocess
import tempfile

import h5py
import numpy
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

PROGRAM = pathlib.Path(__file__).resolve().parent.parent / "samples/Benchmarks/bin/Release/net10.0/Benchmarks.dll"


def run(line, *more):
    subprocess.run(["dotnet", PROGRAM, *line.split(), *more], check=True, stdout=subprocess.DEVNULL)


def interpolated(path, name):
    """Positions inside every cell, and VTK's own interpolation of an array there."""
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    values = vtk_to_numpy(grid.GetPointData().GetArray(name))
    found = []
    for cell in map(grid.GetCell, range(grid.GetNumberOfCells())):
        for inside in ((0.13, 0.29, 0), (0.61, 0.07, 0), (0.22, 0.71, 0)):
            position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
            cell.EvaluateLocation(reference(0), inside, position, weights)
            found.append((position, weights @ values[[cell.GetPointId(node) for node in range(len(weights))]]))
    return (numpy.array(column) for column in zip(*found))


def require(what, error, tolerance):
    print(f"{what}: error {abs(error).max():.1e}")
    assert abs(error).max() < tolerance, what


with tempfile.TemporaryDirectory() as name:
    folder = pathlib.Path(name)

    # Each method is exact for Poiseuille flow, and its degree is that of the cells in the file.
    for scheme in ("--degree 2 --method taylor-hood", "--degree 3", "--degree 4"):
        run(f"stokes poiseuille --cells 3 --grading 0.5 {scheme} --output", folder)
        at, velocity = interpolated(folder / "poiseuille.vtu", "velocity")
        require(f"Velocity, {scheme}", velocity - numpy.outer(4 * at[:, 1] * (1 - at[:, 1]), (1, 0, 0)), 1e-9)
        at, pressure = interpolated(folder / "poiseuille.vtu", "pressure")
        require(f"Pressure, {scheme}", pressure - (4 - 8 * at[:, 0]), 1e-8)

    # A field that varies both ways shows any misplaced inner node. Degree 8 holds this one exactly.
    for degree, tolerance in ((4, 2e-7), (8, 1e-12)):
        run(f"stokes donea-huerta --cells {64 // degree} --degree {degree} --output", folder)
        at, phi = interpolated(folder / "donea-huerta.vtu", "stream_function")
        require(f"Stream function, degree {degree}", phi - numpy.prod((at[:, :2] * (1 - at[:, :2])) ** 2, axis=1), tolerance)

    run("rayleigh-taylor 1a --cells 4 --steps 3 --checkpoint", folder / "state.h5")
    with h5py.File(folder / "state.h5") as file:
        assert file.attrs["format_version"] == 4
        assert file["mesh/cells"].shape == (32, 3) and file["history/0/flow"].shape == (32, 10)
        assert file["tracers/names"].asstr()[0] == "light"
        require("The checkpoint's mesh", file["mesh/vertices"][:].max(axis=0) - (0.9142, 1), 1e-15)
