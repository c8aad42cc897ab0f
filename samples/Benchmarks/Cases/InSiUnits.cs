using Geodynamics.Benchmarks;

namespace Benchmarks;

/// <summary>
/// A case of thermal convection in metres, seconds, pascals and kelvins, at the size of the Earth's mantle.
/// </summary>
internal sealed class InSiUnits(ConvectionCase benchmark)
{
    private const double SurfaceTemperature = 273;

    /// <summary>The viscosity gives the size of the Rayleigh number, and the expansivity its sign.</summary>
    private readonly Scales scales = new()
    {
        Viscosity = new Scales().Viscosity * new Scales().Rayleigh / Math.Max(1, Math.Abs(benchmark.Rayleigh)),
    };

    /// <summary>The unit of time in seconds.</summary>
    public double Time => scales.Time;

    public ConvectionModel Convert(ConvectionModel dimensionless)
    {
        return new ConvectionModel(dimensionless.Mesh.Map(at => scales.Length * at, dimensionless.Mesh.GeometryOrder))
        {
            Material = MaterialOf(benchmark),
            Gravity = scales.Gravity * dimensionless.Gravity,
            Reference = new ReferenceState { Density = _ => scales.Density, Temperature = _ => SurfaceTemperature },
            Boundaries = dimensionless.Boundaries,
            ThermalBoundaries =
            [
                ThermalCondition.Temperature(dimensionless.Bottom, _ => SurfaceTemperature + scales.Temperature),
                ThermalCondition.Temperature(dimensionless.Top, _ => SurfaceTemperature),
            ],
            OutputUnits = OutputUnits.Geological,
        };
    }

    public ConvectionFigures Figures(ConvectionState state)
    {
        var volume = state.Integrate(_ => 1);
        var work = state.Work / (scales.Temperature * scales.Velocity * scales.Gravity);
        var dissipation = state.Flow.Dissipation / (volume * scales.Stress * scales.StrainRate * benchmark.Rayleigh);
        return new ConvectionFigures(
            state.RootMeanSquareVelocity / scales.Velocity,
            (state.MeanTemperature - SurfaceTemperature) / scales.Temperature,
            work,
            benchmark.Rayleigh == 0 ? 0 : dissipation
        );
    }

    /// <summary>The material of this case, or of a nearby one.</summary>
    public Material MaterialOf(ConvectionCase nearby) =>
        new()
        {
            Viscosity = nearby is { ThermalContrast: 1, DepthContrast: 1, YieldStress: 0 }
                ? Rheologies.Constant(scales.Viscosity)
                : Viscosity(nearby),
            Expansivity = _ => scales.Expansivity * nearby.Rayleigh / scales.Rayleigh,
            Conductivity = _ => scales.Diffusivity * scales.Density * scales.HeatCapacity,
            HeatCapacity = _ => scales.HeatCapacity,
        };

    private Rheology Viscosity(ConvectionCase nearby)
    {
        var softening = Math.Log(nearby.ThermalContrast) / scales.Temperature;
        var stiffening = Math.Log(nearby.DepthContrast) / scales.Length;
        Rheology creep = s =>
            scales.Viscosity * Math.Exp(stiffening * s.Depth - softening * (s.Temperature - SurfaceTemperature));
        if (nearby.YieldStress == 0)
            return creep;
        var yielding = creep.WithYielding(
            nearby.YieldStress * scales.Stress,
            plasticViscosity: 1e-3 * scales.Viscosity
        );
        return s => 2 * yielding(s);
    }
}

/// <summary>The dimensionless figures of a state, other than its Nusselt numbers.</summary>
internal sealed record ConvectionFigures(
    double Speed,
    double MeanTemperature,
    double Work,
    double Dissipation,
    double? KnownImbalance = null
)
{
    // Work and dissipation below this are the round-off of a state at rest.
    private const double Negligible = 1e-12;

    public double Imbalance =>
        KnownImbalance
        ?? (
            Math.Max(Math.Abs(Work), Math.Abs(Dissipation)) is var larger and > Negligible && Dissipation != 0
                ? Math.Abs(Work - Dissipation) / larger
                : 0
        );

    public static ConvectionFigures Of(ConvectionState state) =>
        state.Model.Rayleigh == 0
            ? new(state.RootMeanSquareVelocity, state.MeanTemperature, state.Work, 0, 0)
            : new(
                state.RootMeanSquareVelocity,
                state.MeanTemperature,
                state.Work,
                state.DissipationOverRayleigh,
                state.EnergyImbalance
            );
}
