namespace FemCore.Tests;

public class MeshTests
{
    [Theory]
    [InlineData(Diagonals.Alternating, 24, 43)]
    [InlineData(Diagonals.Parallel, 24, 43)]
    [InlineData(Diagonals.Crossed, 48, 79)]
    public void A_rectangle_has_its_cells_facets_and_sides(Diagonals diagonals, int cells, int facets)
    {
        var mesh = Mesh.Rectangle((1, 2), (3, 5), 4, 3, 0.5, diagonals);
        (mesh.Cells.Count, mesh.Facets.Count, mesh.Holes).Should().Be((cells, facets, 0));
        mesh.Area.ShouldBeWithin(1e-14, 6);
        mesh.Integrate(mesh.BoundaryFacets("top"), 1, facet => facet.Normal.Y * facet.Position.Y)
            .ShouldBeWithin(1e-14, 10);
        mesh.Vertices[1].X.ShouldBeWithin(1e-14, 1 + 2 * (0.25 - 0.5 / (2 * Math.PI)));
    }

    [Fact]
    public void Curved_cells_follow_an_annulus_and_survive_refinement()
    {
        var mesh = Mesh.Annulus(1, 2, 2, 16).WithRegion("upper", at => at.Y > 0);
        mesh.Area.ShouldBeWithin(1e-7, 3 * Math.PI);
        var fine = mesh.Refine();
        (fine.Holes, fine.BoundaryFacets("inner").Count, fine.RegionCells("upper").Count).Should().Be((1, 32, 128));
        fine.Area.ShouldBeWithin(1e-13, mesh.Area);
    }

    [Fact]
    public void Both_sides_of_a_facet_meet_at_the_same_points()
    {
        var mesh = Mesh.AnnularSector(1, 2, 1, 3, 4);
        mesh.Integrate(mesh.InteriorFacets(), 7, facet => (facet.Here.Position - facet.There.Position).Length)
            .Should()
            .BeLessThan(1e-6);
    }

    [Fact]
    public void Periodic_sides_become_inner_facets()
    {
        var mesh = Mesh.UnitSquare(3).WithPeriodicSides("left", "right").Refine();
        mesh.Facets.Count(facet => facet.IsBoundary).Should().Be(12);
        FunctionSpace.Continuous(mesh, 3).DofCount.Should().Be(18 * 19);
    }

    [Fact]
    public void Coarsening_keeps_the_domain_its_names_and_its_seams()
    {
        Mesh[] meshes =
        [
            Mesh.UnitSquare(16, 0.7),
            Meshes.Shuffled(Meshes.Distorted(15), 3),
            Mesh.Annulus(1, 2, 8, 64),
            Mesh.UnitSquare(12).WithPeriodicSides("left", "right"),
        ];
        foreach (var mesh in meshes.Select(mesh => mesh.WithRegion("all", _ => true)))
        {
            var coarse = mesh.Coarsen()!;
            coarse
                .Cells.Count.Should()
                .BeInRange(mesh.Cells.Count / 7, mesh.Cells.Count / 3)
                .And.Be(coarse.RegionCells("all").Count);
            coarse.Area.ShouldBeWithin(1e-5, mesh.Area);
            coarse.PeriodicSides.Should().Equal(mesh.PeriodicSides);
            foreach (var name in mesh.BoundaryNames)
                coarse
                    .Integrate(coarse.BoundaryFacets(name), 4, _ => 1)
                    .ShouldBeWithin(1e-5, mesh.Integrate(mesh.BoundaryFacets(name), 4, _ => 1));
        }

        Mesh.UnitSquare(1).Coarsen().Should().BeNull();
    }

    [Fact]
    public void Points_are_found_in_curved_cells_or_said_to_be_outside()
    {
        var mesh = Mesh.Annulus(1, 2, 3, 24, grading: 0.8);
        Gen.Select(Gen.Double[-2.5, 2.5], Gen.Double[-2.5, 2.5])
            .ForAll(1000, pair =>
            {
                Vector2D at = pair;
                var gap = Math.Max(1 - at.Length, at.Length - 2);
                if (Math.Abs(gap) > 1e-6)
                    mesh.Locate(at).HasValue.Should().Be(gap < 0);
                (mesh.Position(mesh.Nearest(at)) - at)
                    .Length.Should()
                    .BeApproximately(Math.Max(gap, 0), gap < -1e-6 ? 1e-12 : 1e-3);
            });
    }

    [Fact]
    public void A_walk_crosses_seams_and_is_mirrored_at_walls()
    {
        var sector = Mesh.AnnularSector(1, 2, Math.PI / 2, 4, 8).WithPeriodicSides("start", "end");
        var across = sector.Walk(sector.Locate((0.05, 1.5))!.Value.Cell, (-0.1, 1.5));
        (across.Position - (1.5, 0.1)).Length.Should().BeLessThan(1e-12);
        (across.CarryBack((1, 0)) - (0, 1)).Length.Should().BeLessThan(1e-12);
        var square = Mesh.UnitSquare(4);
        var stopped = square.Walk(0, (0.6, 1.01));
        (stopped.Position - (0.6, 0.99)).Length.Should().BeLessThan(1e-12);
        square.BoundaryFacets("top").Should().Contain(stopped.Wall!.Value);
    }

    [Fact]
    public void Bad_cells_are_refused_by_number()
    {
        Vector2D[] points = [(0, 0), (1, 0), (0, 1), (2, 0), (0.2, 0.2), (double.NaN, 0)];
        Refuses<InvalidCellException>(() => new Mesh(points, [(0, 1, 2), (0, 1, 3)]), "Cell 1 has zero area*")
            .Cell.Should()
            .Be(1);
        Refuses<InvalidCellException>(() => new Mesh(points, [(0, 1, 2), (0, 1, 4)]), "Cell 1 overlaps*");
        Refuses<InvalidCellException>(() => new Mesh(points, [(0, 1, 9)]), "*only 0 to 5 exist*");
        Refuses<InvalidCellException>(() => new Mesh(points, [(0, 1, 5)]), "*not finite*");
        Refuses<InvalidCellException>(
            () =>
                new Mesh(points, [(0, 1, 2)]).WithCurvedCells(
                    2,
                    [(0, 0), (1, 0), (0, 1), (0.5, 0.9), (0.5, 0.5), (0, 0.5)]
                ),
            "Cell 0 is tangled*"
        );
    }

    [Fact]
    public void Bad_names_and_sizes_are_refused()
    {
        var mesh = Mesh.Rectangle((0, 0), (1, 2), 2, 2);
        Refuses<ArgumentException>(() => mesh.BoundaryFacets("lid"), "*'lid'*'left', 'right', 'bottom', 'top'*");
        Refuses<ArgumentException>(() => mesh.WithBoundary("top", _ => true), "*already*");
        Refuses<ArgumentException>(() => mesh.WithBoundary("far", [(0, 8)]), "*no cell has that edge*");
        Refuses<ArgumentException>(
            () => mesh.WithPeriodicSides("left", "top"),
            "*'left' and 'top' do not match*no counterpart*"
        );
        Refuses<ArgumentException>(
            () => Mesh.Rectangle((0, 0), (1, 1), 2, 3).WithPeriodicSides("left", "top"),
            "*3 and 2 facets*"
        );
        Refuses<ArgumentException>(() => Mesh.UnitSquare(0), "*at least one cell*");
        Refuses<ArgumentException>(() => Mesh.UnitSquare(2, 1), "*grading*");
        Refuses<ArgumentException>(() => Mesh.Annulus(2, 1, 2, 8), "*radii*");
    }
}
