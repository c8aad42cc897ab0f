using static Geodynamics.Units;

namespace Geodynamics.Tests;

/// <summary>Users' own physics where it is stiff, strongly nonlinear, or without a size. All have closed forms.</summary>
public class HardCaseTests
{
    private static readonly double Length = 100 * km;
    private static readonly double Speed = 1e-9;
    private static readonly Mesh Box = Mesh.Rectangle((0, -Length), (Length, 0), 3, 3);
    private static readonly ConvectionModel AtRest = new(Box) { PrescribedVelocity = (_, _) => default };

    private static readonly ConvectionModel Channel = new(Box.WithPeriodicSides("left", "right"))
    {
        Material = new Material { Viscosity = Rheologies.Constant(1e21), Density = _ => 3300 },
        Gravity = 10 * Gravity.Downward,
        Boundaries = [BoundaryCondition.NoSlip("bottom"), BoundaryCondition.Sliding("top", _ => (Speed, 0))],
    };

    // In equilibrium, the loss of one of two fields halves the rate of both.
    [Fact]
    public void A_fast_exchange_keeps_a_slow_loss_or_is_refused()
    {
        var (first, second) = (
            new TransportedField("a") { Initial = _ => 1 },
            new TransportedField("b") { Initial = _ => 1 }
        );
        Run(Exchanging(1e7), 2 * Myr)[second].Maximum.ShouldBeWithin(1e-3, Math.Exp(-1));
        FluentActions
            .Invoking(() => Run(Exchanging(1e13), 2 * Myr))
            .Should()
            .Throw<ConvergenceException>()
            .WithMessage("*exchange so fast*");

        ConvectionModel Exchanging(double rate) =>
            AtRest with
            {
                Fields =
                [
                    first with
                    {
                        Source = s => rate * (s[second] - s[first]) / Myr,
                    },
                    second with
                    {
                        Source = s => (rate * (s[first] - s[second]) - s[second]) / Myr,
                    },
                ],
            };
    }

    [Fact]
    public void A_flux_at_an_inlet_is_all_that_enters_a_field_without_diffusion()
    {
        var dye = new TransportedField("dye") { Boundaries = [FieldCondition.Flux("left", _ => Speed)] };
        var model = new ConvectionModel(Box.Refine()) { PrescribedVelocity = (_, _) => (Speed, 0), Fields = [dye] };
        Run(model, Length / Speed / 4).Content(dye).ShouldBeWithin(1e-3, Length * Length / 4);
    }

    // The source's slope at 0 is 1/Myr, and the slowest wave diffuses at κ (π/2L)².
    [Fact]
    public void The_mode_of_a_field_that_is_zero_needs_its_scale()
    {
        var trace = new TransportedField("trace")
        {
            Diffusivity = _ => 1e-6,
            Boundaries = [FieldCondition.Value("top", _ => 0)],
        };
        trace = trace with { Source = s => 1e-9 * Math.Tanh(s[trace] / 1e-9) / Myr };
        FluentActions.Invoking(() => Growth(trace)).Should().Throw<ArgumentException>().WithMessage("*Scale*");
        Growth(trace with { Scale = 1e-9 }).ShouldBeWithin(1e-5, 1 / Myr - 1e-6 * Math.Pow(Math.PI / 2 / Length, 2));

        static double Growth(TransportedField field) =>
            (AtRest with { Fields = [field] }).SolveSteady().LeadingModes()[0].GrowthRate;
    }

    [Fact]
    public void A_composition_passes_between_tracers_and_a_field_with_its_mass()
    {
        var made = new Composition("made", _ => 0);
        var field = TransportedField.Of(made);
        var asField = AtRest with { Fields = [field] };
        var onTracers = AtRest with { Tracers = Tracers.InCells(Box, 16).Carrying(made) };
        var state = Run(asField with { Fields = [field with { Source = s => 2 * s.Position.X / Length / Myr }] }, Myr);
        foreach (var model in new[] { onTracers, asField })
        {
            state = model.Evolve(state, new TimeStepping { EndTime = state.Time + Myr }).Last();
            state.Mass(made).ShouldBeWithin(1e-6, Length * Length);
        }

        var bounded = asField with { Fields = [field with { Bounds = (0, 1) }] };
        FluentActions
            .Invoking(() => bounded.Evolve(state).First())
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*Bounds*");
    }

    // Uniaxial compression at the rate ε has ε:ε = 3 ε²/2, and the vertical stress −2 μ ε.
    [Fact]
    public void A_prescribed_flow_has_its_strain_across_the_plane_and_its_stress()
    {
        var rate = Speed / Length;
        var model = AtRest with
        {
            IsAxisymmetric = true,
            Material = Channel.Material,
            Gravity = Channel.Gravity,
            PrescribedVelocity = (point, _) => (rate * point.X / 2, -rate * point.Y),
        };
        var (state, place) = (model.InitialState(), new Vector2D(0.4 * Length, -0.3 * Length));
        Functional.At(place, s => s.StrainRate).ValueAt(state).ShouldBeWithin(1e-7, Math.Sqrt(1.5) * rate);
        Functional.At(place, s => s.DeviatoricStress.YY).ValueAt(state).ShouldBeWithin(1e-7, -2e21 * rate);
    }

    [Theory]
    [InlineData(1100)]
    [InlineData(2000)]
    public void An_exponential_constraint_is_met_from_afar(double guess)
    {
        var root = new ScalarUnknown("root") { Initial = guess };
        var law = Functional.Of(root).Map(value => Math.Exp(6e4 * (1 / value.Value - 1 / 1600.0)) - 1);
        var model = Channel with { Scalars = [root with { Constraint = law }] };
        model.InitialState()[root].ShouldBeWithin(1e-6, 1600);
        model.SolveSteady()[root].ShouldBeWithin(1e-6, 1600);
    }

    // Couette flow bears the stress μ U/h, whatever the exponent is.
    [Theory]
    [InlineData(3.5, 10)]
    [InlineData(10, 1)]
    public void A_plate_on_a_power_law_finds_its_speed(double exponent, double guess)
    {
        var plate = new RigidPlate("plate", "top", _ => (1, 0), guess * Speed, pull: 1e21 * Speed);
        var creep = Rheologies.Constant(1e21).WithPowerLaw(exponent, Speed / Length / Math.Sqrt(2)).Limited(0, 1e28);
        var model = Channel with
        {
            Material = Channel.Material! with { Viscosity = creep },
            Boundaries = [plate.Condition, BoundaryCondition.NoSlip()],
            Scalars = [plate.Speed],
        };
        model.InitialState()[plate.Speed].ShouldBeWithin(1e-5, Speed);
        var unresisted = model with { Boundaries = [plate.Condition, BoundaryCondition.FreeSlip()] };
        FluentActions
            .Invoking(() => unresisted.InitialState())
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*Nothing resists*");
    }

    // The logistic curve from 1e-8, and a whole period of an oscillation far from 0.
    [Fact]
    public void A_scalar_is_followed_however_small_its_change_is()
    {
        var seed = new ScalarUnknown("seed") { Initial = 1e-8, Scale = 1 };
        var growing = seed with { Rate = Functional.Of(seed) * (1 - Functional.Of(seed)) / (1 * Myr) };
        Run(AtRest with { Scalars = [growing] }, 18 * Myr)[seed].ShouldBeWithin(0.01, 1 / (1 + 1e8 * Math.Exp(-18)));

        var (high, low) = (new ScalarUnknown("high") { Initial = 4001 }, new ScalarUnknown("low") { Initial = 4000 });
        ScalarUnknown[] pair =
        [
            high with
            {
                Rate = (Functional.Of(low) - 4000) / (1 * Myr),
            },
            low with
            {
                Rate = (4000 - Functional.Of(high)) / (1 * Myr),
            },
        ];
        (Run(AtRest with { Scalars = pair }, Math.Tau * Myr)[high] - 4000).ShouldBeWithin(0.03, 1);
    }

    [Fact]
    public void A_steady_state_that_depends_on_its_start_is_refused()
    {
        var first = new TransportedField("a") { Initial = _ => 1, Diffusivity = _ => 1e-6 };
        var second = new TransportedField("b") { Diffusivity = _ => 1e-6 };
        var store = new ScalarUnknown("store") { Initial = 2 };
        var mean = Functional.Integral(s => s[first]) / (Length * Length);
        ConvectionModel[] closed =
        [
            AtRest with
            {
                Fields =
                [
                    first with
                    {
                        Source = s => (s[second] - 2 * s[first]) / Myr,
                    },
                    second with
                    {
                        Source = s => (2 * s[first] - s[second]) / Myr,
                    },
                ],
            },
            AtRest with
            {
                Fields = [first with { Source = s => (s[store] - s[first]) / Myr }],
                Scalars = [store with { Rate = (mean - Functional.Of(store)) / (1 * Myr) }],
            },
        ];
        foreach (var model in closed)
            model
                .Invoking(own => own.SolveSteady())
                .Should()
                .Throw<ArgumentException>()
                .WithMessage("*conserve a sum*");
    }

    [Fact]
    public void A_condition_that_does_not_say_what_enters_is_refused()
    {
        var dye = new TransportedField("dye")
        {
            Diffusivity = _ => 1e-9,
            Boundaries = [FieldCondition.Flux("left", _ => Speed)],
        };
        var swamped = new ConvectionModel(Box) { PrescribedVelocity = (_, _) => (Speed, 0), Fields = [dye] };
        swamped.Invoking(own => Run(own, Myr)).Should().Throw<ArgumentException>().WithMessage("*Give an Inflow*");
        var buried = Channel with
        {
            Boundaries = [BoundaryCondition.NoSlip("bottom")],
            FreeSurface = new FreeSurface { Deposition = profile => profile.Heights.Select(_ => 1e-11) },
            Fields = [new TransportedField("age")],
        };
        buried.Invoking(own => own.InitialState()).Should().Throw<ArgumentException>().WithMessage("*Deposition*");
    }

    [Fact]
    public void A_long_run_lets_go_of_its_moved_meshes()
    {
        var model = Channel with
        {
            Boundaries = [BoundaryCondition.NoSlip("bottom")],
            FreeSurface = new FreeSurface { Deposition = profile => profile.Heights.Select(_ => 1e-12) },
        };
        var meshes = new List<WeakReference>();
        foreach (var state in model.Evolve(model.InitialState(), new TimeStepping { FixedStep = kyr }).Take(60))
        {
            meshes.Add(new WeakReference(state.Mesh));
            if (state.Step < 60)
                continue;
            GC.Collect();
            meshes.Count(mesh => mesh.IsAlive).Should().BeLessThan(30);
        }
    }

    [Fact]
    public void What_would_be_ignored_is_refused()
    {
        var dragged = Channel with
        {
            Boundaries = [BoundaryCondition.FreeSlip()],
            Force = s => 1e11 * (new Vector2D(Speed, 0) - s.Velocity),
        };
        FluentActions
            .Invoking(() => dragged.InitialState())
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*rigid motion*");
        var layered = Channel with
        {
            Material = Channel.Material! with { Viscosity = Rheologies.Constant(1e23).WithYielding(20 * MPa) },
            Layering = new Layering(_ => (0, 1), _ => 0.01),
        };
        FluentActions
            .Invoking(() => layered.InitialState())
            .Should()
            .Throw<NotSupportedException>()
            .WithMessage("*Layering*");
    }

    [Theory]
    [InlineData("0,1.5\n1,1.#INF\n2,3\n", 2)]
    [InlineData("0\t950\n1\t1.050\n", 2)]
    [InlineData("depth,T\n0,5,273\n1,5,280\n", 1)]
    [InlineData("0,1\n0.5,273.0\n1.5,280.0\n", 1)]
    [InlineData("\"z\" \"T\"\n\"1\" 0 273\n\"2\" 5 280\n", 1)]
    public void A_table_with_two_readings_is_refused_with_its_line(string text, int line)
    {
        var path = Path.GetTempFileName();
        File.WriteAllText(path, text);
        FluentActions
            .Invoking(() => LookupTable.ReadCsv(path))
            .Should()
            .Throw<InvalidDataException>()
            .WithMessage($"Line {line} *");
        File.Delete(path);
    }

    private static ConvectionState Run(ConvectionModel model, double end) =>
        model.Evolve(model.InitialState(), new TimeStepping { EndTime = end }).Last();
}
