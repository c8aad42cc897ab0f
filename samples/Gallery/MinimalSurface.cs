using static FemCore.Dual;

namespace Gallery;

/// <summary>The soap film on a wire that follows Scherk's surface, from the residual alone.</summary>
public static class MinimalSurface
{
    /// <summary>The derivative of the area, ∫ ∇u·∇v / sqrt(1 + |∇u|²).</summary>
    public static NonlinearForm Form { get; } =
        new()
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = (point, u, residual) =>
            {
                var slope = u[point.Gradient];
                residual.Add(slope / Sqrt(1 + slope.LengthSquared), point.Gradient);
            },
        };

    /// <summary>The L2 distance from Scherk's surface.</summary>
    public static double Error(int cells, IProgress<double>? progress = null)
    {
        var mesh = Mesh.Rectangle((-1, -1), (1, 1), cells, cells);
        var space = FunctionSpace.Continuous(mesh, degree: 3);
        var wire = new Constraints(space);
        foreach (var side in mesh.BoundaryNames)
            wire.Fix(side, Scherk);
        var saddle = Field.Interpolate(space, point => Scherk((0, 1)) * (point.Y * point.Y - point.X * point.X));
        using var newton = new NewtonSolver(space, wire) { Progress = progress };
        var height = newton.Solve(Form, saddle);
        return Math.Sqrt(
            mesh.Integrate(degree: 10, point => Math.Pow(height.Value(point) - Scherk(point.Position), 2))
        );
    }

    private static double Scherk(Vector2D at) => Math.Log(Math.Cos(at.Y) / Math.Cos(at.X));
}
