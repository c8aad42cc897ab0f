namespace Benchmarks;

/// <summary>A layer whose viscosity falls a thousandfold with heat overturns for the first time.</summary>
internal static class Overturn
{
    public const double EndTime = 0.012;

    public static ConvectionModel CreateModel(int cells, double grading) =>
        new(Mesh.UnitSquare(cells, grading))
        {
            Rayleigh = 1e4,
            Viscosity = Rheologies.Exponential(thermalContrast: 1e3),
            InitialTemperature = at => 1 - at.Y + 0.05 * double.CosPi(at.X) * double.SinPi(at.Y),
        };
}
