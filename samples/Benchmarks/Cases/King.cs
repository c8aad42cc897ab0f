namespace Benchmarks;

/// <summary>Compressible convection in the unit square, by King et al. (2010).</summary>
/// <param name="Approximation">One of eba, tala, ala and ala-symmetric.</param>
/// <param name="Rayleigh">Ra.</param>
/// <param name="Dissipation">Di, which is positive.</param>
internal sealed record King(string Approximation, double Rayleigh, double Dissipation)
{
    /// <summary>The absolute temperature of the surface, which the reported mean leaves out.</summary>
    public const double SurfaceTemperature = 0.091;

    // With unit gravity, heat capacity and conductivity, the expansivity is Di and the viscosity is Di/Ra.
    public ConvectionModel CreateModel(int cells, double grading) =>
        new(Mesh.UnitSquare(cells, grading))
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(Dissipation / Rayleigh),
                Expansivity = _ => Dissipation,
                Conductivity = _ => 1,
                HeatCapacity = _ => 1,
            },
            Gravity = Gravity.Downward,
            Approximation = Approximation switch
            {
                "eba" => Geodynamics.Approximation.ExtendedBoussinesq,
                "tala" => Geodynamics.Approximation.TruncatedAnelastic,
                _ => Geodynamics.Approximation.Anelastic,
            },
            Reference = new ReferenceState
            {
                Density = Adiabat,
                Temperature = depth => SurfaceTemperature * Adiabat(depth),
                Compressibility = Approximation == "ala" ? _ => Dissipation : null,
            },
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => SurfaceTemperature),
                ThermalCondition.Temperature("bottom", _ => SurfaceTemperature + 1),
            ],
        };

    private double Adiabat(double depth) => Approximation == "eba" ? 1 : Math.Exp(Dissipation * depth);
}
