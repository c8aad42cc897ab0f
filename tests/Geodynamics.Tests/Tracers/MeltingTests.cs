using static Geodynamics.Units;

namespace Geodynamics.Tests;

public class MeltingTests
{
    private static readonly Composition Depletion = new("depletion", _ => 0);
    private static readonly Composition Crust = new("crust", _ => 0);
    private static readonly Composition Parent = new("parent", _ => 1);
    private static readonly Composition Daughter = new("daughter", _ => 0);
    private static readonly double Depth = 100 * km;

    // The solidus and the liquidus of Katz et al. (2003), and the point at which clinopyroxene runs out.
    [Theory]
    [InlineData(0, 1085.7, 0)]
    [InlineData(0, 1260.16, 0.3)]
    [InlineData(1, 1300, 0.12929)]
    [InlineData(3, 1897, 1)]
    public void Dry_peridotite_has_the_published_curves(double pressure, double celsius, double fraction) =>
        Melting.DryPeridotite(pressure * GPa, celsius + 273.15).Should().BeApproximately(fraction, 1e-4);

    // A heating of 300 K is shared between warming and melting: F (1000 K + L/c) = 300 K − 100 K.
    [Fact]
    public void Latent_heat_takes_its_share_of_a_heating()
    {
        var state = Heated(new Melting(Depletion) { MeltFraction = Linear, LatentHeat = 4e5 });
        state.Mass(Depletion).ShouldBeWithin(1e-6, 200 / 1400.0 * Depth * Depth);
        state.MeanTemperature.Should().BeApproximately(1500 + 1000 * 200 / 1400.0, 1.0);
    }

    // Fractional melting to the degree F leaves the concentration (1 − F)^(1/D − 1) (Shaw, 1970).
    [Fact]
    public void Melt_makes_a_crust_on_top_with_its_elements()
    {
        var element = new TraceElement(Parent, partitionCoefficient: 0.25) { HalfLife = 5 * Myr, Daughter = Daughter };
        var state = Heated(
            new Melting(Depletion)
            {
                MeltFraction = Linear,
                Crust = Crust,
                Elements = [element],
            }
        );
        var (tracers, whole) = (state.Tracers!, Depth * Depth);
        tracers.MassOf(null).ShouldBeWithin(1e-13, whole);
        state.Mass(Crust).ShouldBeWithin(1e-3, 0.2 * whole);
        tracers.MassOf(Crust, at => at.Y > -0.25 * Depth).ShouldBeWithin(0.02, state.Mass(Crust));
        state.ProjectedMass(Crust).ShouldBeWithin(0.05, state.Mass(Crust));
        state.Mass(Parent).ShouldBeWithin(1e-12, whole / 4);
        state.Mass(Daughter).ShouldBeWithin(1e-12, 3 * whole / 4);
        tracers.Values(Parent).Min().ShouldBeWithin(1e-6, Math.Pow(0.8, 3) / 4);
    }

    private static double Linear(double pressure, double temperature) => Math.Clamp((temperature - 1500) / 1000, 0, 1);

    private static ConvectionState Heated(Melting melting)
    {
        var mesh = Mesh.Rectangle((0, -Depth), (Depth, 0), 3, 8);
        var model = new ConvectionModel(mesh)
        {
            Material = Mantle.Rock with { Heating = _ => 3e6 * 300 / (10 * Myr) },
            Gravity = 10 * Gravity.Downward,
            ThermalBoundaries = [],
            InitialTemperature = _ => 1400,
            Tracers = Tracers.InCells(mesh, 25).KeptBetween(16, 64).Carrying(Depletion, Crust, Parent, Daughter),
            Melting = melting,
        };
        return model.Evolve(model.InitialState(), new TimeStepping { EndTime = 10 * Myr }).Last();
    }
}
