using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using static FemCore.Dual;

namespace Timings;

/// <summary>Automatic Jacobians, and our solver beside others.</summary>
internal static class Algebra
{
    private const int Cells = 128;
    private const int PatienceInSeconds = 120;

    /// <summary>The time for the Jacobian of the minimal surface from its residual, over that by hand.</summary>
    public static JsonObject Jacobians()
    {
        var residual = new NonlinearForm
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = (point, u, terms) =>
            {
                var slope = u[point.Gradient];
                terms.Add(slope / Sqrt(1 + slope.LengthSquared), point.Gradient);
            },
        };
        var results = new JsonObject();
        foreach (var degree in Enumerable.Range(1, 4))
        {
            var space = FunctionSpace.Continuous(Mesh.UnitSquare(Cells), degree);
            var height = Field.Interpolate(space, point => Math.Sin(3 * point.X) * Math.Exp(point.Y));
            var byHand = new Form
            {
                Kind = MatrixKind.SymmetricPositiveDefinite,
                Cells = (point, local) =>
                {
                    var slope = height.Gradient(point);
                    var cosine = 1 / Math.Sqrt(1 + slope.LengthSquared);
                    var along = point.Gradient.Dot(slope);
                    local.Add(cosine, point.Gradient, point.Gradient);
                    local.Add(-cosine * cosine * cosine, along, along);
                },
            };
            var assembler = new Assembler(space);
            results[$"degree_{degree}"] = Clock.RatioInTurns(
                41,
                () => assembler.AssembleMatrix(residual.Jacobian(height)),
                () => assembler.AssembleMatrix(byHand)
            );
        }
        return results;
    }

    /// <summary>Analysis, factorisation and one solve of a Taylor–Hood cavity and of a Helmholtz problem.</summary>
    public static JsonObject Indefinite()
    {
        var mesh = Mesh.UnitSquare(Cells);
        var scalar = FunctionSpace.Continuous(mesh, 2);
        var mixed = FunctionSpace.Product(scalar, scalar, FunctionSpace.Continuous(mesh, 1));
        var walls = new Constraints(mixed).Fix(mixed.DofCount - 1, 0);
        foreach (var side in mesh.BoundaryNames)
            walls.Fix(side, at => at.Y * at.Y * double.SinPi(at.X)).Fix(side, _ => 0, component: 1);
        var stokes = new Form
        {
            Cells = (point, local) =>
            {
                var strainRate = new ShapeTensor(point[0].Gradient, point[1].Gradient).SymmetricPart();
                local.Add(2, strainRate, strainRate);
                local.AddSymmetric(-1, point[2].Value, strainRate.Trace);
            },
        };
        var helmholtz = new Form
        {
            Cells = (point, local) =>
            {
                local.Add(1, point.Gradient, point.Gradient);
                local.Add(-100 * 100, point.Value, point.Value);
                local.AddLoad(Math.Exp(point.X * point.Y), point.Value);
            },
        };
        return new JsonObject
        {
            ["helmholtz"] = Compare(new Assembler(FunctionSpace.Continuous(mesh, 3)), helmholtz),
            ["taylor_hood"] = Compare(new Assembler(mixed, walls), stokes),
        };
    }

    /// <summary>The phases of PARDISO and of our solver, on a cubic Stokes matrix.</summary>
    public static JsonObject BesideMkl()
    {
        using var stokes = new StokesSolver(
            new StokesProblem(Mesh.UnitSquare(Cells)) { Boundaries = [BoundaryCondition.FreeSlip()] }
        );
        var matrix = new Assembler(stokes.Space, stokes.Constraints).AssembleMatrix(stokes.CreateForm());
        var load = Enumerable.Repeat(1.0, matrix.Size).ToArray();
        return new JsonObject { ["managed"] = Phases(LinearSolver.Managed), ["mkl"] = Phases(LinearSolver.Mkl()) };

        JsonObject Phases(LinearSolver solver)
        {
            using var factors = solver.Analyse(matrix.Pattern);
            return new JsonObject
            {
                ["from_scratch"] = Clock.Median(5, () => Solve(solver, matrix, load)),
                ["factorisation"] = Clock.Median(9, () => factors.Factorise(matrix)),
                ["solve"] = Clock.Median(21, () => factors.Solve(load)),
            };
        }
    }

    private static JsonObject Compare(Assembler assembler, Form form)
    {
        var matrix = assembler.AssembleMatrix(form);
        var load = assembler.AssembleLoad(form);
        double[] solution = [];
        return new JsonObject
        {
            ["unknowns"] = matrix.Size,
            ["managed"] = Clock.Median(3, () => solution = Solve(LinearSolver.Managed, matrix, load)),
            ["residual"] =
                TensorPrimitives.Distance<double>(matrix.Multiply(solution), load)
                / TensorPrimitives.Norm<double>(load),
            ["csparse"] = TimeCSparse(matrix, load),
        };
    }

    private static JsonNode TimeCSparse(SparseMatrix matrix, double[] load)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(PatienceInSeconds));
        using var cancellation = Parallelism.CancelWith(limit.Token);
        try
        {
            return Clock.Median(1, () => Solve(LinearSolver.CSparse, matrix, load));
        }
        catch (OperationCanceledException)
        {
            return $"more than {PatienceInSeconds}";
        }
    }

    private static double[] Solve(LinearSolver solver, SparseMatrix matrix, double[] load)
    {
        using var factors = solver.Analyse(matrix.Pattern);
        factors.Factorise(matrix);
        return factors.Solve(load);
    }
}
