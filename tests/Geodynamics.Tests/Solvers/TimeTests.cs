using static System.Double;

namespace Geodynamics.Tests;

public class TimeTests
{
    [Fact]
    public void A_manufactured_coupled_solution_converges_at_third_order()
    {
        // T = 1 − y + a(t) cos πx sin πy drives φ = −b sin πx sin πy with b = Ra a / 4π³, and the heating makes up the
        // rest.
        const double Rayleigh = 1000,
            End = 0.1;
        var model = new ConvectionModel(Mesh.UnitSquare(6))
        {
            Rayleigh = Rayleigh,
            Method = new Ripg { Degree = 6 },
            InitialTemperature = at => Exact(at, 0),
            Heating = state =>
            {
                var (x, y) = state.Position;
                var a = Amplitude(state.Time);
                var speed = Rayleigh * a / (4 * Pi * Pi);
                return (4 * Cos(20 * state.Time) + 2 * Pi * Pi * a - speed) * CosPi(x) * SinPi(y)
                    + speed * a * Pi * SinPi(y) * CosPi(y);
            },
        };
        new ConvergenceStudy([40, 80, 160], steps =>
        {
            var last = model
                .Evolve(
                    model.InitialState(),
                    new()
                    {
                        FixedStep = End / steps,
                        EndTime = End,
                        Tolerance = 1e-10,
                    }
                )
                .Last();
            (last.Time, last.Step).Should().Be((End, steps));
            return Sqrt(model.Mesh.Integrate(12, at => Pow(last.Temperature.Value(at) - Exact(at.Position, End), 2)));
        }).RequireRate(3);

        static double Amplitude(double time) => 0.1 + 0.2 * Sin(20 * time);

        static double Exact(Vector2D at, double time) => 1 - at.Y + Amplitude(time) * CosPi(at.X) * SinPi(at.Y);
    }

    [Fact]
    public void Time_leads_to_the_steady_state()
    {
        var model = ConvectionCase.Named("BB1a").CreateModel(8);
        var last = model.Evolve(model.InitialState(), new() { EndTime = 0.6 }).Last();
        var steady = model.SolveSteady();
        last.Nusselt.ShouldBeWithin(1e-6, steady.Nusselt);
        last.RootMeanSquareVelocity.ShouldBeWithin(1e-6, steady.RootMeanSquareVelocity);
        last.MeanTemperature.ShouldBeWithin(1e-6, 0.5);
    }

    [Fact]
    public void A_light_layer_starts_at_the_published_speed_and_keeps_its_volume()
    {
        // Case 1a of van Keken et al. (1997).
        var mesh = Mesh.Rectangle((0, 0), (0.9142, 1), 20, 20);
        var light = new Composition("light", at => at.Y < 0.2 + 0.02 * CosPi(at.X / 0.9142) ? 1 : 0) { Rayleigh = -1 };
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 0,
            Boundaries = [BoundaryCondition.NoSlip("bottom", "top"), BoundaryCondition.FreeSlip()],
            ThermalBoundaries = [],
            Tracers = Tracers.OnLattice(mesh, 200, 400).Carrying(light),
        };
        var start = model.InitialState();
        start.RootMeanSquareVelocity.ShouldBeWithin(0.1, 1.85295e-4);
        var states = model
            .Evolve(start, new() { EndTime = 230 })
            .Select(state => (state.RootMeanSquareVelocity, Volume: state[light].Integrate()))
            .ToList();
        states.Max(state => state.RootMeanSquareVelocity).ShouldBeWithin(0.03, 0.00309);
        states.Should().AllSatisfy(state => state.Volume.ShouldBeWithin(5e-3, 0.2 * 0.9142));
    }

    [Fact]
    public void A_law_that_turns_bad_is_reported_at_once_with_the_last_state_untouched()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(4))
        {
            Rayleigh = 1e4,
            Viscosity = state => state.Time < 0.003 ? 1 : -1,
        };
        var states = new List<ConvectionState>();
        var run = () => states.AddRange(model.Evolve(model.InitialState(), new() { FixedStep = 0.002 }));
        run.Should().Throw<InvalidViscosityException>();
        states.Should().ContainSingle().Which.Flow.Dissipation.Should().BePositive();
    }

    [Fact]
    public void A_failed_step_is_retried_and_then_reported_with_the_state_untouched()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(4))
        {
            Rayleigh = 1e4,
            Viscosity = state => state.Time < 0.003 ? 1 : throw new OverflowException("Too late."),
        };
        var states = new List<ConvectionState>();
        var run = () => states.AddRange(model.Evolve(model.InitialState(), new() { FixedStep = 0.002 }));
        run.Should()
            .Throw<ConvergenceException>()
            .WithMessage("*failed at 6 lengths*Too late*")
            .WithInnerException<OverflowException>();
        states.Take(2).Select(state => state.Time).Should().Equal(0.002, 0.0025);
        states.Take(2).Select(state => state.Report!.Limit).Should().Equal(StepLimit.FixedStep, StepLimit.Failure);
        states[^1].Flow.Dissipation.Should().BePositive();
    }

    [Fact]
    public void A_state_carries_over_to_another_model_and_mesh_with_its_tracers()
    {
        var coarse = Model(4);
        var fine = Model(6);
        var before = coarse.Evolve(coarse.InitialState()).ElementAt(5);
        var after = fine.Evolve(before, new() { FixedStep = 1e-9 }).First();
        after.Time.ShouldBeWithin(1e-12, before.Time + 1e-9);
        after.MeanTemperature.ShouldBeWithin(1e-4, before.MeanTemperature);
        after
            .Tracers!.Values(fine.Tracers!.Compositions[0])
            .Should()
            .Equal(before.Tracers!.Values(coarse.Tracers!.Compositions[0]));

        static ConvectionModel Model(int cells) =>
            Mesh.UnitSquare(cells) is var mesh
                ? new(mesh)
                {
                    Rayleigh = 1e4,
                    Tracers = Tracers.AtRandom(mesh, 100, cells).Carrying(new Composition("x", at => at.X)),
                }
                : null!;
    }
}
