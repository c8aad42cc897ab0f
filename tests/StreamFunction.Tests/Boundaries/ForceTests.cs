namespace StreamFunction.Tests;

public class ForceTests
{
    private static readonly Mesh Channel = Mesh.UnitSquare(6).WithPeriodicSides("left", "right");

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_fluid_carries_the_weight_of_a_region(int seed)
    {
        var mesh = Meshes.Shuffled(Mesh.UnitSquare(4), seed).WithRegion("layer", at => at.Y is > 0.25 and < 0.75);
        var flow = new StokesProblem(mesh)
        {
            Force = point => (0, point.IsIn("layer") ? -3 : 0),
            Boundaries = [FreeSlip()],
        }.Solve();
        (flow.ForceOn("layer") - (0, 1.5)).Length.Should().BeLessThan(1e-10);
    }

    [Fact]
    public void A_seam_has_an_outflow_for_each_side_but_no_traction()
    {
        var flow = new StokesProblem(Channel)
        {
            Viscosity = 2,
            Boundaries = [Sliding("top", _ => (1, 0)), NoSlip()],
        }.Solve();
        new[]
        {
            flow.Outflow("right"),
            flow.Outflow("left"),
            flow.Stress((0.3, 0.3)).XY,
            flow.StrainRate((0.3, 0.3)).XY,
            flow.Viscosity((0.3, 0.3)),
        }
            .Should()
            .Equal([0.5, -0.5, 2, 0.5, 2], (a, b) => Math.Abs(a - b) < 1e-10);
        Refuses<ArgumentException>(() => flow.ForceOn("left"), "*fluid on both sides*");
    }

    [Fact]
    public void A_force_that_only_drives_a_rigid_motion_is_ignored()
    {
        new StokesProblem(Channel) { Force = _ => (1, 0), Boundaries = [FreeSlip()] }
            .Solve()
            .RootMeanSquareVelocity.Should()
            .BeLessThan(1e-10);
        new StokesProblem(Mesh.Annulus(1, 2, 3, 24))
        {
            Force = point => point.Position.Perpendicular(),
            Boundaries = [FreeSlip()],
        }
            .Solve()
            .RootMeanSquareVelocity.Should()
            .BeLessThan(1e-10);
    }
}
