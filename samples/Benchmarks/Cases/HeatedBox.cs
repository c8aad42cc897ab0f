namespace Benchmarks;

/// <summary>
/// Case 3 of Blankenbach et al. (1989): a box that is heated within, and settles on a cycle of two unequal peaks.
/// </summary>
internal static class HeatedBox
{
    public const string Name = "BB3";

    public static ConvectionModel CreateModel(int cells, double grading) =>
        new(Mesh.Rectangle((0, 0), (1.5, 1), (int)Math.Ceiling(1.5 * cells), cells, grading))
        {
            Rayleigh = 216_000,
            Heating = _ => 1,
            Boundaries =
            [
                BoundaryCondition.NoSlip("top"),
                BoundaryCondition.NoSlip("bottom"),
                BoundaryCondition.FreeSlip(),
            ],
            ThermalBoundaries = [ThermalCondition.Temperature("top", _ => 0)],
            InitialTemperature = at => (1 - at.Y * at.Y) / 2 + 0.01 * double.CosPi(at.X / 1.5) * double.SinPi(at.Y),
        };
}
