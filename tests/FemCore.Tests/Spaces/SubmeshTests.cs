namespace FemCore.Tests;

public class SubmeshTests
{
    [Theory]
    [InlineData(0.25, 0.75, 1)]
    [InlineData(0, 1, 2)]
    [InlineData(0.5, 1, 0)]
    public void A_seam_stays_joined_only_where_both_its_sides_are_kept(double bottom, double top, int joinedFacets)
    {
        var mesh = Mesh.UnitSquare(4)
            .WithPeriodicSides("left", "right")
            .WithRegion("layer", at => at.X < 0.5 ? at.Y < 0.5 : at.Y > bottom && at.Y < top);
        var height = Field.Interpolate(FunctionSpace.Continuous(mesh, 1), at => at.Y);

        var layer = new Submesh(mesh, "layer");

        var space = FunctionSpace.Continuous(layer.Mesh, 1);
        layer.Restrict(height, space).Value((0, 0.1)).ShouldBeWithin(1e-14, 0.1);
        layer.Extend(layer.Restrict(height, space), height).ShouldBeWithin(1e-14, height);
        layer.Mesh.Topology.Seams.Should().HaveCount(2 * joinedFacets);
    }

    [Fact]
    public void A_curved_region_keeps_its_area_and_its_names()
    {
        var part = new Submesh(
            Mesh.Annulus(1, 3, 4, 24).WithRegion("lid", at => at.Length > 2),
            "lid",
            cutName: "base"
        );
        part.Mesh.Area.ShouldBeWithin(1e-4, 5 * Math.PI);
        part.Mesh.BoundaryNames.Should().BeEquivalentTo("outer", "base");
        part.Mesh.Integrate(part.Mesh.BoundaryFacets("base"), 8, _ => 1).ShouldBeWithin(1e-4, 4 * Math.PI);
    }

    [Fact]
    public void A_layer_stays_periodic_and_a_block_does_not()
    {
        var channel = Mesh.UnitSquare(4)
            .WithPeriodicSides("left", "right")
            .WithRegion("layer", at => at.Y < 0.5)
            .WithRegion("block", at => at.X < 0.5);
        FunctionSpace.Continuous(new Submesh(channel, "layer").Mesh, 1).DofCount.Should().Be(12);
        FunctionSpace.Continuous(new Submesh(channel, "block").Mesh, 1).DofCount.Should().Be(15);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void Fields_move_both_ways_and_the_outside_is_left_alone(int degree)
    {
        var mesh = Meshes.Shuffled(Mesh.UnitSquare(4), seed: 2).WithRegion("left half", at => at.X < 0.5);
        var part = new Submesh(mesh, "left half");
        var whole = Field.Interpolate(FunctionSpace.Discontinuous(mesh, 3), point =>
            point.IsIn("left half") ? point.X * point.Y * point.Y : 9
        );
        var restricted = part.Restrict(whole, FunctionSpace.Continuous(part.Mesh, degree));
        restricted.Value((0.49, 0.6)).ShouldBeWithin(1e-12, 0.49 * 0.36);

        var extended = part.Extend(2 * restricted, outside: whole);
        extended.Value((0.49, 0.6)).ShouldBeWithin(1e-12, 0.98 * 0.36);
        extended.Value((0.51, 0.6)).ShouldBeWithin(1e-12, 9);
        Refuses<ArgumentException>(() => part.Restrict(restricted, restricted.Space), "*parent is on another mesh*");
    }
}
