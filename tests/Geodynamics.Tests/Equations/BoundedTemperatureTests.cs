using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

/// <summary>The maximum principle, and the conservation of heat.</summary>
public sealed class BoundedTemperatureTests : IDisposable
{
    private static readonly TimeStepping Stepping = new() { EndTime = 10 * Myr };

    private readonly TemporaryFolder folder = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_slab_on_a_coarse_mesh_keeps_its_bounds_and_its_heat(bool isAxisymmetric)
    {
        var plain = Slab() with { ThermalBoundaries = [], IsAxisymmetric = isAxisymmetric };
        plain.Evolve(plain.InitialState(), Stepping).Last().Overshoot.Should().BeGreaterThan(20);

        var model = plain with { BoundedTemperature = true };
        var start = model.InitialState();
        var end = model.Evolve(start, Stepping).Last();
        end.Temperature.Minimum.Should().BeGreaterThanOrEqualTo(273 - 1e-9);
        end.Temperature.Maximum.Should().BeLessThanOrEqualTo(1600 + 1e-9);
        end.Heat.Content.ShouldBeWithin(1e-7, of: start.Heat.Content);
    }

    /// <summary>The backward difference of the heat content is what has crossed the boundary.</summary>
    [Fact]
    public void The_budget_closes_through_a_cold_top()
    {
        var step = 100 * kyr;
        var model = Slab() with { BoundedTemperature = true };
        var states = model.Evolve(model.InitialState(), new() { FixedStep = step }).Take(40).ToList();
        double[] weights = states[^1].Report!.Order == 3 ? [11 / 6.0, -3, 1.5, -1 / 3.0] : [1.5, -2, 0.5];
        var gain = weights.Select((weight, back) => weight * states[^(back + 1)].Heat.Content).Sum() / step;
        states[^1].History.Unbounded.Should().NotBeEmpty();
        gain.ShouldBeWithin(1e-3, of: -states[^1].Heat.Outflow("top"));
    }

    /// <summary>Cold rock enters through the top 130 km of a side, and takes the place of as much warm rock.</summary>
    [Theory]
    [InlineData(20)]
    [InlineData(2)]
    public void An_inlet_brings_no_more_cold_for_shorter_steps(double step)
    {
        var model = Slab() with
        {
            Mesh = Mesh.Rectangle((0, -600 * km), (600 * km, 0), 12, 12),
            BoundedTemperature = true,
            Boundaries =
            [
                Velocity("left", _ => (5 * cm / yr, 0)),
                Velocity("right", _ => (5 * cm / yr, 0)),
                FreeSlip(),
            ],
            ThermalBoundaries = [ThermalCondition.InflowTemperature("left", at => at.Y > -130 * km ? 273 : 1573)],
            InitialTemperature = _ => 1573,
        };
        var end = model.Evolve(model.InitialState(), new() { FixedStep = step * kyr, EndTime = 1 * Myr }).Last();
        (1573 - end.MeanTemperature).ShouldBeWithin(0.05, of: 1300.0 * 130 * 50 / (600 * 600));
    }

    [Fact]
    public void No_rule_sees_magma_and_a_run_resumes_to_the_last_bit()
    {
        var hottest = new Composition("hottest", _ => 0)
        {
            Rule = tracer => Math.Max(tracer.Value, tracer.Temperature),
        };
        var model = Slab();
        model = model with { BoundedTemperature = true, Tracers = Tracers.InCells(model.Mesh, 16).Carrying(hottest) };
        var states = model.Evolve(model.InitialState(), Stepping).ToList();
        states[^1].Tracers!.Values(hottest).Max().Should().BeLessThanOrEqualTo(1600);

        Checkpoint.Write(folder["run.h5"], states[^4]);
        var resumed = model.Evolve(Checkpoint.Read(folder["run.h5"]).Restore(model), Stepping).Last();
        resumed.Temperature.Coefficients.ToArray().Should().Equal(states[^1].Temperature.Coefficients.ToArray());
    }

    /// <summary>Heating lifts the temperature above its first range, and that is no overshoot, even once it has stopped.</summary>
    [Fact]
    public void A_smooth_temperature_is_left_alone()
    {
        var plain = new ConvectionModel(Mesh.UnitSquare(8))
        {
            Rayleigh = 0,
            InitialTemperature = at => 1 - at.Y,
            Heating = s => s.Time < 0.0205 ? 60 : 0,
        };
        var model = plain with { BoundedTemperature = true };
        var stepping = new TimeStepping { FixedStep = 1e-3, EndTime = 0.025 };
        var free = plain.Evolve(plain.InitialState(), stepping).Last();
        free.Temperature.Maximum.Should().BeGreaterThan(1.4);
        free.Overshoot.Should().Be(0);
        model.Evolve(model.InitialState(), stepping).Last().Temperature.ShouldBeWithin(1e-6, free.Temperature);
    }

    public void Dispose() => folder.Dispose();

    private static ConvectionModel Slab() =>
        new(Mesh.Rectangle((0, -700 * km), (1400 * km, 0), 8, 6))
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e21),
                Density = _ => 3300,
                Conductivity = _ => 3,
                HeatCapacity = _ => 1250,
            },
            Gravity = 10 * Gravity.Downward,
            Boundaries = [Sliding("top", at => (8 * cm / yr * double.SinPi(at.X / (1400 * km)), 0)), FreeSlip()],
            ThermalBoundaries = [ThermalCondition.Temperature("top", _ => 273)],
            InitialTemperature = at => 273 + 1327 * Math.Tanh(-at.Y / (80 * km)),
        };
}
