namespace Geodynamics.Tests;

// A field that is given the temperature's equation and buoyancy must be the temperature of a twin model.
public class TwinTests
{
    private const double Rayleigh = 1e4;
    private const double Agreement = 1e-8;

    private static readonly Mesh Square = Mesh.UnitSquare(6);

    private static readonly TransportedField Twin = new("twin")
    {
        Initial = Start,
        Diffusivity = _ => 1,
        Source = state => Warming(state, state[new TransportedField("twin")]),
        Rayleigh = -Rayleigh,
        Boundaries = [FieldCondition.Value("bottom", _ => 1), FieldCondition.Value("top", _ => 0)],
    };

    private static readonly ConvectionModel Thermal = new(Square)
    {
        Rayleigh = Rayleigh,
        InitialTemperature = Start,
        Heating = state => Warming(state, state.Temperature),
        Viscosity = state => Math.Exp(-state.Temperature),
    };

    private static readonly ConvectionModel Own = new(Square)
    {
        Rayleigh = 0,
        ThermalBoundaries = [],
        Fields = [Twin],
        Viscosity = state => Math.Exp(-state[Twin]),
    };

    private static readonly TimeStepping Steps = new() { EndTime = 0.01, Tolerance = 1e-8 };

    public static TheoryData<string> Settings => ["plain", "adaptation", "surface", "stabilised", "taylor-hood"];

    [Theory]
    [MemberData(nameof(Settings))]
    public void It_is_so_in_time_and_across_a_restart(string setting)
    {
        var (thermal, own) = (With(Thermal), With(Own));
        var expected = thermal.Evolve(thermal.InitialState(), Steps).Last();
        var states = own.Evolve(own.InitialState(), Steps).ToList();
        states[^1].Step.Should().Be(expected.Step);
        states[^1][Twin].ShouldBeWithin(Agreement, expected.Temperature);
        states[^1].Outflow(Twin, "top").ShouldBeWithin(100 * Agreement, expected.Heat.Outflow("top"));

        using var folder = new TemporaryFolder();
        Checkpoint.Write(folder["state.h5"], states[states.Count / 2]);
        var resumed = own.Evolve(Checkpoint.Read(folder["state.h5"]).Restore(own), Steps).Last();
        resumed[Twin].Coefficients.ToArray().Should().Equal(states[^1][Twin].Coefficients.ToArray());

        ConvectionModel With(ConvectionModel model) =>
            setting switch
            {
                "adaptation" => model with
                {
                    Adaptation = new MeshAdaptation { MaximumUnknowns = 900, Interval = 4 },
                },
                "surface" => model with { FreeSurface = new FreeSurface { Rayleigh = 30 * Rayleigh } },
                "stabilised" => model with { StreamlineStabilisation = true },
                "taylor-hood" => model with { Method = new TaylorHood() },
                _ => model,
            };
    }

    [Fact]
    public void It_is_so_at_the_steady_state_in_its_modes_and_in_its_adjoint()
    {
        var options = new SteadyOptions { Tolerance = 1e-11 };
        var (expected, state) = (Thermal.SolveSteady(options), Own.SolveSteady(options));
        state[Twin].ShouldBeWithin(Agreement, expected.Temperature);
        state.LeadingModes()[0].GrowthRate.ShouldBeWithin(1e-6, expected.LeadingModes()[0].GrowthRate);

        var byThermal = expected
            .SensitivityOf(Functional.HeatOutflow("top"))
            .To(new ModelParameter(Rayleigh, value => Thermal with { Rayleigh = value }));
        var byOwn = state
            .SensitivityOf(Functional.Outflow(Twin, "top"))
            .To(new ModelParameter(Rayleigh, value => Own with { Fields = [Twin with { Rayleigh = -value }] }));
        byOwn.ShouldBeWithin(Agreement, byThermal);
    }

    [Fact]
    public void It_is_so_in_the_gradient_of_a_run()
    {
        var steps = new TimeStepping
        {
            FixedStep = 5e-4,
            EndTime = 3e-3,
            Tolerance = 1e-11,
        };
        var expected = new RunMisfit(Thermal, steps, _ =>
            Functional.Integral(point => point.Temperature * point.Velocity.Y)
        ).Gradient();
        var found = new RunMisfit(Own, steps, _ =>
            Functional.Integral(point => point[Twin] * point.Velocity.Y)
        ).Gradient();
        found.Value.ShouldBeWithin(Agreement, expected.Value);
        found.ByInitial(Twin).Kernel.ShouldBeWithin(Agreement, expected.ByInitialTemperature.Kernel);
    }

    [Fact]
    public void Unstable_conduction_of_a_field_is_left_as_that_of_heat_is()
    {
        var level = Own with { Fields = [Twin with { Initial = at => 1 - at.Y, Source = null }], Viscosity = null };

        // Blankenbach and others (1989), case 1a.
        level.SolveSteady().RootMeanSquareVelocity.ShouldBeWithin(3e-3, 42.865);
    }

    private static double Start(Vector2D at) => 1 - at.Y + 0.05 * double.CosPi(at.X) * double.SinPi(at.Y);

    private static double Warming(MaterialState state, double value) => 1 - 0.1 * state.Velocity.Y * value;
}
