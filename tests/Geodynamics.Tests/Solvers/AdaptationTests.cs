namespace Geodynamics.Tests;

public class AdaptationTests
{
    private static readonly Composition Blob = new("blob", at => (at - (0.4, 0.6)).Length < 0.2 ? 1 : 0)
    {
        Rayleigh = 3e3,
    };
    private static readonly MeshAdaptation Often = new()
    {
        MaximumUnknowns = 900,
        Levels = 2,
        Interval = 2,
    };

    // Converged by an independent code at high degree. They round to the values of Blankenbach et al. (1989), and are
    // within 3e-6 of those of Sime et al. (2023).
    [Theory]
    [InlineData("BB1a", 4.8844091, 42.864947)]
    [InlineData("T4", 6.6154241, 79.0889766)]
    public void A_steady_state_has_the_accuracy_that_is_asked_for(string name, double nusselt, double speed)
    {
        var found = ConvectionCase.Named(name).CreateModel(4, 0.7).SolveSteadyTo(1e-4);
        found.Solution.Nusselt.ShouldBeWithin(found.RelativeError, of: nusselt);
        found.Solution.RootMeanSquareVelocity.ShouldBeWithin(found.RelativeError, of: speed);
        found.RelativeError.Should().BeLessThan(1e-4);
    }

    [Fact]
    public void A_goal_is_met_and_draws_the_cells_to_itself()
    {
        // Blankenbach et al. (1989) give the gradient in the top left corner.
        var goal = Functional.At((0, 1), point => -point.TemperatureGradient.Y);
        var state = ConvectionCase.Named("BB1a").CreateModel(4).SolveSteadyTo(1e-4, goal: goal).Solution;
        goal.ValueAt(state).ShouldBeWithin(1e-4, of: 8.059384);
        state.Mesh.CellAreas[state.Mesh.Nearest((0, 1)).Cell].Should().BeLessThan(state.Mesh.CellAreas.Max() / 8);
    }

    [Fact]
    public void A_layer_at_rest_is_accurate_too() =>
        new ConvectionModel(Mesh.UnitSquare(2)) { Rayleigh = 100 }
            .SolveSteadyTo(1e-5)
            .Solution.Nusselt.ShouldBeWithin(1e-5, of: 1);

    [Theory]
    [InlineData("box")]
    [InlineData("periodic")]
    [InlineData("cylinder")]
    [InlineData("ring")]
    public void A_change_of_mesh_keeps_the_heat_the_tracers_and_the_budget(string shape)
    {
        var model = Model(shape);
        var state = model.Evolve(model.InitialState()).ElementAt(1);
        var meshes = new HashSet<Mesh>();
        for (var round = 0; round < 5; round++)
        {
            // A step of next to no length shows what the change of mesh alone has done.
            var after = model.Evolve(state, new TimeStepping { FixedStep = 1e-14 }).First();
            after.Heat.Content.ShouldBeWithin(1e-10, of: state.Heat.Content);
            after.Tracers!.Values(Blob).Should().Equal(model.Tracers!.Values(Blob));
            after.Temperature.Space.DofCount.Should().BeLessThanOrEqualTo(model.Adaptation!.MaximumUnknowns);
            meshes.Add(after.Mesh);
            state = model.Evolve(state).ElementAt(1);
        }

        meshes.Count.Should().BeGreaterThan(2);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void A_resumed_run_is_the_same_to_the_last_bit(int steps)
    {
        using var folder = new TemporaryFolder();
        var model = Model("periodic");
        var states = model.Evolve(model.InitialState()).Take(9).ToList();
        Checkpoint.Write(folder["run.h5"], states[steps - 1]);

        var again = Model("periodic");
        var resumed = again.Evolve(Checkpoint.Read(folder["run.h5"]).Restore(again)).ElementAt(8 - steps);
        resumed.Temperature.Coefficients.ToArray().Should().Equal(states[8].Temperature.Coefficients.ToArray());
        resumed.Tracers!.Positions.Should().Equal(states[8].Tracers!.Positions);
    }

    [Fact]
    public void A_run_resumed_with_a_smaller_budget_coarsens()
    {
        using var folder = new TemporaryFolder();
        var model = Model("box");
        Checkpoint.Write(folder["run.h5"], model.Evolve(model.InitialState()).First());

        var poorer = model with { Adaptation = Often with { MaximumUnknowns = 400, Levels = 1 } };
        var state = poorer.Evolve(Checkpoint.Read(folder["run.h5"]).Restore(poorer)).ElementAt(4);
        state.Temperature.Space.DofCount.Should().BeLessThanOrEqualTo(400);
        state.Mesh.CellAreas.Min().Should().BeGreaterThanOrEqualTo(model.Mesh.CellAreas.Min() / 4.001);
    }

    [Fact]
    public void A_budget_below_the_first_mesh_is_refused() =>
        Refuses<ArgumentException>(
            () => (Model("box") with { Adaptation = Often with { MaximumUnknowns = 10 } }).InitialState(),
            "*coarser*"
        );

    private static ConvectionModel Model(string shape)
    {
        var mesh = shape switch
        {
            "periodic" => Mesh.UnitSquare(4).WithPeriodicSides("left", "right"),
            "ring" => Mesh.Annulus(0.5, 1.5, 2, 8),
            _ => Mesh.UnitSquare(4),
        };
        return new ConvectionModel(mesh)
        {
            Rayleigh = 1e4,
            IsAxisymmetric = shape == "cylinder",
            Viscosity = Rheologies.Exponential(10),
            Tracers = Tracers.AtRandom(mesh, 5000, seed: 1).Carrying(Blob),
            Adaptation = Often,
        };
    }
}
