using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

/// <summary>Errors of a step that the history of its means does not show. The expected values are closed forms.</summary>
public sealed class HiddenErrorTests : IDisposable
{
    private static readonly Mesh Box = Mesh.Rectangle((0, -100 * km), (100 * km, 0), 4, 4);
    private static readonly Material Rock = new() { Viscosity = Rheologies.Constant(1e21), Density = _ => 3000 };
    private static readonly Composition Crust = new("crust", at => at.Y > -30 * km ? 1 : 0);

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    /// <summary>The basin fills at its largest rate for 1 Myr, and then exponentially.</summary>
    [Fact]
    public void A_deposition_that_stops_at_a_level_is_followed_from_a_flat_start()
    {
        var model = Model(Box) with { FreeSurface = FillingTo(1000) };
        var end = model.Evolve(model.InitialState(), new() { EndTime = 5 * Myr }).Last();
        end.Surface.Heights.Average().ShouldBeWithin(1e-3, of: 1000 - 500 * Math.Exp(-4));
    }

    /// <summary>The surface rises for 4 Myr to 400 m, for 5 Myr through the window, and for 3 Myr beyond it.</summary>
    [Fact]
    public void A_deposition_in_a_window_of_height_is_not_stepped_over()
    {
        var model = Model(Box) with
        {
            FreeSurface = new()
            {
                Deposition = profile => profile.Heights.Select(height => (height is > 400 and < 500 ? 20 : 100) / Myr),
            },
        };
        var end = model.Evolve(model.InitialState(), new() { EndTime = 12 * Myr }).Last();
        end.Surface.Heights.Average().ShouldBeWithin(1e-3, of: 800);
    }

    [Fact]
    public void A_deposition_that_stops_at_a_level_reaches_it()
    {
        var model = Model(Box) with
        {
            FreeSurface = new()
            {
                Deposition = profile => profile.Heights.Select(height => height < 500 ? 100 / Myr : 0),
            },
        };
        var end = model.Evolve(model.InitialState(), new() { EndTime = 10 * Myr }).Take(500).Last();
        end.Time.ShouldBeWithin(1e-12, of: 10 * Myr);
        end.Surface.Heights.Average().ShouldBeWithin(1e-3, of: 500);
    }

    /// <summary>Steps that double from one edge of a pulse end within rounding of a later one.</summary>
    [Theory]
    [InlineData(2, 0.2)]
    [InlineData(3, 0.2)]
    [InlineData(5, 0.2)]
    [InlineData(4, 0.1)]
    public void A_jump_at_the_end_of_a_step_does_not_hide_the_pulse_that_it_starts(int pulses, double duty)
    {
        var period = 10.0 / pulses;
        var model = Model(Box) with
        {
            FreeSurface = new()
            {
                Deposition = profile =>
                    profile.Heights.Select(_ => profile.Time / Myr % period < duty * period ? 100 / Myr : 0),
            },
        };
        var end = model.Evolve(model.InitialState(), new() { EndTime = 10 * Myr }).Last();
        end.Surface.Heights.Average().ShouldBeWithin(1e-6, of: 1000 * duty);
    }

    /// <summary>Each step crosses one cell, so a lattice always misses the zone. A tracer is in it for 0.2 Myr.</summary>
    [Fact]
    public void A_rate_in_a_narrow_zone_is_found_between_the_tracers_of_a_lattice()
    {
        var mesh = Box.WithPeriodicSides("left", "right");
        var stay = new Composition("stay", _ => 0)
        {
            Rate = tracer => Math.Abs(tracer.Position.X - 50 * km) < km ? 1 / Myr : 0,
        };
        var model = Model(mesh) with
        {
            Boundaries = [Sliding("top", _ => (cm / yr, 0)), Sliding("bottom", _ => (cm / yr, 0))],
            Tracers = Tracers.InCells(mesh, 16).Carrying(stay),
        };
        var end = model.Evolve(model.InitialState(), new() { EndTime = 10 * Myr }).Last();
        end.Tracers!.Values(stay).Average().ShouldBeWithin(0.02, of: 0.2);
    }

    /// <summary>
    /// A Maxwell body in simple shear yields at −ln(1 − Y/σ) Maxwell times, where σ is the viscous stress, and then
    /// gathers plastic strain at the rate (σ − Y)/2μ.
    /// </summary>
    [Fact]
    public void A_start_does_not_skip_the_loading_before_a_body_yields()
    {
        const double Stiffness = 1e23,
            Modulus = 3e10,
            Strength = 1e7;
        var (mesh, maxwellTime) = (Box.WithPeriodicSides("left", "right"), Stiffness / Modulus);
        var strain = new Composition("strain", _ => 0) { Rate = tracer => tracer.PlasticStrainRate };
        var model = Model(mesh) with
        {
            Material = new Material
            {
                Density = _ => 3000,
                ShearModulus = _ => Modulus,
                Viscosity = Rheologies.Constant(Stiffness).WithPlasticity(new Plasticity { Cohesion = Strength }),
            },
            Boundaries = [NoSlip("bottom"), Sliding("top", _ => (mm / yr, 0))],
            Tracers = Tracers.InCells(mesh, 16).Carrying(strain),
        };
        var stress = Stiffness * mm / yr / (100 * km);
        var yielding = maxwellTime * (2 + Math.Log(1 - Strength / stress));
        var end = model.Evolve(model.InitialState(), new() { EndTime = 2 * maxwellTime }).Last();
        end.Tracers!.Values(strain)
            .Average()
            .ShouldBeWithin(1e-3, of: yielding * (stress - Strength) / (2 * Stiffness));
    }

    /// <summary>The surface turns round halfway, where its mesh lags. Its height is the integral of the cosine.</summary>
    [Fact]
    public void A_surface_that_turns_round_keeps_its_volume()
    {
        var model = Model(Box) with
        {
            FreeSurface = new()
            {
                Deposition = profile => profile.Heights.Select(_ => km / Myr * double.CosPi(profile.Time / (2 * Myr))),
            },
        };
        foreach (var state in model.Evolve(model.InitialState(), new() { EndTime = 2 * Myr }))
            state
                .Surface.Heights.Average()
                .Should()
                .BeApproximately(2 * km / Math.PI * double.SinPi(state.Time / (2 * Myr)), 1.5);
    }

    /// <summary>The run lasts 10,000 Maxwell times, for most of which the stress is round-off.</summary>
    [Theory]
    [InlineData(3000, 0)]
    [InlineData(3000, 1)]
    [InlineData(1e-9, 1)]
    public void A_stress_that_is_round_off_does_not_hold_the_steps_back(double density, double load)
    {
        var model = Model(Box.WithPeriodicSides("left", "right")) with
        {
            Material = new Material
            {
                Viscosity = _ => 1e21,
                ShearModulus = _ => 3e10,
                Density = _ => density,
            },
            FreeSurface = load == 0 ? new() : null,
            Boundaries =
                load == 0
                    ? [NoSlip("bottom")]
                    : [NoSlip("bottom"), InTime(time => Sliding("top", _ => (time < Myr ? mm / yr : 0.0, 0)))],
        };
        model.Evolve(model.InitialState(), new() { EndTime = 10 * Myr }).Take(800).Last().Time.Should().Be(10 * Myr);
    }

    /// <summary>Each of the two triangles of heating has the area 1e-4.</summary>
    [Fact]
    public void A_table_that_is_read_at_two_delays_gives_the_events_of_both()
    {
        var pulse = new LookupTable([(-1, 0), (0.5, 0), (0.5001, 1), (0.5002, 0), (2, 0)]);
        var model = new ConvectionModel(Mesh.UnitSquare(2))
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            InitialTemperature = _ => 0.001,
            Heating = s => pulse.At(s.Time) + pulse.At(s.Time - 0.1),
        };
        var end = model.Evolve(model.InitialState(), new() { EndTime = 1 }).Last();
        (end.MeanTemperature - 0.001).ShouldBeWithin(2e-3, of: 2e-4);
    }

    /// <summary>Each tracer passes a Gaussian zone once, while the mean rate stays constant.</summary>
    [Fact]
    public void A_rate_is_followed_along_each_path_of_a_steady_flow()
    {
        var mesh = Box.WithPeriodicSides("left", "right");
        var product = new Composition("product", _ => 0)
        {
            Rate = tracer => Math.Exp(-Math.Pow((tracer.Position.X - 50 * km) / (8 * km), 2)) / Myr,
        };
        var model = Model(mesh) with
        {
            Boundaries = [Sliding("top", _ => (cm / yr, 0)), Sliding("bottom", _ => (cm / yr, 0))],
            Tracers = Tracers.InCells(mesh, 16).Carrying(product),
        };
        var values = model.Evolve(model.InitialState(), new() { EndTime = 10 * Myr }).Last().Tracers!.Values(product);
        values.Min().ShouldBeWithin(3e-3, of: 0.8 * Math.Sqrt(Math.PI));
        values.Max().ShouldBeWithin(3e-3, of: 0.8 * Math.Sqrt(Math.PI));
    }

    /// <summary>A heating H cos(t/τ) warms an insulated box by H τ sin(t/τ)/(ρ c).</summary>
    [Theory]
    [InlineData(30)]
    [InlineData(47)]
    public void A_rule_does_not_miss_a_peak_between_two_steps(double end)
    {
        var peak = new Composition("peak", _ => 0) { Rule = tracer => Math.Max(tracer.Value, tracer.Temperature) };
        var model = Model(Box) with
        {
            Material = Rock with
            {
                Conductivity = _ => 3,
                HeatCapacity = _ => 1000,
                Heating = s => 3e-6 * Math.Cos(s.Time / (10 * Myr)),
            },
            InitialTemperature = _ => 1000,
            Tracers = Tracers.InCells(Box, 2).Carrying(peak),
        };
        var last = model.Evolve(model.InitialState(), new() { EndTime = end * Myr }).Last();
        (last.Tracers!.Values(peak)[0] - 1000).ShouldBeWithin(2e-3, of: 1e-12 * 10 * Myr);
    }

    /// <summary>A Maxwell body under the strain rate ε (1 − cos ωt), with the time in Maxwell times.</summary>
    [Theory]
    [InlineData(0.3)]
    [InlineData(0.8)]
    public void A_stress_that_starts_smoothly_from_nothing_is_followed(double end)
    {
        var relaxation = 1e21 / (30 * GPa);
        var model = Model(Box) with
        {
            Material = Rock with { ShearModulus = _ => 30 * GPa },
            Boundaries =
            [
                InTime(time => NormalVelocity("right", _ => (Speed(time), 0))),
                InTime(time => NormalVelocity("bottom", _ => (0, Speed(time)))),
                FreeSlip(),
            ],
        };
        var last = model.Evolve(model.InitialState(), new() { EndTime = end * relaxation }).Last();

        var (sin, cos) = double.SinCosPi(2 * end);
        var cycle = (cos + Math.Tau * sin - Math.Exp(-end)) / (1 + Math.Tau * Math.Tau);
        last.Flow.DeviatoricStress(Box.PointAt((40 * km, -40 * km)))
            .XX.ShouldBeWithin(3e-3, of: 2e6 * (1 - Math.Exp(-end) - cycle));

        double Speed(double time) => 1e-15 * 100 * km * (1 - double.CosPi(2 * time / relaxation));
    }

    /// <summary>A lid at the speed V (1 − cos ωt) shears a channel by a few metres, with the peak stress 2 μ V/H.</summary>
    [Fact]
    public void A_forced_flow_is_followed_however_little_it_moves()
    {
        var mesh = Box.WithPeriodicSides("left", "right");
        var peak = new Composition("peak", _ => 0) { Rule = at => Math.Max(at.Value, at.DeviatoricStress.XY) };
        var model = Model(mesh) with
        {
            Boundaries = [InTime(time => Sliding("top", _ => (cm / yr * (1 - double.CosPi(time / kyr)), 0))), NoSlip()],
            Tracers = Tracers.InCells(mesh, 2).Following((10 * km, -50 * km)).Carrying(peak),
        };
        var last = model.Evolve(model.InitialState(), new() { EndTime = 4.5 * kyr }).Last().Tracers!;
        (last.Paths[0][^1].Position.X - 10 * km).ShouldBeWithin(3e-3, of: 5 * (4.5 - 1 / Math.PI));
        last.Values(peak)[0].ShouldBeWithin(0.01, of: 2e21 * cm / yr / (100 * km));
    }

    /// <summary>A reaction makes the heat H for a tenth of its 100 Myr, which warms an insulated box by H t/(ρ c).</summary>
    [Fact]
    public void A_law_that_acts_in_a_window_of_a_composition_is_not_stepped_over()
    {
        var progress = new Composition("progress", _ => 0) { Rate = _ => 1 / (100 * Myr) };
        var model = Model(Box) with
        {
            Material = Rock with
            {
                Conductivity = _ => 3,
                HeatCapacity = _ => 1000,
                Heating = s => s[progress] is > 0.4 and < 0.5 ? 1e-6 : 0,
            },
            InitialTemperature = _ => 1000,
            Tracers = Tracers.InCells(Box, 2).Carrying(progress),
        };
        var last = model.Evolve(model.InitialState(), new() { EndTime = 100 * Myr }).Last();
        (last.MeanTemperature - 1000).ShouldBeWithin(5e-3, of: 1e-6 * 10 * Myr / 3e6);
    }

    /// <summary>The heat that an insulated box takes up is ∫ ρ c dT, whatever the steps are.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    public void A_step_across_a_jump_of_the_heat_capacity_keeps_the_heat(int cells)
    {
        var model = Model(Mesh.Rectangle((0, -100 * km), (100 * km, 0), cells, cells)) with
        {
            Material = Rock with
            {
                Conductivity = _ => 3,
                HeatCapacity = s => s.Temperature is > 1400 and < 1450 ? 9000 : 1000,
                Heating = _ => 1e-6,
            },
            InitialTemperature = _ => 1000,
        };
        var last = model.Evolve(model.InitialState(), new() { EndTime = 100 * Myr }).Last();
        (last.MeanTemperature - 1000).ShouldBeWithin(3e-3, of: 1e-6 * 100 * Myr / 3e6 - 8 * 50);
    }

    /// <summary>Rock that passes the heating H sin kx at the speed u warms by up to 2H/(ρ c u k).</summary>
    [Fact]
    public void A_rule_does_not_miss_the_peak_of_a_steady_temperature()
    {
        var mesh = Mesh.Rectangle((0, -100 * km), (100 * km, 0), 6, 2).WithPeriodicSides("left", "right");
        var (speed, number) = (10 * cm / yr, Math.Tau / (100 * km));
        var rise = 2e-4 / (3e6 * speed * number);
        var peak = new Composition("peak", _ => 0) { Rule = tracer => Math.Max(tracer.Value, tracer.Temperature) };
        var model = Model(mesh) with
        {
            Material = Rock with
            {
                Conductivity = _ => 1e-3,
                HeatCapacity = _ => 1000,
                Heating = s => 1e-4 * Math.Sin(number * s.Position.X),
            },
            Boundaries = [Sliding("top", _ => (speed, 0)), Sliding("bottom", _ => (speed, 0))],
            InitialTemperature = at => 1000 + rise / 2 * (1 - Math.Cos(number * at.X)),
            Tracers = Tracers.InCells(mesh, 6).Carrying(peak),
        };
        var last = model.Evolve(model.InitialState(), new() { EndTime = 1.2 * Myr }).Last();
        (last.Tracers!.Values(peak).Min() - 1000).ShouldBeWithin(6e-3, of: rise);
    }

    [Fact]
    public void A_stretched_crust_under_sediment_resumes_to_the_last_bit()
    {
        var model = Stretched(Rock) with { FreeSurface = FillingTo(0) };
        var stepping = new TimeStepping { EndTime = 5 * Myr };
        var states = model.Evolve(model.InitialState(), stepping).Take(12).ToList();
        Checkpoint.Write(folder["run.h5"], states[7]);
        var resumed = model.Evolve(Checkpoint.Read(folder["run.h5"]).Restore(model), stepping).ElementAt(3);
        resumed.Surface.Heights.Should().Equal(states[^1].Surface.Heights);
    }

    /// <summary>The Maxwell time is 1 kyr, and nothing in the model is a thousand times faster.</summary>
    [Fact]
    public void The_misfit_of_an_elastic_stress_does_not_shrink_a_start_to_nothing()
    {
        var model = Stretched(Rock with { ShearModulus = _ => 3e10 });
        var first = model.Evolve(model.InitialState(), new() { EndTime = 1 * Myr }).First();
        first.Time.Should().BeGreaterThan(1 * yr);
    }

    private static ConvectionModel Model(Mesh mesh) => new(mesh) { Material = Rock, Gravity = 10 * Gravity.Downward };

    private static FreeSurface FillingTo(double level) =>
        new()
        {
            Deposition = profile =>
                profile.Heights.Select(height => Math.Clamp((level - height) / Myr, 0, 0.5 * mm / yr)),
        };

    private static ConvectionModel Stretched(Material mantle) =>
        Model(Box) with
        {
            Material = mantle.MixedWith(Crust, new Material { Density = _ => 2700 }),
            Tracers = Tracers.InCells(Box, 16).KeptBetween(8, 30).Carrying(Crust),
            Boundaries =
            [
                NormalVelocity("right", _ => (cm / yr, 0)),
                NormalVelocity("bottom", _ => (0, cm / yr)),
                FreeSlip("left"),
            ],
            FreeSurface = new FreeSurface(),
        };
}
