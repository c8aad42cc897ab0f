namespace Geodynamics.Tests;

/// <summary>What goes wrong reaches the user by its name.</summary>
public class FailureTests
{
    private static readonly ConvectionModel Box = new(Mesh.UnitSquare(3)) { Rayleigh = 1e4 };

    [Fact]
    public void A_function_that_is_not_finite_is_named()
    {
        Refuses<ArithmeticException>(
            () => (Box with { Heating = _ => double.NaN }).SolveSteady(),
            "The heating is not finite*NaN at (*"
        );
        Refuses<ArithmeticException>(
            () => (Box with { Gravity = Gravity.Of(_ => (0, double.NaN), at => at.Y) }).InitialState(),
            "The gravity is not finite*"
        );
        Refuses<ArgumentException>(
            () => (Box with { InitialTemperature = at => 1 / at.X }).InitialState(),
            "The initial temperature is not finite*"
        );
        Refuses<ArgumentException>(
            () =>
                (
                    Box with
                    {
                        ThermalBoundaries =
                        [
                            ThermalCondition.Temperature("top", _ => 0),
                            ThermalCondition.HeatFlux("bottom", _ => double.NaN),
                        ],
                    }
                ).SolveSteady(),
            "The heat flux on 'bottom' is not finite*"
        );
    }

    [Fact]
    public void A_law_that_fails_as_the_run_heats_up_stays_the_cause_while_the_steps_shrink()
    {
        var model = Box with { Heating = _ => 50, Viscosity = state => 1 + Math.Sqrt(1.1 - state.Temperature) };
        Refuses<InvalidViscosityException>(() => model.Evolve(model.InitialState()).Take(5000).Last(), "*viscosity*");
    }

    [Fact]
    public void The_users_own_exception_arrives_as_it_is()
    {
        var model = Box with
        {
            Viscosity = state => state.Time > 0 ? throw new KeyNotFoundException("beyond the table") : 1,
        };
        Refuses<KeyNotFoundException>(() => model.Evolve(model.InitialState()).First(), "beyond the table");
    }

    [Fact]
    public void A_thermal_runaway_is_reported_as_divergence() =>
        Refuses<ConvergenceException>(
            () => (Box with { Rayleigh = 0, Heating = state => 50 * Math.Exp(state.Temperature) }).SolveSteady(),
            "*diverged*heating*"
        );

    [Fact]
    public void A_search_that_runs_away_on_too_coarse_a_mesh_is_no_solution() =>
        Refuses<ConvergenceException>(
            () =>
                (
                    Box with
                    {
                        Mesh = Mesh.UnitSquare(1),
                        Method = new Ripg { Degree = 2 },
                    }
                ).SolveSteady(),
            "No steady state*too coarse*"
        );

    [Fact]
    public void A_token_stops_a_run_but_not_the_work_between_its_steps()
    {
        using var source = new CancellationTokenSource();
        using var steps = Box.Evolve(Box.InitialState(), cancellationToken: source.Token).GetEnumerator();
        steps.MoveNext();
        source.Cancel();
        steps.Current.MeanTemperature.ShouldBeWithin(1e-3, 0.5);
        Refuses<OperationCanceledException>(() => steps.MoveNext(), "*");
    }
}

[Collection(nameof(Alone))]
public class MemoryTests
{
    [Fact]
    public void Each_kind_of_problem_is_refused_with_its_need_before_any_work()
    {
        var mesh = Mesh.UnitSquare(400);
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 1,
            InitialTemperature = _ => throw new InvalidOperationException("Too late."),
        };
        using var limit = new MemoryLimit(megabytes: 100);
        Refuses<InsufficientMemoryException>(
            () => model.SolveSteady(),
            "A model of degree 3 on 320,000 cells needs * GB or more*"
        );
        Refuses<InsufficientMemoryException>(
            () => new StokesProblem(mesh).Solve(),
            "Stokes flow of degree 3 on 320,000 cells needs*"
        );
        Refuses<InsufficientMemoryException>(
            () => new HeatProblem(mesh) { Degree = 5 }.Solve(),
            "A heat problem of degree 5 on 320,000 cells needs*"
        );
        Refuses<InsufficientMemoryException>(
            () => Tracers.AtRandom(mesh, 100_000_000, seed: 1),
            "A set of 100,000,000 tracers needs*"
        );
    }
}
