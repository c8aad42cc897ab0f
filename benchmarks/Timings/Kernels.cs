using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace Timings;

/// <summary>Reading, assembly, analysis and factorisation, through the public API.</summary>
internal static class Kernels
{
    /// <summary>The matrices of case T4 at p = 3 and N = 128, with factors in double precision.</summary>
    public static JsonObject Measure()
    {
        var method = new Ripg { Penalty = PenaltyRule.Pointwise() };
        var tosi = ConvectionCase.Named("T4");
        var state = (tosi.CreateModel(128) with { Method = method }).SolveSteady();
        using var stokes = new StokesSolver(
            new(state.Model.Mesh)
            {
                Viscosity = Lagged(tosi, state),
                Boundaries = state.Model.Boundaries,
                Method = method,
            }
        );
        var flow = new Assembler(stokes.Space, stokes.Constraints);
        var heat = new Assembler(stokes.Space, new Constraints(stokes.Space).Fix("bottom", _ => 1).Fix("top", _ => 0));
        var advection = new Form
        {
            QuadratureDegree = 7,
            Cells = (point, local) =>
            {
                local.Add(1, point.Gradient, point.Gradient);
                local.Add(1, point.Gradient.Dot(state.Flow.Velocity.Value(point)), point.Value);
            },
        };
        return new()
        {
            // Making the form evaluates the viscosity law, as the peer's assembly does.
            ["stokes_assembly"] = Clock.Median(31, () => flow.AssembleMatrix(stokes.CreateForm())),
            ["cholesky"] = Factorise(flow.AssembleMatrix(stokes.CreateForm())),
            ["lu"] = Factorise(heat.AssembleMatrix(advection)),
        };
    }

    /// <summary>
    /// Analyses the pattern of a cubic Stokes matrix, and writes it for the peer: the size, the row starts and the
    /// columns.
    /// </summary>
    public static JsonObject Analysis(string name, string patternFile)
    {
        var mesh = name switch
        {
            "square" => Mesh.UnitSquare(128),
            "annulus" => Mesh.Annulus(1.22, 2.22, 45, 360),
            _ => Gmsh.Read(name),
        };
        using var stokes = new StokesSolver(new(mesh) { Boundaries = [BoundaryCondition.FreeSlip()] });
        var pattern = new Assembler(stokes.Space, stokes.Constraints).AssembleMatrix(stokes.CreateForm()).Pattern;
        File.WriteAllBytes(
            patternFile,
            MemoryMarshal.AsBytes<int>([pattern.Size, .. pattern.RowStarts, .. pattern.Columns])
        );
        return new()
        {
            ["unknowns"] = pattern.Size,
            ["seconds"] = Clock.Median(7, () => LinearSolver.Managed.Analyse(pattern).Dispose()),
            ["entries"] = new FrontTree(pattern).Fronts.Sum(front =>
                front.Pivots * (front.Pivots + 1L) / 2 + (long)front.Pivots * front.Border.Length
            ),
        };
    }

    /// <summary>
    /// Reading a mesh with its topology and checks: the first time in a process, and then the median of three more.
    /// </summary>
    public static JsonObject Read(string file)
    {
        var triangles = 0;
        var first = Clock.Median(1, () => triangles = Gmsh.Read(file).Cells.Count);
        return new()
        {
            ["triangles"] = triangles,
            ["first"] = first,
            ["later"] = Clock.Median(3, () => Gmsh.Read(file)),
        };
    }

    /// <summary>The law at a state's temperature and strain rate, written as in the peer's form.</summary>
    private static Viscosity Lagged(ConvectionCase tosi, ConvectionState state)
    {
        var thermal = Math.Log(tosi.ThermalContrast);
        var depth = Math.Log(tosi.DepthContrast);
        var yieldStress = tosi.YieldStress;
        var temperature = state.Temperature;
        var velocity = state.Flow.Velocity;
        return Viscosity.Of(point =>
        {
            var rate = velocity.Gradient(point).SymmetricPart().Norm;
            return 2
                / (
                    rate / (yieldStress + 1e-3 * rate)
                    + Math.Exp(thermal * temperature.Value(point) - depth * (1 - point.Y))
                );
        });
    }

    private static double Factorise(SparseMatrix matrix)
    {
        using var factors = LinearSolver.Managed.Analyse(matrix.Pattern);
        return Clock.Median(9, () => factors.Factorise(matrix));
    }
}
