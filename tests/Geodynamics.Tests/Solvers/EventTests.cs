using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

/// <summary>Laws and boundaries that change in time. What each has added up to is its integral.</summary>
public sealed class EventTests : IDisposable
{
    private static readonly Mesh Channel = Mesh.UnitSquare(3).WithPeriodicSides("left", "right");
    private static readonly ConvectionModel Box = new(Channel)
    {
        Rayleigh = 0,
        ThermalBoundaries = [],
        InitialTemperature = _ => 1,
    };

    // Each drives a model by a function of time, and gives what that has added up to at t = 1.
    private static readonly Dictionary<string, Func<Func<double, double>, TimeStepping, double>> Drives = new()
    {
        ["heating"] = (drive, stepping) => End(Box with { Heating = s => drive(s.Time) }, stepping).MeanTemperature - 1,
        ["heat flux"] = (drive, stepping) =>
            End(
                Box with
                {
                    ThermalBoundaries =
                    [
                        ThermalCondition.InTime(time => ThermalCondition.HeatFlux("top", _ => drive(time))),
                    ],
                },
                stepping
            ).MeanTemperature - 1,
        ["lid"] = (drive, stepping) =>
            Travel(
                Box with
                {
                    Boundaries = [InTime(time => Sliding("top", _ => (drive(time) / 10, 0))), NoSlip()],
                },
                stepping
            ),
        ["viscosity"] = (drive, stepping) =>
            Travel(
                Box with
                {
                    Viscosity = s => 1 / (1e-6 + drive(s.Time)),
                    Boundaries = [NormalVelocity("top", _ => default, _ => (0.1, 0)), NoSlip()],
                },
                stepping
            ),
        ["rate"] = (drive, stepping) =>
        {
            var dose = new Composition("dose", _ => 0) { Rate = tracer => drive(tracer.Time) };
            return End(Box with { Tracers = Tracers.InCells(Channel, 1).Carrying(dose) }, stepping)
                .Tracers!.Values(dose)[0];
        },
        ["deposition"] = (drive, stepping) =>
        {
            var surface = new FreeSurface
            {
                Rayleigh = 1,
                Deposition = profile => profile.Heights.Select(_ => drive(profile.Time) / 10),
            };
            return 10 * End(Box with { FreeSurface = surface, Boundaries = [NoSlip()] }, stepping).Surface.Heights[0];
        },
    };

    private readonly TemporaryFolder folder = new();

    public static TheoryData<string> Names => [.. Drives.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_pulse_is_found(string name)
    {
        static double Square(double time) => time is > 0.55 and < 0.56 ? 100 : 0;
        static double Bell(double time) => Math.Exp(-Math.Pow((time - 0.55) / 0.01, 2)) / (0.01 * Math.Sqrt(Math.PI));

        Drives[name](Square, new() { EndTime = 1 }).ShouldBeWithin(2e-3, of: 1);
        Drives[name](Square, new() { EndTime = 1, FixedStep = 0.25 }).ShouldBeWithin(0.02, of: 1);
        Drives[name](Bell, new() { EndTime = 1 }).ShouldBeWithin(0.02, of: 1);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_pulse_of_any_length_is_followed_if_it_is_named_or_in_a_table(string name)
    {
        var table = new LookupTable([(0, 0), (550_000, 0), (550_010, 1e5), (550_020, 0), (1e6, 0)]);
        Drives[name](time => table.At(1e6 * time), new() { EndTime = 1 }).ShouldBeWithin(2e-3, of: 1);
        Drives[name]
            (time => time is >= 0.55 and <= 0.55001 ? 1e5 : 0, new() { EndTime = 1, Events = [0.55001, 0.55] })
            .ShouldBeWithin(2e-3, of: 1);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_pulse_is_found_on_a_ramp_and_a_table_behind_a_guard_or_in_a_cycle(string name)
    {
        var stepping = new TimeStepping { EndTime = 1 };
        var table = new LookupTable([(0, 0), (0.3, 0), (0.3001, 5000), (0.3002, 0), (0.4, 0)]);
        Drives[name](time => time + (time is > 0.61 and < 0.71 ? 0.3 : 0), stepping).ShouldBeWithin(5e-3, of: 0.53);
        Drives[name](time => time < 0.4 ? table.At(time) : 0, stepping).ShouldBeWithin(5e-3, of: 0.5);
        Drives[name](time => table.At(time % 0.4), stepping).ShouldBeWithin(5e-3, of: 1);
    }

    [Fact]
    public void A_pulse_is_found_in_a_late_leg_of_a_run()
    {
        var model = Box with { Heating = s => s.Time is > 4506 and < 4507 ? 1 : 0 };
        model
            .Evolve(End(model, new() { EndTime = 4500 }), new() { EndTime = 4510 })
            .Last()
            .MeanTemperature.ShouldBeWithin(1e-4, of: 2);
    }

    /// <summary>Between 1300 and 1400 K the rock needs four times the heat, of which it gets enough for 1000 K.</summary>
    [Theory]
    [InlineData(800, 1500)]
    [InlineData(777, 1477)]
    [InlineData(1350, 2200)]
    public void A_window_in_temperature_is_not_stepped_over(double first, double last)
    {
        var model = new ConvectionModel(Channel)
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1),
                Density = _ => 1,
                Conductivity = _ => 1e-6,
                HeatCapacity = s => s.Temperature is > 1300 and < 1400 ? 4 : 1,
                Heating = _ => 1000,
            },
            Gravity = Gravity.Downward,
            InitialTemperature = _ => first,
        };
        End(model, new() { EndTime = 1 }).MeanTemperature.Should().BeApproximately(last, 2);
    }

    /// <summary>A Maxwell body that is sheared 1000 times as fast for a thousandth of its time gains that time's stress.</summary>
    [Fact]
    public void An_elastic_body_takes_a_short_pulse_at_its_own_length()
    {
        static double Speed(double time) => time is > 2 and < 2.001 ? 1e-3 : 1e-6;
        var model = new ConvectionModel(Channel)
        {
            Material = new Material { Viscosity = Rheologies.Constant(1), ShearModulus = _ => 1 },
            Gravity = Gravity.Downward,
            Boundaries = [InTime(time => Sliding("top", _ => (Speed(time), 0))), NoSlip()],
        };
        var exact = 1 - Math.Exp(-3) + 999 * (Math.Exp(-0.999) - Math.Exp(-1));
        End(model, new() { EndTime = 3, Events = [2, 2.001] })
            .Flow.Stress((0.4, 0.4))
            .XY.ShouldBeWithin(2e-3, of: 1e-6 * exact);
    }

    [Fact]
    public void Steps_end_on_events_and_knots_but_fixed_ones_keep_their_times()
    {
        var table = new LookupTable([(0, 0), (0.3, 1), (1, 0)]);
        var model = Box with { Heating = s => table.At(s.Time) };
        Times(new() { EndTime = 1, Events = [0.7, -1, 5] }).Should().Contain([0.3, 0.7, 1]);
        Times(new() { EndTime = 1, FixedStep = 0.25 }).Should().Equal(0.25, 0.5, 0.75, 1);

        IEnumerable<double> Times(TimeStepping stepping) =>
            model.Evolve(model.InitialState(), stepping).Select(state => state.Time);
    }

    [Fact]
    public void A_run_resumes_from_an_event_to_the_last_bit()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(4))
        {
            Rayleigh = 1e4,
            Viscosity = s => s.Time < 0.003 ? 1 : 0.5,
        };
        var stepping = new TimeStepping { EndTime = 0.005, Events = [0.003] };
        var states = model.Evolve(model.InitialState(), stepping).ToList();
        var atEvent = states.Single(state => state.Time == 0.003);
        Checkpoint.Write(folder["run.h5"], atEvent);

        var restored = Checkpoint.Read(folder["run.h5"]).Restore(model);
        (restored.Time, restored.Report).Should().Be((0.003, atEvent.Report));
        model
            .Evolve(restored, stepping)
            .Last()
            .Temperature.Coefficients.ToArray()
            .Should()
            .Equal(states[^1].Temperature.Coefficients.ToArray());
    }

    /// <summary>A point of an elastic layer jumps by its height times the traction over G, and stays there.</summary>
    [Theory]
    [InlineData(-1, true)]
    [InlineData(20, true)]
    [InlineData(25, true)]
    [InlineData(25, false)]
    public void Tracers_do_not_overshoot_after_a_sudden_load(double year, bool isFixed)
    {
        var mesh = Mesh.Rectangle((0, 0), (10 * km, 10 * km), 3, 4).WithPeriodicSides("left", "right");
        var model = new ConvectionModel(mesh)
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e30),
                ShearModulus = _ => 30 * GPa,
                Density = _ => 2700,
            },
            Gravity = 10 * Gravity.Downward,
            Boundaries =
            [
                NoSlip("bottom"),
                InTime(time => NormalVelocity("top", _ => default, _ => (time > year * yr ? 30 * MPa : 0, 0))),
            ],
            Tracers = Tracers.InCells(mesh, 16).Following((5 * km, 9 * km)),
        };
        var path = End(model, new() { FixedStep = isFixed ? 10 * yr : null, EndTime = 60 * yr }).Tracers!.Paths[0];
        foreach (var sample in path.Skip(1))
            (sample.Position.X - 5 * km).Should().BeApproximately(sample.Time > (year + 1e-6) * yr ? 9 : 0, 0.1);
    }

    public void Dispose() => folder.Dispose();

    private static ConvectionState End(ConvectionModel model, TimeStepping stepping) =>
        model.Evolve(model.InitialState(), stepping).Last();

    /// <summary>The middle of the channel moves at a twentieth of the drive.</summary>
    private static double Travel(ConvectionModel model, TimeStepping stepping) =>
        20
        * (
            End(model with { Tracers = Tracers.InCells(Channel, 1).Following((0.1, 0.5)) }, stepping)
                .Tracers!.Paths[0][^1]
                .Position.X - 0.1
        );
}
