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

    [Fact]
    public void The_heating_of_an_element_follows_its_decay()
    {
        var element = new TraceElement(Parent, partitionCoefficient: 1) { HalfLife = 2 * Myr };
        var model = Box(new Melting(Depletion) { MeltFraction = (_, _) => 0, Elements = [element] });
        var state = Run(model with { Material = Mantle.Rock with { Heating = s => 3e6 * 100 / Myr * s[Parent] } });
        (state.MeanTemperature - 1400).ShouldBeWithin(2e-3, 100 * 2 / Math.Log(2) * (1 - 1 / 32.0));
    }

    // A plug flow whose transit takes two half-lives holds the mean (1 − 1/4)/(2 ln 2).
    [Fact]
    public void What_enters_decays_from_its_entry()
    {
        var element = new TraceElement(Parent, partitionCoefficient: 1) { HalfLife = 2 * Myr };
        var model = Box(new Melting(Depletion) { MeltFraction = (_, _) => 0, Elements = [element] });
        var state = Run(model with { Material = Mantle.Rock, PrescribedVelocity = (_, _) => (Depth / (4 * Myr), 0) });
        (state.Mass(Parent) / state.Tracers!.MassOf(null)).ShouldBeWithin(0.03, 0.75 / (2 * Math.Log(2)));
    }

    [Fact]
    public void A_copy_of_the_model_melts_edited_tracers_as_the_model_does()
    {
        var state = Heated(new Melting(Depletion) { MeltFraction = Linear, Crust = Crust });
        var fertile = state.WithTracers(state.Tracers!.WithValues(Depletion, _ => 0));
        var (copy, step) = (
            state.Model with
            {
                OutputUnits = OutputUnits.Geological,
            },
            new TimeStepping { FixedStep = yr }
        );

        // The four fifths that are not crust melt by a fifth again.
        copy.Evolve(fertile, step).First().Mass(Crust).ShouldBeWithin(1e-3, (0.2 + 0.8 * 0.2) * Depth * Depth);
    }

    [Fact]
    public void An_elastic_model_with_a_crust_resumes_bit_for_bit()
    {
        var model = Box(
            new Melting(Depletion)
            {
                MeltFraction = Linear,
                Crust = Crust,
                LatentHeat = 4e5,
            }
        );
        model = model with
        {
            Material = model.Material! with { ShearModulus = _ => 1e9, Expansivity = _ => 3e-5 },
            InitialTemperature = at => 1490 + 50 * at.X / Depth,
        };
        var state = model.Evolve(model.InitialState(), new TimeStepping { FixedStep = 0.05 * Myr }).ElementAt(5);
        var path = Path.GetTempFileName();
        Checkpoint.Write(path, state);
        var restored = Checkpoint.Read(path).Restore(model);
        File.Delete(path);
        state.Mass(Crust).Should().BePositive();
        model
            .Evolve(restored)
            .First()
            .RootMeanSquareVelocity.Should()
            .Be(model.Evolve(state).First().RootMeanSquareVelocity);
    }

    private static double Linear(double pressure, double temperature) => Math.Clamp((temperature - 1500) / 1000, 0, 1);

    private static ConvectionState Heated(Melting melting) => Run(Box(melting));

    private static ConvectionState Run(ConvectionModel model) =>
        model.Evolve(model.InitialState(), new TimeStepping { EndTime = 10 * Myr }).Last();

    private static ConvectionModel Box(Melting melting)
    {
        var mesh = Mesh.Rectangle((0, -Depth), (Depth, 0), 3, 8);
        return new ConvectionModel(mesh)
        {
            Material = Mantle.Rock with { Heating = _ => 3e6 * 300 / (10 * Myr) },
            Gravity = 10 * Gravity.Downward,
            ThermalBoundaries = [],
            InitialTemperature = _ => 1400,
            Tracers = Tracers.InCells(mesh, 25).KeptBetween(16, 64).Carrying(Depletion, Crust, Parent, Daughter),
            Melting = melting,
        };
    }
}
