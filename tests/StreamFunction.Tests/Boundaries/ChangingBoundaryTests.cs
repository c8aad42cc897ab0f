namespace StreamFunction.Tests;

public class ChangingBoundaryTests
{
    [Fact]
    public void A_viscosity_that_reads_a_variable_is_evaluated_anew_for_each_guess()
    {
        var stiffness = 1.0;
        var viscosity = Viscosity.Of(_ => stiffness);
        using var solver = new StokesSolver(new StokesProblem(Meshes.Distorted(3)) { Boundaries = [NoSlip()] });
        double Speed() =>
            solver.Solve(solver.Guess(Field.Zero(solver.Space), viscosity, at => (0, at.X))).RootMeanSquareVelocity;
        var weak = Speed();

        stiffness = 100;

        Speed().ShouldBeWithin(1e-12, weak / 100);
    }

    /// <summary>A plug flows at the pressure over the resistance.</summary>
    [Fact]
    public void A_rigid_motion_that_a_boundary_resists_is_kept()
    {
        var problem = new StokesProblem(Meshes.Distorted(3))
        {
            Boundaries = [Damped("bottom", _ => 6, _ => 2), Pressure("top", _ => 0), FreeSlip()],
        };
        (problem.Solve().Velocity.Value((0.4, 0.7)) - (0, 3)).Length.Should().BeLessThan(1e-9);
    }

    [Fact]
    public void A_box_that_is_stretched_has_pure_shear_at_each_rate()
    {
        using var solver = new StokesSolver(new StokesProblem(Meshes.Distorted(3)) { Boundaries = Stretch(1) });
        var slow = solver.Solve(solver.Guess(Field.Zero(solver.Space), 3, force: null));
        solver.Impose(Stretch(5));
        var fast = solver.Solve(slow);

        (fast.Velocity.Value((0.4, 0.7)) - (2, -3.5)).Length.Should().BeLessThan(1e-10);
        fast.Stress((0.3, 0.3)).XX.ShouldBeWithin(1e-9, 60);
        slow.Stress((0.3, 0.3)).XX.ShouldBeWithin(1e-9, 12);
        Refuses<ArgumentException>(
            () =>
            {
                solver.Impose([BoundaryCondition.NoSlip()]);
                return null;
            },
            "*not its kind*"
        );

        static BoundaryCondition[] Stretch(double rate) =>
            [
                BoundaryCondition.NormalVelocity("right", _ => (rate, 99)),
                BoundaryCondition.Pressure("top", _ => 0),
                BoundaryCondition.FreeSlip(),
            ];
    }

    [Fact]
    public void A_channel_whose_open_ends_hold_the_cross_flow_can_still_slide()
    {
        var flow = new StokesProblem(Mesh.UnitSquare(4))
        {
            Force = point => (double.CosPi(point.Y), 0),
            Boundaries =
            [
                BoundaryCondition.TangentialVelocity("left", _ => default),
                BoundaryCondition.TangentialVelocity("right", _ => default),
                BoundaryCondition.FreeSlip(),
            ],
            Method = new Ripg { Degree = 6 },
        }.Solve();
        flow.Velocity.Value((0.5, 0.25)).X.ShouldBeWithin(1e-5, double.CosPi(0.25) / (Math.PI * Math.PI));
    }
}
