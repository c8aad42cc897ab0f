using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

/// <summary>Steps that follow an accuracy, against closed forms.</summary>
public sealed class StepAccuracyTests : IDisposable
{
    private static readonly Mesh Channel = Mesh.UnitSquare(3).WithPeriodicSides("left", "right");

    // Each gives the relative error of a run at an accuracy.
    private static readonly Dictionary<string, Func<double, double>> Runs = new()
    {
        ["conduction"] = Conduction,
        ["erosion"] = Erosion,
        ["Maxwell body"] = Maxwell,
        ["reaction"] = Reaction,
    };

    private readonly TemporaryFolder folder = new();

    public static TheoryData<string> Names => [.. Runs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_accuracy_a_hundred_times_tighter_gains_a_digit(string name)
    {
        var (loose, tight) = (Math.Abs(Runs[name](1e-3)), Math.Abs(Runs[name](1e-5)));
        loose.Should().BeLessThan(0.03);
        tight.Should().BeLessThan(loose / 10);
    }

    /// <summary>The logistic rate peaks on the way. A scheme of second order gains 10^(2/3) for each digit of one step.</summary>
    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-5)]
    [InlineData(1e-6)]
    public void The_peak_of_a_rate_does_not_hide_its_error(double accuracy) =>
        (Reaction(accuracy) / Reaction(accuracy / 10)).ShouldBeWithin(0.15, of: Math.Pow(10, 2.0 / 3));

    /// <summary>A layer on a slope sags under a fluid as a Kelvin body does, by f/(2G) (1 − exp(−G t/μ)).</summary>
    [Fact]
    public void An_elastic_layer_is_delayed_by_the_fluid_above_it()
    {
        var mesh = Mesh.Rectangle((0, 0), (1, 2), 2, 4)
            .WithPeriodicSides("left", "right")
            .WithRegion("solid", at => at.Y < 1);
        var fluid = new Material
        {
            Viscosity = Rheologies.Constant(1),
            ShearModulus = _ => 1e9,
            Density = _ => 1e-12,
        };
        var solid = new Material
        {
            Viscosity = Rheologies.Constant(1e6),
            ShearModulus = _ => 1,
            Density = _ => 0.02,
        };
        var model = new ConvectionModel(mesh)
        {
            Material = fluid.Except(solid, "solid"),
            Gravity = Gravity.Of(_ => (1, -1), at => at.Y),
            Boundaries = [NoSlip()],
            Tracers = Tracers.InCells(mesh, 16).Following((0.3, 0.999)),
        };
        (End(model, time: 2, accuracy: 1e-4).Tracers!.Paths[0][^1].Position.X - 0.3).ShouldBeWithin(
            0.01,
            of: 0.01 * (1 - Math.Exp(-2))
        );
    }

    /// <summary>In a few millennia heat diffuses by 300 m in a layer of 500 km, so its flow stays k ΔT.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void An_elastic_start_leaves_the_heat_flow_alone(double years)
    {
        var model = new ConvectionModel(Mesh.Rectangle((0, 0), (500 * km, 500 * km), 6, 6))
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e21),
                ShearModulus = _ => 30 * GPa,
                Density = _ => 3300,
                Expansivity = _ => 3e-5,
                Conductivity = _ => 4,
                HeatCapacity = _ => 1250,
            },
            Gravity = 10 * Gravity.Downward,
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 300),
                ThermalCondition.Temperature("bottom", _ => 1800),
            ],
        };
        foreach (var state in model.Evolve(model.InitialState(), new() { MaximumStep = years * yr }).Take(5))
            state.Heat.Outflow("top").ShouldBeWithin(0.05, of: 4 * 1500);
    }

    /// <summary>Rock that is heated through a whole transition has ρ c ΔT + ρ T ΔS of the heat, at about its temperature.</summary>
    [Fact]
    public void A_column_that_is_heated_through_a_phase_change_pays_its_latent_heat()
    {
        const double Density = 3300,
            HeatCapacity = 1000,
            Warming = 800;
        var change = new PhaseChange
        {
            Depth = 50 * km,
            Width = 2 * km,
            Temperature = 1900,
            ClapeyronSlope = 1 * MPa,
            DensityJump = 1000,
        };
        var model = new ConvectionModel(Mesh.Rectangle((0, -52 * km), (4 * km, 0), 1, 26))
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e30),
                Conductivity = _ => 1e-9,
                HeatCapacity = _ => HeatCapacity,
                Heating = _ => 1e-5,
            },
            Gravity = 10 * Gravity.Downward,
            Approximation = Approximation.ExtendedBoussinesq,
            Reference = new() { Density = _ => Density },
            PhaseChanges = [change],
            InitialTemperature = _ => 1500,
        };
        var end = End(model, time: Warming * Density * HeatCapacity / 1e-5, accuracy: 1e-4);
        var latent =
            change.Temperature * change.ClapeyronSlope * change.DensityJump / (Density * Density * HeatCapacity);
        end.Temperature.Value((2 * km, -50 * km)).Should().BeApproximately(1500 + Warming - latent, 3);
    }

    /// <summary>The temperature rises as t, and the rate is a power of how far it is above a half.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void A_composition_can_start_from_nothing(double power)
    {
        var melt = new Composition("melt", _ => 0)
        {
            Rate = tracer => tracer.Temperature > 0.5 ? Math.Pow(tracer.Temperature - 0.5, power) : 0,
        };
        var end = End(Carrying(melt) with { Heating = _ => 1, InitialTemperature = _ => 0 }, time: 1, accuracy: 1e-4);
        end.Tracers!.Values(melt)[0].ShouldBeWithin(3e-3, of: Math.Pow(0.5, power + 1) / (power + 1));
        end.Step.Should().BeLessThan(200);
    }

    /// <summary>In a uniform flow from the left, a tracer's age is its distance from there, or the time.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_rate_acts_on_a_tracer_from_when_it_enters(bool isKept)
    {
        var mesh = Mesh.UnitSquare(4);
        var age = new Composition("age", _ => 0) { Rate = _ => 1 };
        var tracers = Tracers.InCells(mesh, 8).Carrying(age);
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            Boundaries = [Velocity("left", _ => (1, 0)), Velocity("right", _ => (1, 0)), FreeSlip()],
            Tracers = isKept ? tracers.KeptBetween(1, 100) : tracers,
        };
        var end = End(model, time: 0.7, accuracy: 1e-4).Tracers!;
        end.Values(age)
            .Zip(end.Positions, (value, at) => Math.Abs(value - Math.Min(at.X, 0.7)))
            .Max()
            .Should()
            .BeLessThan(1e-9);
    }

    /// <summary>
    /// A floor that slides only carries the surface along, which relaxes at the rate of linear theory (Ramberg, 1967).
    /// </summary>
    [Fact]
    public void A_translation_does_not_hide_a_faint_relief()
    {
        const double relief = 1e-6,
            time = 12.5,
            k = Math.PI;
        var mesh = Mesh.Rectangle((0, -1), (2, 0), 32, 8)
            .Map(at => (at.X, at.Y + relief * (1 + at.Y) * Math.Cos(k * at.X)))
            .WithPeriodicSides("left", "right");
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            FreeSurface = new() { Rayleigh = 1 },
            Boundaries = [Sliding("bottom", _ => (0.02, 0))],
        };
        var rate = (Math.Sinh(2 * k) - 2 * k) / (2 * k * (Math.Cosh(2 * k) + 1 + 2 * k * k));
        End(model, time, accuracy: 1e-4)
            .Surface.Heights.Max()
            .ShouldBeWithin(0.01, of: relief * Math.Exp(-rate * time));
    }

    /// <summary>A curved mesh drives a faint flow of its own. The leading mode gives the rate of growth.</summary>
    [Fact]
    public void A_faint_instability_grows_at_its_rate_beside_the_flow_of_the_mesh()
    {
        var stable = new ConvectionModel(Mesh.SphericalShell(1.2, 2.2, Math.PI / 2, 3, 6))
        {
            Rayleigh = 0,
            IsAxisymmetric = true,
        };
        var model = stable with { Rayleigh = 3000 };
        var rest = model.SolveSteady(
            new()
            {
                Start = stable.SolveSteady(),
                UsesNewtonAlone = true,
                Tolerance = 1e-12,
            }
        );
        var mode = rest.LeadingModes(1)[0];
        var start = rest.Temperature.Plus(1e-8, mode.Temperature);
        var end = model.Evolve(model.StartWith(start), new() { EndTime = 4 / mode.GrowthRate }).Last();
        var grown = end.Temperature.TransferTo(start.Space) - rest.Temperature;
        grown.Maximum.ShouldBeWithin(0.02, of: Math.Exp(4) * (start - rest.Temperature).Maximum);
    }

    /// <summary>c′ = c² from 1 has its pole at t = 1.</summary>
    [Fact]
    public void A_solution_that_blows_up_ends_the_run_with_the_time_and_the_part()
    {
        var runaway = new Composition("runaway", _ => 1) { Rate = tracer => tracer.Value * tracer.Value };
        var model = Carrying(runaway);
        var states = new List<ConvectionState>();
        var run = () => states.AddRange(model.Evolve(model.InitialState(), new() { EndTime = 2 }).Take(5000));
        run.Should().Throw<ConvergenceException>().WithMessage("At time 1.0*cannot be reached*the rate of 'runaway'*");
        states[^1].Time.Should().BeApproximately(1, 0.01);
        states[^1].Tracers!.Values(runaway).Should().OnlyContain(value => double.IsFinite(value));
    }

    [Fact]
    public void An_accuracy_that_the_solves_cannot_give_is_refused()
    {
        var model = new ConvectionModel(Channel) { Rayleigh = 0 };
        FluentActions
            .Invoking(() => new TimeStepping { Accuracy = 1e-14 })
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*Accuracy*1e-10*");
        FluentActions
            .Invoking(() => model.Evolve(model.InitialState(), new() { Accuracy = 1e-6, Tolerance = 1e-4 }))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*smaller Tolerance*");
    }

    /// <summary>The lid is the fastest place, and the cells are a third wide.</summary>
    [Theory]
    [InlineData(0.5, double.PositiveInfinity, StepLimit.Courant)]
    [InlineData(4, double.PositiveInfinity, StepLimit.Courant)]
    [InlineData(1, 0.01, StepLimit.MaximumStep)]
    public void A_report_names_what_limited_the_step(double courant, double longest, StepLimit limit)
    {
        var model = new ConvectionModel(Channel)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            Boundaries = [Sliding("top", _ => (1, 0)), NoSlip()],
        };
        var report = model
            .Evolve(model.InitialState(), new() { Courant = courant, MaximumStep = longest })
            .ElementAt(12)
            .Report!;
        report.Limit.Should().Be(limit);
        report.Length.ShouldBeWithin(0.1, of: Math.Min(longest, courant / 3));
        (report.Rejections, report.Iterations, report.Factorisations).Should().Be((0, 1, 0));
    }

    [Fact]
    public void A_series_can_hold_the_reports()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(3)) { Rayleigh = 1e3 };
        var series = new DiagnosticsSeries(folder["run.csv"]) { IncludesReport = true };
        var start = model.InitialState();
        series.Add(start);
        series.Add(model.Evolve(start, new() { FixedStep = 0.001 }).First());

        var rows = File.ReadAllLines(folder["run.csv"]).Select(line => line.Split(',')).ToList();
        var column = Array.IndexOf(rows[0], "step_length");
        rows.Should().OnlyContain(row => row.Length == rows[0].Length);
        rows[1][column..].Should().OnlyContain(cell => cell == "");
        rows[2][column..(column + 2)].Should().Equal("0.001", "FixedStep");
    }

    public void Dispose() => folder.Dispose();

    private static ConvectionState End(ConvectionModel model, double time, double accuracy) =>
        model.Evolve(model.InitialState(), new() { EndTime = time, Accuracy = accuracy }).Last();

    private static ConvectionModel Carrying(Composition composition) =>
        new(Channel)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            Tracers = Tracers.InCells(Channel, 1).Carrying(composition),
        };

    /// <summary>The mode cos πy decays at the rate π².</summary>
    private static double Conduction(double accuracy)
    {
        var model = new ConvectionModel(Channel)
        {
            Rayleigh = 0,
            Method = new Ripg { Degree = 6 },
            ThermalBoundaries = [],
            InitialTemperature = at => double.CosPi(at.Y),
        };
        return End(model, time: 0.2, accuracy).Temperature.Maximum / Math.Exp(-0.2 * Math.PI * Math.PI) - 1;
    }

    /// <summary>On n linear elements of length h, cos(πx/L) diffuses at the rate 6κ (1 − c)/(h² (2 + c)), for c = cos(π/n).</summary>
    private static double Erosion(double accuracy)
    {
        const int Columns = 8;
        var mesh = Mesh.Rectangle((0, -10 * km), (8 * km, 0), Columns, 2)
            .Map(at => (at.X, at.Y + (1 + at.Y / (10 * km)) * double.CosPi(at.X / (8 * km))));
        var model = new ConvectionModel(mesh)
        {
            Material = new Material { Viscosity = Rheologies.Constant(1e30), Density = _ => 2700 },
            Gravity = 10 * Gravity.Downward,
            FreeSurface = new FreeSurface { Diffusivity = 1e-5 },
        };
        var cosine = Math.Cos(Math.PI / Columns);
        var rate = 6e-5 * (1 - cosine) / (km * km * (2 + cosine));
        var heights = End(model, time: 2 / rate, accuracy).Surface.Heights;
        return (heights[0] - heights[^1]) / (2 * Math.Exp(-2)) - 1;
    }

    /// <summary>The stress rises as 1 − exp(−t).</summary>
    private static double Maxwell(double accuracy)
    {
        var model = new ConvectionModel(Channel)
        {
            Material = new Material { Viscosity = Rheologies.Constant(1), ShearModulus = _ => 1 },
            Gravity = Gravity.Downward,
            Boundaries = [Sliding("top", _ => (1e-6, 0)), NoSlip()],
        };
        return End(model, time: 2, accuracy).Flow.Stress((0.4, 0.45)).XY / (1e-6 * (1 - Math.Exp(-2))) - 1;
    }

    /// <summary>Logistic growth.</summary>
    private static double Reaction(double accuracy)
    {
        var product = new Composition("product", _ => 0.01) { Rate = tracer => tracer.Value * (1 - tracer.Value) };
        return End(Carrying(product), time: 5, accuracy).Tracers!.Values(product)[0] * (1 + 99 * Math.Exp(-5)) - 1;
    }
}
