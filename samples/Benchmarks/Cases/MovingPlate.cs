namespace Benchmarks;

/// <summary>
/// Two plates part at a ridge that wanders, and stir two passive layers. Heat hardly diffuses,
/// so no mesh resolves the temperature.
/// </summary>
internal static class MovingPlate
{
    public const double EndTime = 4;

    public static ConvectionModel CreateModel(int cells, double grading)
    {
        var mesh = Mesh.Rectangle((0, 0), (2, 1), cells, cells, grading);
        var low = new Composition("low", at => at.Y < 0.2 ? 1 : 0);
        var high = new Composition("high", at => at.Y > 0.8 ? 1 : 0);
        return new ConvectionModel(mesh)
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1),
                Density = _ => 3300,
                Expansivity = _ => 1e-4,
                Conductivity = _ => 1e-6,
                HeatCapacity = _ => 1250,
            },
            Gravity = Gravity.Downward,
            Reference = new ReferenceState { Temperature = _ => 293 },
            Boundaries = [BoundaryCondition.InTime(Plates), BoundaryCondition.FreeSlip()],
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 0),
                ThermalCondition.Temperature("bottom", _ => 1),
            ],
            InitialTemperature = at => 1 - at.Y,
            BoundedTemperature = true,
            Tracers = Tracers.InCells(mesh, perCell: 16).Carrying(low, high),
        };
    }

    private static BoundaryCondition Plates(double time) =>
        BoundaryCondition.Sliding("top", at => (at.X > 1 + double.SinPi(time / 2) ? 1 : -1, 0));
}
