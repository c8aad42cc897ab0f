namespace Geodynamics.Tests;

public class TracerTests
{
    [Theory]
    [InlineData(RungeKutta.Second)]
    [InlineData(RungeKutta.Third)]
    [InlineData(RungeKutta.Fourth)]
    public void A_spin_that_speeds_up_is_followed_at_the_methods_order(RungeKutta method)
    {
        var mesh = Mesh.Rectangle((-1, -1), (1, 1), 5, 5);
        var spin = Field.Interpolate(FunctionSpace.Continuous(mesh, 2), at => -at.Position.LengthSquared / 2);
        new ConvergenceStudy([10, 20, 40], steps =>
        {
            var tracers = Tracers.At(mesh, [(0.7, 0)]);
            for (var step = 0.0; step < steps; step++)
                tracers = tracers.Advect(
                    VectorField.Curl((1 + step / steps) * spin),
                    VectorField.Curl((1 + (step + 1) / steps) * spin),
                    1.0 / steps,
                    method
                );
            return (tracers.Positions[0] - 0.7 * new Vector2D(Math.Cos(1.5), Math.Sin(1.5))).Length;
        }).RequireRate((int)method);
    }

    [Fact]
    public void Tracers_cross_the_seam_of_a_curved_sector()
    {
        var mesh = Mesh.AnnularSector(1, 2, 1, 6, 12).WithPeriodicSides("start", "end");
        var spin = VectorField.Curl(
            Field.Interpolate(FunctionSpace.Continuous(mesh, 3), at => -at.Position.LengthSquared / 2)
        );
        var start = Tracers.AtRandom(mesh, 500, seed: 1);
        var end = Enumerable
            .Range(0, 40)
            .Aggregate(start, (tracers, _) => tracers.Advect(spin, 0.05, RungeKutta.Fourth));
        end.Positions.Should().Equal(start.Positions, (a, b) => (a - b).Length < 1e-4);
        start.Positions.Count(at => at.Length < 1.5).Should().BeCloseTo(500 * 125 / 300, 35);
    }

    [Fact]
    public void Steps_that_are_far_too_long_lose_none()
    {
        var mesh = Meshes.Distorted(5);
        var roll = VectorField.Curl(
            Field.Interpolate(FunctionSpace.Continuous(mesh, 3), at => double.SinPi(at.X) * double.SinPi(at.Y))
        );
        var tracers = Enumerable
            .Range(0, 10)
            .Aggregate(Tracers.OnLattice(mesh, 40, 40), (moved, _) => moved.Advect(roll, 0.3));
        tracers.Positions.Should().HaveCount(1600).And.OnlyContain(at => mesh.Locate(at).HasValue);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(-0.1)]
    public void A_sheared_inflow_keeps_the_density_even(double duration)
    {
        var channel = Mesh.Rectangle((0, 0), (3, 1), columns: 6, rows: 2);
        var flow = new StokesProblem(channel)
        {
            Boundaries =
            [
                BoundaryCondition.Velocity("left", at => (4 * at.Y * (1 - at.Y), 0)),
                BoundaryCondition.Velocity("right", at => (4 * at.Y * (1 - at.Y), 0)),
                BoundaryCondition.NoSlip(),
            ],
        }.Solve();
        var tracers = Tracers.AtRandom(channel, count: 10_000, seed: 1);
        for (var step = 0; step < 200; step++)
            tracers = tracers.Advect(flow.Velocity, duration);
        tracers.Positions.Count(at => Math.Abs(at.Y - 0.5) < 0.25).Should().BeCloseTo(5000, 150);
        tracers.Positions.Count(at => at.X < 1.5).Should().BeCloseTo(5000, 150);
    }

    [Fact]
    public void Tracers_that_flow_out_come_back_at_the_inlet_with_its_values()
    {
        var mesh = Mesh.UnitSquare(4);
        var old = new Composition("old", at => at.X > 0.1 ? 1 : 0);
        var stream = VectorField.Curl(Field.Interpolate(FunctionSpace.Continuous(mesh, 2), at => at.Y));
        var tracers = Enumerable
            .Range(0, 8)
            .Aggregate(Tracers.OnLattice(mesh, 60, 60).Carrying(old), (moved, _) => moved.Advect(stream, 0.05));
        tracers.Project(old).Integrate().Should().BeApproximately(0.5, 0.02);
        tracers
            .Cells.CountBy(cell => cell)
            .Should()
            .HaveCount(32)
            .And.OnlyContain(cell => Math.Abs(cell.Value - 112) < 45);
    }

    [Fact]
    public void The_place_where_a_tracer_comes_back_depends_neither_on_rounding_nor_on_the_units()
    {
        (Entry(length: 1e5, Math.BitIncrement(0.95)) - Entry(length: 1, 0.95)).Length.Should().BeLessThan(1e-12);

        static Vector2D Entry(double length, double start)
        {
            var mesh = Mesh.Rectangle((0, 0), (length, length), 9, 7);
            var stream = VectorField.Curl(Field.Interpolate(FunctionSpace.Continuous(mesh, 2), at => at.Y));
            return 1
                / length
                * Tracers.At(mesh, [(start * length, 0.4 * length)]).Advect(stream, 0.1 * length).Positions[0];
        }
    }

    [Theory]
    [InlineData(RungeKutta.Third)]
    [InlineData(RungeKutta.Fourth)]
    public void A_tracer_on_a_curved_wall_is_followed_at_the_methods_order(RungeKutta method)
    {
        var mesh = Mesh.Annulus(1, 2, 2, 64);
        var spin = VectorField.Curl(
            Field.Interpolate(FunctionSpace.Continuous(mesh, 8), at => -at.Position.LengthSquared / 2)
        );
        new ConvergenceStudy([8, 16, 32], steps =>
        {
            var tracers = Enumerable
                .Range(0, steps)
                .Aggregate(Tracers.At(mesh, [(2, 0)]), (moved, _) => moved.Advect(spin, 2.0 / steps, method));
            return (tracers.Positions[0] - 2 * new Vector2D(Math.Cos(2), Math.Sin(2))).Length;
        }).RequireRate((int)method, tolerance: 0.3);
    }

    [Fact]
    public void Tracing_back_through_a_channel_is_tracing_the_reversed_flow()
    {
        var mesh = Mesh.UnitSquare(4);
        var stream = Field.Interpolate(FunctionSpace.Continuous(mesh, 2), at => at.Y);
        var tracers = Enumerable
            .Range(0, 10)
            .Aggregate(Tracers.OnLattice(mesh, 60, 60), (moved, _) => moved.Advect(VectorField.Curl(stream), -0.05));
        tracers.Positions.Count(at => at.X > 0.5).Should().Be(1800);
        var seeds = Tracers.OnLattice(mesh, 20, 20);
        seeds
            .Advect(VectorField.Curl(stream), -0.1)
            .Positions.Should()
            .Equal(seeds.Advect(VectorField.Curl(-1 * stream), 0.1).Positions);
    }

    [Fact]
    public void A_projection_is_bounded_and_fills_empty_cells()
    {
        var mesh = Mesh.Annulus(1, 2, 4, 24);
        var step = new Composition("step", at => at.X > 0 ? 3 : 2);
        var field = Tracers.OnLattice(mesh, 8, 8).Carrying(step).Project(step);
        (field.Minimum, field.Maximum).Should().Be((2, 3));
    }

    [Fact]
    public void Bad_seeds_are_refused()
    {
        var mesh = Mesh.UnitSquare(2);
        var one = new Composition("one", _ => 1);
        Refuses<ArgumentException>(
            () => Tracers.At(mesh, [(0.5, 0.5), (1.5, 0.5)]),
            "Tracer 1 at (1.5, 0.5) is outside*"
        );
        Refuses<ArgumentException>(() => Tracers.OnLattice(mesh, 2, 2).Carrying(one, one), "Two compositions*");
        Refuses<ArgumentException>(() => Tracers.OnLattice(mesh, 2, 2).Project(one), "*do not carry*");
        Refuses<InvalidOperationException>(() => Tracers.At(mesh, []).Carrying(one).Project(one), "*no tracer*");
    }
}
