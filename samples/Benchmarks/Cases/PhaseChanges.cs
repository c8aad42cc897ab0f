using static Geodynamics.Units;

namespace Benchmarks;

/// <summary>The two benchmarks of a change of phase.</summary>
internal static class PhaseChanges
{
    /// <summary>Convection through a transition at half the depth, after Christensen and Yuen (1985).</summary>
    public static ConvectionModel ChristensenYuen(double buoyancy, double rayleigh, int cells, double grading) =>
        new(Mesh.UnitSquare(cells, grading))
        {
            Rayleigh = rayleigh,
            PhaseChanges =
            [
                new PhaseChange
                {
                    Depth = 0.5,
                    Width = 0.05,
                    Temperature = 0.5,
                    ClapeyronSlope = buoyancy / 2,
                    DensityJump = 2 * rayleigh,
                },
            ],
            InitialTemperature = at => 1 - at.Y + 0.1 * double.CosPi(at.X) * double.SinPi(at.Y),
        };

    /// <summary>
    /// A uniform flow down through a transition, which warms it, after Schubert, Turcotte and Olson (2001).
    /// </summary>
    public static ConvectionModel LatentHeat(double width, int rows)
    {
        // Nothing varies sideways, so one column of squares is enough.
        var column = Mesh.Rectangle((0, -1000 * km), (1000 * km / rows, 0), columns: 1, rows);
        return new ConvectionModel(column)
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e21),
                Conductivity = _ => 2.38,
                HeatCapacity = _ => 1000,
            },
            Gravity = 10 * Gravity.Downward,
            Approximation = Approximation.ExtendedBoussinesq,
            Reference = new ReferenceState { Density = _ => 3400 },
            PhaseChanges =
            [
                new PhaseChange
                {
                    Depth = 500 * km,
                    Width = width,
                    Temperature = 1000,
                    ClapeyronSlope = 1e7,
                    DensityJump = 115.6,
                },
            ],
            Boundaries =
            [
                .. column.BoundaryNames.Select(side => BoundaryCondition.Velocity(side, _ => (0, -2.1422e-11))),
            ],
            ThermalBoundaries = [ThermalCondition.Temperature("top", _ => 1000)],
        };
    }
}
