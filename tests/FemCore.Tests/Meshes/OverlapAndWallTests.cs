namespace FemCore.Tests;

public class OverlapAndWallTests
{
    private static readonly Vector2D[] Strip =
    [
        (0, 0),
        (1, 0),
        (1, 1),
        (0, 1),
        (2, 0),
        (2, 1),
        (3, 0.5),
        (0.5, 0.2),
        (0.6, 0.2),
        (0.6, 0.3),
        (1, 0),
        (1, 1),
    ];

    [Theory]
    [InlineData(4, 6, 3)]
    [InlineData(7, 8, 9)]
    public void A_cell_over_others_is_refused_unless_that_is_allowed(int a, int b, int c)
    {
        (int, int, int)[] cells = [(0, 1, 2), (0, 2, 3), (1, 4, 5), (1, 5, 2), (a, b, c)];
        Refuses<InvalidCellException>(() => new Mesh(Strip, cells), "Cell 4 overlaps cell *");
        Mesh.AllowingOverlap(Strip, cells).Refine().Map(at => 2 * at).Cells.Should().HaveCount(20);
    }

    [Fact]
    public void Pieces_that_only_touch_are_accepted_wherever_they_lie()
    {
        (int, int, int)[] slit = [(0, 1, 2), (0, 2, 3), (10, 4, 5), (10, 5, 11)];
        new Mesh(Strip.Select(at => 0.1 * at + (5e6, 5e6)), slit).Area.ShouldBeWithin(1e-7, 0.02);
    }

    [Fact]
    public void A_map_may_close_a_ring_but_not_wind_further()
    {
        var strip = Mesh.Rectangle((1, 0), (2, 1), 2, 40);
        Wind(turns: 1).Area.ShouldBeWithin(1e-5, 3 * Math.PI);
        Refuses<InvalidCellException>(() => Wind(turns: 1.1), "*overlaps*");

        Mesh Wind(double turns) => strip.Map(at => at.X * Direction(turns * at.Y), order: 2);
    }

    [Theory]
    [InlineData(2, 24, 0)]
    [InlineData(3, 12, 0)]
    [InlineData(4, 6, 0)]
    [InlineData(4, 48, 2)]
    public void Points_on_the_true_circles_are_found_and_those_beyond_are_not(
        int order,
        int angularCells,
        int refinements
    )
    {
        var mesh = Mesh.Annulus(1, 2, 2, angularCells).Map(at => at, order);
        for (var level = 0; level < refinements; level++)
            mesh = mesh.Refine();
        var radius = Field.Interpolate(FunctionSpace.Continuous(mesh, 4), at => at.Position.Length);
        Gen.Double[0, 1]
            .ForAll(200, turn =>
            {
                radius.Value(Direction(turn)).ShouldBeWithin(1e-3, 1);
                radius.Value(2 * Direction(turn)).ShouldBeWithin(1e-3, 2);
                mesh.Locate(2.01 * Direction(turn)).Should().BeNull();
            });
    }

    private static Vector2D Direction(double turns) => (double.CosPi(2 * turns), double.SinPi(2 * turns));
}
