namespace Benchmarks;

/// <summary>The onset of convection in a layer of uniform viscosity.</summary>
internal static class Onset
{
    /// <summary>
    /// The box [0, W] × [0, 1]. A narrow one has more rows, for the thin layers at its top and its bottom.
    /// </summary>
    public static Mesh Box(double width, int cells, double grading) =>
        Mesh.Rectangle(
            (0, 0),
            (width, 1),
            (int)Math.Ceiling(cells * Math.Max(1, width)),
            (int)Math.Ceiling(cells / Math.Min(1, width)),
            grading
        );

    public static ConvectionModel CreateModel(Mesh mesh, bool hasNoSlip, bool isHeatedWithin)
    {
        var model = new ConvectionModel(mesh) { Rayleigh = 0 };
        if (hasNoSlip)
            model = model with
            {
                Boundaries =
                [
                    BoundaryCondition.NoSlip(model.Top),
                    BoundaryCondition.NoSlip(model.Bottom),
                    BoundaryCondition.FreeSlip(),
                ],
            };
        return isHeatedWithin
            ? model with
            {
                Heating = _ => 1,
                ThermalBoundaries = [ThermalCondition.Temperature(model.Top, _ => 0)],
            }
            : model;
    }

    /// <summary>Straight layers at an angle from the x axis, or none if they are no softer or stiffer in shear.</summary>
    public static Layering? Layers(double shearViscosity, double degrees) =>
        shearViscosity == 1
            ? null
            : new Layering(
                director: _ => (-double.SinPi(degrees / 180), double.CosPi(degrees / 180)),
                shearRatio: _ => shearViscosity
            );

    /// <summary>Searches upwards from a Rayleigh number of 100 for the least viscosity, at which conduction is stable.</summary>
    public static double CriticalRayleigh(
        ConvectionModel model,
        double leastViscosity,
        CancellationToken cancellationToken
    )
    {
        var exponent = new ModelParameter(2 + Math.Log10(leastViscosity), power =>
            model with
            {
                Rayleigh = Math.Pow(10, power),
            }
        );
        var onset = exponent.FindOnset(to: 14, longestStep: 0.05, cancellationToken: cancellationToken);
        return onset?.State.Model.Rayleigh ?? throw new ArgumentException("Conduction is stable up to Ra = 1e14.");
    }
}
