"""The paper's steady convection cases by C0-RIPG in DOLFINx 0.5 or 0.11, as a peer in speed. It prints one JSON object.

`seconds` is the iteration alone, without start-up, meshing or the compilation of forms. With --expert it starts from
ever coarser meshes and factorises once on each finer one, as a skilled user would; the time then covers all meshes and transfers.
"""
import argparse
import json
import logging
import math
import statistics
import time
from collections import defaultdict, deque
from contextlib import contextmanager

import dolfinx
import numpy
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

WORLD = MPI.COMM_WORLD
CASES = {
    "BB1a": dict(rayleigh=1e4),
    "BB1b": dict(rayleigh=1e5),
    "BB1c": dict(rayleigh=1e6),
    "BB2a": dict(rayleigh=1e4, thermal=1e3),
    "T1": dict(rayleigh=100, thermal=1e5),
    "T2": dict(rayleigh=100, thermal=1e5, yield_stress=1),
    "T3": dict(rayleigh=100, thermal=1e5, depth=10),
    "T4": dict(rayleigh=100, thermal=1e5, depth=10, yield_stress=1),
}


IS_OLD = dolfinx.__version__.startswith("0.5.")


def compiled(form):
    options = {"cffi_extra_compile_args": ["-O3", "-march=native"], "timeout": 900}
    return fem.form(form, **{"jit_params" if IS_OLD else "jit_options": options})


def lagrange(square, degree):
    return (fem.FunctionSpace if IS_OLD else fem.functionspace)(square, ("Lagrange", degree))


def vector(field):
    return field.vector if IS_OLD else field.x.petsc_vec


def corners(square):
    return square.geometry.dofmap.array.reshape(-1, 3) if IS_OLD else square.geometry.dofmaps[0]


def total(form):
    return WORLD.allreduce(fem.assemble_scalar(fem.form(form)))


def epsilon(phi):
    return ufl.sym(ufl.grad(ufl.curl(phi)))


def unit_square(processes, cells):
    return mesh.create_unit_square(processes, cells, cells, diagonal=mesh.DiagonalType.left_right, ghost_mode=mesh.GhostMode.shared_facet)


class Transfer:
    """Interpolates a coarse model's fields on a finer mesh, through a whole copy of the coarse space in each process."""

    def __init__(self, coarse, fine, degree):
        self.coarse, self.fine = coarse, fine
        whole = unit_square(MPI.COMM_SELF, coarse.cells)
        self.copy = fem.Function(lagrange(whole, degree))
        self.owned = coarse.space.dofmap.index_map.size_local
        shared = numpy.concatenate(WORLD.allgather(coarse.space.tabulate_dof_coordinates()[:self.owned]))
        self.source, self.target = (numpy.lexsort(points.round(9).T) for points in (shared, self.copy.function_space.tabulate_dof_coordinates()))

        # A point lies in that triangle of its square whose centroid is the nearer.
        centroids = whole.geometry.x[corners(whole)].mean(axis=1)
        self.points = fine.space.tabulate_dof_coordinates()
        pairs = numpy.argsort(self.square_of(centroids), kind="stable").reshape(-1, 2)[self.square_of(self.points)]
        nearer = numpy.linalg.norm(centroids[pairs] - self.points[:, None], axis=2).argmin(axis=1)
        self.holders = pairs[numpy.arange(len(pairs)), nearer].astype(numpy.int32)

    def square_of(self, points):
        return numpy.minimum((points[:, :2] * self.coarse.cells).astype(int), self.coarse.cells - 1) @ [1, self.coarse.cells]

    def run(self):
        for source, target in zip(self.coarse.newest, self.fine.lagged):
            self.copy.x.array[self.target] = numpy.concatenate(WORLD.allgather(source.x.array[:self.owned]))[self.source]
            target.x.array[:] = self.copy.eval(self.points, self.holders).ravel()


class System:
    """A linear system whose symbolic factorisation is kept, with a clock on each phase. Given a guess, it corrects that with old factors."""

    def __init__(self, bilinear, linear, fixed, kind, package, guess):
        self.bilinear, self.linear, self.fixed, self.kind = compiled(bilinear), compiled(linear), fixed, kind
        self.guess = guess
        self.residual = guess and compiled(linear - ufl.action(bilinear, guess))
        self.matrix, self.load = petsc.create_matrix(self.bilinear), petsc.create_vector(self.linear if IS_OLD else self.linear.function_spaces[0])
        self.solver = PETSc.KSP().create(WORLD)
        self.solver.setType(PETSc.KSP.Type.PREONLY)
        self.solver.pc.setType(kind)
        self.solver.pc.setFactorSolverType(package)
        self.seconds = defaultdict(list)

    @contextmanager
    def clock(self, phase):
        began = time.perf_counter()
        yield
        self.seconds[phase].append(time.perf_counter() - began)

    def factorise(self):
        with self.clock("assemble"):
            self.matrix.zeroEntries()
            petsc.assemble_matrix(self.matrix, self.bilinear, bcs=self.fixed).assemble()
            self.matrix.setOption(PETSc.Mat.Option.SPD, self.kind == "cholesky")
        with self.clock("factor"):
            self.solver.setOperators(self.matrix)
            self.solver.setUp()

    def solve_into(self, field):
        with self.load.localForm() as entries:
            entries.zeroEntries()
        petsc.assemble_vector(self.load, self.residual or self.linear)
        if not self.guess:
            petsc.apply_lifting(self.load, [self.bilinear], [self.fixed])
        self.load.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        petsc.set_bc(self.load, self.fixed, None, 0.0 if self.guess else 1.0)
        with self.clock("solve"):
            self.solver.solve(self.load, vector(field))
        field.x.scatter_forward()
        if self.guess:
            field.x.array[:] += self.guess.x.array

    def typical(self):
        return {phase: statistics.median(samples) for phase, samples in self.seconds.items()}


class Model:
    """The forms of one case. `lagged` has the temperature and stream function that the coefficients see."""

    def __init__(self, options, cells, corrects, rayleigh, thermal=1, depth=1, yield_stress=0):
        square = unit_square(WORLD, cells)
        self.cells, self.corrects = cells, corrects
        self.space = lagrange(square, options.degree)
        self.lagged, self.newest = [[fem.Function(self.space), fem.Function(self.space)] for _ in range(2)]
        self.lagged[0].interpolate(lambda at: 1 - at[1] + 0.05 * numpy.cos(math.pi * at[0]) * numpy.sin(math.pi * at[1]))
        self.rayleigh, self.height = rayleigh, ufl.SpatialCoordinate(square)[1]
        self.varies = thermal != 1 or depth != 1 or yield_stress != 0
        self.rule = {"quadrature_degree": options.quadrature or 2 * options.degree}

        def number(value):
            return fem.Constant(square, PETSc.ScalarType(value))

        def wall(value, test):
            facets = mesh.locate_entities_boundary(square, 1, test)
            return fem.dirichletbc(PETSc.ScalarType(value), fem.locate_dofs_topological(self.space, 1, facets), self.space)

        self.mu = ufl.exp(number(math.log(depth)) * (1 - self.height) - number(math.log(thermal)) * self.lagged[0])
        if yield_stress:
            rate = ufl.sqrt(1e-30 + ufl.inner(epsilon(self.lagged[1]), epsilon(self.lagged[1])))
            self.mu = 2 / (1 / self.mu + rate / (number(yield_stress) + 1e-3 * rate))
        u, v = ufl.TrialFunction(self.space), ufl.TestFunction(self.space)
        self.stokes = System(self.ripg(u, v, square, options.degree, number(options.delta)),
                             number(rayleigh) * self.lagged[0] * ufl.curl(v)[1] * ufl.dx,
                             [wall(0, lambda at: numpy.full(at.shape[1], True))], "cholesky", options.stokes_solver,
                             self.lagged[1] if corrects else None)
        self.heat = System((ufl.inner(ufl.grad(u), ufl.grad(v)) + v * ufl.inner(ufl.curl(self.newest[1]), ufl.grad(u))) * ufl.dx,
                           number(0) * v * ufl.dx,
                           [wall(1, lambda at: at[1] < 1e-12), wall(0, lambda at: at[1] > 1 - 1e-12)], "lu", options.heat_solver,
                           self.lagged[0] if corrects else None)

    def ripg(self, u, v, square, degree, delta):
        normal, shape = ufl.FacetNormal(square), ufl.FacetArea(square) / ufl.CellVolume(square)
        zeta = 1 / (delta * ufl.sqrt(3 * degree * (degree - 1) * shape * self.mu))
        both = zeta("+") + zeta("-")
        jumps = [sum(ufl.outer(ufl.curl(w), normal)(side) for side in "+-") for w in (u, v)]
        means = [sum((zeta * 2 * self.mu * epsilon(w))(side) for side in "+-") / both for w in (u, v)]
        facets = ufl.inner(*jumps) / both**2 - ufl.inner(jumps[0], means[1]) - ufl.inner(means[0], jumps[1])
        return ufl.inner(2 * self.mu * epsilon(u), epsilon(v)) * ufl.dx(metadata=self.rule) + facets * ufl.dS(metadata=self.rule)

    def diagnostics(self):
        temperature, velocity, strain = self.newest[0], ufl.curl(self.newest[1]), epsilon(self.newest[1])
        return {
            "Nu": -total(ufl.conditional(self.height > 1 - 1e-12, temperature.dx(1), 0) * ufl.ds),
            "u_rms": math.sqrt(total(ufl.inner(velocity, velocity) * ufl.dx)),
            "T_mean": total(temperature * ufl.dx),
            "W": total(temperature * velocity[1] * ufl.dx),
            "Phi_over_Ra": total(2 * self.mu * ufl.inner(strain, strain) * ufl.dx(metadata=self.rule)) / self.rayleigh,
        }


def iterate(model, options, tolerance):
    """Picard steps of half length, with Anderson mixing once the change is small. Returns their number and the last change."""
    owned, memory, change = model.space.dofmap.index_map.size_local, deque(maxlen=options.depth + 1), math.inf
    for count in range(1, options.iterations + 1):
        if count == 1 or (model.varies and not model.corrects):
            model.stokes.factorise()
        model.stokes.solve_into(model.newest[1])
        if count == 1 or not model.corrects:
            model.heat.factorise()
        model.heat.solve_into(model.newest[0])
        if change > 0.05:
            memory.clear()
            scales = numpy.array([[1], [vector(model.newest[1]).norm(PETSc.NormType.INFINITY)]])
        before, after = (numpy.array([field.x.array for field in fields]) / scales for fields in (model.lagged, model.newest))
        change = WORLD.allreduce(abs(after - before).max(), MPI.MAX)
        if change < tolerance:
            break
        proposal = (before + after) / 2
        memory.append((proposal, (after - before)[:, :owned].ravel()))
        if len(memory) > 1:
            proposals, residuals = (numpy.diff([entry[part] for entry in memory], axis=0) for part in (0, 1))
            gram, load = WORLD.allreduce(residuals @ residuals.T), WORLD.allreduce(residuals @ memory[-1][1])
            proposal = proposal - numpy.tensordot(numpy.linalg.lstsq(gram, load, rcond=1e-14)[0], proposals, 1)
        for field, values in zip(model.lagged, proposal * scales):
            field.x.array[:] = values
    return count, change


def main():
    logging.disable(logging.INFO)
    line = argparse.ArgumentParser(description=__doc__)
    line.add_argument("case", choices=CASES)
    for name in ("degree", "cells"):
        line.add_argument(name, type=int)
    for name, kind, default in (("delta", float, math.sqrt(2)), ("quadrature", int, None), ("depth", int, 0),
                                ("tolerance", float, 1e-8), ("iterations", int, 500)):
        line.add_argument(f"--{name}", type=kind, default=default)
    for name, packages in (("stokes", ("cholmod", "mumps")), ("heat", ("mumps", "umfpack"))):
        line.add_argument(f"--{name}-solver", choices=packages, default=packages[0])
    line.add_argument("--expert", action="store_true")
    options = line.parse_args()

    sizes = [options.cells]
    while options.expert and sizes[0] > 16:
        sizes.insert(0, sizes[0] // 2)
    models = [Model(options, cells, cells != sizes[0], **CASES[options.case]) for cells in sizes]
    transfers = [Transfer(coarse, fine, options.degree) for coarse, fine in zip(models, models[1:])]
    model = models[-1]
    began = time.perf_counter()
    for transfer in transfers:
        iterate(transfer.coarse, options, tolerance=1e-4)
        transfer.run()
    iterations, change = iterate(model, options, options.tolerance)
    report = {"version": dolfinx.__version__, "case": options.case, "p": options.degree, "N": options.cells, "dofs": model.space.dofmap.index_map.size_global,
              "converged": bool(change < options.tolerance), "iterations": iterations, "seconds": time.perf_counter() - began,
              **model.diagnostics(), "stokes": model.stokes.typical(), "heat": model.heat.typical()}
    if WORLD.rank == 0:
        print(json.dumps(report))


if __name__ == "__main__":
    main()
