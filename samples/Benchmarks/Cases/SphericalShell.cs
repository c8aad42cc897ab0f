namespace Benchmarks;

/// <summary>Axisymmetric convection in a free-slip shell with the Earth's ratio of radii, 0.55.</summary>
internal static class SphericalShell
{
    private const double Inner = 11.0 / 9;
    private const double Outer = Inner + 1;

    /// <summary>The model that starts with plumes at the poles and the equator, in the pattern of degree 4.</summary>
    public static ConvectionModel CreateModel(double rayleigh, int cells, double grading) =>
        new(CreateMesh(cells, grading))
        {
            IsAxisymmetric = true,
            Rayleigh = rayleigh,
            InitialTemperature = at =>
                Inner * Outer / at.Length - Inner + 0.1 * Legendre(at.Y / at.Length) * double.SinPi(at.Length - Inner),
        };

    public static Mesh CreateMesh(int cells, double grading) =>
        Mesh.SphericalShell(Inner, Outer, Math.PI, cells, 6 * cells, grading);

    private static double Legendre(double x) => (35 * Math.Pow(x, 4) - 30 * x * x + 3) / 8;
}
