namespace Benchmarks;

/// <summary>A stiff disc in pure shear (Schmid and Podladchikov, 2003), on curved cells that follow it.</summary>
internal static class SolVi
{
    private const double Radius = 0.2;
    private const double Stiffness = 1e3;
    private const double Contrast = (Stiffness - 1) / (Stiffness + 1);

    public static StokesCase On(Scheme scheme)
    {
        var cells = 8 * ((scheme.Cells + 7) / 8);
        var mesh = Mesh.Rectangle((-1, -1), (1, 1), cells, cells)
            .WithRegion("disc", at => Ring(at) < 0.5)
            .Map(Round, order: Math.Min(4, scheme.Degree));
        var problem = new StokesProblem(mesh)
        {
            Viscosity = Viscosity.Of(point => point.IsIn("disc") ? Stiffness : 1),
            Boundaries =
            [
                .. mesh.BoundaryNames.Select(name => BoundaryCondition.Velocity(name, at => Exact(at).Velocity)),
            ],
        };
        return new StokesCase(problem, Exact);
    }

    private static double Ring(Vector2D at) => Math.Max(Math.Abs(at.X), Math.Abs(at.Y));

    /// <summary>Bends the square ring 1/2 into the circle, and keeps those of 1/4 and 1 square.</summary>
    private static Vector2D Round(Vector2D at)
    {
        var ring = Ring(at);
        if (ring <= 0.25)
            return 2 * Radius * at;
        var toCircle = Radius / at.Length;
        return ring <= 0.5
            ? double.Lerp(Radius / (2 * ring), toCircle, 4 * ring - 1) * at
            : Math.Pow(toCircle, 2 - 2 * ring) * Math.Pow(ring, 1 - 2 * ring) * at;
    }

    private static (Vector2D Velocity, double Pressure) Exact(Vector2D at)
    {
        var (x, y) = at;
        if (at.Length < Radius)
            return ((1 - Contrast) * new Vector2D(x, -y), 0);
        var near = Radius * Radius / at.LengthSquared;
        var profile = 1 - Contrast * near * (2 - near);
        var slope = 4 * Contrast * near * (1 - near) / at.LengthSquared;
        return (
            (x * (profile + slope * y * y), -y * (profile + slope * x * x)),
            -4 * Contrast * near * (x * x - y * y) / at.LengthSquared
        );
    }
}
