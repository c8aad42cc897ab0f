namespace FemCore.Tests;

/// <summary>Textbook forms and conditions.</summary>
internal static class Standard
{
    public static Form Stiffness { get; } =
        new()
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = (point, local) => local.Add(1, point.Gradient, point.Gradient),
        };

    public static Form Mass { get; } =
        new()
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = (point, local) => local.Add(1, point.Value, point.Value),
        };

    public static Form Load(Func<Vector2D, double> source) =>
        new() { Cells = (point, local) => local.AddLoad(source(point.Position), point.Value) };

    /// <summary>Stokes flow in the product of two velocities and a pressure.</summary>
    public static Form Stokes(double viscosity) =>
        new()
        {
            Cells = (point, local) =>
            {
                local.Add(viscosity, point[0].Gradient, point[0].Gradient);
                local.Add(viscosity, point[1].Gradient, point[1].Gradient);
                local.AddSymmetric(-1, point[2].Value, point[0].Gradient.X + point[1].Gradient.Y);
            },
        };

    public static Constraints Walls(FunctionSpace space, params Func<Vector2D, double>[] values)
    {
        var constraints = new Constraints(space);
        foreach (var side in space.Mesh.BoundaryNames)
        {
            foreach (var (component, value) in values.Index())
                constraints.Fix(side, value, component);
        }
        return constraints;
    }

    public static double[] Solve(this SparseMatrix matrix, double[] load, LinearSolver? solver = null)
    {
        using var factors = (solver ?? LinearSolver.Managed).Analyse(matrix.Pattern);
        factors.Factorise(matrix);
        return factors.Solve(load);
    }
}
