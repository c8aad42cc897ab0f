namespace Geodynamics.Tests;

public class HeatTests
{
    [Fact]
    public void Heating_and_a_heat_flux_give_their_parabola()
    {
        var heat = new HeatProblem(Meshes.Distorted(3))
        {
            Heating = _ => 4,
            Boundaries = [ThermalCondition.Temperature("top", _ => 0), ThermalCondition.HeatFlux("bottom", _ => 1)],
        }.Solve();
        heat.Temperature.Value((0.3, 0.5)).ShouldBeWithin(1e-12, 0.5 + 2 * 0.75);
        new[] { heat.Outflow("top"), heat.OutflowByGradient("top"), heat.Outflow("bottom"), heat.Outflow("left") }
            .Should()
            .Equal([5.0, 5, -1, 0], (a, b) => Math.Abs(a - b) < 1e-11);
    }

    [Fact]
    public void Fixed_boundaries_that_meet_keep_their_own_heat()
    {
        var mesh = Meshes.Distorted(3);
        var heat = new HeatProblem(mesh)
        {
            Boundaries =
            [
                .. mesh.BoundaryNames.Select(name => ThermalCondition.Temperature(name, at => at.X + 3 * at.Y)),
            ],
        }.Solve();
        heat.Outflow("bottom").ShouldBeWithin(1e-11, 3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Heat_balances_where_walls_of_different_temperatures_meet(int degree)
    {
        string[] walls = ["left", "top", "right"];
        var heat = new HeatProblem(Mesh.Rectangle((0, 0), (2, 1), 5, 7, grading: 0.5))
        {
            Degree = degree,
            Heating = _ => 1.5,
            Boundaries = [.. walls.Select((wall, index) => ThermalCondition.Temperature(wall, _ => index))],
        }.Solve();
        walls.Sum(heat.Outflow).ShouldBeWithin(1e-12, 3);
    }

    [Fact]
    public void A_boundary_layer_converges_at_one_order_above_the_degree() => new ConvergenceStudy([4, 8, 16], cells =>
        {
            var temperature = BoundaryLayer(cells, 5).Solve().Temperature;
            return Math.Sqrt(
                temperature.Space.Mesh.Integrate(8, at =>
                    Math.Pow(temperature.Value(at) - (Math.Exp(5 * at.Y) - 1) / (Math.Exp(5) - 1), 2)
                )
            );
        }).RequireRate(4);

    [Fact]
    public void Stabilisation_keeps_an_unresolved_layer_from_polluting_the_rest()
    {
        var problem = BoundaryLayer(8, 2000);
        Pollution(problem).Should().BeGreaterThan(0.05);
        Pollution(problem with { StreamlineStabilisation = true }).Should().BeLessThan(1e-3);

        static double Pollution(HeatProblem problem) =>
            problem.Solve().Temperature is var field
                ? problem.Mesh.Integrate(6, at => at.Y < 0.5 ? Math.Abs(field.Value(at)) : 0)
                : 0;
    }

    [Fact]
    public void Incomplete_conditions_are_refused()
    {
        var problem = BoundaryLayer(2, 1);
        Refuses<ArgumentException>(() => (problem with { Boundaries = [] }).Solve(), "*needs a fixed value*");
        Refuses<ArgumentException>(
            () =>
                (
                    problem with
                    {
                        Boundaries = [.. problem.Boundaries, ThermalCondition.HeatFlux("top", _ => 1)],
                    }
                ).Solve(),
            "*'top' has two thermal conditions*"
        );
    }

    private static HeatProblem BoundaryLayer(int cells, double speed)
    {
        var mesh = Mesh.UnitSquare(cells);
        return new(mesh)
        {
            Velocity = VectorField.Curl(Field.Interpolate(FunctionSpace.Continuous(mesh, 1), at => -speed * at.X)),
            Boundaries = [ThermalCondition.Temperature("bottom", _ => 0), ThermalCondition.Temperature("top", _ => 1)],
        };
    }
}
